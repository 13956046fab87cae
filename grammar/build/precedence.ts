import { MAX_DEPTH, tooDeep } from '../limits.js';
import { syntaxError } from '../syntax-error.js';
import type { ChainOperator, Comparison, Expression, Span, Unary } from '../tree/index.js';

/** From the loosest to the tightest, as in PostgreSQL. */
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
  sign: 10,
  cast: 11,
} as const;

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
  '||': level.concatenation,
  '+': level.sum,
  '-': level.sum,
  '*': level.product,
  '/': level.product,
  '%': level.product,
};

export interface Prefix extends Span {
  readonly kind: 'Prefix';
  readonly operator: Unary['operator'];
}

export interface Postfix extends Span {
  readonly kind: 'Postfix';
  readonly level: number;
  /** Makes the node, whose span starts at `at`. */
  readonly apply: (operand: Expression, at: number) => Expression;
}

/** An operand whose own span leaves out its parentheses. */
export interface Enclosed extends Span {
  readonly kind: 'Enclosed';
  readonly inner: Expression;
}

/** A string is an infix operator. The grammar has seen to it that operands and operators alternate. */
export type Term = Expression | Enclosed | Prefix | Postfix | string;

export function applyPrecedence(_: Span, terms: readonly Term[]): Expression {
  if (terms.length === 1) return unwrap(terms[0] as Expression | Enclosed);
  const climber = new Climber(terms);
  const expression = climber.expression(level.or, 0);
  if (climber.next < terms.length)
    syntaxError('unexpected ESCAPE, which belongs after the pattern of LIKE', climber.end);
  return expression;
}

function unwrap(operand: Expression | Enclosed): Expression {
  return operand.kind === 'Enclosed' ? operand.inner : operand;
}

class Climber {
  next = 0;
  /** Where the terms read so far end. */
  end = 0;

  constructor(private readonly terms: readonly Term[]) {}

  /** Reads an operand and the operators after it that bind at least as tightly as `least`. */
  expression(least: number, depth: number): Expression {
    const { at } = this.terms[this.next] as Span;
    if (depth > MAX_DEPTH) tooDeep(at);
    let left = this.operand(depth + 1);
    for (let found = this.nextLevel(); found >= least; found = this.nextLevel()) {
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

  private nextLevel(): number {
    if (this.next === this.terms.length) return 0;
    const operator = this.terms[this.next] as string | Postfix;
    return typeof operator === 'string' ? (INFIX[operator] ?? 0) : operator.level;
  }

  private operand(depth: number): Expression {
    const term = this.terms[this.next++] as Expression | Enclosed | Prefix;
    this.end = term.end;
    if (term.kind !== 'Prefix') return unwrap(term);
    const operand = this.expression(term.operator === 'NOT' ? level.not : level.sign, depth);
    return { kind: 'Unary', operator: term.operator, operand, at: term.at, end: this.end };
  }

  private infix(left: Expression, operator: string, own: number, at: number, depth: number): Expression {
    if (own === level.membership) return this.membership(left, operator, at, depth);
    if (own === level.comparison || own === level.is) {
      const right = this.rightSide(own, depth);
      return { kind: 'Comparison', operator: operator as Comparison['operator'], left, right, at, end: this.end };
    }
    const operands = [left];
    const operators: ChainOperator[] = [];
    while (this.nextLevel() === own) {
      operators.push(this.terms[this.next] as ChainOperator);
      operands.push(this.rightSide(own, depth));
    }
    return operator === 'AND' || operator === 'OR'
      ? { kind: 'Logical', operator, operands, at, end: this.end }
      : { kind: 'Chain', operands, operators, at, end: this.end };
  }

  private membership(operand: Expression, operator: string, at: number, depth: number): Expression {
    const negated = operator.startsWith('NOT');
    const right = this.rightSide(level.membership, depth);
    if (operator.endsWith('BETWEEN')) {
      if (this.terms[this.next] !== 'AND') syntaxError('expected AND after the lower bound of BETWEEN', this.end);
      const high = this.rightSide(level.membership, depth);
      return { kind: 'Between', operand, negated, low: right, high, at, end: this.end };
    }
    const escape = this.terms[this.next] === 'ESCAPE' ? this.rightSide(level.membership, depth) : undefined;
    const ignoreCase = operator.endsWith('ILIKE');
    return { kind: 'Like', operand, negated, ignoreCase, pattern: right, escape, at, end: this.end };
  }

  /** Steps over an operator of this level, and reads what binds more tightly. */
  private rightSide(own: number, depth: number): Expression {
    this.next++;
    return this.expression(own + 1, depth);
  }
}
