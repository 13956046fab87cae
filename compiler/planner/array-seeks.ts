// Lets an index serve `x = ANY (array)`, for access-paths.ts. The index range gets an IN list of one item, which stands for
// all the elements of the array. Generated code sorts those, and seeks each in turn.

import { call } from '../plan/expressions.js';
import type { Call, Expression } from '../plan/nodes.js';

/** The number of elements that the planner assumes. One plan serves arrays of every length. */
export const ARRAY_LENGTH = 4;

/** Returns the item that stands for the elements in a test of membership. */
export function elementsOf({ operation: { membersOf, fails }, args: [, array] }: Call): Expression {
  const types = { params: [array.type], result: array.type };
  const toSql = ([value]: readonly string[]): string => `UNNEST(${value})`;
  return call({ name: 'elementsOf', ...types, implementation: (value) => value, membersOf, fails, toSql }, [array]);
}

/** The number of values in an index range's IN list. */
export function listLength(items: readonly Expression[]): number {
  const [first] = items;
  return first?.kind === 'Call' && first.operation.membersOf ? ARRAY_LENGTH : items.length;
}
