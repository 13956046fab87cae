// Imports, queries and writes CSV files through the built `bowler` command.
import { expect, test } from 'vitest';
import { workspace } from './cli-support.js';

const ALL = ['--format', 'json', '-c', 'SELECT * FROM parcels'];

test('imports a spreadsheet’s file into a table named after it, and then appends to it', () => {
  const { bowler, piped } = workspace({
    'parcels.csv': Buffer.from('sep=;\r\nCode;Stadt;Preis\r\n007;Köln;1.234,50\r\n', 'latin1'),
  });
  const { status, stdout, stderr } = bowler('import', 'app.db', 'parcels.csv');
  expect([status, stdout]).toEqual([0, '']);
  expect(stderr).toMatch(/Windows-1252[^]*Imported 1 row into the new table parcels/);
  expect(piped('code,preis\n8,2\n', 'import', 'app.db', '-', '--table', 'parcels').status).toBe(0);
  expect(JSON.parse(bowler('app.db', ...ALL).stdout)).toEqual([
    { Code: '007', Stadt: 'Köln', Preis: '1234.50' },
    { Code: '8', Stadt: null, Preis: '2.00' },
  ]);
});

test('names the flag that settles the order of day and month', () => {
  const { bowler } = workspace({ 'parcels.csv': 'id,sent\n1,01/02/2024\n' });
  expect(bowler('import', 'app.db', 'parcels.csv')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--date-order dmy'),
  });
  expect(bowler('import', 'app.db', 'parcels.csv', '--date-order', 'ymd').status).toBe(2);
  expect(bowler('-c', '.import parcels.csv --date-order mdy', ...ALL).stdout).toBe('[{"id":1,"sent":"2024-01-02"}]\n');
});

test('widens a column for a word in row 500,000, and imports nothing if that row is bad', () => {
  const rows = `id,weight\n${Array.from({ length: 499_999 }, (_, n) => `${n},${n % 90}\n`).join('')}`;
  const { bowler } = workspace({ 'parcels.csv': `${rows}0,heavy\n`, 'bad.csv': `${rows}0,1,2\n` });
  expect(bowler('import', 'app.db', 'bad.csv')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('line 500001, column 3'),
  });
  expect(bowler('import', 'app.db', 'parcels.csv').stderr).toMatch(/line 500001.*heavy[^]*500,000 rows.*weight TEXT/);
  expect(bowler('app.db', '--format', 'csv', '-c', '.tables').stdout).toBe(
    'name,kind,columns,rows\nparcels,table,2,500000\n',
  );
});

test('keeps a view of a file from one run to the next', () => {
  const { bowler } = workspace({ 'data.csv': 'city,grams\nOslo,5\nOslo,7\n' });
  bowler(
    'app.db',
    '-c',
    `CREATE VIEW parcels AS SELECT city, SUM(grams) AS grams FROM read_csv('data.csv') GROUP BY city`,
  );
  expect(bowler('app.db', ...ALL).stdout).toBe('[{"city":"Oslo","grams":12}]\n');
});

test('reads its own output back, through a pipe too', () => {
  const query = `SELECT * FROM (VALUES ('=SUM(A1)', -1), ('', 2), (NULL, NULL), ('a\n"b"', 3)) AS v (note, n)`;
  const { bash, bowler } = workspace({ 'query.sql': query });
  const back = bash(
    `bowler -f query.sql --format csv | bowler --format json -c "SELECT * FROM read_csv('/dev/stdin')"`,
  );
  expect(back).toEqual(bowler('-f', 'query.sql', '--format', 'json'));
  expect(bowler('-f', 'query.sql', '--format', 'csv').stdout).toContain(`\n'=SUM(A1),-1\n`);
  expect(bowler('-f', 'query.sql', '--format', 'csv', '--raw').stdout).toContain('\n=SUM(A1),-1\n');
});
