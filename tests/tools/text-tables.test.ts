// Tests text tables on real files: reading, writing in the file's own form, outside edits, and confinement.
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Database } from '../../engine/node.js';
import { registerTextTables } from '../../tools/csv/index.js';
import { dump } from '../../tools/dump/index.js';
import { Random } from '../runtime/storage/random.js';

const STOCK = 'sku TEXT PRIMARY KEY, qty INT CHECK (qty >= 0)';

/** Opens a database whose text table `t` has the source t.csv. */
function setUp(contents: string | Buffer | undefined, columns = STOCK, options = '') {
  const root = fs.mkdtempSync(join(tmpdir(), 'bowler-text-'));
  const directory = join(root, 'data');
  fs.mkdirSync(directory);
  const path = (name = 't.csv') => join(directory, name);
  const opened: Database[] = [];
  onTestFinished(() => {
    for (const db of opened) db.close();
    fs.rmSync(root, { recursive: true });
  });
  const open = (isRegistered = true, readonly = false) => {
    const db = new Database(join(root, 'app.db'), { readonly });
    opened.push(db);
    if (isRegistered) registerTextTables(db, { directory });
    return db;
  };
  if (contents !== undefined) fs.writeFileSync(path(), contents);
  const db = open();
  db.exec(`CREATE TEXT TABLE t (${columns}); SET TABLE t SOURCE 't.csv'${options}`);
  return {
    db,
    open,
    root,
    directory,
    path,
    text: (encoding: BufferEncoding = 'utf8') => fs.readFileSync(path(), encoding),
    edit: (text: string, name?: string) => fs.writeFileSync(path(name), text),
  };
}

const rows = (db: Database, sql = 'SELECT * FROM t') => db.prepare(sql).raw().all();
const withState = (sqlState: string, more = {}) => expect.objectContaining({ sqlState, ...more });

/** Expects the file to read as the rows that the table has. */
function expectAgreement(db: Database): void {
  const before = rows(db);
  db.exec('SET TABLE t SOURCE ON');
  expect(rows(db)).toEqual(before);
  expect(db.check()).toEqual([]);
}

