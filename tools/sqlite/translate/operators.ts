// SQLite's operators and casts, as Bowler's SQL.
//
//   done = 1      becomes   done = TRUE                 if done has become a BOOLEAN
//   a / b         becomes   a / NULLIF(b, 0)            since SQLite gives NULL for a zero divisor
//   s LIKE 'a%'   becomes   s ILIKE 'a%'                since SQLite's LIKE ignores case
import { Untranslatable } from '../error.js';
import { quoteString } from '../tokens.js';
import { asNumber, asText, commonKind, typed, unify, type Expression } from './values.js';

/** Returns the SQL of values that are compared with each other, with their affinity and collation applied. */
export function comparands(values: readonly Expression[]): string[] {
  const collation = values.find((value) => value.collation)?.collation;
  const unified = unify(values, 'comparison');
  return unified.map((value) => collated({ ...value, collation }));
}

export function collated({ sql, kind, collation }: Expression): string {
  if (!collation || collation === 'BINARY' || (kind && kind !== 'text')) return sql;
  if (collation === 'NOCASE') return `LOWER(${sql})`;
  if (collation === 'RTRIM') return `RTRIM(${sql})`;
  throw new Untranslatable(`Bowler has no collation ${collation}`);
}

const COMPARISONS: Readonly<Record<string, string>> = {
  ...{ '=': '=', '==': '=', '<>': '<>', '!=': '<>', '<': '<', '<=': '<=', '>': '>', '>=': '>=' },
  ...{ IS: 'IS NOT DISTINCT FROM', 'IS NOT DISTINCT FROM': 'IS NOT DISTINCT FROM' },
  ...{ 'IS NOT': 'IS DISTINCT FROM', 'IS DISTINCT FROM': 'IS DISTINCT FROM' },
};

export function binary(operator: string, left: Expression, right: Expression): Expression {
  if (operator === '||') return typed('text', `(${asText(left).sql} || ${asText(right).sql})`);
  if ((operator === 'IS' || operator === 'IS NOT') && right.sql === 'NULL') {
    return typed('boolean', `(${left.sql} ${operator} NULL)`);
  }
  if (COMPARISONS[operator])
    return typed('boolean', `(${comparands([left, right]).join(` ${COMPARISONS[operator]} `)})`);
  if (!'+-*/%'.includes(operator)) throw new Untranslatable(`Bowler has no operator ${operator}`);

  let operands = [asNumber(left), asNumber(right)];
  if (operator === '%') operands = operands.map((it) => (it.kind === 'integer' ? it : cast(it, 'INTEGER')));
  // SQLite holds a DECIMAL as a float, and divides it as one.
  if (operator === '/') operands = operands.map((it) => (it.kind === 'decimal' ? cast(it, 'REAL') : it));
  const [first, second] = operands;
  const mayDivideByZero = (operator === '/' || operator === '%') && !Number(second.literal);
  return typed(
    commonKind(operands),
    `(${first.sql} ${operator} ${mayDivideByZero ? `NULLIF(${second.sql}, 0)` : second.sql})`,
  );
}

export function like(value: Expression, pattern: Expression, escape: Expression | undefined): string {
  return `${asText(value).sql} ILIKE ${asText(pattern).sql}${escape ? ` ESCAPE ${escape.sql}` : ''}`;
}

/** A GLOB without character classes is a LIKE that heeds case. */
export function glob(value: Expression, { literal }: Expression): string {
  if (literal === undefined || literal.includes('[')) throw new Untranslatable('Bowler has no equivalent of this GLOB');
  const pattern = literal
    .replace(/[%_\\]/g, '\\$&')
    .replaceAll('*', '%')
    .replaceAll('?', '_');
  return `${asText(value).sql} LIKE ${quoteString(pattern)} ESCAPE '\\'`;
}

/** SQLite casts to the affinity of the type's name, so a cast to DATE or BOOLEAN gives a number. */
export function cast(value: Expression, type: string): Expression {
  if (/INT/i.test(type)) return typed('integer', `CAST(${asNumber(value).sql} AS BIGINT)`);
  if (/CHAR|CLOB|TEXT/i.test(type)) return value.kind ? asText(value) : typed('text', `CAST(${value.sql} AS TEXT)`);
  if (/REAL|FLOA|DOUB/i.test(type)) return typed('real', `CAST(${asNumber(value).sql} AS DOUBLE)`);
  if (/BLOB/i.test(type) ? value.kind === 'blob' : /^(integer|real|decimal|boolean)$/.test(value.kind ?? ''))
    return value;
  throw new Untranslatable(`Bowler has no equivalent of this cast to ${type}`);
}
