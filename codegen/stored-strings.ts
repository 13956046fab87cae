// Emits the calls that work on a stored string in its page, without cutting it out: LENGTH, LIKE, `->>`, and the test
// against a bound. Comparisons in place are in stored-columns.ts, and hashing is in column-ids.ts.
import type { Call } from '../compiler/plan/nodes.js';
import { referencesOf } from '../compiler/plan/properties.js';
import { LikeScanner } from '../runtime/execution/operators/like-scanner.js';
import { MemberReader } from '../runtime/execution/operators/member-reader.js';
import { TextBound } from '../runtime/execution/operators/text-bound.js';
import { lengthOf } from '../runtime/types/text.js';
import type { Operand } from './operand.js';
import { isComparedInPlace } from './stored-columns.js';
import { expr, type Js } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** A scan of fewer rows gets no `PageFilter`. */
const FEWEST_FILTERED_ROWS = 1000;

/** Emits a call whose operands are not NULL, or returns undefined if it can't be done in place. */
export function callInPlace(builder: ClassBuilder, node: Call, operands: readonly Operand[]): Js | undefined {
  const { implementation, like } = node.operation;
  const [subject, pattern] = operands;
  if ((implementation !== lengthOf && !like) || !isComparedInPlace(builder, subject)) return undefined;
  if (like && !isScannedOnce(builder, subject)) return undefined;
  // A pattern that differs from row to row gains nothing from a search of the whole page.
  if (pattern && referencesOf(node.args[1]).size > 0) return undefined;
  const { vector, position } = subject.stored!.row.locate(subject.stored!.slot);
  if (!like) return expr`${vector}.lengthAt(${position})`;
  const options = like.escape === undefined ? [like.ignoreCase] : [like.ignoreCase, like.escape];
  const scanner = builder.state('like', expr`new ${builder.runtime(LikeScanner)}(host, ${options})`);
  return expr`${scanner}.test(${vector}, ${position}, ${pattern?.code ?? like.pattern!})`;
}

/** Emits the read of a member of a JSONB value that is not NULL, or returns undefined if it can't be done in place. */
export function memberInPlace(
  builder: ClassBuilder,
  { operation }: Call,
  [document]: readonly Operand[],
): Js | undefined {
  const { member } = operation;
  if (!member || !isComparedInPlace(builder, document) || !isScannedOnce(builder, document)) return undefined;
  const { vector, position } = document.stored!.row.locate(document.stored!.slot);
  const reader = builder.state('member', expr`new ${builder.runtime(MemberReader)}(${member.key}, ${member.asText})`);
  return expr`${reader}.read(${vector}, ${position})`;
}

/**
 * Emits `comparison`, which is `column operator bound`, behind a test that rules out most failing rows a page at a time. The
 * bound must stay the same throughout the scan, or get stricter. Any other operand gets the bare comparison.
 */
export function withTextBound(builder: ClassBuilder, column: Operand, operator: string, bound: Js, comparison: Js): Js {
  if (!isComparedInPlace(builder, column) || !isScannedOnce(builder, column)) return comparison;
  const { vector, position } = column.stored!.row.locate(column.stored!.slot);
  const filter = builder.state('bound', expr`new ${builder.runtime(TextBound)}(${operator[0] === '>'})`);
  return expr`${filter}.mayReach(${vector}, ${position}, ${bound}) && ${comparison}`;
}

/** Whether a column's scan runs once in an execution, and has enough rows to pay for setting up a `PageFilter`. */
function isScannedOnce(builder: ClassBuilder, { stored }: Operand): boolean {
  return !builder.isRepeated && (builder.options.sizes.get(stored!.row.table) ?? 0) >= FEWEST_FILTERED_ROWS;
}
