// Unique index inference for ON CONFLICT: finds the arbiters, the unique indexes in which a duplicate key counts as a
// conflict. Called by insert.ts.

import type * as Tree from '../../grammar/index.js';
import { declaredParts, indexColumnAt, type IndexDescriptor } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { declaredType } from '../../runtime/types/index.js';
import { fingerprint, TRUE } from '../plan/expressions.js';
import { prove } from '../plan/implication.js';
import type { Expression, IndexedExpression } from '../plan/nodes.js';
import { bindCondition, tryConvert } from './conversions.js';
import { bindIndexColumn } from './indexed-expressions.js';
import { findNamed } from './names.js';
import type { Scope } from './scope.js';
import type { Target } from './target.js';

export function arbitersOf(node: Tree.OnConflict, target: Target, scope: Scope): IndexDescriptor[] {
  const { keys, constraint, set, at } = node;
  const { table, scan } = target;
  const { binding, recording } = scope.context;
  const uniques = scan.indexes.filter((index) => index.unique && !index.deferrable);
  if (!keys && !constraint) {
    if (set && uniques.length > 1)
      fail(SqlState.SYNTAX_ERROR, `ON CONFLICT DO UPDATE must name one of the keys of ${table.label}`, at);
    return uniques;
  }
  const found = constraint
    ? [findNamed(uniques, constraint.key) ?? []].flat()
    : binding.withoutAutoParameters(() => inferred(node, uniques, target, scope.isolated(target.fields)));
  if (found.length === 0) {
    const advice = keys && uniques.some((index) => index.partial) ? '. A partial index needs its WHERE here too' : '';
    fail(
      SqlState.UNDEFINED_TABLE_COLUMN,
      `Table ${table.label} has no such unique key that isn't deferrable${advice}`,
      at,
    );
  }
  for (const index of found) recording?.use(index.constraint ?? index.id);
  return found;
}

/** Returns the indexes that have exactly the named keys, in any order, and a predicate that the given one implies. */
function inferred(
  { keys, predicate }: Tree.OnConflict,
  uniques: readonly IndexDescriptor[],
  target: Target,
  scope: Scope,
): IndexDescriptor[] {
  const { table, fields } = target;
  const bindPart = ({ name, expression }: Tree.KeyPart): Expression => {
    if (name) return target.oldValue(target.column({ name }).slot);
    const value = scope.bind(expression);
    return tryConvert(value, declaredType(value.type), 'assign', scope.context) ?? value;
  };
  const wanted = new Set(keys!.map((part) => fingerprint(bindPart(part))));
  const known = predicate ? bindCondition(predicate, scope, 'WHERE') : TRUE;
  const held = (slot: number): Pick<IndexedExpression, 'value' | 'where'> => {
    const hidden = indexColumnAt(table, slot);
    return hidden ? bindIndexColumn(table, hidden, fields, scope) : { value: target.oldValue(slot) };
  };
  const matching = uniques.filter((index) => {
    const parts = new Set(declaredParts(index, index.columns).map((slot) => fingerprint(held(slot).value)));
    if (parts.size !== wanted.size || ![...parts].every((part) => wanted.has(part))) return false;
    return !index.partial || prove(known, held(index.columns[0]).where!).holds;
  });
  // An index of all rows finds every conflict that the others would, unless they take NULLs for equal.
  const whole = matching.find((index) => !index.partial);
  return matching.filter((index) => !whole || index === whole || index.nullsNotDistinct);
}
