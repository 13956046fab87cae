// Operator precedence. The grammar parses an expression as a flat list of operands and operators, which is much quicker
// in an Earley parser than a rule for each level. This file builds the tree from that list, by precedence climbing:
// `[a, '+', b, '*', c]` becomes `a + (b * c)`.

import { MAX_DEPTH, tooDeep } from '../limits.js';
import { syntaxError } from '../syntax-error.js';
import type { ChainOperator, Comparison, Expression, Span, Unary } from '../tree/index.js';
import { systemCall } from './names.js';
import { likeOperator, similarTo } from './patterns.js';

/**
 * The levels of precedence, from the loosest to the tightest, as in PostgreSQL. `membership` is IN, BETWEEN and LIKE.
 * `concatenation` is `||` and every operator that has no level of its own, such as `->` and `&`.
 */
export const level = {
  or: 1,
  and: 2,
  not: 3,
  is: 4,
  comparison: 5,
  membership: 6,
  concatenation: 7,
  sum: 8,
  product: 9,
  power: 10,
  zone: 11,
  sign: 12,
  cast: 13,
} as const;

const OTHER_OPERATORS = '-> ->> #> #>> #- @> <@ @? @@ && ? ?| ?& & | # << >> ~ ~* !~ !~*'.split(' ');

const PREFIX = { NOT: level.not, '+': level.sign, '-': level.sign, '~': level.sum };

const INFIX: Partial<Record<string, number>> = {
  OR: level.or,
  AND: level.and,
  'IS DISTINCT FROM': level.is,
  'IS NOT DISTINCT FROM': level.is,
  '=': level.comparison,
  '<>': level.comparison,
  '<': level.comparison,
  '<=': level.comparison,
  '>': level.comparison,
  '>=': level.comparison,
  BETWEEN: level.membership,
  'NOT BETWEEN': level.membership,
  LIKE: level.membership,
  'NOT LIKE': level.membership,
  ILIKE: level.membership,
  'NOT ILIKE': level.membership,
  'SIMILAR TO': level.membership,
  'NOT SIMILAR TO': level.membership,
  ...Object.fromEntries(['~~', '~~*', '!~~', '!~~*'].map((operator) => [operator, level.membership])),
  ...Object.fromEntries(['||', ...OTHER_OPERATORS].map((operator) => [operator, level.concatenation])),
  '+': level.sum,
  '-': level.sum,
  '*': level.product,
  '/': level.product,
  '%': level.product,
  '^': level.power,
  'AT TIME ZONE': level.zone,
};

/** A NOT, +, - or ~ that has not been applied to its operand yet. */
export interface Prefix extends Span {
  readonly kind: 'Prefix';
  readonly operator: Unary['operator'];
}

/** An operator that follows its operand and has not been applied yet, such as `IS NULL`, `IN (1, 2)` or `::INT`. */
export interface Postfix extends Span {
  readonly kind: 'Postfix';
  readonly level: number;
  /** Builds the operator's node. `at` is where the operand starts, including any parentheses. */
  readonly apply: (operand: Expression, at: number) => Expression;
}

/** A literal or column name in parentheses. The inner node keeps its exact span, and this one has the wider span. */
export interface Enclosed extends Span {
  readonly kind: 'Enclosed';
  readonly inner: Expression;
}

/** An item of the flat list. A string is an infix operator. The grammar ensures that each operator has its operands. */
export type Term = Expression | Enclosed | Prefix | Postfix | string;

/** Builds the tree of an expression from its flat list of terms. */
export function applyPrecedence(_: Span, terms: readonly Term[]): Expression {
  if (terms.length === 1) return unwrap(terms[0] as Expression | Enclosed);
  const climber = new PrecedenceClimber(terms);
  const expression = climber.expression(level.or, 0);
  // ESCAPE is the only operator without a level, so it is the only one that can be left over.
  if (climber.next < terms.length)
    syntaxError('unexpected ESCAPE, which belongs after the pattern of LIKE', climber.end);
  return expression;
}

function unwrap(operand: Expression | Enclosed): Expression {
  return operand.kind === 'Enclosed' ? operand.inner : operand;
}

