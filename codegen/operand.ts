import type { TableDescriptor } from '../runtime/catalog/descriptors.js';
import type { VectorArray } from '../runtime/execution/operators/gathered.js';
import { representationOf, type SqlType } from '../runtime/types/index.js';
import { any, binary, negate, NULL } from './syntax.js';
import { expr, type Code, type Js } from './template.js';

/** A row of a table, whose columns are read only where they are used. */
export interface StoredRow {
  /** The id of its scan's row id column, which is the same wherever the row is fetched again. */
  readonly key: number;
  readonly table: TableDescriptor;
  readonly alias: string;
  readonly id: Js;
  /** Holds where an outer join has found no row. Its id is -1 then. */
  readonly isMissing?: Js;
  /** What must run before the code that reads it. Valid once that has been made. */
  readonly setUp: Code;
  /** Its element of one of a column's arrays. */
  cell(slot: number, array: VectorArray): Js;
  /** A column's vector, and the row's place in that. */
  locate(slot: number): { readonly vector: Js; readonly position: Js };
}

/**
 * A value in generated code. It is a test and a value apart, rather than one that may be `null`, so that V8 can keep
 * numbers unboxed. `isNull` must run before `code`, which is valid only if that was false.
 */
export interface Operand {
  readonly code: Js;
  readonly isNull?: Js;
  /** A shorter way to get the value or `null`. */
  readonly boxed?: Js;
  /** For an exact number that can't be a `bigint`: a limit on its magnitude. */
  readonly bound?: number;
  /** The one column that it is worked out from, if it is the same wherever that is. */
  readonly derivedFrom?: Operand;
  /** The slot of a row id is -1. */
  readonly stored?: { readonly row: StoredRow; readonly slot: number };
}

export const ROW_ID = -1;

export function boundOf(type: SqlType): number | undefined {
  if (type.name === 'DECIMAL') return type.precision <= 15 ? 10 ** type.precision : undefined;
  return representationOf(type) === 'int' ? 2 ** 31 : undefined;
}

/** A variable, or anything else that may be read again. */
export function variable(name: Js, nullable: boolean, bound?: number): Operand {
  return { code: name, isNull: nullable ? binary('===', name, NULL) : undefined, boxed: name, bound };
}

/** The same value, without its tie to a table's row. A spread would not do, as a stored column's code is a getter. */
export function unstored({ code, isNull, boxed, bound }: Operand): Operand {
  return { code, isNull, boxed, bound };
}

export function orNull({ code, isNull, boxed }: Operand): Js {
  return boxed ?? (isNull ? expr`${isNull} ? null : ${code}` : code);
}

export function anyNull(operands: readonly Operand[]): Js | undefined {
  return operands.some((operand) => operand.isNull) ? any(operands.map((operand) => operand.isNull)) : undefined;
}

export function noNull(operands: readonly Operand[]): Js | undefined {
  const isNull = anyNull(operands);
  return isNull && negate(isNull);
}
