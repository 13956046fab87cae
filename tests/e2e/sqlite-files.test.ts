// `bowler import` on the forms in which SQLite's data arrives: files, logs, journals and dumps, whole or damaged.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from '../../engine/node.js';
import { CLI } from './cli-support.js';
import { expectWarnings, sqliteWorkspace } from './sqlite-support.js';

const ONE_ROW = "CREATE TABLE t (id INTEGER PRIMARY KEY, s TEXT); INSERT INTO t VALUES (1, 'one');";
const manyRows = (count: number) =>
  `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})
   INSERT INTO t (s) SELECT printf('%.100c', 'x') || i FROM n;`;

test('commits in a -wal file come along, and an open transaction or a torn frame does not', () => {
  const { load, path } = sqliteWorkspace(`
    PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 0; PRAGMA cache_size = 2;
    ${ONE_ROW} ${manyRows(3000)}
    PRAGMA wal_checkpoint(RESTART);
    DELETE FROM t WHERE id > 2000;
    CREATE TABLE late (n INT); INSERT INTO late VALUES (1); INSERT INTO late VALUES (2);
.system cp old.sqlite clean.sqlite; cp old.sqlite-wal clean.sqlite-wal
    BEGIN; ${manyRows(2000)}
.system cp old.sqlite live.sqlite; cp old.sqlite-wal live.sqlite-wal`);
  const before = ['live.sqlite', 'live.sqlite-wal'].map((name) => readFileSync(path(name)));
  symlinkSync('live.sqlite', path('link'));
  const COUNTS = 'SELECT (SELECT COUNT(*) FROM t), (SELECT SUM(n) FROM late)';
  expect(load('link').rows(COUNTS)).toEqual([[2000, 3]]);
  expect(readFileSync(path('live.sqlite')).equals(before[0])).toBe(true);
  expect(readFileSync(path('live.sqlite-wal')).equals(before[1])).toBe(true);

  // Tear the last frame of this log's generation. Frames with an older salt follow it.
  const log = readFileSync(path('clean.sqlite-wal'));
  let end = 32;
  while (log.subarray(end + 8, end + 16).equals(log.subarray(16, 24))) end += 24 + 4096;
  log[end - 1] ^= 1;
  writeFileSync(path('clean.sqlite-wal'), log);
  expect(load('clean.sqlite', 'torn.db').rows(COUNTS)).toEqual([[2000, 1]]);
});

test('damage in the middle of a -wal file stops the import, since SQLite would skip the later commits', () => {
  const { bowler, path, sqlite, load } = sqliteWorkspace(`
    ${ONE_ROW} PRAGMA journal_mode = WAL;
    INSERT INTO t VALUES (2, ''); INSERT INTO t VALUES (3, ''); INSERT INTO t VALUES (4, '');
.system cp old.sqlite bad.sqlite; cp old.sqlite-wal bad.sqlite-wal`);
  const log = readFileSync(path('bad.sqlite-wal'));
  log[32 + 24 + 4096 + 500] ^= 1;
  writeFileSync(path('bad.sqlite-wal'), log);
  expect(bowler('import', 'app.db', 'bad.sqlite')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/bad.sqlite-wal is damaged, so its last 2 commits .*wal_checkpoint\(TRUNCATE\)/),
  });
  sqlite('PRAGMA wal_checkpoint(TRUNCATE);', 'bad.sqlite');
  expect(load('bad.sqlite').rows('SELECT id FROM t')).toEqual([[1], [2]]);
});

test("a table that SQLite can't check is named, and the others are still checked", () => {
  const { bowler, path, load } = sqliteWorkspace(`
    ${ONE_ROW} ${manyRows(500)}
    CREATE TABLE odd (s TEXT, loud AS (upper(s)) NOT NULL); INSERT INTO odd VALUES ('a');
    PRAGMA writable_schema = ON; UPDATE sqlite_master SET sql = replace(sql, 'upper', 'shout');`);
  expectWarnings(load().warnings, /cannot check the table odd for damage .*shout/, /odd.loud is left out/);

  // A page that counts too few cells hides rows from a scan, without any error.
  const bytes = readFileSync(path('old.sqlite'));
  bytes[5 * 4096 + 4] -= 5;
  writeFileSync(path('short.sqlite'), bytes);
  expect(bowler('import', 'short.db', 'short.sqlite')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('short.sqlite is damaged'),
  });
});

