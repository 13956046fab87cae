// Emits the calls that work on a stored string in its page, without cutting it out: LENGTH and LIKE. Comparisons in place
// are in stored-columns.ts, and hashing is in keys.ts.
import type { Call } from '../compiler/plan/nodes.js';
import { referencesOf } from '../compiler/plan/properties.js';
import { LikeScanner } from '../runtime/execution/operators/like-scanner.js';
import { lengthOf } from '../runtime/types/text.js';
import { constantOf } from './conditions.js';
import type { Operand } from './operand.js';
import { isComparedInPlace } from './stored-columns.js';
import { expr, type Js } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** Emits a call whose operands are not NULL, or returns undefined if it can't be done in place. */
export function callInPlace(builder: ClassBuilder, node: Call, operands: readonly Operand[]): Js | undefined {
  const { implementation, like } = node.operation;
  const [subject, pattern] = operands;
  if ((implementation !== lengthOf && !like) || !isComparedInPlace(builder, subject)) return undefined;
  // A pattern that differs from row to row gains nothing from a search of the whole page.
  if (pattern && referencesOf(node.args[1]).size > 0) return undefined;
  const { vector, position } = subject.stored!.row.locate(subject.stored!.slot);
  if (!like) return expr`${vector}.lengthAt(${position})`;
  const options = like.escape === undefined ? [like.ignoreCase] : [like.ignoreCase, like.escape];
  const scanner = builder.state('like', expr`new ${builder.runtime(LikeScanner)}(host, ${options})`);
  return expr`${scanner}.test(${vector}, ${position}, ${pattern?.code ?? constantOf(builder, like.pattern!)})`;
}
