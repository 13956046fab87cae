// Emits the parts of exact values that may be beyond 2^53, such as 64-bit ids, so that they are compared, hashed, summed and
// sorted without making a `bigint`. runtime/types/words.ts defines the parts. A stored value's cell is its nearest double.
//
// Each function takes an operand that is not NULL where its code runs.
import { columnAt } from '../runtime/catalog/descriptors.js';
import { representationOf } from '../runtime/types/index.js';
import { highWord, lowWord, nearestDouble, residualOf } from '../runtime/types/words.js';
import { ROW_ID, type Operand } from './operand.js';
import { ScannedRow } from './stored-rows.js';
import { binary, isSimple } from './syntax.js';
import { expr, literal, type Js } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** Whether an operand is a stored exact column whose type allows values beyond 2^53. */
export function isStoredWide({ stored, bound }: Operand): boolean {
  if (!stored || stored.slot === ROW_ID || bound !== undefined) return false;
  return representationOf(columnAt(stored.row.table, stored.slot).type) === 'exact';
}

/** Emits the nearest double of an exact value. */
export function nearestOf(builder: ClassBuilder, operand: Operand): Js {
  if (isStoredWide(operand)) return operand.stored!.row.cell(operand.stored!.slot, 'values');
  const { code } = operand;
  if (operand.bound !== undefined) return code;
  return code.type === 'Literal' ? literal(Number(code.value)) : expr`${builder.runtime(nearestDouble)}(${code})`;
}

/** Emits the low and the high word of a long. The operand is evaluated twice. */
export function wordsOf(builder: ClassBuilder, operand: Operand): [low: Js, high: Js] {
  if (!isStoredWide(operand))
    return [expr`${builder.runtime(lowWord)}(${operand.code})`, expr`${builder.runtime(highWord)}(${operand.code})`];
  const { row, slot } = operand.stored!;
  if (row instanceof ScannedRow) {
    const [wide, value] = [row.wide(slot), row.cell(slot, 'values')];
    return [
      expr`${wide} === null ? ${value} | 0 : ${wide}.words[2 * ${row.position}]`,
      expr`${wide} === null ? ${builder.runtime(highWord)}(${value}) : ${wide}.words[2 * ${row.position} + 1]`,
    ];
  }
  const { vector, position } = row.locate(slot);
  return [expr`${vector}.lowWordAt(${position})`, expr`${vector}.highWordAt(${position})`];
}

/** Emits what a long exceeds its nearest double by. */
export function residualOfLong(builder: ClassBuilder, operand: Operand): Js {
  if (operand.bound !== undefined) return literal(0);
  if (!isStoredWide(operand)) return expr`${builder.runtime(residualOf)}(${operand.code})`;
  const { row, slot } = operand.stored!;
  if (row instanceof ScannedRow) {
    const wide = row.wide(slot);
    return expr`${wide} === null ? 0 : ${wide}.residualAt(${row.position}, ${row.cell(slot, 'values')})`;
  }
  const { vector, position } = row.locate(slot);
  return expr`${vector}.residualAt(${position})`;
}

/**
 * Emits a comparison with a stored wide column by nearest doubles, which looks at the exact values only if those tie beyond
 * 2^53. Returns undefined if neither side is such a column, or if the other side would have to be computed twice.
 */
export function compareWide(
  builder: ClassBuilder,
  operator: '===' | '!==' | '<' | '<=' | '>' | '>=',
  left: Operand,
  right: Operand,
): Js | undefined {
  const sides = [left, right];
  if (!builder.isHot || !sides.some(isStoredWide)) return undefined;
  // A bounded value is safe, and so differs from the nearest double of every value that isn't.
  if (sides.some(({ bound }) => bound !== undefined))
    return binary(operator, nearestOf(builder, left), nearestOf(builder, right));
  if (!sides.every((side) => isStoredWide(side) || isSimple(side.code))) return undefined;
  const [a, b] = sides.map((side) => (isStoredWide(side) ? nearestOf(builder, side) : nearestOnce(builder, side)));
  const isDecided = expr`${a} !== ${b} || Math.abs(${a}) <= Number.MAX_SAFE_INTEGER`;
  return expr`${isDecided} ? ${binary(operator, a, b)} : ${binary(operator, left.code, right.code)}`;
}

/** Like `nearestOf`, but converts a parameter once for the execution. */
function nearestOnce(builder: ClassBuilder, operand: Operand): Js {
  const { code } = operand;
  if (code.type !== 'Identifier' || !builder.isState(code)) return nearestOf(builder, operand);
  return builder.once(`nearest ${code.name}`, () => builder.state(`${code.name} nearest`, expr`Number(${code})`));
}