test('a damaged, encrypted or half-written file stops the import before a database is created', () => {
  const { bowler, path } = sqliteWorkspace(`
    ${ONE_ROW} ${manyRows(2000)}
    PRAGMA cache_size = 2; BEGIN; UPDATE t SET s = upper(s);
.system cp old.sqlite hot.sqlite; cp old.sqlite-journal hot.sqlite-journal`);
  const bytes = readFileSync(path('old.sqlite'));
  writeFileSync(path('cut.sqlite'), bytes.subarray(0, 40_000));
  writeFileSync(path('holed.sqlite'), Buffer.from(bytes).fill(0, 20_480, 24_576));
  writeFileSync(
    path('secret.db'),
    bytes.map((byte, at) => byte ^ (at * 131 + 7)),
  );
  writeFileSync(path('empty.db'), '');
  writeFileSync(path('old.sqlite-wal'), Buffer.alloc(5000, 1));
  for (const [file, message] of [
    ['hot.sqlite', 'hot.sqlite-journal holds an unfinished transaction'],
    ['cut.sqlite', 'cut.sqlite is damaged'],
    ['holed.sqlite', 'holed.sqlite is damaged'],
    ['secret.db', 'or else it is encrypted'],
    ['empty.db', 'empty.db is empty'],
    ['old.sqlite', 'old.sqlite-wal is damaged'],
  ]) {
    expect(bowler('import', 'app.db', file)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
    expect(existsSync(path('app.db'))).toBe(false);
  }
});

test.each(['UTF-8', 'UTF-16le', 'UTF-16be'])('text in %s arrives exactly', (encoding) => {
  const { rows, warnings } = sqliteWorkspace(`
    PRAGMA encoding = '${encoding}';
    CREATE TABLE "größe" ("名前" TEXT, b BLOB);
    INSERT INTO "größe" VALUES ('é😀 ', x'00ff01'), ('a' || char(0) || 'b', x''), ('', NULL), ('x' || char(65279), NULL);
  `).load();
  expect(warnings).toEqual([]);
  expect(rows('SELECT "名前", b FROM "größe"')).toEqual([
    ['é😀 ', Uint8Array.of(0, 255, 1)],
    ['a\0b', Uint8Array.of()],
    ['', null],
    ['x\ufeff', null],
  ]);
});

test('a dump gives the same database and the same warnings as its file', () => {
  const { sqlite, path, load, bowler, piped } = sqliteWorkspace(`
    CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT, s TEXT CHECK (s <> "no"), r REAL, b BLOB, -- it's; a comment
      twice INT AS (id * 2));
    INSERT INTO t (s, r, b) VALUES ('a;b''c -- /*' || char(13, 10) || 'END;', 0.1, x'00'), ('é', 1e-300, NULL), ('gone', 0, NULL);
    DELETE FROM t WHERE s = 'gone';
    ${manyRows(2000)}
    CREATE INDEX by_s ON t (s DESC);
    CREATE VIEW v AS SELECT count(*) AS n FROM t;
    CREATE VIRTUAL TABLE notes USING fts5 (body); INSERT INTO notes VALUES ('hello');
    CREATE TRIGGER tr AFTER INSERT ON t BEGIN SELECT CASE WHEN 1 THEN 2 END; UPDATE t SET r = 1; END;
    ANALYZE;`);
  const dump = sqlite('.dump');
  writeFileSync(path('old.sql'), dump);
  const fromFile = load();
  const fromDump = load('old.sql', 'dumped.db');
  expectWarnings(fromFile.warnings, /notes \(fts5\) becomes an ordinary table/, /trigger tr is left out/);
  expect(fromDump.warnings).toEqual(fromFile.warnings);
  expect(fromDump.summary).toBe('Imported 2 tables and 1 view, with 2,003 rows, from old.sql.');
  expect(piped(Buffer.from(`\ufeff${dump}`, 'utf16le'), 'import', 'piped.db', '-').status).toBe(0);
  const expected = bowler('dump', 'app.db').stdout;
  expect(expected).toContain('hello');
  expect(bowler('dump', 'dumped.db').stdout).toBe(expected);
  expect(bowler('dump', 'piped.db').stdout).toBe(expected);
});

test('dumps in the spellings of other SQLite versions, and of .recover, are read', () => {
  const { path, load } = sqliteWorkspace('');
  writeFileSync(
    path('saved'),
    String.raw`.dbconfig defensive off
BEGIN;
PRAGMA application_id = '7';
CREATE TABLE t(s TEXT,Inf REAL);
INSERT INTO t VALUES(unistr('é''s\u000a\\u000a'),Inf);
INSERT OR IGNORE INTO 't'(s,Inf) VALUES('unistr(''\u0041''),Inf)',-Inf);
CREATE TABLE sqlite_stat1(tbl,idx,stat);
INSERT OR IGNORE INTO 'sqlite_stat1' VALUES('t',NULL,'2');
COMMIT;`,
  );
  const { rows, warnings } = load('saved');
  expectWarnings(warnings, /t.Inf becomes TEXT/, /application_id, which is 7/);
  expect(rows('SELECT * FROM t')).toEqual([
    ["é's\n\\u000a", 'Inf'],
    ["unistr('\\u0041'),Inf)", '-Inf'],
  ]);
});

test('line ends within strings follow those of the dump, as in sqlite3', () => {
  const { path, load } = sqliteWorkspace('');
  const dump = "BEGIN TRANSACTION;\nCREATE TABLE t (\ns TEXT);\nINSERT INTO t VALUES('a\nb\r\nc');\nCOMMIT;\n";
  writeFileSync(path('unix.sql'), dump);
  writeFileSync(path('windows.sql'), `\ufeff${dump.replaceAll('\n', '\r\n')}`);
  const unix = load('unix.sql', 'unix.db');
  const windows = load('windows.sql', 'windows.db');
  expect(unix.warnings).toEqual([]);
  expectWarnings(windows.warnings, /end in CR LF, also within strings, first in the statement at line 4/);
  for (const { rows } of [unix, windows]) expect(rows('SELECT s FROM t')).toEqual([['a\nb\r\nc']]);
});

test('a dump that is cut short, records damage or opens another file is refused', () => {
  const { sqlite, piped, folder } = sqliteWorkspace(ONE_ROW);
  const dump = sqlite('.dump');
  for (const [ending, message] of [
    ['', 'ends before its COMMIT'],
    ['ROLLBACK; -- due to errors', 'line 5: the dump has a ROLLBACK'],
    ['/****** CORRUPTION ERROR *******/\nCOMMIT;', 'line 6: the dump notes an error'],
    ["INSERT INTO t VALUES(2,'tw", 'line 5: unrecognized token'],
    ["COMMIT; ATTACH 'other.db' AS o;", 'no statement that starts with ATTACH'],
  ]) {
    const result = piped(dump.replace('COMMIT;', ending), 'import', 'app.db', '-');
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
  }
  expect(readdirSync(folder)).toEqual(['old.sqlite']);
});

test("collations and functions that only the application has don't hide its rows", () => {
  const { sqlite, path, bowler, open } = sqliteWorkspace(`
    CREATE TABLE tags (tag TEXT PRIMARY KEY COLLATE NOCASE, n INT, loud AS (upper(tag))) WITHOUT ROWID;
    INSERT INTO tags VALUES ('a', 1), ('B', 2);
    PRAGMA writable_schema = ON;
    UPDATE sqlite_master SET sql = replace(replace(sql, 'NOCASE', 'unicase'), 'upper', 'shout');`);
  const { stderr } = bowler('import', 'app.db', 'old.sqlite', '--reader', 'sql.js');
  expect(stderr).toMatch(/tags.loud is left out.*shout[^]*tags.tag loses COLLATE UNICASE/);
  expect(open().rows('SELECT * FROM tags ORDER BY n')).toEqual([
    ['a', 1],
    ['B', 2],
  ]);

  const dump = sqlite(
    "CREATE TABLE c (s TEXT COLLATE NOCASE); INSERT INTO c VALUES ('x'); CREATE INDEX i ON c (lower(s));\n.dump",
    'c.sqlite',
  );
  writeFileSync(path('c.sql'), dump.replace('NOCASE', 'LOCALIZED').replace('lower', 'shout'));
  expect(bowler('import', 'c.db', 'c.sql').stderr).toMatch(/COLLATE LOCALIZED[^]*index i of c is left out[^]*1 row,/);
});

test('imported rows print as CSV with nothing on standard error', () => {
  const { bowler } = sqliteWorkspace(ONE_ROW);
  bowler('import', 'app.db', 'old.sqlite');
  const result = bowler('app.db', '--format', 'csv', '-c', 'SELECT * FROM t');
  expect(result).toEqual({ status: 0, stdout: 'id,s\n1,one\n', stderr: '' });
});

test('an import leaves the tables that are there alone', () => {
  const { bowler, open } = sqliteWorkspace(`CREATE TABLE first (n INT); ${ONE_ROW}`);
  bowler('app.db', '-c', 'CREATE TABLE t (mine INT); INSERT INTO t VALUES (7)');
  const result = bowler('import', 'app.db', 'old.sqlite');
  expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/Nothing was imported.* t already exists/) });
  const { rows, outcome } = open();
  expect(rows('SELECT * FROM t')).toEqual([[7]]);
  expect(outcome('SELECT * FROM first')).toBe('42X05');
});

