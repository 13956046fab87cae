// Defines `Operand`, the form in which emitters pass a SQL value to each other, and `StoredRow`, the table row that a
// value may come from. Generated code holds a nullable value as two expressions, `isNull` and `code`. No variable then
// has to hold both `null` and a number, so V8 keeps the numbers unboxed.
import type { TableDescriptor } from '../runtime/catalog/descriptors.js';
import type { VectorArray } from '../runtime/execution/operators/gathered.js';
import { representationOf, type SqlType } from '../runtime/types/index.js';
import { MAX_SAFE_DIGITS } from '../runtime/types/powers.js';
import { any, binary, negate, NULL } from './syntax.js';
import { expr, type Code, type Js } from './template.js';

/** A row of a table, whose columns are read only where they are used. stored-rows.ts has the implementations. */
export interface StoredRow {
  /** Identifies the scan that the row came from: the id of that scan's row id column. */
  readonly key: number;
  readonly table: TableDescriptor;
  readonly alias: string;
  readonly id: Js;
  /** A test that is true where an outer join has found no row. The id is then -1. */
  readonly isMissing?: Js;
  /** The statements that must precede the reads. Take them only after the reads have been generated. */
  readonly setUp: Code;
  /** Emits the row's element of one of a column's typed arrays. */
  cell(slot: number, array: VectorArray): Js;
  /** Emits the test of a column's NULL flag. */
  isNullAt(slot: number): Js;
  /** Emits a column's vector, and the row's position in it. */
  locate(slot: number): { readonly vector: Js; readonly position: Js };
}

/** A decimal quotient that is not divided yet. Evaluate `numerator` first: it may assign the variable `denominator`. */
export interface Fraction {
  readonly numerator: Js;
  readonly denominator: Js;
  /** The scale of the value that it stands for. */
  readonly scale: number;
}

/** A SQL value in generated code. `isNull` must be evaluated first, and `code` only if that was false. */
export interface Operand {
  readonly code: Js;
  /** Absent if the value is never NULL. */
  readonly isNull?: Js;
  /** One expression that gives the value or `null`, if there is one shorter than `isNull ? null : code`. */
  readonly boxed?: Js;
  /**
   * For an exact number that is never a `bigint`: a limit on its magnitude, which lets arithmetic skip overflow checks.
   */
  readonly bound?: number;
  /** The same value as a fraction, to be evaluated instead of `code`. See fractions.ts. */
  readonly fraction?: Fraction;
  /** The stored string column of which the value is a pure function. A key can be cached by that column's codes. */
  readonly derivedFrom?: Operand;
  /** Set for a variable with a string that was computed or read for this row. Keeping it counts against `memoryLimit`. */
  readonly isFreshString?: boolean;
  /** Set if the value is a column of a stored row, or that row's id. */
  readonly stored?: { readonly row: StoredRow; readonly slot: number };
}

/** The slot that stands for a row's id rather than for a column. */
export const ROW_ID = -1;

/** The limit on the magnitude of a type's values. Undefined if they may be bigints, or are not exact numbers. */
export function boundOf(type: SqlType): number | undefined {
  if (type.name === 'DECIMAL') return type.precision <= MAX_SAFE_DIGITS ? 10 ** type.precision : undefined;
  if (type.name === 'SMALLINT') return 2 ** 15;
  return representationOf(type) === 'int' ? 2 ** 31 : undefined;
}

/** Makes an operand of a variable, or of any other expression that may be evaluated repeatedly. */
export function variable(name: Js, nullable: boolean, bound?: number): Operand {
  return { code: name, isNull: nullable ? binary('===', name, NULL) : undefined, boxed: name, bound };
}

/** Returns the same value without its tie to a stored row. A spread would miss a stored column's getters. */
export function unstored({ code, isNull, boxed, bound }: Operand): Operand {
  return { code, isNull, boxed, bound };
}

/** Emits one expression that gives the value or `null`. */
export function orNull({ code, isNull, boxed }: Operand): Js {
  return boxed ?? (isNull ? expr`${isNull} ? null : ${code}` : code);
}

/** Emits a test that some operand is NULL, or returns undefined if none can be. */
export function anyNull(operands: readonly Operand[]): Js | undefined {
  return operands.some((operand) => operand.isNull) ? any(operands.map((operand) => operand.isNull)) : undefined;
}

/** Emits a test that no operand is NULL, or returns undefined if none can be. */
export function noNull(operands: readonly Operand[]): Js | undefined {
  const isNull = anyNull(operands);
  return isNull && negate(isNull);
}
