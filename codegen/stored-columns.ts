// Emits the code that reads one column of a stored row. A column is read only where its value is used (late
// materialization). For string columns, this file also lets callers work on dictionary codes instead of strings.
import type { Expression } from '../compiler/plan/nodes.js';
import { CALLS_USER_CODE, referencesOf, SUBQUERY, traitsOf, VOLATILE } from '../compiler/plan/properties.js';
import { columnAt } from '../runtime/catalog/descriptors.js';
import { representationOf } from '../runtime/types/index.js';
import { boundOf, ROW_ID, type Operand, type StoredRow } from './operand.js';
import { GatheredRow, ScannedRow } from './stored-rows.js';
import { any } from './syntax.js';
import { expr, js, type Js, type Name } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** Returns the operand for the column at `slot`, or for the row's id if `slot` is `ROW_ID`. */
export function storedColumn(builder: ClassBuilder, row: StoredRow, slot: number): Operand {
  return slot === ROW_ID
    ? { code: row.id, isNull: row.isMissing, stored: { row, slot } }
    : new StoredColumn(builder, row, slot);
}

/** A column of a stored row. `code` and `isNull` are getters, so a column that nothing uses emits no read. */
class StoredColumn implements Operand {
  readonly stored: NonNullable<Operand['stored']>;
  readonly bound: number | undefined;

  constructor(
    private readonly builder: ClassBuilder,
    row: StoredRow,
    slot: number,
    private readonly isTransient = false,
  ) {
    this.stored = { row, slot };
    this.bound = boundOf(columnAt(row.table, slot).type);
  }

  get code(): Js {
    return readValue(this.builder, this.stored.row, this.stored.slot, this.isTransient);
  }

  transient(): StoredColumn {
    return new StoredColumn(this.builder, this.stored.row, this.stored.slot, true);
  }

  get isNull(): Js | undefined {
    const { row, slot } = this.stored;
    if (columnAt(row.table, slot).notNull) return row.isMissing;
    return any([row.isMissing, row.isNullAt(slot)]);
  }
}

/** Emits the read of a value that is known not to be NULL. */
function readValue(builder: ClassBuilder, row: StoredRow, slot: number, isTransient: boolean): Js {
  const { type } = columnAt(row.table, slot);
  const representation = representationOf(type);
  if (representation === 'string') {
    const { vector, position } = row.locate(slot);
    return row instanceof ScannedRow
      ? expr`${vector}.scan(${position}, ${isTransient})`
      : expr`${vector}.at(${position})`;
  }
  const value = row.cell(slot, 'values');
  if (representation === 'boolean') return expr`${value} === 1`;
  if (representation !== 'exact' || boundOf(type) !== undefined) return value;
  const { vector, position } = row.locate(slot);
  // An exact number that needs a bigint is stored apart, and its cell holds the nearest double. Reaching a gathered row's
  // vector takes several loads, so that is done only for such a number.
  return row instanceof GatheredRow
    ? expr`Math.abs(${value}) <= Number.MAX_SAFE_INTEGER ? ${value} : ${vector}.wideAt(${position})`
    : expr`${exactReader(builder)}(${value}, ${vector}, ${position})`;
}

/**
 * Declares the helper that reads an exact number. Each class has its own copy, so that V8 compiles the rare bigint path
 * only into the classes that have met one.
 */
function exactReader(builder: ClassBuilder): Name {
  return builder.once(exactReader, () => {
    const name = builder.names.fresh('exactAt');
    builder.helpers.push(
      ...js`
        const ${name} = (value, vector, row) =>
          Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : vector.wideAt(row);`,
    );
    return name;
  });
}

/** Whether the operand is a stored string column, in a class that handles enough rows for dictionary codes to pay. */
function usesDictionaryCodes(builder: ClassBuilder, { stored }: Operand): boolean {
  if (!stored || stored.slot === ROW_ID || stored.row.isMissing || !builder.isHot) return false;
  return representationOf(columnAt(stored.row.table, stored.slot).type) === 'string';
}

/** Emits a string that is kept, and counts it against the memory limit unless the table shares it. */
export function countedString({ stored, code }: Operand): Js {
  const counted = expr`host.accountString(${code})`;
  if (!stored || stored.row instanceof ScannedRow) return counted;
  // Even reading the length of a shared string would be a miss of the processor's cache.
  const { vector, position } = stored.row.locate(stored.slot);
  return expr`${vector}.sharedAt(${position}) ?? ${counted}`;
}

/**
 * Emits an operand's value for a use that doesn't keep it, such as a comparison or LIKE. A scanned string is then a view
 * of its page's text, which is cheaper than a copy, but would keep the whole page alive.
 */
export function transientValue(operand: Operand): Js {
  return transientColumn(operand).code;
}

/** Returns the operand in the form whose every read is like `transientValue`. */
export function transientColumn(operand: Operand): Operand {
  return operand instanceof StoredColumn ? operand.transient() : operand;
}

/** Emits `column = value` without extracting the stored string. Returns undefined where that would not pay. */
export function storedEquals(builder: ClassBuilder, column: Operand, value: Operand): Js | undefined {
  if (!usesDictionaryCodes(builder, column)) return undefined;
  const { vector, position } = column.stored!.row.locate(column.stored!.slot);
  return expr`${vector}.holds(${position}, ${value.code})`;
}

/** Whether `storedOrder` can take this operand: a string column of a large scan. */
export function isComparedInPlace(builder: ClassBuilder, column: Operand): boolean {
  return usesDictionaryCodes(builder, column) && column.stored!.row instanceof ScannedRow;
}

/** Whether `TextIds` may hash this operand in its page. For a row that is fetched from the file, that would read too much. */
export function isHashedInPlace(builder: ClassBuilder, column: Operand): boolean {
  if (!usesDictionaryCodes(builder, column)) return false;
  const { row } = column.stored!;
  return row instanceof ScannedRow || !builder.options.uncached.has(row.table);
}

/** Emits a number whose sign orders `column` and `value`, without extracting the stored string. */
export function storedOrder(column: Operand, value: Js): Js {
  const { vector, position } = column.stored!.row.locate(column.stored!.slot);
  return expr`${vector}.compare(${position}, ${value})`;
}

/** Emits the read of a string column's dictionary code. Returns undefined where codes would not pay. */
export function dictionaryCodeOf(builder: ClassBuilder, operand: Operand): Js | undefined {
  return usesDictionaryCodes(builder, operand) ? operand.stored!.row.cell(operand.stored!.slot, 'codes') : undefined;
}

/**
 * If an expression is a pure function of one stored string column, such as `UPPER(name) LIKE 'A%'`, returns that
 * column. The caller can then cache the expression's result for each dictionary code.
 */
export function soleStringColumnOf(builder: ClassBuilder, node: Expression): Operand | undefined {
  if (!builder.isHot || node.args.length === 0 || referencesOf(node).size !== 1) return undefined;
  const [id] = referencesOf(node);
  const column = builder.column(id);
  if (!column || !usesDictionaryCodes(builder, column)) return undefined;
  return (traitsOf(node) & (VOLATILE | SUBQUERY | CALLS_USER_CODE)) === 0 ? column : undefined;
}
