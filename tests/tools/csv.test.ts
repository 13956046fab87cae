// Tests the CSV reader and writer: dialect detection, type inference, errors, `read_csv` and round trips.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { Database, SqlError } from '../../engine/node.js';
import { CsvError, importCsv, registerReadCsv, writeCsv, type ImportOptions } from '../../tools/csv/index.js';

const folder = mkdtempSync(join(tmpdir(), 'bowler-csv-'));
afterAll(() => rmSync(folder, { recursive: true }));

const rowsOf = (db: Database, sql = 'SELECT * FROM t') => db.prepare<unknown[]>(sql).raw().all();

async function load(data: string | Buffer, options: ImportOptions = {}, db = new Database()) {
  const { columns, warnings } = await importCsv(db, Buffer.from(data), { table: 't', ...options });
  return { names: columns.map(({ name }) => name), types: columns.map(({ type }) => type), rows: rowsOf(db), warnings };
}

/** The type and values of a column, which stands beside one of numbers. */
async function column(values: string[], options?: ImportOptions, separator = ',') {
  const lines = ['x', ...values].map((value, at) => `${at || 'n'}${separator}${value}\n`);
  const { types, rows } = await load(lines.join(''), options);
  return [types[1], ...rows.map((row) => row[1])];
}

const numbered = (count: number, line: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => `${line(n)}\n`).join('');

