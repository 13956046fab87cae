// Tests the inspector's worker without a browser (running, checking and recovery), and the embedding of a database.
import { expect, test } from 'vitest';
import { Database } from '../../engine/node.js';
import { embed, MAX_DATABASE_SIZE } from '../../tools/inspector/embed.js';
import type { JournalEntry, RunRequest } from '../../tools/inspector/protocol.js';
import { Workbench } from '../../tools/inspector/worker/workbench.js';

const QUERY = 'SELECT id FROM users WHERE age = 30';

/** Opens a Workbench, and keeps its checkpoint and journal as the page would. */
function open() {
  const db = new Database();
  db.exec('CREATE TABLE users (id INT PRIMARY KEY, age INT); CREATE INDEX users_age ON users (age)');
  const insert = db.prepare('INSERT INTO users VALUES (?, ?)');
  for (let id = 0; id < 1000; id++) insert.run(id, id % 100);
  let bytes = db.serialize();
  let journal: JournalEntry[] = [];
  const create = (): Workbench =>
    new Workbench((progress) => {
      if ('entry' in progress) journal.push(progress.entry);
      else [bytes, journal] = [progress.checkpoint, []];
    });
  let bench = create();
  let state = bench.open({ bytes, journal, watched: [] });
  return {
    check: (text: string, from = 0) => bench.check({ text, from, to: from }),
    run(text: string, rest: Partial<RunRequest> = {}) {
      const outcome = bench.run({ text, from: 0, to: 0, mode: 'all', values: [], ...rest });
      state = outcome.state;
      return outcome;
    },
    restart() {
      bench = create();
      state = bench.open({ bytes, journal, watched: state.watched });
      return state;
    },
  };
}

test('an error points at its word in the whole text', () => {
  const text = 'SELECT 1;\nSELECT agee FROM users';
  const { problem } = open().check(text, 12);
  expect(problem?.sqlState).toBe('42X04');
  expect(text.slice(problem!.span!.from, problem!.span!.to)).toBe('agee');
});

test('checking runs nothing, and analyzing keeps nothing', () => {
  const { check, run } = open();
  expect(check('DROP TABLE users').problem).toBeUndefined();
  expect(check('DELETE FROM users').compiled?.onlyReads).toBe(false);
  expect(run('DELETE FROM users', { mode: 'analyze' }).compiled?.explanation.text).toContain('actual rows=1000');
  expect(run('SELECT COUNT(*) FROM users').rows?.rows).toEqual([[1000]]);
});

test('runs the statement at the cursor, or the selection', () => {
  const { run } = open();
  const text = 'VALUES 1; VALUES 2; VALUES 3';
  expect(run(text, { mode: 'current', from: 19, to: 19 }).rows?.rows).toEqual([[2]]);
  expect(run(text, { mode: 'current', from: 10, to: text.length })).toMatchObject({ statements: 2 });
});

test('a script stops at its first error, and a write runs once', () => {
  const { run } = open();
  const outcome = run('UPDATE users SET age = age + 1 WHERE id = 0; SELECT 1 / age FROM nothing; DELETE FROM users');
  expect(outcome).toMatchObject({ statements: 1, changes: 1, problem: { sqlState: '42X05' } });
  expect(run('SELECT age FROM users WHERE id = 0').rows?.rows).toEqual([[1]]);
});

test('parameters take their types', () => {
  const { rows } = open().run('SELECT COUNT(*) FROM users WHERE age = :age AND id < :id', { values: ['30', '500'] });
  expect(rows?.rows).toEqual([[5]]);
});

test('DROP INDEX turns a statement invalid, and running it compiles it again', () => {
  const { run } = open();
  run(`${QUERY}; VALUES 1`);
  const [query, unrelated] = run('DROP INDEX users_age').state.watched;
  expect(query.stale?.because).toBe('DROP INDEX users_age');
  expect(JSON.stringify(query.plan)).toContain('users_age');
  expect(JSON.stringify(query.stale?.next?.plan)).not.toContain('users_age');
  expect(unrelated.stale).toBeUndefined();
  expect(run(QUERY).state.watched[0]).toMatchObject({
    stale: undefined,
    compilations: 2,
    earlier: { because: 'DROP INDEX users_age' },
  });
  expect(run('DROP TABLE users').state.watched[0].stale?.problem?.sqlState).toBe('42X05');
});

test('a new worker has the committed changes, the open transaction and the invalid statements', () => {
  const { run, restart } = open();
  run(`${QUERY}; DROP INDEX users_age; DELETE FROM users WHERE id >= 10`);
  run('BEGIN; DELETE FROM users WHERE id >= 5');
  const { inTransaction, watched } = restart();
  expect(inTransaction).toBe(true);
  expect(watched[0].stale?.because).toContain('users_age');
  expect(run('SELECT COUNT(*) FROM users').rows?.rows).toEqual([[5]]);
  expect(run('ROLLBACK; SELECT COUNT(*) FROM users').rows?.rows).toEqual([[10]]);
});

test('a new worker has the temporary tables', () => {
  const { run, restart } = open();
  run('CREATE TEMPORARY TABLE notes (n INT); INSERT INTO notes VALUES (7)');
  restart();
  restart();
  expect(run('SELECT n FROM notes').rows?.rows).toEqual([[7]]);
});

test('nothing in the payload can end its element', () => {
  const page = embed('<!-- payload -->', new Uint8Array(1), { sql: "</script><!-- $& $'", examples: [] });
  expect(page.match(/</g)).toHaveLength(2);
  expect(JSON.parse(page.replace(/<[^>]*>/g, '')).sql).toBe("</script><!-- $& $'");
});

test('a database too large to embed is refused, and the error suggests alternatives', () => {
  expect(() => embed('', new Uint8Array(MAX_DATABASE_SIZE + 1), { examples: [] })).toThrow(/too large[^]*Open button/);
});

test('JSON and arrays are typed and shown as their SQL text', () => {
  const { rows } = open().run("SELECT ?::JSONB, ?::INT[], ?::INTERVAL, JSONB 'null'", {
    values: ['[1.50]', '{1,NULL}', '90'],
  });
  expect(rows?.rows).toEqual([['[1.50]', '{1,NULL}', '00:01:30', 'null']]);
});
