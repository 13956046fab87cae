// The registry of operators that are defined like functions: all but `+ - * / % ||` on numbers, strings and dates, which
// runtime/types/arithmetic.ts resolves. Several tables may define one operator, each for its own types. A definition gets
// one argument for a prefix operator, and two for any other.
//
// Subscripts are operators too: `'[]'` gets `(a, i)` for `a[i]`, and `'[:]'` gets `(a, i, j)`. For `SET a[i][j] = x`, `'[]='`
// gets `(a, i, j, x)` and returns the new `a`, and `'[:]='` does the same for a slice.

import type { Operation } from '../types/operation.js';
import { arrayOperators } from './array-operators.js';
import type { Argument, FunctionTable } from './definition.js';
import { bitOperators } from './integers.js';
import { jsonOperators } from './json/operators.js';
import { numericOperators } from './numeric.js';
import { regexOperators } from './regular-expressions.js';
import { timeOperators } from './time-operators.js';

/** A call gets the first definition that accepts its arguments. A table's keys are operators, such as `'->>'`. */
const tables: readonly FunctionTable[] = [
  arrayOperators,
  jsonOperators,
  timeOperators,
  bitOperators,
  numericOperators,
  regexOperators,
];

/** What generated code calls each character of an operator. */
// prettier-ignore
const WORDS: Readonly<Record<string, string>> = {
  '+': 'Plus', '-': 'Minus', '*': 'Times', '/': 'Over', '%': 'Modulo', '|': 'Bar', '&': 'And', '#': 'Hash', '^': 'Caret',
  '<': 'Less', '>': 'Greater', '@': 'At', '?': 'Has', '~': 'Tilde', '!': 'Not', '[': 'Subscript', ']': '', ':': 'Slice', '=': 'Set',
};

/** Resolves an operator for its operands. Returns `undefined` if no table defines it for them. */
export function resolveOperator(operator: string, args: readonly Argument[]): Operation | undefined {
  for (const table of tables) {
    const overload = table[operator]?.(args);
    if (!overload) continue;
    const { variant = '', ...operation } = overload;
    return {
      ...operation,
      name: `operator${[...operator].map((character) => WORDS[character]).join('')}${variant}`,
      toSql: ([left, right]) => (right === undefined ? `(${operator} ${left})` : `(${left} ${operator} ${right})`),
    };
  }
  return undefined;
}