describe('a file as people save it', () => {
  const clean = 'id,name,sent,price\n1,Zoë €,2024-01-31,1234.50\n2,Bo,2024-02-03,\n3,Cy,2023-12-01,-0.25\n';
  const dated = (...dates: string[]) => clean.replace(/\d{4}-\d\d-\d\d/g, () => dates.shift()!);
  const semicolons = clean.replaceAll(',', ';');
  const utf16 = (text: string) => Buffer.from(text, 'utf16le');

  test.each<[string, string | Buffer]>([
    ['clean', clean],
    ['a byte-order mark', `\ufeff${clean}`],
    ['UTF-16', utf16(`\ufeff${clean}`)],
    ['big-endian UTF-16', utf16(`\ufeff${clean}`).swap16()],
    ['UTF-16 without a mark', utf16(clean)],
    ['Windows-1252', Buffer.from(clean.replace('€', '\x80'), 'latin1')],
    ['gzip', gzipSync(clean)],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    ['mixed line ends', clean.replace('\n', '\r\n')],
    ['no last line end', clean.trimEnd()],
    ['tabs', clean.replaceAll(',', '\t')],
    ['bars', clean.replaceAll(',', '|')],
    ['semicolons with decimal commas', semicolons.replaceAll('.', ',')],
    ['points between thousands', semicolons.replaceAll('.', ',').replace('1234', '1.234')],
    ['commas between thousands', clean.replace('1234.50', '"1,234.50"')],
    ["accountants' negatives", clean.replace('-0.25', '(0.25)')],
    ['full-width digits', clean.replace('1234.50', '１２３４．５０')],
    ['a sep= line', `sep=:\n${clean.replaceAll(',', ':')}`],
    ['a title', `Parcels\n${clean}`],
    ['a title with commas', `Parcels, letters, cards\n${clean}`],
    ['names of column groups', `Parcels,,,\nwho,,what,\n${clean}`],
    ['a padded title', `"Parcels, 2024",,,\n,,,\n${clean}`],
    ['export details', `Report;Parcels\nExported;2024-05-01\n\n${semicolons}`],
    ['blank rows', `\n${clean.replace('\n2', '\n\n  \n,,,\n2')},,,\n\n`],
    ['spaces around everything', clean.replaceAll(',', ' , ')],
    ['everything in quotes', clean.replace(/^.+$/gm, (line) => `"${line.replaceAll(',', '","')}"`)],
    ['spaces before quotes', clean.replace(/,(Bo|name)/g, ', "$1"')],
    ['an empty last column', clean.replaceAll('\n', ',\n')],
    ['the day first', dated('31/01/2024', '03/02/2024', '01/12/2023')],
    ['the month first', dated('1/31/2024', '2/3/2024', '12/1/2023')],
    ['dates with dots', dated('31.01.2024', '3.2.2024', '01.12.2023')],
    ['names of months', dated('31 Jan 2024', '"February 3, 2024"', '01-DEC-2023')],
  ])('%s', async (_, data) => {
    expect(await load(data)).toMatchObject({
      names: ['id', 'name', 'sent', 'price'],
      types: ['INTEGER', 'TEXT', 'DATE', 'DECIMAL(18,2)'],
      rows: [
        [1, 'Zoë €', '2024-01-31', '1234.50'],
        [2, 'Bo', '2024-02-03', null],
        [3, 'Cy', '2023-12-01', '-0.25'],
      ],
    });
  });

  test('gives every column a name of its own', async () => {
    const { names } = await load('a,A,a_2,,select,__proto__,"two\nlines"\n1,2,3,4,5,6,7\n');
    expect(names).toEqual(['a', 'A_3', 'a_2', 'column4', 'select', '__proto__', 'two lines']);
  });

  test('tells a header from a first row', async () => {
    expect(await load('1,Ada\n2,Bo\n')).toMatchObject({
      names: ['column1', 'column2'],
      warnings: [expect.stringContaining('header: true')],
    });
    expect((await load('country,2023,2024\nPeru,5,6\n')).names).toEqual(['country', '2023', '2024']);
    expect((await load('Ada,Leeds\nBo,Lund\n', { header: false })).rows).toHaveLength(2);
    expect((await load('name,n\n\nAda,none\nBo,5\nCy,6\n')).rows).toHaveLength(3);
    expect(await load('a,b\n')).toMatchObject({ types: ['TEXT', 'TEXT'], rows: [] });
  });

  test('keeps quoted line breaks and characters that straddle the chunks of a large file', async () => {
    const note = (n: number) => `é${'漢'.repeat(n % 9)}\r\n"${n}",😀`;
    const { rows } = await load(`n,note\r\n${numbered(20_000, (n) => `${n},"${note(n).replaceAll('"', '""')}"\r`)}`);
    expect(rows).toEqual(Array.from({ length: 20_000 }, (_, n) => [n, note(n)]));
  });

  test('takes a stream', async () => {
    expect(await importCsv(new Database(), Readable.from(['a\n1', '\n2\n']), { table: 't' })).toMatchObject({
      rows: 2,
    });
  });
});

describe('nothing is silently misread', () => {
  test.each([
    [
      ['007', '12'],
      ['TEXT', '007', '12'],
    ],
    [['+442071234567'], ['TEXT', '+442071234567']],
    [['192.168.100.200'], ['TEXT', '192.168.100.200']],
    [
      ['2147483647', '-2147483648'],
      ['INTEGER', 2147483647, -2147483648],
    ],
    [['2147483648'], ['BIGINT', 2147483648]],
    [['1234567890123456789'], ['BIGINT', 1234567890123456789n]],
    [['9999999999999999999'], ['DECIMAL(38,0)', '9999999999999999999']],
    [
      ['1.234', '2'],
      ['DECIMAL(18,3)', '1.234', '2.000'],
    ],
    [
      ['1.5e3', '2'],
      ['DOUBLE', 1500, 2],
    ],
    [
      ['1e3', '1234567890123456789'],
      ['TEXT', '1e3', '1234567890123456789'],
    ],
    [['1e999'], ['TEXT', '1e999']],
    [
      ['"1,2"', '"3,4"'],
      ['TEXT', '1,2', '3,4'],
    ],
    [
      ['TRUE', 'false', ''],
      ['BOOLEAN', true, false, null],
    ],
    [['2023-02-29'], ['TEXT', '2023-02-29']],
    [['1/2/24'], ['TEXT', '1/2/24']],
    [['13/2/24 10:00 +0100'], ['TEXT', '13/2/24 10:00 +0100']],
    [
      ['13/01/2024', '01/13/2024'],
      ['TEXT', '13/01/2024', '01/13/2024'],
    ],
    [
      ['2024-01-01', '2024-01-01T01:30:00+02:00'],
      ['TIMESTAMP', '2024-01-01 00:00:00', '2023-12-31 23:30:00'],
    ],
    [['2024-01-01 00:00:00.123456789'], ['TEXT', '2024-01-01 00:00:00.123456789']],
    [
      ['9:05', '12:10 AM'],
      ['TIME', '09:05:00', '00:10:00'],
    ],
    [
      ['""', '', '" a "'],
      ['TEXT', '', null, ' a '],
    ],
  ])('%j', async (values, expected) => {
    expect(await column(values)).toEqual(expected);
  });

  test.each([
    ['n/a', 'TEXT', '1'],
    ['0.5', 'DECIMAL(18,1)', '1.0'],
    ['3000000000', 'BIGINT', 1],
  ])('a late %s widens its column', async (late, type, second) => {
    const { types, rows } = await load(`n\n${numbered(50_000, String)}${late}\n`);
    expect([types[0], rows.length, rows[1][0], String(rows.at(-1))]).toEqual([type, 50_001, second, late]);
  });

  test('says which value made a column text', async () => {
    const { warnings } = await load('id,n\n1,5\n2,n/a\n3,6\n');
    expect(warnings).toEqual([expect.stringMatching(/line 3, column 2 \(n\): "n\/a" makes the column TEXT.*nulls/)]);
    expect(await column(['5', 'n/a'], { nulls: ['n/a'] })).toEqual(['INTEGER', 5, null]);
  });

  test('asks for the order of day and month', async () => {
    await expect(column(['01/02/2024'])).rejects.toThrow(/line 2, column 2 \(x\): "01\/02\/2024".*dateOrder: 'dmy'/);
    expect(await column(['01/02/2024'], { dateOrder: 'dmy' })).toEqual(['DATE', '2024-02-01']);
    expect(await column(['1/2/24'], { dateOrder: 'mdy' })).toEqual(['DATE', '2024-01-02']);
    await expect(column(['13/02/2024'], { dateOrder: 'mdy' })).rejects.toThrow(/line 2.*DATE/);
    expect((await load(`d\n${numbered(30_000, () => '01/02/2024')}01/13/2024\n`)).rows[0]).toEqual(['2024-01-02']);
  });

  test('asks for the decimal mark', async () => {
    await expect(column(['1.234'], {}, ';')).rejects.toThrow(/decimal: 'point'/);
    expect(await column(['1.234'], { decimal: 'comma' }, ';')).toEqual(['INTEGER', 1234]);
    expect((await load('a;b\n1.234;0,5\n')).rows).toEqual([[1234, '0.5']]);
  });

  test('asks for an encoding that is not Western', async () => {
    const russian = Buffer.from('name\n\xcc\xee\xf1\xea\xe2\xe0\n', 'latin1');
    await expect(load(russian)).rejects.toThrow(/line 2: .*encoding/);
    expect((await load(russian, { encoding: 'windows-1251' })).rows).toEqual([['Москва']]);
    await expect(load(Buffer.from('a\n\xc3\xa9\n\xe9\n', 'latin1'))).rejects.toThrow(/line 3: .*partly UTF-8/);
  });

  test('takes types by name', async () => {
    expect(await column(['12'], { types: { X: 'varchar(5)' } })).toEqual(['VARCHAR(5)', '12']);
    expect(await column(['007'], { types: { x: 'INT' } })).toEqual(['INT', 7]);
    await expect(column(['1'], { types: { y: 'INT' } })).rejects.toThrow(/no column "y"/);
  });

  test('reads a synonym of a type as it reads that type', async () => {
    expect(await column(['yes'], { types: { x: 'bool' } })).toEqual(['BOOL', true]);
    const [, timestamp] = await column(['1/31/2024 13:05'], { types: { x: 'TIMESTAMP' } });
    expect(await column(['1/31/2024 13:05'], { types: { x: 'DATETIME' } })).toEqual(['DATETIME', timestamp]);
    const [, bytes] = await column(['\\x00ff'], { types: { x: 'BYTEA' } });
    expect([...(bytes as Uint8Array)]).toEqual([0, 255]);
  });

  test('imports only NULL into a user-defined type', async () => {
    const db = new Database(':memory:', {
      modules: { lib: { point: { encode: JSON.stringify, decode: JSON.parse } } },
    });
    db.exec(`CREATE TYPE point LANGUAGE JAVASCRIPT EXTERNAL NAME 'lib.point'; CREATE TABLE t (n INT, spot point)`);
    await expect(load('n,spot\n1,[3]\n', {}, db)).rejects.toThrow(/line 2, column 2 .* does not fit the type point/);
    expect((await load('n,spot\n1,\n', {}, db)).rows).toEqual([[1, null]]);
  });
});

describe('a guess that drops a row or changes how a column sorts warns', () => {
  test.each(['1,07B\n2,1210\n3,4400\n', '1,n/a\n2,5\n3,6\n', '1,soon\n2,5\n3,soon\n4,6\n5,7\n'])(
    'the first row of %j is kept',
    async (data) => {
      const { names, rows, warnings } = await load(data);
      expect([names, rows[0][0]]).toEqual([['column1', 'column2'], 1]);
      expect(warnings[0]).toContain('header: true');
    },
  );

  test.each([
    ['Ada,Leeds\nBo,Lund\n', /line 1: .*header: false/],
    ['Ada,Leeds\n', /line 1: .*header: false/],
    ['1,soon\n2,5\n3,6\n', /line 1: .*header: false/],
    ['Ada,unknown\nBo,5\nCy,6\n', /line 1: .*header: false/],
    ['Ada,A12\nBo,1210\nCy,4400\n', /line 1: .*header: false/],
    ['Peru,2001,2002\nChile,1990,1994\n', /line 1: .*header: false/],
    ['name,Ada\ncity,Leeds\n', /line 1: .*header: false/],
    ['a,b\n1,2\n,\n3,4\n,\n', /line 3: this row is empty/],
    ['n\n1\n\n3\n', /line 3: this row is empty/],
    [
      'town,pop\nLeeds,"900"\nYork,"2000"\n',
      /line 2, column 2 \(pop\): "900" is in quotes.*types: \{ 'pop': 'INTEGER' \}/,
    ],
    ['n,day\n1,"31/01/2024"\n', /is in quotes.*'DATE'/],
    ['n,code\n1,007\n2,01\n3,0100\n', /"007" makes the column TEXT/],
    ['n,price\n1,$5\n2,$10\n', /"\$5" makes the column TEXT/],
    ['n,share\n1,5%\n2,10%\n', /"5%" makes the column TEXT/],
    ['n,x\n1,1e999\n', /no type holds exactly/],
    [`n,x\n${numbered(3000, (n) => `${n},${n % 3 ? 'NA' : n}`)}`, /"NA" makes the column TEXT.*nulls/],
    [`n,x\n${numbered(3000, (n) => `${n},${n % 10 === 9 ? 'late' : n}`)}`, /"late" makes the column TEXT/],
    ['a,b\n13/01/2024,01/02/2024\n', /column 2 \(b\).*day first.*'mdy'/],
  ])('%#', async (data, warning) => {
    expect((await load(data)).warnings).toEqual([expect.stringMatching(warning)]);
  });

  test.each([
    'name,town\nAda,Leeds\n',
    'who,n\nAda,1\n\nBo,2\n\n',
    'n\n1\n2\n\n',
    'country,2023,2024\nPeru,5,6\n',
    'n,zip\n1,10001\n2,02134\n',
    'n,note\n1,a\n2,b\n3,7\n',
  ])('%j needs no guess', async (data) => {
    expect((await load(data)).warnings).toEqual([]);
  });

  test('quotes around only some of the numbers mean nothing', async () => {
    expect(await column(['"900"', '2000'])).toEqual(['INTEGER', 900, 2000]);
    expect(await column(['"900"'], { types: { x: 'INTEGER' } })).toEqual(['INTEGER', 900]);
  });
});

describe('a backslash before a quote', () => {
  test.each([
    [String.raw`"say \"hi\" now"`, 'say "hi" now'],
    [String.raw`"5\""`, '5"'],
    [String.raw`"\"a\", \"b\""`, '"a", "b"'],
    [String.raw`"\"C:\temp\\\" \\"`, '"C:\\temp\\" \\'],
    [String.raw`"C:\temp\"`, 'C:\\temp\\'],
    [String.raw`"{""a"": ""\""""}"`, '{"a": "\\""}'],
  ])('%s', async (field, value) => {
    expect(await column([field, 'z'])).toEqual(['TEXT', value, 'z']);
  });

  test('is found anywhere in a large file, and across its chunks', async () => {
    const note = (n: number) => (n < 20_000 ? 'plain' : `${'"\\'.repeat(n % 7)}\n"`);
    const { rows, warnings } = await load(
      `n,note\n${numbered(60_000, (n) => `${n},"${note(n).replace(/["\\]/g, '\\$&')}"`)}`,
    );
    expect(rows).toEqual(Array.from({ length: 60_000 }, (_, n) => [n, note(n)]));
    expect(warnings).toEqual([expect.stringContaining("escape: 'backslash'")]);
  });

  test('can be declared or ruled out', async () => {
    expect(await column([String.raw`"a\\b"`], { escape: 'backslash' })).toEqual(['TEXT', 'a\\b']);
    await expect(column([String.raw`"a \"b\" c"`], { escape: 'quote' })).rejects.toThrow(/closing quote/);
  });

  test('does not hide a later fault', async () => {
    await expect(load('n,note\n1,"a \\"b\\" c"\n2,x\n3\n')).rejects.toMatchObject({ line: 4 });
  });
});