describe('writing', () => {
  test('appends inserts in place, and keeps the text of all that an update leaves alone', () => {
    const { db, text, path, directory } = setUp('Stock list\n\nSKU,Qty\n"a", 01\n\n"b\nc",2\nd,+3');
    const { ino } = fs.statSync(path());
    db.exec(`INSERT INTO t VALUES ('e', 4)`);
    expect(fs.statSync(path()).ino).toBe(ino);
    db.exec(`UPDATE t SET qty = qty + 1 WHERE sku = 'a'; DELETE FROM t WHERE qty = 2 AND sku <> 'a'`);
    db.exec(`INSERT INTO t VALUES ('f', NULL); UPDATE t SET sku = 'D', qty = qty WHERE sku = 'd'`);
    expect(text()).toBe('Stock list\n\nSKU,Qty\n"a", 2\n\nD,+3\ne,4\nf,\n');
    expect(fs.readdirSync(directory)).toEqual(['t.csv']);
    expectAgreement(db);
  });

  test.each([
    ['DATE', '31.01.2024', '2025-03-04', '04.03.2025'],
    ['DATE', '1/31/2024', '2025-03-04', '3/4/2025'],
    ['DATE', '"Wed, January 31st, 2024"', '2025-03-02', '"Sun, March 2nd, 2025"'],
    ['DATE', '31-JAN-2024', '2025-03-04', '04-MAR-2025'],
    ['TIMESTAMP', '1/31/2024 1:05 PM', '2025-03-04 00:07:09', '3/4/2025 12:07:09 AM'],
    ['TIMESTAMP', '2024-01-31T10:00:00.000+02:00', '2025-03-04 05:06:07.5', '2025-03-04T05:06:07.500+00:00'],
    ['TIMESTAMP', '31.01.2024', '2025-03-04 05:06:07', '04.03.2025 05:06:07'],
    ['TIME', '09:30', '17:00:00', '17:00'],
    ['DECIMAL(9,2)', '1.234,50', '-7.25', '-7,25'],
    ['DECIMAL(9,2)', '1.234,50', '1234567', '1.234.567,00'],
    ['DECIMAL(9,4)', '1234.5', '7000.25', '7000.25'],
    ['DECIMAL(9,2)', '(19.99)', '-7', '(7.00)'],
    ['DECIMAL(9,2)', '19.99-', '-7.5', '7.50-'],
    ['DOUBLE', '1.50', '2', '2.00'],
    ['DOUBLE', '1.50', '1e300', '1e+300'],
    ['INT', '5.0', '-12', '-12.0'],
    ['INT', '00123', '45', '00045'],
    ['INT', "12'000", '1234567', "1'234'567"],
    ['TEXT', 'x', 'Smith, Jo', 'Smith, Jo'],
    ['TEXT', 'x', 'a,=1+2', '"a,=1+2"'],
    ['REAL', '1,5', '0.1', '0,1'],
    ['BOOLEAN', 'No', 'true', 'Yes'],
    ['CHAR(5)', 'x', 'ab', 'ab'],
    ['TEXT', 'x', '=1+2', "'=1+2"],
    ['TEXT', 'x', ' a;"b" ', '" a;""b"" "'],
    ['TEXT', 'x', '', '""'],
    ['BIGINT', '1', '9007199254740993', '9007199254740993'],
  ])('a %s column with %s gets %s as %s', (type, example, value, spelled) => {
    const { db, text } = setUp(`id;v\r\n1;${example}\r\n`, `id INT, v ${type}`);
    db.exec(`INSERT INTO t VALUES (2, CAST('${value}' AS ${type}))`);
    expect(text()).toBe(`id;v\r\n1;${example}\r\n2;${spelled}\r\n`);
    expectAgreement(db);
  });

  test.each([
    ['latin1', '', '\r\n'],
    ['utf8', '\ufeff', '\r'],
    ['utf16le', '\ufeff', '\r\n'],
  ] as const)('keeps the encoding %s', (encoding, mark, end) => {
    const { db, text } = setUp(Buffer.from(`${mark}Köln\t1${end}Genève\t2${end}`, encoding));
    db.exec(`INSERT INTO t VALUES ('Málaga', 3); DELETE FROM t WHERE qty = 1; UPDATE t SET qty = 9 WHERE qty = 2`);
    expect(text(encoding)).toBe(`${mark}Genève\t9${end}Málaga\t3${end}`);
    expectAgreement(db);
  });

  test('keeps a space after each separator', () => {
    const { db, text } = setUp('qty, sku\n1, a\n');
    db.exec(`INSERT INTO t VALUES ('b, c', 2)`);
    expect(text()).toBe('qty, sku\n1, a\n2, "b, c"\n');
    expectAgreement(db);
  });

  test('quotes any usual separator where no header shows the right one', () => {
    const { db, text } = setUp('a,1\n');
    db.exec(`UPDATE t SET sku = 'a;b'`);
    expect(text()).toBe('"a;b",1\n');
  });

  test('refuses text after which the encoding could not be guessed, unless the encoding is named', () => {
    const { db } = setUp(Buffer.from('sku,qty\nKöln,1\n', 'latin1'));
    for (const sku of ['ÄÖÜß', 'Ã©'])
      expect(() => db.exec(`UPDATE t SET sku = '${sku}'`)).toThrow(/encoding=windows-1252/);
    db.exec(`SET TABLE t SOURCE 't.csv', 'encoding=windows-1252'; UPDATE t SET sku = 'ÄÖÜß'`);
    expectAgreement(db);
  });

  test('refuses a value that the file cannot hold, and rolls back', () => {
    const { db, text, directory } = setUp(Buffer.from('"sku","qty"\n"Köln","1"\n', 'latin1'));
    expect(() => db.exec(`INSERT INTO t VALUES ('東京', 2)`)).toThrow(/windows-1252, has no character "東"/);
    expect(() => db.exec(`UPDATE t SET sku = ''`)).toThrow(withState('XIE0I'));
    db.exec(`INSERT INTO t VALUES ('€', NULL)`);
    expect(text('latin1')).toBe('"sku","qty"\n"Köln","1"\n"\x80",""\n');
    expect(fs.readdirSync(directory)).toEqual(['t.csv']);
    expectAgreement(db);
  });

  test('creates a missing file, and marks a row of NULLs', () => {
    const { db, text } = setUp(undefined, 'a INT, b TEXT', ", 'separator=;'");
    expect(text()).toBe('a;b\n');
    db.exec(`INSERT INTO t VALUES (NULL, NULL), (1, 'x')`);
    expect(text()).toBe('a;b\n\\N;\n1;x\n');
    db.exec(`BEGIN; TRUNCATE TABLE t; INSERT INTO t VALUES (2, 'y'); COMMIT`);
    expect(text()).toBe('a;b\n2;y\n');
  });

  test('a rollback, a failed statement and a fork leave the file alone', () => {
    const { db, text } = setUp('sku,qty\na,1\n');
    db.exec(`BEGIN; DELETE FROM t; SET TABLE t READONLY TRUE; ROLLBACK`);
    expect(() => db.exec(`INSERT INTO t VALUES ('b', 1), ('c', -1)`)).toThrow(withState('23513'));
    const fork = db.fork();
    fork.exec('UPDATE t SET qty = 5');
    expect(rows(fork)).toEqual([['a', 5]]);
    expect(() => fork.exec(`SET TABLE t SOURCE 'u.csv'`)).toThrow(/fork/);
    fork.close();
    expect(text()).toBe('sku,qty\na,1\n');
  });

  test('random transactions keep the file and the table the same, across segments and chunks', () => {
    const lines = Array.from({ length: 9000 }, (_, id) => `${id},"row\n${id}"\n`);
    const { db } = setUp(`id,note\n${lines.join('')}`, 'id INT PRIMARY KEY, note TEXT');
    const random = new Random(7);
    const below = (limit: number) => random.below(limit);
    for (let round = 0, id = 9000; round < 8; round++) {
      db.exec('BEGIN');
      for (let step = 0; step < 6; step++) {
        const choices = [
          `INSERT INTO t VALUES (${id++}, 'new'), (${id++}, NULL)`,
          `UPDATE t SET note = note || ',${round}' WHERE MOD(id, 97) = ${below(97)}`,
          `DELETE FROM t WHERE MOD(id, 13) = ${below(13)} AND id > ${below(9000)}`,
        ];
        db.exec(`SAVEPOINT s; ${choices[below(round % 3 === 0 ? 1 : 3)]}`);
        db.exec(below(4) === 0 ? 'ROLLBACK TO s; RELEASE s' : 'RELEASE s');
      }
      db.exec(round === 4 ? 'VACUUM; COMMIT' : 'COMMIT');
      if (round % 2 === 1) expectAgreement(db);
    }
  });

  test('a delete rebuilds a table that is larger than the cache, while the file has garbage to collect', () => {
    const { db: first, root, directory, edit } = setUp('id,note\n', 'id INT PRIMARY KEY, note TEXT');
    first.close();
    edit(`id,note\n${Array.from({ length: 120_000 }, (_, id) => `${id},value ${id}\n`).join('')}`);
    using db = new Database(join(root, 'app.db'), { cacheSize: 2 ** 20 });
    registerTextTables(db, { directory });
    db.exec('DELETE FROM t WHERE id = 6; DELETE FROM t WHERE id = 7');
    expect(rows(db, 'SELECT COUNT(*) FROM t')).toEqual([[119_998]]);
    expect(db.check()).toEqual([]);
  }, 60_000);

  test('triggers, cascades, identities and generated columns work, but reading fires no trigger', () => {
    const { db, text, edit } = setUp(
      'id,owner\n5,1\n',
      'id INT GENERATED ALWAYS AS IDENTITY, owner INT, twice INT GENERATED ALWAYS AS (id * 2)',
    );
    db.exec(`CREATE TABLE owners (id INT PRIMARY KEY); INSERT INTO owners VALUES 1, 2;
      ALTER TABLE t ADD FOREIGN KEY (owner) REFERENCES owners ON DELETE CASCADE;
      CREATE TABLE log (id INT);
      CREATE TRIGGER added AFTER INSERT ON t REFERENCING NEW AS n FOR EACH ROW INSERT INTO log VALUES (n.id);
      INSERT INTO t (owner) VALUES (2); DELETE FROM owners WHERE id = 1`);
    expect(text()).toBe('id,owner\n6,2\n');
    edit('id,owner\n8,2\n');
    expect(rows(db)).toEqual([[8, 2, 16]]);
    expect(rows(db, 'SELECT * FROM log')).toEqual([[6]]);
  });
});

