import type { Expression } from '../compiler/plan/nodes.js';
import { CALLS_USER_CODE, referencesOf, SUBQUERY, traitsOf, VOLATILE } from '../compiler/plan/properties.js';
import { columnAt } from '../runtime/catalog/descriptors.js';
import { representationOf } from '../runtime/types/index.js';
import { boundOf, ROW_ID, type Operand, type StoredRow } from './operand.js';
import { GatheredRow } from './stored-rows.js';
import { any } from './syntax.js';
import { expr, js, type Js, type Name } from './template.js';
import type { ClassBuilder } from './class-builder.js';

export function storedColumn(builder: ClassBuilder, row: StoredRow, slot: number): Operand {
  return slot === ROW_ID
    ? { code: row.id, isNull: row.isMissing, stored: { row, slot } }
    : new StoredColumn(builder, row, slot);
}

/** Its code is made only when it is asked for, so a column that is merely carried along is never read. */
class StoredColumn implements Operand {
  readonly stored: NonNullable<Operand['stored']>;
  readonly bound: number | undefined;

  constructor(
    private readonly builder: ClassBuilder,
    row: StoredRow,
    slot: number,
  ) {
    this.stored = { row, slot };
    this.bound = boundOf(columnAt(row.table, slot).type);
  }

  get code(): Js {
    return read(this.builder, this.stored.row, this.stored.slot);
  }

  get isNull(): Js | undefined {
    const { row, slot } = this.stored;
    if (columnAt(row.table, slot).notNull) return row.isMissing;
    return any([row.isMissing, expr`${row.cell(slot, 'nulls')} !== 0`]);
  }
}

function read(builder: ClassBuilder, row: StoredRow, slot: number): Js {
  const { type } = columnAt(row.table, slot);
  const representation = representationOf(type);
  if (representation === 'string') {
    const { vector, position } = row.locate(slot);
    return expr`${vector}.at(${position})`;
  }
  const value = row.cell(slot, 'values');
  if (representation === 'boolean') return expr`${value} === 1`;
  if (representation !== 'exact' || boundOf(type) !== undefined) return value;
  const { vector, position } = row.locate(slot);
  // The way to a gathered row's vector is long, and so is gone only for a wide value.
  return row instanceof GatheredRow
    ? expr`${value} === ${value} ? ${value} : ${vector}.wideAt(${position})`
    : expr`${exactReader(builder)}(${value}, ${vector}, ${position})`;
}

/** Each class has its own copy, so that V8 compiles the rare path only into those that have met a `bigint`. */
function exactReader(builder: ClassBuilder): Name {
  return builder.once(exactReader, () => {
    const name = builder.names.fresh('exactAt');
    builder.helpers.push(...js`const ${name} = (value, vector, row) => value === value ? value : vector.wideAt(row);`);
    return name;
  });
}

function hasCodes(builder: ClassBuilder, { stored }: Operand): boolean {
  if (!stored || stored.slot === ROW_ID || stored.row.isMissing || !builder.isHot) return false;
  return representationOf(columnAt(stored.row.table, stored.slot).type) === 'string';
}

/** Whether a string column equals a value, where so many rows are tested that it pays not to read each. */
export function storedEquals(builder: ClassBuilder, column: Operand, value: Operand): Js | undefined {
  if (!hasCodes(builder, column)) return undefined;
  const { vector, position } = column.stored!.row.locate(column.stored!.slot);
  return expr`${vector}.holds(${position}, ${value.code})`;
}

/** The dictionary code of a string column, where working with each code once is likely to pay. */
export function codeOf(builder: ClassBuilder, operand: Operand): Js | undefined {
  return hasCodes(builder, operand) ? operand.stored!.row.cell(operand.stored!.slot, 'codes') : undefined;
}

/** The string column that an expression is a function of, if it has codes. */
export function soleTextOf(builder: ClassBuilder, node: Expression): Operand | undefined {
  if (!builder.isHot || node.args.length === 0 || referencesOf(node).size !== 1) return undefined;
  const [id] = referencesOf(node);
  const column = builder.column(id);
  return column && hasCodes(builder, column) && (traitsOf(node) & (VOLATILE | SUBQUERY | CALLS_USER_CODE)) === 0
    ? column
    : undefined;
}
