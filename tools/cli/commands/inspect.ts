// `bowler inspect`: runs the `-f` scripts, then opens or writes an inspector page that holds a copy of the database.
// With neither a file nor a script, the page shows the example database.
import { statSync } from 'node:fs';
import { openInspector } from '../../inspector/command.js';
import type { Invocation } from '../arguments.js';
import { UsageError } from '../errors.js';
import { scriptsOf } from '../script.js';
import { forReading, withSession } from '../with-session.js';

export async function inspectCommand(call: Invocation): Promise<void> {
  const [path] = call.operands;
  const scripts = scriptsOf(call, ['file']);
  const options = { sql: call.values('command').reduce(appendStatement, '') || undefined, out: call.value('out') };
  if (path === undefined && scripts.length === 0) return openInspector(undefined, options);
  await withSession(forReading(path, scripts), scripts, ({ db }) => {
    if (path && options.out && isSameFile(path, options.out)) throw new UsageError('--out names the database itself.');
    return openInspector(db, options);
  });
}

function appendStatement(script: string, sql: string): string {
  if (script === '') return sql;
  // A comment at the end of the line would swallow the semicolon.
  return `${script}${/--.*$/.test(script) ? '\n' : ''};\n${sql}`;
}

function isSameFile(...paths: [string, string]): boolean {
  const [a, b] = paths.map((path) => statSync(path, { throwIfNoEntry: false, bigint: true }));
  return !!a && a.ino === b?.ino && a.dev === b.dev;
}
