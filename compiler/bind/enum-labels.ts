// The binder's knowledge of enum labels. Stored SQL, such as a view's, spells a label as a string literal, so ALTER TYPE …
// RENAME VALUE must find the literals that stand for values of its enum. It binds the SQL with a `TypeWatcher`:
//
//   WHERE mood = 'sad' AND note = 'sad'    reports the first literal, which is converted to the enum, and not the second.

import type * as Tree from '../../grammar/index.js';
import { enumOf } from '../../runtime/types/enums.js';
import type { SqlType } from '../../runtime/types/index.js';
import type { Expression } from '../plan/nodes.js';

/** Is told where a text that is being bound relies on the name or the labels of a type from CREATE TYPE. */
export interface TypeWatcher {
  typeNamed(id: number, name: Tree.Span): void;
  /** `type` is an enum, or an array of one. */
  literalConverted(literal: Tree.Literal, type: SqlType): void;
}

/** Reports the literals from which an expression takes its value, when it is converted to a type with an enum. */
export function reportLabels(node: Expression, type: SqlType): void {
  if (enumOf(node.type)) return;
  if (node.kind === 'Constant') return node.onConversion?.(type);
  const isResult = (at: number): boolean => {
    if (node.kind === 'Case') return at % 2 === 1 || at === node.args.length - 1;
    return node.kind === 'Let' ? at === node.args.length - 1 : node.kind === 'Coalesce';
  };
  node.args.forEach((arg, at) => isResult(at) && reportLabels(arg, type));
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
