// Types into the interactive shell in a real terminal, which tmux provides, and reads the screen.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import stringWidth from 'string-width';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, workspace } from './cli-support.js';

const COLUMNS = 70;
let terminals = 0;

/** The shell in a terminal of its own, from a private tmux server. */
async function openShell(args = '', space = workspace()) {
  const env = { ...process.env, LC_ALL: 'C.UTF-8', NO_COLOR: '', BOWLER_HISTORY: space.path('history') };
  const socket = space.path(`tmux-${++terminals}`);
  const tmux = (...words: string[]) =>
    execFileSync('tmux', ['-u', '-f', '/dev/null', '-S', socket, ...words], {
      env,
      cwd: space.folder,
      encoding: 'utf8',
    });
  const command = `"${process.execPath}" "${CLI}" ${args}; echo "status $?"; read -r _`;
  tmux('new-session', '-d', '-x', String(COLUMNS), '-y', '100', 'sh', '-c', command);
  onTestFinished(() => void tmux('kill-server'));

  const screen = () => tmux('capture-pane', '-p').trimEnd();
  const shell = {
    screen,
    press: (...keys: string[]) => tmux('send-keys', ...keys),
    // tmux treats a semicolon at the end of an argument as its own command separator.
    type: (text: string) => tmux('send-keys', '-l', '--', text.replace(/;$/, '\\;')),
    enter: (text: string) => shell.type(`${text.replaceAll('\n', '\r')}\r`),
    shows: (pattern: RegExp) => expect.poll(screen, { timeout: 30_000, interval: 20 }).toMatch(pattern),
  };
  await shell.shows(/(bowler>|status \d)$/);
  return shell;
}

test('takes statements over several lines, and pasted ones in turn', async () => {
  const shell = await openShell();
  shell.enter(`CREATE TABLE t (\n\tnote TEXT);\nBEGIN;\nINSERT INTO t VALUES ('a;\nb');\nSELECT * FROM t;`);
  await shell.shows(
    /^ {3}\.\.\.> +note TEXT\);\nbowler> BEGIN;\n[^]*\n1 row changed\nbowler\*> SELECT[^]*│ a;\\nb +│\n.*\n1 row\nbowler\*>$/m,
  );
});

test('fits tables to the terminal, wide characters too', async () => {
  const shell = await openShell();
  shell.enter(`SELECT n, REPEAT('漢字', n) AS wide, REPEAT('x', 99) AS x FROM GENERATE_SERIES(1, 500) AS s (n);`);
  await shell.shows(/500 rows \(40 shown\)/);
  const lines = shell.screen().match(/^[┌│├└].*/gm)!;
  expect(lines).toHaveLength(46);
  expect(new Set(lines.map((line) => stringWidth(line)))).toEqual(new Set([COLUMNS]));
});

test('points at an error, and goes on', async () => {
  const shell = await openShell();
  shell.enter('SELECT 1 +\n  nope;\n.nope\n.help');
  await shell.shows(/line 2, column 3\n {4}nope;\n {4}\^\n[^]*no command \.nope[^]*\.timer on\|off/);
});

test('Ctrl-C stops a statement, or drops a line, and keeps the database', async () => {
  const shell = await openShell();
  shell.enter('CREATE TABLE t AS SELECT n FROM GENERATE_SERIES(1, 5000) AS s (n);\n.mode json');
  shell.enter(`VALUES 'go' || 'ing'; DELETE FROM t WHERE n < (SELECT SUM(a.n % b.n + c.n) FROM t a, t b, t c);`);
  await shell.shows(/going/);
  shell.press('C-c');
  await shell.shows(/57014[^]*bowler>$/);
  shell.enter('DROP TABLE t');
  await shell.shows(/\.\.\.>$/);
  shell.press('C-c');
  shell.enter('SELECT COUNT(*) AS n FROM t;');
  await shell.shows(/\[\{"n":5000\}\]\nbowler>$/);
});

test('completes keywords, tables and columns', async () => {
  const shell = await openShell();
  shell.enter('CREATE TABLE parcels (recipient TEXT);');
  await shell.shows(/TEXT\);\nbowler>$/);
  for (const [start, whole] of [
    ['sel', /select$/],
    [' * from par', /parcels$/],
    [' where reci', /recipient$/],
  ] as const) {
    shell.type(start);
    await shell.shows(new RegExp(`${start.slice(-3)}$`));
    shell.press('Tab');
    await shell.shows(whole);
  }
});

test('recalls whole statements, from the last session too, and closes its file', async () => {
  const space = workspace();
  const first = await openShell('app.db', space);
  first.enter('CREATE TABLE t AS SELECT 42 AS answer;\nSELECT answer -- of all\nFROM t;');
  await first.shows(/1 row\nbowler>$/);
  first.press('Up');
  await first.shows(/bowler> SELECT answer FROM t;$/);
  await (await openShell('app.db', space)).shows(/already[^]*status 1$/);
  first.press('C-u', 'C-d');
  await first.shows(/status 0$/);
  expect(readdirSync(space.folder).filter((name) => name.startsWith('app.db'))).toEqual(['app.db']);

  const second = await openShell('app.db', space);
  second.press('Up', 'Enter');
  await second.shows(/42 │/);
  second.enter('.exit');
  await second.shows(/status 0$/);
});

test('shows the progress of an import, which Ctrl-C undoes', async () => {
  const shell = await openShell(
    '',
    workspace({ 'big.csv': `id,sent\n${'1,31 Jan 2024\n'.repeat(4_000_000)}`, 'small.csv': 'a\n1\n' }),
  );
  shell.enter('.import big.csv');
  await shell.shows(/░ \d+% of 56\.0 MB/);
  shell.press('C-c');
  await shell.shows(/big\.csv\nError 57014[^]*bowler>$/);
  shell.enter('.import small.csv\n.mode csv\n.tables\n.dump');
  await shell.shows(/rows\nsmall,table,1,1\n[^]*CREATE TABLE small/);
  expect(shell.screen()).not.toContain('big,table');
});
