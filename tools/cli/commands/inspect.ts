import { statSync } from 'node:fs';
import { inspectCommand } from '../../inspector/command.js';
import type { Call } from '../arguments.js';
import { UsageError } from '../errors.js';
import { scriptsOf } from '../script.js';
import { forReading, withSession } from '../with-session.js';

export async function inspect(call: Call): Promise<void> {
  const [path] = call.operands;
  const scripts = scriptsOf(call, ['file']);
  const options = { sql: call.values('command').reduce(followedBy, '') || undefined, out: call.value('out') };
  if (path === undefined && scripts.length === 0) return inspectCommand(undefined, options);
  await withSession(forReading(path, scripts), scripts, ({ db }) => {
    if (path && options.out && isSameFile(path, options.out)) throw new UsageError('--out names the database itself.');
    return inspectCommand(db, options);
  });
}

function followedBy(script: string, sql: string): string {
  if (script === '') return sql;
  // A comment at the end of the line would swallow the semicolon.
  return `${script}${/--.*$/.test(script) ? '\n' : ''};\n${sql}`;
}

function isSameFile(...paths: [string, string]): boolean {
  const [a, b] = paths.map((path) => statSync(path, { throwIfNoEntry: false, bigint: true }));
  return !!a && a.ino === b?.ino && a.dev === b.dev;
}
