// Parses an expression of SQLite's by precedence climbing, and writes Bowler's SQL for it as it goes. It tracks the kind of
// each value, which tells where SQLite would convert one. queries.ts extends it with SELECT.
import { Untranslatable } from '../error.js';
import { fold, keywordOf, TokenCursor, bowlerName, type Token } from '../tokens.js';
import { randomHex, translateCall } from './functions.js';
import { binary, cast, collated, comparands, glob, like } from './operators.js';
import {
  asCondition,
  asNumber,
  commonKind,
  NULL,
  numberLiteral,
  stringLiteral,
  typed,
  unify,
  type Expression,
} from './values.js';

/** The infix and postfix operators, from the loosest to the tightest. A phrase comes before any that it starts with. */
const LEVELS: readonly (readonly string[])[] = [
  ['OR'],
  ['AND'],
  [
    ...[
      '=',
      '==',
      '<>',
      '!=',
      'IS NOT DISTINCT FROM',
      'IS DISTINCT FROM',
      'IS NOT',
      'IS',
      'ISNULL',
      'NOTNULL',
      'NOT NULL',
    ],
    ...['IN', 'BETWEEN', 'LIKE', 'GLOB', 'REGEXP', 'MATCH'].flatMap((operator) => [operator, `NOT ${operator}`]),
  ],
  ['<', '<=', '>', '>='],
  ['&', '|', '<<', '>>'],
  ['+', '-'],
  ['*', '/', '%'],
  ['||', '->', '->>'],
  ['COLLATE'],
];
const EQUALITY_LEVEL = 2;
const PLAIN_CALL = { quantifier: '', order: '', suffix: '' };
const CLOCK: Readonly<Record<string, string>> = {
  CURRENT_DATE: 'DATE',
  CURRENT_TIME: 'TIME',
  CURRENT_TIMESTAMP: 'DATETIME',
};

export function isQuery(tokens: readonly Token[]): boolean {
  return ['SELECT', 'WITH', 'VALUES'].includes(keywordOf(tokens[0]));
}

/** Parses all of the tokens with `read`. */
export function parseAll<Result>(tokens: readonly Token[], read: (cursor: TokenCursor) => Result): Result {
  const cursor = new TokenCursor(tokens);
  const result = read(cursor);
  if (!cursor.isDone) cursor.fail();
  return result;
}

export function commaList<Item>(cursor: TokenCursor, read: () => Item): Item[] {
  const items = [read()];
  while (cursor.accept(',')) items.push(read());
  return items;
}

export abstract class ExpressionTranslator {
  /** Returns the column of that name, or undefined if there is none. */
  protected abstract column(name: string, qualifier: string | undefined): Expression | undefined;

  /** Translates a query, and gives it the kind of its first column. */
  protected abstract subquery(tokens: readonly Token[]): Expression;

  whole(tokens: readonly Token[]): Expression {
    return parseAll(tokens, (cursor) => this.expression(cursor));
  }

  protected expression(cursor: TokenCursor, minLevel = 0): Expression {
    let left = this.operand(cursor);
    for (let level = LEVELS.length - 1; level >= minLevel; level--) {
      const operator = cursor.accept(...LEVELS[level]);
      if (!operator) continue;
      left = this.operation(cursor, left, operator, level);
      level = LEVELS.length;
    }
    return left;
  }

  protected expressions(tokens: readonly Token[]): Expression[] {
    return tokens.length === 0 ? [] : parseAll(tokens, (cursor) => commaList(cursor, () => this.expression(cursor)));
  }

  /** Translates the keys of an ORDER BY. NULL sorts lowest in SQLite, and highest in Bowler. */
  protected sortKeys(cursor: TokenCursor, read = () => this.expression(cursor)): string {
    const keys = commaList(cursor, () => {
      const key = collated(read());
      const direction = cursor.accept('ASC', 'DESC') ?? 'ASC';
      const nulls = cursor.accept('NULLS FIRST', 'NULLS LAST') ?? (direction === 'ASC' ? 'NULLS FIRST' : 'NULLS LAST');
      return `${key} ${direction} ${nulls}`;
    });
    return `ORDER BY ${keys.join(', ')}`;
  }

