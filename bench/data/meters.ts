// The data of the bulk workload: a water company's meters, as rows, as a CSV file and as a dump, and its inspection
// reports, each of which has a long text and a photograph.
import type { RowValues } from '../engines/engine.js';
import { generate, type Dataset } from './load.js';
import { hash32, seededRandom } from './random.js';
import { parseSchema, parseTable } from './schema.js';

const COLUMNS = 'serial VARCHAR(20), street VARCHAR(40), zone INTEGER, fitted DATE, litres INTEGER';
const STREETS = ['Mill Lane', 'Quay Road', 'Orchard Close', 'Tanners Row', 'Beacon Hill', 'Weir Street'];
/** As in the script that `bowler dump` writes. */
const ROWS_PER_INSERT = 500;
const LARGE_VALUE_BYTES = 2048;

/** A table without keys, which is what an import of CSV makes. */
export const plainMeters = parseTable(`CREATE TABLE meters (id INTEGER, ${COLUMNS})`);

export const reports = parseTable('CREATE TABLE reports (id INTEGER PRIMARY KEY, findings TEXT, photo BLOB)');

/** Returns the statements that create a table of meters with a primary key and two more indexes. */
export const indexedMeters = (name: string) => `
  CREATE TABLE ${name} (id INTEGER PRIMARY KEY, ${COLUMNS});
  CREATE UNIQUE INDEX ${name}_serial ON ${name} (serial);
  CREATE INDEX ${name}_zone ON ${name} (zone);`;

export function meterRows(count: number): RowValues[] {
  const { below, pick } = seededRandom(31);
  const rowAt = (id: number) => [
    id,
    `WM-${hash32(id).toString(36)}`,
    `${1 + below(300)} ${pick(STREETS)}`,
    below(2000),
    new Date(Date.UTC(2010, 0, 1 + below(5000))).toISOString().slice(0, 10),
    below(1_000_000),
  ];
  return [...generate(count, rowAt)].flat();
}

export const meters = (rows: RowValues[]): Dataset => ({
  ...parseSchema(indexedMeters('meters')),
  batchesOf: () => [rows],
});

/** No value of a meter needs quotes. */
export function metersCsv(rows: RowValues[]): string {
  const header = plainMeters.columns.map(({ name }) => name);
  return [header, ...rows].map((cells) => `${cells.join(',')}\n`).join('');
}

/** Returns a script that creates and fills `plainMeters` in one transaction. */
export function metersDump(rows: RowValues[]): string {
  const tuple = ([id, serial, street, zone, fitted, litres]: RowValues) =>
    `\n  (${id}, '${serial}', '${street}', ${zone}, DATE '${fitted}', ${litres})`;
  const statements = ['BEGIN', plainMeters.ddl];
  for (let first = 0; first < rows.length; first += ROWS_PER_INSERT) {
    const tuples = rows.slice(first, first + ROWS_PER_INSERT).map(tuple);
    statements.push(`INSERT INTO meters VALUES${tuples.join(',')}`);
  }
  return `${statements.join(';\n')};\nCOMMIT;\n`;
}

/** Each text and photograph is 2 KB from a random place in a stock of random letters or bytes. */
export function reportRows(count: number): RowValues[] {
  const { below, pick } = seededRandom(32);
  const letters = Array.from('abcdefghijklmnopqrstuvwxyz     ', (letter) => letter.charCodeAt(0));
  const prose = Buffer.from(Array.from({ length: 200_000 }, () => pick(letters)));
  const pixels = Buffer.from(Array.from({ length: 200_000 }, () => below(256)));
  const partOf = (stock: Buffer) => {
    const start = below(stock.length - LARGE_VALUE_BYTES);
    return stock.subarray(start, start + LARGE_VALUE_BYTES);
  };
  return [...generate(count, (id) => [id, partOf(prose).toString(), partOf(pixels)])].flat();
}
