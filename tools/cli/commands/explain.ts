// `bowler explain`: runs the `-f` scripts, then prints the plan of each `-c` statement. ../explain.ts formats the
// plans.
import type { Invocation } from '../arguments.js';
import { UsageError } from '../errors.js';
import { withLocation } from '../excerpt.js';
import { formatExplanation } from '../explain.js';
import { stdout } from '../output.js';
import { itemsOf, scriptsOf } from '../script.js';
import { forReading, withSession } from '../with-session.js';

export async function explainCommand(call: Invocation): Promise<void> {
  const statements = call.values('command').flatMap((sql) => [...itemsOf([sql])]);
  if (statements.length === 0) throw new UsageError('bowler explain needs a statement: -c SQL.');
  const scripts = scriptsOf(call, ['file']);
  const [analyze, code, json] = ['analyze', 'code', 'json'].map((name) => call.has(name));

  await withSession(forReading(call.operands[0], scripts), scripts, (session) => {
    // `--analyze` executes the statement, which may be a write. A fork of a read-only database is writable.
    const db = session.options.readonly ? session.db.fork() : session.db;
    for (const [at, statement] of statements.entries()) {
      try {
        const text = formatExplanation(db, statement.text, { analyze, code, json, color: stdout.hasColor });
        stdout.line(at > 0 ? `\n${text}` : text);
        stdout.flush();
      } catch (error) {
        throw withLocation(error, statement, undefined);
      }
    }
  });
}