class PrecedenceClimber {
  /** The index of the next term. */
  next = 0;
  /** The offset in the text at which the terms read so far end. */
  end = 0;

  constructor(private readonly terms: readonly Term[]) {}

  /** Reads an operand and the operators after it that bind at least as tightly as `minLevel`. */
  expression(minLevel: number, depth: number): Expression {
    const { at } = this.terms[this.next] as Span;
    if (depth > MAX_DEPTH) tooDeep(at);
    let left = this.operand(depth + 1);
    for (let found = this.nextLevel(); found >= minLevel; found = this.nextLevel()) {
      const operator = this.terms[this.next] as string | Postfix;
      if (typeof operator === 'string') {
        left = this.infix(left, operator, found, at, depth + 1);
      } else {
        this.next++;
        this.end = operator.end;
        left = operator.apply(left, at);
      }
    }
    return left;
  }

  /** The level of the next operator, or 0 if there is none. */
  private nextLevel(): number {
    if (this.next === this.terms.length) return 0;
    const operator = this.terms[this.next] as string | Postfix;
    return typeof operator === 'string' ? (INFIX[operator] ?? 0) : operator.level;
  }

  private operand(depth: number): Expression {
    const term = this.terms[this.next++] as Expression | Enclosed | Prefix;
    this.end = term.end;
    if (term.kind !== 'Prefix') return unwrap(term);
    const operand = this.expression(PREFIX[term.operator], depth);
    return { kind: 'Unary', operator: term.operator, operand, at: term.at, end: this.end };
  }

  /** Reads the operator after `left`. Consecutive operators of one level, as in `a + b - c`, become a single node. */
  private infix(left: Expression, operator: string, ownLevel: number, at: number, depth: number): Expression {
    if (ownLevel === level.membership) return this.membership(left, operator, at, depth);
    if (ownLevel === level.zone) {
      const zone = this.rightSide(ownLevel, depth);
      return systemCall({ at, end: this.end }, 'TIMEZONE', [zone, left]);
    }
    if (ownLevel === level.comparison || ownLevel === level.is) {
      const right = this.rightSide(ownLevel, depth);
      return { kind: 'Comparison', operator: operator as Comparison['operator'], left, right, at, end: this.end };
    }
    const operands = [left];
    const operators: ChainOperator[] = [];
    while (this.nextLevel() === ownLevel) {
      operators.push(this.terms[this.next] as ChainOperator);
      operands.push(this.rightSide(ownLevel, depth));
    }
    return operator === 'AND' || operator === 'OR'
      ? { kind: 'Logical', operator, operands, at, end: this.end }
      : { kind: 'Chain', operands, operators, at, end: this.end };
  }

  /** Reads the rest of BETWEEN or LIKE, whose AND or ESCAPE is in the list as if it were an infix operator. */
  private membership(operand: Expression, operator: string, at: number, depth: number): Expression {
    const negated = operator.startsWith('NOT');
    const right = this.rightSide(level.membership, depth);
    if (operator.endsWith('BETWEEN')) {
      if (this.terms[this.next] !== 'AND') syntaxError('expected AND after the lower bound of BETWEEN', this.end);
      const high = this.rightSide(level.membership, depth);
      return { kind: 'Between', operand, negated, low: right, high, at, end: this.end };
    }
    if (operator.includes('~~')) return likeOperator({ at, end: this.end }, operand, operator, right);
    const escape = this.terms[this.next] === 'ESCAPE' ? this.rightSide(level.membership, depth) : undefined;
    if (operator.endsWith('SIMILAR TO')) return similarTo({ at, end: this.end }, operand, negated, right, escape);
    const ignoreCase = operator.endsWith('ILIKE');
    return { kind: 'Like', operand, negated, ignoreCase, pattern: right, escape, at, end: this.end };
  }

  /** Skips the operator, and reads its right operand: everything that binds more tightly than `ownLevel`. */
  private rightSide(ownLevel: number, depth: number): Expression {
    this.next++;
    return this.expression(ownLevel + 1, depth);
  }
}