describe('an edit from outside', () => {
  test('is seen by the next statement, even at once and at the same size, but not inside a transaction', () => {
    const { db, edit } = setUp('sku,qty\na,1\n');
    const query = db.prepare('SELECT qty FROM t').pluck();
    db.exec('UPDATE t SET qty = 2');
    edit('sku,qty\na,3\n');
    expect([...query.iterate()]).toEqual([3]);
    edit('qty,sku\n4,a\n');
    db.exec('BEGIN');
    edit('sku,qty\na,5\n');
    expect(query.get()).toBe(4);
    db.exec('COMMIT');
    expect(query.get()).toBe(5);
    expect(query.stats.compilations).toBe(1);
  });

  test('is seen by a cursor, a fork and a copy', () => {
    const { db, edit } = setUp('sku,qty\n');
    edit('sku,qty\na,1\n');
    const cursor = db.prepare('SELECT qty FROM t FOR UPDATE').cursor({ name: 'c' });
    expect(cursor.next()).toBeTruthy();
    cursor.close();
    edit('sku,qty\na,2\n');
    const fork = db.fork();
    expect(rows(fork)).toEqual([['a', 2]]);
    fork.close();
    edit('sku,qty\na,3\n');
    expect(rows(new Database(db.serialize()))).toEqual([['a', 3]]);
  });

  test('is never overwritten', () => {
    const { db, edit, text } = setUp('sku,qty\na,1\n');
    db.exec(`CREATE TABLE other (n INT); BEGIN; INSERT INTO other VALUES 1; INSERT INTO t VALUES ('b', 2)`);
    edit('sku,qty\nz,1\n');
    expect(() => db.exec('COMMIT')).toThrow(withState('40001', { message: expect.stringContaining('t.csv') }));
    expect([text(), rows(db), rows(db, 'SELECT * FROM other')]).toEqual(['sku,qty\nz,1\n', [['z', 1]], []]);
  });

  test.each([
    ['a,x', 'XIE0R', 2],
    ['a,99999999999', '22003', 2],
    ['a,-1', '23513', 2],
    ['ok,2', '23505', 1],
    [',2', '23502', 1],
  ])('with the row %s fails only the statements that use the table', (row, sqlState, column) => {
    const { db, edit } = setUp('sku,qty\n');
    db.exec('CREATE VIEW v AS SELECT * FROM t');
    edit(`sku,qty\nok,1\n\n${row}\n`);
    for (const sql of ['SELECT * FROM v', 'DELETE FROM t', 'CREATE TABLE u AS SELECT * FROM t WITH DATA'])
      expect(() => db.exec(sql)).toThrow(withState(sqlState, { line: 4, column }));
    db.exec('CREATE TABLE other (n INT); INSERT INTO other VALUES 1');
    edit('sku,qty\nok,1\n');
    expect(rows(db)).toEqual([['ok', 1]]);
  });

  test('must satisfy foreign keys, which either side can mend', () => {
    const { db, edit } = setUp('sku,qty\na,1\n');
    edit('n,sku\n1,a\n', 'sales.csv');
    db.exec(`CREATE TEXT TABLE sales (n INT, sku TEXT REFERENCES t); SET TABLE sales SOURCE 'sales.csv'`);
    edit('n,sku\n1,a\n2,b\n', 'sales.csv');
    expect(() => rows(db, 'SELECT * FROM sales')).toThrow(withState('23503', { line: 3, column: 2 }));
    db.exec(`INSERT INTO t VALUES ('b', 1)`);
    expect(rows(db, 'SELECT COUNT(*) FROM sales')).toEqual([[2]]);
    edit('sku,qty\nc,1\n');
    expect(() => rows(db)).toThrow(withState('23503'));
    edit('n,sku\n1,c\n', 'sales.csv');
    expect(rows(db, 'SELECT * FROM sales NATURAL JOIN t')).toEqual([['c', 1, 1]]);
  });

  test('keeps the order of day and month that the file has shown before', () => {
    const { db, edit } = setUp('d\n12/31/2024\n', 'd DATE');
    edit('d\n01/02/2024\n');
    expect(rows(db)).toEqual([['2024-01-02']]);
  });

  test('keeps an encoding and an escape that the file no longer shows', () => {
    const { db, edit, text } = setUp(Buffer.from('sku,qty\n"Köln \\"a\\" b",1\n', 'latin1'));
    edit('sku,qty\n"C:\\\\a,b",1\n');
    db.exec(`INSERT INTO t VALUES ('Süd', 2)`);
    expect(rows(db)[0]).toEqual(['C:\\a,b', 1]);
    expect(text('latin1')).toMatch(/\n"Süd",2\n$/);
  });

  test('does not take the first row of a file without a header for one, but may add a header', () => {
    const { db, edit } = setUp('a,1\n');
    edit('a,\nb,2\n');
    expect(rows(db, 'SELECT sku FROM t')).toEqual([['a'], ['b']]);
    edit('qty,sku\n3,c\n');
    expect(rows(db)).toEqual([['c', 3]]);
  });

  test('is read by a readonly database, which changes no file', () => {
    const { db, open, edit, root } = setUp('sku,qty\na,1\n');
    db.close();
    const before = fs.readFileSync(join(root, 'app.db'));
    const reader = open(true, true);
    edit('sku,qty\nb,2\nc,3\n');
    expect(reader.schema().objects[0]).toMatchObject({ rowCount: 2 });
    expect([...dump(reader)].join('')).toContain("('b', 2)");
    expect(() => reader.exec('DELETE FROM t')).toThrow(withState('25502'));
    expect(reader.check()).toEqual([]);
    reader.close();
    expect(fs.readFileSync(join(root, 'app.db'))).toEqual(before);
  });

  test('with a bad row is reported by a check, and fails a fork and a dump', () => {
    const { db, edit } = setUp('sku,qty\na,1\n');
    edit('sku,qty\na,x\n');
    expect(db.check()).toEqual([expect.stringContaining('table t cannot be used: t.csv, line 2, column 2')]);
    const fork = db.fork();
    expect(() => rows(fork)).toThrow(withState('XIE0R', { line: 2 }));
    fork.close();
    expect(() => [...dump(db)]).toThrow(withState('XIE0R', { line: 2 }));
  });

  test('that removes the file is an error, and one that empties it is not', () => {
    const { db, edit, path, text } = setUp('sku;qty\na;1\n');
    fs.rmSync(path());
    expect(() => rows(db)).toThrow(/the file is gone/);
    edit('');
    db.exec(`INSERT INTO t VALUES ('b', 2)`);
    expect(text()).toBe('sku;qty\nb;2\n');
  });
});

