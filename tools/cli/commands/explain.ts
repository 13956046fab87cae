// `bowler explain`: runs the `-f` scripts, then goes through the `-c` statements. It runs those that set up tables and
// rows on a copy of the database, and prints the plans of the others. ../explain.ts formats the plans.
import { hasPlan, onlyReads } from '../../inspector/worker/statements.js';
import type { Invocation } from '../arguments.js';
import { UsageError } from '../errors.js';
import { withLocation } from '../excerpt.js';
import { formatExplanation } from '../explain.js';
import { stdout } from '../output.js';
import { itemsOf, scriptsOf, type ScriptItem } from '../script.js';
import { Session } from '../session.js';
import { forReading, withSession } from '../with-session.js';

export async function explainCommand(call: Invocation): Promise<void> {
  const statements = call.values('command').flatMap((sql) => [...itemsOf([sql])]);
  if (statements.length === 0) throw new UsageError('bowler explain needs a statement: -c SQL.');
  const scripts = scriptsOf(call, ['file']);
  const [analyze, code, json] = ['analyze', 'code', 'json'].map((name) => call.has(name));
  const setUp = setUpStatements(statements);

  await withSession(forReading(call.operands[0], scripts), scripts, async (opened) => {
    // `--analyze` executes the statement, which may be a write. A fork of a read-only database is writable.
    const needsCopy = opened.isReadonly || (opened.path !== undefined && setUp.size > 0);
    const session = new Session({ path: undefined, quiet: true }, needsCopy ? opened.db.fork() : opened.db);
    let separator = '';
    for (const statement of statements) {
      if (setUp.has(statement)) {
        await session.runItem(statement);
        continue;
      }
      try {
        const text = formatExplanation(session.db, statement.text, { analyze, code, json, color: stdout.hasColor });
        stdout.line(separator + text);
        stdout.flush();
        separator = '\n';
      } catch (error) {
        throw withLocation(error, statement, undefined);
      }
    }
  });
}

/**
 * Returns the statements to run and not explain. If one has no plan, as CREATE TABLE has none, the statements are a
 * script, and only its queries and its last statement are explained. Otherwise all are.
 */
function setUpStatements(statements: readonly ScriptItem[]): Set<ScriptItem> {
  const earlier = statements.slice(0, -1);
  if (earlier.every(({ text }) => hasPlan(text))) return new Set();
  const isQuery = (sql: string) => hasPlan(sql) && (onlyReads(sql) || /^SELECT\b/i.test(sql));
  return new Set(earlier.filter(({ text }) => !isQuery(text)));
}
