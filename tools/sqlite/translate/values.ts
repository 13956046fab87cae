// A translated expression, and the conversions that SQLite makes by itself and Bowler must be told to make. SQLite has no
// booleans or dates: a condition is an integer, and a date is text.
import { Untranslatable } from '../error.js';
import { timestampOf } from '../profile.js';
import { quoteString } from '../tokens.js';
import { isDatetime, textOf, type Kind } from '../types.js';

export interface Expression {
  /** Bowler's SQL, in parentheses unless it can stand as any operator's operand. */
  readonly sql: string;
  /** Missing for NULL, and where the translator can't tell. Bowler's binder then has the last word. */
  readonly kind?: Kind;
  /** The text of a string literal, or the digits of a numeric one. */
  readonly literal?: string;
  readonly collation?: string;
}

export const NULL: Expression = { sql: 'NULL' };
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export const typed = (kind: Kind | undefined, sql: string): Expression => ({ kind, sql });
export const stringLiteral = (text: string): Expression => ({ kind: 'text', sql: quoteString(text), literal: text });
export const isNumeric = (kind: Kind | undefined) => kind === 'integer' || kind === 'real' || kind === 'decimal';

/** A literal with a point is a float in SQLite, whereas in Bowler only one with an exponent is. */
export function numberLiteral(literal: string): Expression {
  const isInteger = /^[+-]?\d+$/.test(literal) && BigInt.asIntN(64, BigInt(literal)) === BigInt(literal);
  const sql = isInteger || /e/i.test(literal) ? literal : `${literal}e0`;
  return { kind: isInteger ? 'integer' : 'real', sql: /^[+-]/.test(sql) ? `(${sql})` : sql, literal };
}

export function asCondition(value: Expression): string {
  if (value.kind === 'integer' && value.literal !== undefined) return Number(value.literal) === 0 ? 'FALSE' : 'TRUE';
  return isNumeric(value.kind) ? `(${value.sql} <> 0)` : value.sql;
}

export function asNumber(value: Expression): Expression {
  if (value.kind === 'boolean') return typed('integer', `CASE ${value.sql} WHEN TRUE THEN 1 WHEN FALSE THEN 0 END`);
  if (value.kind === 'text' && NUMBER.test(value.literal ?? '')) return numberLiteral(value.literal!);
  if (isDatetime(value.kind)) throw new Untranslatable('it uses a date as a number');
  return value;
}

export function asText(value: Expression): Expression {
  if (value.kind === 'text' || value.kind === undefined) return value;
  if (value.literal !== undefined) {
    // The number is spelled afresh, so 1.50 becomes '1.5'.
    return stringLiteral(textOf(value.kind === 'integer' ? BigInt(value.literal) : Number(value.literal)));
  }
  return typed('text', `CAST(${value.kind === 'boolean' ? asNumber(value).sql : value.sql} AS TEXT)`);
}

/** Makes values that are compared with each other, or that are the branches of one CASE, of one kind where it can. */
export function unify(values: readonly Expression[], purpose: 'comparison' | 'result'): Expression[] {
  const computed = values.filter(({ kind, literal }) => kind && literal === undefined);
  const kind = computed[0]?.kind;
  if (values.some((value) => value.kind === 'boolean')) {
    const isTruth = (value: Expression) =>
      !value.kind || value.kind === 'boolean' || /^[01]$/.test(value.literal ?? '');
    if (!values.every(isTruth)) return values.map(asNumber);
    return values.map((value) => (value.literal ? typed('boolean', asCondition(asNumber(value))) : value));
  }
  // A column's affinity converts a literal that it is compared with.
  if (purpose === 'comparison' && isNumeric(kind)) return values.map(asNumber);
  if (purpose === 'comparison' && kind === 'text') return values.map((it) => (it.literal ? asText(it) : it));
  const isOtherText = (value: Expression) => value.kind === 'text' && !timestampOf(value.literal ?? '');
  if (values.some((value) => isDatetime(value.kind)) && values.some(isOtherText)) return values.map(asText);
  return [...values];
}

/** Returns the kind of a result that may be any one of the values. */
export function commonKind(values: readonly Expression[]): Kind | undefined {
  const kinds = values.map(({ kind }) => kind);
  return (['real', 'decimal', 'timestamp', 'date'] as const).find((it) => kinds.includes(it)) ?? kinds.find(Boolean);
}

/** Converts a value as storing it in a column of that kind does. */
export function asStored(value: Expression, kind: Kind): string {
  if (kind === 'text') return asText(value).sql;
  if (kind === 'blob' && value.literal !== undefined) return `X'${Buffer.from(value.literal).toString('hex')}'`;
  if (kind !== 'boolean' && !isNumeric(kind)) return value.sql;
  if (kind === 'boolean' && value.kind === 'boolean') return value.sql;

  if (isDatetime(value.kind)) throw new Untranslatable('it gives a date, and the column holds numbers');
  const number = asNumber(value);
  const isWhole = number.kind !== 'real' || Number.isInteger(Number(number.literal));
  const suits = kind === 'boolean' ? /^[01]$/.test(number.literal ?? '0') : kind !== 'integer' || isWhole;
  if (!suits || number.kind === 'text') throw new Untranslatable("its value doesn't suit the column's type");
  if (kind === 'boolean') return asCondition(number);
  return number.literal ?? number.sql;
}
