import type { Call } from '../arguments.js';
import { UsageError } from '../errors.js';
import { placed } from '../excerpt.js';
import { explainCommand } from '../explain.js';
import { stdout } from '../output.js';
import { piecesOf, scriptsOf } from '../script.js';
import { forReading, withSession } from '../with-session.js';

export async function explain(call: Call): Promise<void> {
  const statements = call.values('command').flatMap((sql) => [...piecesOf([sql])]);
  if (statements.length === 0) throw new UsageError('bowler explain needs a statement: -c SQL.');
  const scripts = scriptsOf(call, ['file']);
  const [analyze, code, json] = ['analyze', 'code', 'json'].map((name) => call.has(name));

  await withSession(forReading(call.operands[0], scripts), scripts, (session) => {
    // A copy can be written to, which analyzing a write has to do.
    const db = session.options.readonly ? session.db.fork() : session.db;
    for (const [at, statement] of statements.entries()) {
      try {
        stdout.line(
          `${at > 0 ? '\n' : ''}${explainCommand(db, statement.text, { analyze, code, json, color: stdout.hasColor })}`,
        );
        stdout.flush();
      } catch (error) {
        throw placed(error, statement, undefined);
      }
    }
  });
}