test('a full disk undoes the whole import', () => {
  const { bowler, bash, open } = sqliteWorkspace(`
    CREATE TABLE first (n INT); CREATE TABLE t (b BLOB);
    INSERT INTO t SELECT randomblob(100000) FROM generate_series(1, 100);`);
  bowler('app.db', '-c', 'CREATE TABLE mine (n INT)');
  expect(bash('trap "" XFSZ; ulimit -f 4000; bowler import app.db old.sqlite').status).toBe(1);
  const { outcome } = open();
  expect(['mine', 'first'].map((table) => outcome(`SELECT * FROM ${table}`))).toEqual(['ok', '42X05']);
});

test('other ways of opening a SQLite file or dump point to the import', () => {
  const { bowler, piped, sqlite, path } = sqliteWorkspace(ONE_ROW);
  const before = readFileSync(path('old.sqlite'));
  for (const args of [
    ['old.sqlite', '-c', 'VALUES 1'],
    ['dump', 'old.sqlite'],
    ['import', 'old.sqlite', 'app.db'],
  ]) {
    expect(bowler(...args).stderr).toContain('bowler import NEW.db old.sqlite');
  }
  expect(bowler('-c', '.import old.sqlite').stderr).toContain('bowler import FILE old.sqlite');
  expect(piped(sqlite('.dump')).stderr).toContain('is a SQLite dump. To load it: bowler import FILE -');
  writeFileSync(path('old.sql'), sqlite('.dump'));
  expect(bowler('old.sql').stderr).toContain('bowler import NEW.db old.sql');
  expect(() => new Database(path('old.sqlite'))).toThrow('bowler import NEW.db');
  expect(piped(before, 'import', 'app.db', '-')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('plain file'),
  });
  expect(bowler('import', 'app.db', 'old.sqlite', '--table', 't').status).toBe(2);
  expect(readFileSync(path('old.sqlite')).equals(before)).toBe(true);
});

test('a user without a reader is told what to install, and it is found in the current folder', () => {
  const { bash, path } = sqliteWorkspace(ONE_ROW);
  const modules = join(dirname(CLI), '../node_modules');
  cpSync(dirname(CLI), path('global/dist'), { recursive: true });
  writeFileSync(path('global/package.json'), '{ "type": "module" }');
  for (const folder of ['global/node_modules', 'app/node_modules']) mkdirSync(path(folder), { recursive: true });
  for (const name of ['papaparse', 'string-width'])
    symlinkSync(join(modules, name), path(`global/node_modules/${name}`));
  const command = `cd app && NODE_PATH= "${process.execPath}" ../global/dist/cli.js import app.db ../old.sqlite --reader sql.js`;
  expect(bash(command)).toMatchObject({ status: 1, stderr: expect.stringContaining('npm install sql.js') });
  symlinkSync(join(modules, 'sql.js'), path('app/node_modules/sql.js'));
  expect(bash(command)).toMatchObject({ status: 0, stderr: expect.stringContaining('1 table, with 1 row') });
});
