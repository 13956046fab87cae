// Reads one table's rows from a `.tbl` or `.csv` file, which may be gzipped, for a user's workload (folder.ts).
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import Papa from 'papaparse';
import type { RowValues } from '../engines/engine.js';
import type { Table } from './schema.js';

export const DATA_EXTENSIONS = ['.tbl', '.tbl.gz', '.csv', '.csv.gz'];

const CHUNK_BYTES = 1 << 20;
const NUMERIC = /^(SMALLINT|INT|INTEGER|DECIMAL|NUMERIC|REAL|FLOAT|DOUBLE)$/;
const TEXT = /CHAR|TEXT|CLOB/;

/** Yields a table's rows in batches. Each cell is converted to the JavaScript type that a program would bind. */
export function* readDataFile(path: string, { columns }: Table): Generator<RowValues[]> {
  const bytes = path.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path);
  const converters = columns.map(({ type }) => converterFor(type));
  const convert = (cells: string[]) => {
    if (cells.length < columns.length) throw new Error(`${path} has a row without ${columns.length} cells: ${cells}`);
    return converters.map((converter, column) => converter(cells[column]));
  };
  const batches = /\.csv(\.gz)?$/.test(path) ? csvBatches(bytes) : pipeBatches(bytes);
  for (const batch of batches) yield batch.map(convert);
}

/** An empty cell is NULL, except in a text column. */
function converterFor(type: string): (cell: string) => RowValues[number] {
  if (TEXT.test(type)) return (cell) => cell;
  if (NUMERIC.test(type)) return (cell) => (cell === '' ? null : Number(cell));
  if (type === 'BIGINT') return (cell) => (cell === '' ? null : exactInteger(cell));
  return (cell) => cell || null;
}

const exactInteger = (cell: string) => (Number.isSafeInteger(Number(cell)) ? Number(cell) : BigInt(cell));

/** Splits a `.tbl` file, whose cells are separated by `|`, into batches of whole lines. */
function* pipeBatches(bytes: Buffer): Generator<string[][]> {
  for (let start = 0; start < bytes.length;) {
    const newline = bytes.indexOf('\n', start + CHUNK_BYTES);
    const end = newline < 0 ? bytes.length : newline + 1;
    const lines = bytes.toString('utf8', start, end).split(/\r?\n/);
    yield lines.filter(Boolean).map((line) => line.split('|'));
    start = end;
  }
}

/** A CSV file is one batch, because a line break may be inside a quoted cell. The header is dropped. */
function* csvBatches(bytes: Buffer): Generator<string[][]> {
  yield Papa.parse<string[]>(bytes.toString(), { delimiter: ',', skipEmptyLines: true }).data.slice(1);
}