  protected window(definition: Token): string {
    if (definition.kind !== 'group') return bowlerName(definition.value);
    const cursor = new TokenCursor(definition.children);
    const parts: string[] = [];
    while (!cursor.isDone) {
      if (cursor.accept('PARTITION BY')) {
        parts.push(`PARTITION BY ${commaList(cursor, () => collated(this.expression(cursor))).join(', ')}`);
      } else if (cursor.accept('ORDER BY')) {
        parts.push(this.sortKeys(cursor));
      } else {
        // A frame is written alike in both dialects.
        const token = cursor.next();
        if (token.kind !== 'word' && token.kind !== 'number') cursor.fail();
        parts.push(token.text);
      }
    }
    return `(${parts.join(' ')})`;
  }

  private operation(cursor: TokenCursor, left: Expression, operator: string, level: number): Expression {
    const right = () => this.expression(cursor, level + 1);
    const condition = (sql: string) => typed('boolean', operator.startsWith('NOT') ? `(NOT (${sql}))` : `(${sql})`);
    switch (operator.replace(/^NOT ?/, '')) {
      case 'OR':
      case 'AND': {
        // A chain stays flat, since Bowler limits the depth of parentheses.
        const terms = [left, right()];
        while (cursor.accept(operator)) terms.push(right());
        return condition(terms.map(asCondition).join(` ${operator} `));
      }
      case 'ISNULL':
      case 'NULL':
        return condition(`${left.sql} IS NULL`);
      case 'COLLATE':
        return { ...left, collation: fold(cursor.next().value) };
      case 'BETWEEN': {
        const low = right();
        cursor.expect('AND');
        const [value, ...bounds] = comparands([left, low, right()]);
        return condition(`${value} BETWEEN ${bounds.join(' AND ')}`);
      }
      case 'IN': {
        const list = cursor.acceptGroup() ?? cursor.fail();
        if (isQuery(list)) return condition(`${left.sql} IN ${this.subquery(list).sql}`);
        const [value, ...items] = comparands([left, ...this.expressions(list)]);
        return condition(items.length > 0 ? `${value} IN (${items.join(', ')})` : 'FALSE');
      }
      case 'LIKE':
        return condition(like(left, right(), cursor.accept('ESCAPE') ? right() : undefined));
      case 'GLOB':
        return condition(glob(left, right()));
      case 'IS':
      case 'IS NOT': {
        const truth = cursor.accept('TRUE', 'FALSE');
        return truth ? condition(`${asCondition(left)} ${operator} ${truth}`) : binary(operator, left, right());
      }
      default:
        return binary(operator, left, right());
    }
  }

  private operand(cursor: TokenCursor): Expression {
    const token = cursor.next();
    switch (token.kind) {
      case 'number': {
        const digits = token.text.replaceAll('_', '');
        return numberLiteral(/^0x/i.test(digits) ? String(BigInt.asIntN(64, BigInt(digits))) : digits);
      }
      case 'string':
        return stringLiteral(token.value);
      case 'blob':
        return typed('blob', token.text);
      case 'group': {
        if (isQuery(token.children)) return this.subquery(token.children);
        const items = this.expressions(token.children);
        return items.length === 1 ? items[0] : typed(undefined, `(${items.map(({ sql }) => sql).join(', ')})`);
      }
      case 'symbol':
        return this.signed(cursor, token.text);
      default:
        return this.keywordOperand(cursor, keywordOf(token)) ?? this.named(cursor, token);
    }
  }

  private signed(cursor: TokenCursor, sign: string): Expression {
    if (sign !== '-' && sign !== '+') throw new Untranslatable(`Bowler has no operator ${sign}`);
    const value = this.operand(cursor);
    if (sign === '+') return value;
    const { kind, sql, literal } = asNumber(value);
    return literal && /^[\d.]/.test(literal) && kind !== 'text'
      ? numberLiteral(`-${literal}`)
      : typed(kind, `(-${sql})`);
  }

