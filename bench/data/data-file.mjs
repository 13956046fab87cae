import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import Papa from 'papaparse';

export const DATA_EXTENSIONS = ['.tbl', '.tbl.gz', '.csv', '.csv.gz'];

const CHUNK_BYTES = 1 << 20;
const NUMERIC = /^(SMALLINT|INT|INTEGER|DECIMAL|NUMERIC|REAL|FLOAT|DOUBLE)$/;
const TEXT = /CHAR|TEXT|CLOB/;

/** A table's rows in batches, each cell as a program would bind it. */
export function* readDataFile(path, { columns }) {
  const bytes = path.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path);
  const converters = columns.map(({ type }) => converterFor(type));
  const convert = (cells) => {
    if (cells.length < columns.length) throw new Error(`${path} has a row without ${columns.length} cells: ${cells}`);
    return converters.map((converter, column) => converter(cells[column]));
  };
  for (const batch of /\.csv(\.gz)?$/.test(path) ? csvBatches(bytes) : pipeBatches(bytes)) yield batch.map(convert);
}

function converterFor(type) {
  if (TEXT.test(type)) return (cell) => cell;
  if (NUMERIC.test(type)) return (cell) => (cell === '' ? null : Number(cell));
  if (type === 'BIGINT') return (cell) => (cell === '' ? null : exactInteger(cell));
  return (cell) => cell || null;
}

const exactInteger = (cell) => (Number.isSafeInteger(Number(cell)) ? Number(cell) : BigInt(cell));

function* pipeBatches(bytes) {
  for (let start = 0; start < bytes.length;) {
    const newline = bytes.indexOf('\n', start + CHUNK_BYTES);
    const end = newline < 0 ? bytes.length : newline + 1;
    const lines = bytes.toString('utf8', start, end).split(/\r?\n/);
    yield lines.filter(Boolean).map((line) => line.split('|'));
    start = end;
  }
}

/** One batch, since a quoted cell may hold the line break at which a chunk would end. */
function* csvBatches(bytes) {
  yield Papa.parse(bytes.toString(), { delimiter: ',', skipEmptyLines: true }).data.slice(1);
}