describe('a bad row fails the whole import', () => {
  test.each([
    ['a,b\n1,2\n3,4,5\n', 3, 3],
    ['a,b\n1,2,3\n', 2, 3],
    ['a,b,c\n"x\ny",2,3\n\n4,5\n', 5, 3],
    ['a,b\n1,2\n3,"open\n4,5\n', 3, 2],
    ['a,b\n"1\n2","x"y\n3,"z"\n', 3, 2],
    ['"a,b\n1,2\n', 1, 1],
    [`a,b\n${numbered(40_000, (n) => `${n},x`)}1\n`, 40_002, 2],
  ])('%#', async (data, line, column) => {
    const db = new Database();
    await expect(load(data, {}, db)).rejects.toMatchObject({ constructor: CsvError, line, column });
    expect(db.schema().objects.filter(({ kind }) => kind === 'table')).toEqual([]);
    expect(db.inTransaction).toBe(false);
  });

  test('a file that is not a table fails too', async () => {
    await expect(load('\n\n')).rejects.toThrow(/empty/);
    await expect(load('a\n1\n', { skip: 5 })).rejects.toThrow(/no rows are left after line 5/);
    await expect(load('PK\x03\x04....')).rejects.toThrow(/workbook/);
    await expect(importCsv(new Database(), join(folder, 'missing.csv'))).rejects.toThrow(/missing.csv.*no such file/);
  });
});

