// Runs the built `bowler` command as a process: scripts, output formats, error reports, exit statuses and subcommands.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Database } from '../../engine/node.js';
import { CLI, workspace } from './cli-support.js';

const SETUP = `CREATE TABLE users (id INT PRIMARY KEY, name TEXT);\nINSERT INTO users VALUES (1, 'Zoë'), (20, NULL);\n`;
const USERS = '[{"id":1,"name":"Zoë"},{"id":20,"name":null}]\n';
const QUERY = ['-c', 'SELECT * FROM users ORDER BY id'];

describe('running SQL', () => {
  test.each([
    ['json', USERS],
    ['csv', 'id,name\n1,Zoë\n20,\n'],
    ['markdown', '|  id | name |\n| --: | ---- |\n|   1 | Zoë  |\n|  20 | NULL |\n\n'],
    [
      'table',
      `┌─────────┬─────────┐
│      id │ name    │
│ integer │ varchar │
├─────────┼─────────┤
│       1 │ Zoë     │
│      20 │ NULL    │
└─────────┴─────────┘
2 rows
`,
    ],
  ])('prints %s, and nothing else', (format, stdout) => {
    const { bowler } = workspace({ 'setup.sql': SETUP });
    expect(bowler('-f', 'setup.sql', ...QUERY, '--format', format)).toEqual({ status: 0, stdout, stderr: '' });
  });

  test('keeps every value and key in JSON', () => {
    const sql = `SELECT 9007199254740993 AS "__proto__", X'00ff' AS "1", 1.50 AS d, 0 AS e, TRUE AS e; SELECT 1 WHERE FALSE`;
    expect(workspace().bowler('--format', 'json', '-c', sql).stdout).toBe(
      '[{"__proto__":9007199254740993,"1":"\\\\x00ff","d":"1.50","e":true}]\n[]\n',
    );
  });

  test('prints the rows of EXPLAIN as plain lines', () => {
    expect(workspace().bowler('-c', SETUP, '-c', 'EXPLAIN CODE SELECT * FROM users').stdout).toMatch(
      /^class .*Activation/m,
    );
  });

  test.each([
    ['a byte-order mark and CRLF', Buffer.from(`\ufeff${SETUP.replaceAll('\n', '\r\n')}`)],
    ['UTF-16', Buffer.from(`\ufeff${SETUP}`, 'utf16le')],
    ['Windows-1252', Buffer.from(SETUP, 'latin1')],
  ])('reads a script with %s, from a file or a pipe', (_, script) => {
    const { bowler, piped } = workspace({ 'setup.sql': script });
    expect(bowler('-f', 'setup.sql', ...QUERY, '--format', 'json').stdout).toBe(USERS);
    expect(piped(script, 'app.db').status).toBe(0);
    expect(bowler('app.db', ...QUERY, '--format', 'json').stdout).toBe(USERS);
  });

  test('loads a large script, and counts its lines', () => {
    const rows = (from: number) => Array.from({ length: 20_000 }, (_, n) => `(${from + n}, 'a;b')`).join(',\n');
    const inserts = [1, 2, 3, 4, 5].map((n) => `INSERT INTO users VALUES ${rows(n * 20_000)};\n`).join('');
    const { stdout, stderr } = workspace().piped(
      `${SETUP}${inserts}SELECT COUNT(*) AS n FROM users;\nSELECT nope;`,
      '--format',
      'csv',
    );
    expect(stdout).toBe('n\n100002\n');
    expect(stderr).toContain('line 100004, column 8');
  });

  test('takes the commands of the shell from a pipe', () => {
    const { piped } = workspace({ 'my setup.sql': SETUP });
    const { stdout, stderr } = piped(
      '.read "my setup.sql"\n.mode csv\n.tables\n.schema users\n.timer on\nSELECT 1 AS a;\n.quit\nnonsense;',
    );
    expect(stdout).toMatch(/^name,kind,columns,rows\nusers,table,2,2\nCREATE TABLE users[^]*PRIMARY KEY[^]*;\na\n1\n$/);
    expect(stderr).toMatch(/^Time: [\d.]+ ms\n$/);
  });

  test('answers a pipe statement by statement', async () => {
    const child = spawn(process.execPath, [CLI, '--format', 'json']);
    child.stdin.write('SELECT 1 AS a;\n');
    expect(String(await once(child.stdout, 'data'))).toBe('[{"a":1}]\n');
    child.stdin.end();
    expect(await once(child, 'exit')).toEqual([0, null]);
  });

  test('treats a closed pipe as no error, and still makes the changes that follow', () => {
    const { bash, bowler } = workspace({ 'setup.sql': SETUP });
    const endless = 'SELECT n FROM GENERATE_SERIES(1, 2000000000) AS s (n)';
    expect(bash(`bowler app.db --format csv -c '${endless}' -f setup.sql | head -2`)).toEqual({
      status: 0,
      stdout: 'n\n1\n',
      stderr: '',
    });
    expect(bowler('app.db', ...QUERY, '--format', 'json').stdout).toBe(USERS);
  });
});