  private keywordOperand(cursor: TokenCursor, keyword: string): Expression | undefined {
    if (CLOCK[keyword]) return translateCall(CLOCK[keyword], [], PLAIN_CALL);
    switch (keyword) {
      case 'NULL':
        return NULL;
      case 'NOT':
        return typed('boolean', `(NOT ${asCondition(this.expression(cursor, EQUALITY_LEVEL))})`);
      case 'EXISTS':
        return typed('boolean', `(EXISTS ${this.subquery(cursor.next().children).sql})`);
      case 'CASE':
        return this.caseExpression(cursor);
      case 'CAST': {
        const inside = new TokenCursor(cursor.next().children);
        const value = this.expression(inside);
        inside.expect('AS');
        return cast(
          value,
          inside.tokens
            .slice(inside.at)
            .map(({ value }) => value)
            .join(' '),
        );
      }
      default:
        return undefined;
    }
  }

  private caseExpression(cursor: TokenCursor): Expression {
    const subject = keywordOf(cursor.peek()) === 'WHEN' ? undefined : this.expression(cursor);
    const tests: string[] = [];
    const branches: Expression[] = [];
    while (cursor.accept('WHEN')) {
      const test = this.expression(cursor);
      tests.push(asCondition(subject ? binary('=', subject, test) : test));
      cursor.expect('THEN');
      branches.push(this.expression(cursor));
    }
    if (cursor.accept('ELSE')) branches.push(this.expression(cursor));
    cursor.expect('END');
    const results = unify(branches, 'result');
    const arms = results.map(({ sql }, at) => (at < tests.length ? `WHEN ${tests[at]} THEN ${sql}` : `ELSE ${sql}`));
    return typed(commonKind(results), `CASE ${arms.join(' ')} END`);
  }

  /** Translates what starts with a name: a call, or a column. */
  private named(cursor: TokenCursor, first: Token): Expression {
    const list = cursor.acceptGroup();
    if (list) return this.call(cursor, fold(first.value), list);
    const path = [first.value];
    while (cursor.accept('.')) path.push(cursor.next().value);
    const column = this.column(path.at(-1)!, path.at(-2));
    if (column) return column;
    if (path.length === 1 && /^(TRUE|FALSE)$/.test(keywordOf(first)))
      return numberLiteral(keywordOf(first) === 'TRUE' ? '1' : '0');
    // SQLite takes a name in double quotes for a string if it names nothing.
    if (path.length === 1 && first.text.startsWith('"')) return stringLiteral(first.value);
    throw new Untranslatable(`it reads ${path.join('.')}, which is not a column in Bowler`);
  }

  private call(cursor: TokenCursor, name: string, list: readonly Token[]): Expression {
    if (name === 'HEX' && list.length === 2 && keywordOf(list[0]) === 'RANDOMBLOB')
      return randomHex(this.whole([list[1]]));
    const inside = new TokenCursor(list);
    const quantifier = inside.accept('DISTINCT', 'ALL') === 'DISTINCT' ? 'DISTINCT ' : '';
    const hasArguments = !inside.accept('*') && !inside.isDone;
    const args = hasArguments ? commaList(inside, () => this.expression(inside)) : [];
    if (name === 'COUNT' && !hasArguments) args.push(typed(undefined, '*'));
    const order = inside.accept('ORDER BY') ? ` ${this.sortKeys(inside)}` : '';
    if (!inside.isDone) inside.fail();

    let suffix = '';
    if (cursor.peek(1)?.kind === 'group' && cursor.accept('FILTER')) {
      suffix += ` FILTER (WHERE ${asCondition(this.whole(cursor.next().children.slice(1)))})`;
    }
    if (cursor.accept('OVER')) suffix += ` OVER ${this.window(cursor.next())}`;
    return translateCall(name, args, { quantifier, order, suffix });
  }
}