describe('into a table that exists', () => {
  function shop() {
    const db = new Database();
    db.exec(`CREATE TABLE t (id INT PRIMARY KEY, code VARCHAR(3), price DECIMAL(5, 2), sold BOOLEAN DEFAULT FALSE)`);
    return db;
  }

  test('matches columns by name, or else by position', async () => {
    expect((await load('PRICE;Id;code\n1,5;007;12\n', {}, shop())).rows).toEqual([[7, '12', '1.50', false]]);
    expect((await load('1,a,2,yes\n2,b,3,no\n', {}, shop())).rows[0]).toEqual([1, 'a', '2.00', true]);
  });

  test.each([
    ['id,price\n1,1\n2,abc\n', { line: 3, column: 2 }],
    ['id,price\n1,1\n2,0.125\n', { line: 3, column: 2 }],
    ['id,code\n1,a\n2,long\n', { line: 3, column: 2, sqlState: '22001' }],
    ['id\n1\n1\n', { line: 3, sqlState: '23505' }],
    ['id,colour\n1,red\n', { column: 2 }],
  ])('refuses %j, and leaves the open transaction as it was', async (data, expected) => {
    const db = shop();
    db.exec('BEGIN; INSERT INTO t (id) VALUES (9)');
    await expect(load(data, {}, db)).rejects.toMatchObject(expected);
    expect([db.inTransaction, rowsOf(db, 'SELECT id FROM t')]).toEqual([true, [[9]]]);
  });
});