describe('failing', () => {
  test('stops at a failed statement, with a caret under the place', () => {
    const { bowler } = workspace({ 'bad.sql': `${SETUP}SELECT '漢字', nmae\r\nFROM users;\nVALUES 1;` });
    const { status, stdout, stderr } = bowler('-f', 'bad.sql');
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(
      /^Error 42X04: .*nmae.*\n {2}at bad.sql, line 3, column 14\n {2}SELECT '漢字', nmae\n {17}\^\n$/i,
    );
  });

  test('names the line of a statement that fails at run time', () => {
    expect(workspace().piped(`${SETUP}\nINSERT INTO users VALUES (1, 'x');`).stderr).toMatch(
      /^Error 23505: .*\n.*line 4\n$/,
    );
  });

  test('says that an open transaction is lost', () => {
    const { bowler } = workspace();
    expect(bowler('app.db', '-c', `${SETUP} BEGIN; DELETE FROM users`).stderr).toContain('rolled back');
    expect(bowler('app.db', ...QUERY, '--format', 'json').stdout).toBe(USERS);
  });

  test('stops a script that reads itself', () => {
    expect(workspace({ 'loop.sql': '.read loop.sql' }).bowler('-f', 'loop.sql')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('deep'),
    });
  });

  test.each([
    '--nope',
    'app.db --format xml',
    'app.db -f missing.sql',
    'setup.sql',
    'explain',
    'dump app.db --dialect oracle',
    'import app.db missing.csv',
  ])('a wrong call has the status 2, and creates nothing: %s', (line) => {
    const { bowler, folder } = workspace();
    expect(bowler(...line.split(' '))).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(/^Error: /),
    });
    expect(readdirSync(folder)).toEqual([]);
  });
});

