// The binder's knowledge of enum labels. Stored SQL, such as a view's, spells a label as a string literal, so ALTER TYPE …
// RENAME VALUE must find the literals that stand for values of its enum. It binds the SQL with a `TypeWatcher`:
//
//   WHERE mood = 'sad' AND note = 'sad'    reports the first literal, which is converted to the enum, and not the second.

import type * as Tree from '../../grammar/index.js';
import { enumOf } from '../../runtime/types/enums.js';
import { TEXT, type SqlType } from '../../runtime/types/index.js';
import { constant } from '../plan/expressions.js';
import type { Constant, Expression } from '../plan/nodes.js';

/** Is told where a text that is being bound relies on the name or the labels of a type from CREATE TYPE. */
export interface TypeWatcher {
  typeNamed(id: number, name: Tree.Span): void;
  literalBound(literal: Tree.Literal): void;
  /** `type` is an enum, or an array of one. */
  literalConverted(literal: Tree.Literal, type: SqlType): void;
  /** A subquery's column that is made of literals was converted. Those may have other uses, as text. */
  columnConverted(type: SqlType): void;
}

/** Each watched literal has a copy of the type TEXT, which a column that only passes the value on has too. */
const watchers = new WeakMap<SqlType, TypeWatcher>();

/** Binds a string literal so that its conversions are reported. */
export function watchedLiteral(literal: Tree.Literal, watcher: TypeWatcher): Constant {
  const own = { ...TEXT };
  watchers.set(own, watcher);
  watcher.literalBound(literal);
  return { ...constant(literal.text, own), onConversion: (type) => watcher.literalConverted(literal, type) };
}

/** Reports the literals from which an expression takes its value, when it is converted to a type with an enum. */
export function reportLabels(node: Expression, type: SqlType): void {
  if (enumOf(node.type)) return;
  if (node.kind === 'Constant') return node.onConversion?.(type);
  if (node.kind === 'Call' && node.operation.name === 'makeArray') return reportElements(node.args, type);
  if (node.kind === 'Column' || node.kind === 'Subquery') return watchers.get(node.type)?.columnConverted(type);
  const isResult = (at: number): boolean => {
    if (node.kind === 'Case') return at % 2 === 1 || at === node.args.length - 1;
    return node.kind === 'Let' ? at === node.args.length - 1 : node.kind === 'Coalesce';
  };
  node.args.forEach((arg, at) => isResult(at) && reportLabels(arg, type));
}

/** Likewise for the items of `ARRAY[…]`, when the array or each of its elements is converted. */
export function reportElements(items: readonly Expression[], type: SqlType): void {
  for (const item of items) reportLabels(item, type.element ?? type);
}

const LISTS_VALUES = new Set(['enumFirst', 'enumLast', 'enumRange']);

/**
 * Whether ALTER TYPE could change an expression's value for a stored row, as it can that of `CAST(mood AS TEXT)`. Such a value
 * must not be stored, in a generated column or in an index.
 */
export function variesWithLabels(node: Expression): boolean {
  if (node.kind === 'Call') {
    const { name, params, result } = node.operation;
    const takesEnum = params.some(enumOf);
    const givesText = !enumOf(result) && result.name !== 'BOOLEAN' && result.name !== 'INTEGER';
    if (LISTS_VALUES.has(name) || (takesEnum ? givesText : enumOf(result))) return true;
  }
  return node.args.some(variesWithLabels);
}