describe('read_csv', () => {
  function file(name: string, text: string): string {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  }

  function database() {
    const db = new Database();
    registerReadCsv(db);
    return db;
  }

  test('is missing until it is registered', () => {
    expect(() => new Database().prepare(`SELECT * FROM read_csv('${file('a.csv', 'a\n1\n')}')`)).toThrow(SqlError);
  });

  test('takes options, and keeps the order of columns', () => {
    const path = file('years.csv', 'day,2023,2024\n01/02/2024,5,6\n');
    expect(() => rowsOf(database(), `SELECT * FROM read_csv('${path}')`)).toThrow(/date-order=dmy/);
    expect(rowsOf(database(), `SELECT * FROM read_csv('${path}', 'date-order=dmy')`)).toEqual([['2024-02-01', 5, 6]]);
  });

  test('reads the file as it is now, also behind a view', () => {
    const db = database();
    db.exec(`CREATE VIEW v AS SELECT a, b FROM read_csv('${file('view.csv', 'a,b\n1,2\n')}')`);
    const sum = db.prepare('SELECT SUM(a) FROM v').pluck();
    expect(sum.get()).toBe(1);
    file('view.csv', 'a,b\n1,2\n30,4\n');
    expect(sum.get()).toBe(31);
    file('view.csv', 'b,a\n1,2\n30,4\n5,6\n');
    expect(sum.get()).toBe(12);
  });

  test('never reads a changed file by the types that it had', () => {
    const db = new Database();
    const { refresh } = registerReadCsv(db);
    const query = db.prepare(`SELECT a FROM read_csv('${file('types.csv', 'a\n0.5\n')}')`).pluck();
    file('types.csv', 'a\n0.25\n');
    expect(() => query.get()).toThrow(/Run it again/);
    expect(query.get()).toBe('0.25');
    file('types.csv', 'a\n0.125\n');
    refresh();
    expect(query.get()).toBe('0.125');
  });
});