describe('subcommands', () => {
  test('help and version', () => {
    const { bowler } = workspace();
    expect(bowler('--help').stdout).toContain('bowler explain');
    expect(bowler('import', '--help').stdout).toContain('--date-order');
    expect(bowler('--version').stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  });

  test.each(['check app.db', 'dump app.db', 'explain app.db -c VALUES(1)', 'inspect app.db --out page.html'])(
    '%s creates no file',
    (line) => {
      const { bowler, folder } = workspace();
      expect(bowler(...line.split(' '))).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('app.db does not exist'),
      });
      expect(readdirSync(folder)).toEqual([]);
    },
  );

  test('explain analyzes a write without touching the file', () => {
    const { bowler, path } = workspace();
    bowler('app.db', '-c', SETUP);
    const before = readFileSync(path('app.db'));
    const { stdout } = bowler('explain', 'app.db', '-c', 'DELETE FROM users;', '--analyze', '--json');
    expect(JSON.parse(stdout)).toMatchObject({ code: expect.stringContaining('Activation') });
    expect(readFileSync(path('app.db'))).toEqual(before);
  });

  test('explain runs set-up statements on a copy', () => {
    const { bowler, path } = workspace();
    const script = 'CREATE TABLE t (a INT); INSERT INTO t VALUES 1, 2, 3; SELECT a FROM t';
    const { plan } = JSON.parse(bowler('explain', '-c', script, '--analyze', '--json').stdout);
    expect(plan.actualRows).toBe(3);

    bowler('app.db', '-c', 'CREATE TABLE t AS SELECT n AS a FROM generate_series(1, 1000) AS g (n)');
    const before = readFileSync(path('app.db'));
    const query = 'SELECT a FROM t WHERE a = 5';
    const { stdout } = bowler('explain', 'app.db', '-c', query, '-c', 'CREATE INDEX i ON t (a)', '-c', query);
    expect(stdout).toMatch(/Table Scan.*\n\n.*Index.* Scan/s);
    expect(bowler('explain', 'app.db', '-c', 'DELETE FROM t; VALUES 1').stdout).toContain('Delete');
    expect(bowler('explain', '-c', '.open app.db\nDROP TABLE t; VALUES 1').status).toBe(1);
    expect(readFileSync(path('app.db'))).toEqual(before);
  });

  test('.indexes lists indexes and keys, and .mode line prints a value to a line', () => {
    const { bowler } = workspace();
    const script = `CREATE TABLE t (id INT CONSTRAINT pk PRIMARY KEY CHECK (id > 0), a INT); CREATE TABLE u (b INT UNIQUE);
      CREATE UNIQUE INDEX by_a ON t (a DESC, id);`;
    expect(bowler('--format', 'csv', '-c', script, '-c', '.indexes t').stdout).toBe(
      'name,table,kind,columns\nby_a,t,unique index,"a DESC, id"\npk,t,primary key,id\n',
    );
    expect(
      bowler('-c', '.mode line', '-c', `SELECT * FROM (VALUES (1, 'a\nb'), (2, NULL)) AS v (n, note)`).stdout,
    ).toBe('   n = 1\nnote = a\\nb\n\n   n = 2\nnote = NULL\n\n');
  });

  test('.open switches databases, and keeps the old one if it cannot', () => {
    const { bowler, piped } = workspace({ 'a.csv': 'n\n7\n', 'notes.txt': 'This is not a database, but a note.' });
    const script = `.open a.db\nCREATE TABLE t AS SELECT n FROM read_csv('a.csv');\n.open ./a.db\n.open b.db
      CREATE TABLE t (other INT);\n.open a.db --readonly\nSELECT * FROM t;\nDROP TABLE t;`;
    expect(piped(script, '--format', 'csv')).toMatchObject({
      stdout: 'n\n7\n',
      stderr: expect.stringContaining('25502'),
    });
    expect(piped('BEGIN;\n.open b.db', 'a.db').stderr).toContain('COMMIT or ROLLBACK');
    expect(piped('.open b.db\nDROP TABLE t;', 'a.db', '--readonly').stderr).toContain('25502');
    expect(piped('.open notes.txt', 'a.db').status).toBe(1);
    expect(bowler('-c', 'CREATE TABLE t (a INT)', '-c', '.open').stderr).toContain('in memory is gone');
  });

  test.each([
    ['BLOB', () => Buffer.alloc(20e6, 'any bytes')],
    ['TEXT', () => "a\0'\0\r\0".repeat(3e6)],
    ['TEXT', () => '漢'.repeat(7e6)],
  ])(
    'a %s of 20 MB is dumped and restored within a heap of 256 MB',
    (type, valueOf) => {
      const { bash, path } = workspace();
      const value = valueOf();
      const db = new Database(path('app.db'));
      db.exec(`CREATE TABLE t (v ${type})`).prepare('INSERT INTO t VALUES (?)').run(value);
      db.close();
      const commands = 'bowler dump app.db --dialect postgres > /dev/null && bowler dump app.db | bowler copy.db';
      expect(bash(`export NODE_OPTIONS=--max-old-space-size=256; ${commands}`).status).toBe(0);
      const copy = new Database(path('copy.db'), { readonly: true });
      expect(copy.prepare('SELECT v = ? FROM t').pluck().all(value)).toEqual([true]);
    },
    120_000,
  );

  test('JSON, enums, arrays and instants keep their values through a dump and through CSV', () => {
    const table = "CREATE TYPE size AS ENUM ('s', 'l'); CREATE TABLE t (a JSONB, b size[], c TIMESTAMPTZ, d INTERVAL);";
    const rows = `INSERT INTO t VALUES ('[1.50]', '{l,NULL}', '2024-02-29 14:05+01', '-1 day'), ('null', '{}', NULL, NULL);`;
    const { bash, bowler } = workspace({ 'table.sql': table, 'rows.sql': rows });
    const commands = [
      'bowler app.db -f table.sql -f rows.sql',
      'bowler dump app.db | bowler dumped.db',
      `bowler app.db --format csv -c "SET TIME ZONE 'Asia/Tokyo'; SELECT * FROM t" > t.csv`,
      'bowler imported.db -f table.sql',
      'bowler import imported.db t.csv',
    ];
    expect(bash(commands.join(' && ')).status).toBe(0);
    for (const file of ['dumped.db', 'imported.db']) {
      expect(bowler(file, '--format', 'json', '-c', 'SELECT *, a IS NULL AS e FROM t').stdout).toBe(
        '[{"a":[1.50],"b":["l",null],"c":"2024-02-29T13:05:00+00:00","d":"-1 days","e":false},' +
          '{"a":null,"b":[],"c":null,"d":null,"e":false}]\n',
      );
    }
  });

  test('inspect keeps its statements apart, also after a comment', () => {
    const { bowler, path } = workspace();
    bowler('inspect', '-c', 'VALUES 1', '-c', 'VALUES 2 -- two', '-c', 'VALUES 3', '--out', 'page.html');
    const [, payload] = /id="payload">([^<]*)/.exec(readFileSync(path('page.html'), 'utf8'))!;
    expect(JSON.parse(payload).sql).toBe('VALUES 1;\nVALUES 2 -- two\n;\nVALUES 3');
  });

  test('dump rebuilds the database', () => {
    const { bash, bowler } = workspace();
    bowler('app.db', '-c', SETUP);
    expect(bash('bowler dump app.db | bowler copy.db').status).toBe(0);
    expect(bowler('copy.db', ...QUERY, '--format', 'json').stdout).toBe(USERS);
  });

  test('check passes an intact file and fails a damaged one', () => {
    const { bowler, path } = workspace();
    bowler('app.db', '-c', SETUP);
    expect(bowler('check', 'app.db')).toEqual({ status: 0, stdout: 'ok\n', stderr: '' });
    const bytes = readFileSync(path('app.db'));
    bytes[bytes.indexOf('users')] ^= 1;
    writeFileSync(path('app.db'), bytes);
    expect(bowler('check', 'app.db')).toMatchObject({ status: 1, stdout: '' });
  });

  test('the tour shows rows, a plan, a class and a recompilation', () => {
    const { status, stdout } = workspace().bowler('tour');
    expect(status).toBe(0);
    expect(stdout).toMatch(/shipped[^]*extends Activation[^]*"compilations":1[^]*"compilations":2[^]*orders_by_day/);
  });
});
