// PostgreSQL's limits on the sizes of tables, rows and keys, with its default page of 8 kB, and estimates of what a
// row takes there. Bowler's limits are higher, so the dump checks these to warn before `psql` fails.
import type { SchemaColumn, SchemaName, SchemaTable } from '../../../engine/index.js';
import { rowsOf, type Cell, type DumpSource } from '../source.js';

export const MAX_COLUMNS = 1600;
export const MAX_KEY_COLUMNS = 32;
export const MAX_ARGUMENTS = 100;
/** An entry of a B-tree index must fit in a third of a page. */
export const MAX_KEY_BYTES = 2704;
/** A row must fit in a page, once its long values have been moved out to the TOAST table. */
export const MAX_ROW_BYTES = 8160;
/** COPY reads each line into one buffer. */
export const MAX_LINE_BYTES = 2 ** 30 - 2;

const FIXED_BYTES: Readonly<Record<string, number>> = {
  ...{ BOOLEAN: 1, SMALLINT: 2, INTEGER: 4, REAL: 4, DATE: 4 },
  ...{ BIGINT: 8, DOUBLE: 8, TIME: 8, TIMESTAMP: 8, TIMESTAMPTZ: 8 },
  ...{ ENUM: 4, UUID: 16, INTERVAL: 16 },
};
/** A value that takes more than this can be moved out of its row, and then leaves a pointer. */
const MAX_INLINE_BYTES = 24;
const POINTER_BYTES = 18;
const ROW_HEADER_BYTES = 23;
const KEY_HEADER_BYTES = 8;

const aligned = (offset: number, unit: number): number => Math.ceil(offset / unit) * unit;

/** Returns the bytes of a value of variable length, without its header. A decimal takes 2 for every 4 digits. */
function lengthOf(value: NonNullable<Cell>, { typeName }: SchemaColumn): number {
  if (value instanceof Uint8Array) return value.length;
  if (typeName !== 'DECIMAL') return Buffer.byteLength(String(value));
  const [whole, fraction = ''] = String(value).replace('-', '').split('.');
  return 2 + 2 * (Math.ceil(whole.length / 4) + Math.ceil(fraction.length / 4));
}

/** Returns the bytes that the values take side by side, uncompressed. */
function dataBytes(row: readonly Cell[], columns: readonly SchemaColumn[], canMoveOut: boolean): number {
  let end = 0;
  for (const [at, value] of row.entries()) {
    if (value === null) continue;
    const fixed = FIXED_BYTES[columns[at].typeName];
    if (fixed) {
      end = aligned(end, Math.min(fixed, 8)) + fixed;
      continue;
    }
    const length = lengthOf(value, columns[at]);
    if (canMoveOut && length >= MAX_INLINE_BYTES) end += POINTER_BYTES;
    else if (length < 127) end += 1 + length;
    else end = aligned(end, 4) + 4 + length;
  }
  return end;
}

/** Returns the size of the first row that is too big for a page, if there is one. */
export function oversizedRow(table: SchemaTable, { db }: DumpSource): number | undefined {
  const { columns } = table;
  const headerBytes = (hasNulls: boolean) => aligned(ROW_HEADER_BYTES + (hasNulls ? columns.length / 8 : 0), 8);
  if (headerBytes(true) + columns.length * MAX_INLINE_BYTES <= MAX_ROW_BYTES) return undefined;
  for (const row of rowsOf(db, table, columns)) {
    const bytes = headerBytes(row.includes(null)) + dataBytes(row, columns, true);
    if (bytes > MAX_ROW_BYTES) return bytes;
  }
  return undefined;
}

/** Returns the size of the first entry that is too big for an index on these columns, if there is one. */
export function oversizedKey(table: SchemaTable, key: readonly SchemaName[], { db }: DumpSource): number | undefined {
  const columns = key.map(({ name }) => table.columns.find((column) => column.name === name)!);
  if (columns.every(({ typeName }) => FIXED_BYTES[typeName] || typeName === 'DECIMAL')) return undefined;
  for (const row of rowsOf(db, table, columns)) {
    const bytes = KEY_HEADER_BYTES * (row.includes(null) ? 2 : 1) + dataBytes(row, columns, false);
    if (bytes > MAX_KEY_BYTES) return bytes;
  }
  return undefined;
}