describe('output', () => {
  function csvOf(db: Database, sql: string, raw = false): string {
    const query = db.prepare<unknown[]>(sql).raw();
    return [...writeCsv(query.columns(), query.iterate(), { raw })].join('');
  }

  test('guards formulas but not numbers, and sets the empty string apart from NULL', () => {
    const sql = `SELECT '=1+1' AS "@a", -5 AS b, '' AS c, NULL AS d, '-x' AS e`;
    expect(csvOf(new Database(), sql)).toBe(`'@a,b,c,d,e\n'=1+1,-5,"",,'-x\n`);
    expect(csvOf(new Database(), sql, true)).toBe(`@a,b,c,d,e\n=1+1,-5,"",,-x\n`);
  });

  test('every type reads back the same', async () => {
    const db = new Database();
    db.exec(`CREATE TABLE s (a BIGINT, b DECIMAL(9, 3), c DOUBLE, d DATE, e TIME, f TIMESTAMP, g BOOLEAN, h BLOB, i TEXT);
      INSERT INTO s VALUES (-9223372036854775807, -1.5, 1e-30, '0001-01-01', '23:59:59', '2024-02-29 13:05:00.25', TRUE, X'00ff', '12');
      INSERT INTO s (a) VALUES (NULL)`);
    expect((await load(csvOf(db, 'SELECT * FROM s'))).rows).toEqual(rowsOf(db, 'SELECT * FROM s'));
  });

  test('any text reads back the same', async () => {
    const unit = fc.constantFrom(...`ab01.,;|"'=-+@ \t\r\n\\Né😀`, 'true', '2024-01-01', '\\N');
    // Such as 1,000: its comma needs the quotes anyway, so they cannot say that it is text.
    const isGrouped = (text: string) => /\d,\d{3}/.test(text);
    const value = fc.option(fc.string({ unit, maxLength: 5 }).filter((text) => !isGrouped(text)));
    const tables = fc
      .integer({ min: 1, max: 3 })
      .chain((width) => fc.array(fc.array(value, { minLength: width, maxLength: width }), { minLength: 1 }));
    await fc.assert(
      fc.asyncProperty(tables, async (rows) => {
        const columns = rows[0].map((_, at) => ({ name: `c${at}`, type: 'TEXT' }));
        expect((await load([...writeCsv(columns, rows)].join(''))).rows).toEqual(rows);
      }),
      { numRuns: 500 },
    );
  });
});
