// Writes a table's rows in the text format of PostgreSQL's COPY. tables.ts calls it after each CREATE TABLE.
import type { SchemaColumn, SchemaTable } from '../../../engine/index.js';
import {
  describeObject,
  hexSlices,
  isLarge,
  rowsOf,
  textSlices,
  toHex,
  type Cell,
  type DumpSource,
  type Line,
} from '../source.js';
import { MAX_LINE_BYTES } from './limits.js';
import type { Names } from './names.js';

const SPECIAL = /[\\\n\r\t\0\p{Surrogate}]/gu;
const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Yields the COPY command and its lines. A character that PostgreSQL cannot store becomes U+FFFD, with a warning. */
export function* copy(
  table: SchemaTable,
  columns: readonly SchemaColumn[],
  { db, warn }: DumpSource,
  names: Names,
): Generator<Line> {
  if (table.rowCount === 0) return;
  if (columns.length === 0) {
    yield `INSERT INTO ${names.qualified(table)} SELECT FROM generate_series(1, ${table.rowCount});`;
    return;
  }
  const replaced = columns.map(() => 0);
  const field = (value: Cell, at: number): string => {
    if (value === null) return '\\N';
    if (typeof value === 'object') return `\\\\x${toHex(value)}`;
    if (typeof value !== 'string') return String(value);
    if (columns[at].typeName === 'USER') return field(new TextEncoder().encode(value), at);
    return value.replace(SPECIAL, (character) => {
      if (!ESCAPES[character]) replaced[at]++;
      return ESCAPES[character] ?? '\uFFFD';
    });
  };

  function* largeField(value: string | Uint8Array, at: number): Generator<string> {
    if (typeof value === 'string' && columns[at].typeName !== 'USER') {
      for (const slice of textSlices(value)) yield field(slice, at);
    } else {
      yield '\\\\x';
      yield* hexSlices(typeof value === 'string' ? new TextEncoder().encode(value) : value);
    }
  }

  function* largeLine(row: Cell[]): Generator<string> {
    let bytes = 0;
    for (const [at, value] of row.entries()) {
      if (at > 0) yield '\t';
      for (const piece of isLarge(value) ? largeField(value, at) : [field(value, at)]) {
        bytes += Buffer.byteLength(piece);
        yield piece;
      }
    }
    if (bytes + row.length > MAX_LINE_BYTES) {
      warn(
        `PostgreSQL will refuse a row of ${describeObject(table)}: it takes ${bytes} bytes, and COPY reads at most 1 GB`,
      );
    }
  }

  yield `COPY ${names.qualified(table)} (${columns.map(({ name }) => names.column(name)).join(', ')}) FROM stdin;`;
  for (const row of rowsOf(db, table, columns)) yield row.some(isLarge) ? largeLine(row) : row.map(field).join('\t');
  yield '\\.';
  columns.forEach(({ sqlName }, at) => {
    if (replaced[at] === 0) return;
    const what = `${replaced[at]} ${replaced[at] === 1 ? 'character' : 'characters'} in column ${sqlName}`;
    warn(
      `Replaced ${what} of ${describeObject(table)} with U+FFFD: PostgreSQL stores neither NUL nor half a surrogate pair`,
    );
  });
}