describe('the source', () => {
  test('is a provider, and can be turned off and made readonly', () => {
    const { db, edit, text } = setUp('sku,qty\na,1\n');
    const query = db.prepare('SELECT sku FROM t').pluck();
    edit('sku,qty\nb,2\n', 'u.csv');
    db.exec(`SET TABLE t SOURCE 'u.csv'`);
    expect([query.all(), query.stats.compilations]).toEqual([['b'], 2]);
    expect(() => db.exec('ALTER TABLE t ADD COLUMN n INT')).toThrow(/SOURCE OFF/);
    db.exec('SET TABLE t SOURCE OFF');
    expect([query.all(), query.stats.compilations]).toEqual([[], 3]);
    expect(() => db.exec(`INSERT INTO t VALUES ('c', 1)`)).toThrow(/has no file/);
    db.exec(`SET TABLE t SOURCE 't.csv'; SET TABLE t READONLY TRUE`);
    for (const sql of ['DELETE FROM t', 'TRUNCATE TABLE t', 'EXPLAIN ANALYZE DELETE FROM t'])
      expect(() => db.exec(sql)).toThrow(withState('25502'));
    db.exec(`SET TABLE t READONLY FALSE; BEGIN; UPDATE t SET qty = 7`);
    expect(() => db.exec('SET TABLE t SOURCE OFF')).toThrow(/Commit them first/);
    db.exec('COMMIT; DROP TABLE t');
    expect([text(), db.schema().objects]).toEqual(['sku,qty\na,7\n', []]);
  });

  test('is shown with the table, and named by a dump, which leaves it out', () => {
    const { db } = setUp('n\n1\n', 'n INT', ", 'null=n/a'; SET TABLE t READONLY TRUE");
    expect(db.schema().objects[0]).toMatchObject({
      sqlWithConstraints: `CREATE TEXT TABLE t (\n  n INTEGER\n);\nSET TABLE t SOURCE 't.csv', 'null=n/a';\nSET TABLE t READONLY TRUE`,
    });
    expect(rows(db, `SELECT storage_type FROM information_schema.tables WHERE table_name = 't'`)).toEqual([['TEXT']]);
    const warnings: string[] = [];
    expect([...dump(db, { warn: (message) => warnings.push(message) })].join('')).not.toContain('t.csv');
    expect(warnings).toEqual([expect.stringMatching(/text table t as an ordinary table.*t\.csv/)]);
  });

  test('can be set and written to in one transaction', () => {
    const { db, edit, path } = setUp('sku,qty\n');
    edit('sku,qty\na,1\nb,2\n', 'u.csv');
    db.exec(`BEGIN; SET TABLE t SOURCE 'u.csv'; DELETE FROM t WHERE qty = 1; INSERT INTO t VALUES ('c', 3); COMMIT`);
    expect(fs.readFileSync(path('u.csv'), 'utf8')).toBe('sku,qty\nb,2\nc,3\n');
  });

  test('is remembered, but needs the directory to be registered again', () => {
    const { db, open, edit } = setUp('sku,qty\na,1\n');
    db.close();
    edit('sku,qty\nb,2\n');
    const unregistered = open(false);
    expect(rows(unregistered)).toEqual([['a', 1]]);
    for (const sql of ['DELETE FROM t', `SET TABLE t SOURCE 't.csv'`])
      expect(() => unregistered.exec(sql)).toThrow(/registerTextTables/);
    unregistered.close();
    expect(rows(open())).toEqual([['b', 2]]);
  });

  test('must be inside the directory, belong to one table, and be set by the owner', () => {
    const { db, root, path } = setUp('sku,qty\n');
    const outside = join(root, 'outside.csv');
    fs.writeFileSync(outside, 'sku,qty\nsecret,1\n');
    fs.symlinkSync(outside, path('link.csv'));
    fs.symlinkSync(join(root, 'new.csv'), path('dangling.csv'));
    fs.symlinkSync(root, path('up'));
    for (const name of ['../outside.csv', outside, 'link.csv', 'dangling.csv', 'up/new.csv', '.'])
      expect(() => db.exec(`SET TABLE t SOURCE '${name}'`)).toThrow(/outside the directory/);
    expect(() => db.exec(`CREATE TEXT TABLE u (${STOCK}); SET TABLE u SOURCE './t.csv'`)).toThrow(/table t already/);
    const bob = db.connect({ user: 'bob' });
    expect(() => bob.exec(`CREATE TEXT TABLE bob.b (n INT); SET TABLE bob.b SOURCE 'b.csv'`)).toThrow(/owner/);
    bob.close();
    fs.renameSync(path('link.csv'), path());
    expect(() => rows(db)).toThrow(/outside the directory/);
  });

  test('has columns that match the table by name, or by position if told', () => {
    expect(rows(setUp('Qty,S.K.U.\n1,a\n').db)).toEqual([['a', 1]]);
    expect(() => setUp('item,count\na,1\n')).toThrow(/no column "sku".*header=true/);
    expect(rows(setUp('item,count\na,1\n', STOCK, ", 'header=true'").db)).toEqual([['a', 1]]);
    expect(() => setUp('sku,qty,note\na,1,x\n')).toThrow(/column 3 \(note\): the table has only/);
  });
});
