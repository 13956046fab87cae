// Writes databases with the real `sqlite3` command, imports them with the built `bowler`, and opens the result.
import { execFileSync } from 'node:child_process';
import { expect, onTestFinished } from 'vitest';
import { Database } from '../../engine/node.js';
import { workspace } from './cli-support.js';

/** Runs a script on old.sqlite in a new folder. */
export function sqliteWorkspace(script: string) {
  const space = workspace();
  const sqlite = (input: string, file = 'old.sqlite') =>
    execFileSync('sqlite3', ['-bail', file], { cwd: space.folder, input, encoding: 'utf8', maxBuffer: 2 ** 28 });
  sqlite(script);

  /** Opens a database that an import wrote. */
  function open(file = 'app.db') {
    const db = new Database(space.path(file), { fileMustExist: true });
    onTestFinished(() => void db.close());
    expect(db.check()).toEqual([]);
    const rows = (sql: string) => db.prepare<unknown[]>(sql).raw().all();
    return {
      db,
      rows,
      types: (table: string) =>
        db
          .prepare(`SELECT * FROM ${table}`)
          .columns()
          .map(({ type }) => type),
      /** Returns the code of the error that a statement fails with, or `ok`. */
      outcome(sql: string) {
        try {
          db.exec(sql);
          return 'ok';
        } catch (error) {
          return (error as { sqlState: string }).sqlState;
        }
      },
    };
  }

  /** Imports a file, which must succeed, and opens the result. */
  function load(source = 'old.sqlite', target = 'app.db') {
    const { status, stdout, stderr } = space.bowler('import', target, source);
    expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: '' });
    const lines = stderr.trimEnd().split('\n');
    return {
      ...open(target),
      summary: lines.at(-1),
      warnings: lines.slice(0, -1).map((it) => it.replace('Warning: ', '')),
    };
  }
  return { ...space, sqlite, open, load };
}

export const imported = (script: string) => sqliteWorkspace(script).load();

/** Expects exactly one warning for each pattern, in order. */
export function expectWarnings(warnings: string[], ...patterns: RegExp[]): void {
  expect(warnings).toEqual(patterns.map((pattern) => expect.stringMatching(pattern)));
}
