// Runs a SQL script that has its expected answers written in it (a golden-file test), for scripts.test.ts and the
// examples in the docs. A script is a conversation with the database:
//
//   # A comment.
//   > SELECT name, team
//     FROM users            a line that starts with a blank continues the statement
//   Ada | 2                 one line for each row, or `no rows`
//   > DELETE FROM users
//   1 row changed           INSERT, UPDATE, DELETE and MERGE; other statements answer nothing
//   > SELECT 1 / 0
//   error 22012
//
// NULL is `NULL`, bytes are `X'00FF'`, and a string is in quotes only where it could be misread without them.
import { SqlError, type Database } from '../../engine/node.js';

const WRITE = /^(INSERT|UPDATE|DELETE|MERGE)\b/i;
const MISLEADING = /^$|^[\s#>']|\s$|\p{Cc}| \| |^NULL$/u;

function cell(value: unknown): string {
  if (value === null) return 'NULL';
  if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString('hex').toUpperCase()}'`;
  if (typeof value === 'object') return JSON.stringify(value);
  if (typeof value !== 'string') return Object.is(value, -0) ? '-0' : String(value);
  return MISLEADING.test(value) ? `'${value.replace(/\p{Cc}/gu, (c) => JSON.stringify(c).slice(1, -1))}'` : value;
}

function answer(db: Database, sql: string): string[] {
  try {
    const statement = db.prepare(sql);
    if (statement.reader) {
      const rows = statement.raw<unknown[]>().all();
      return rows.length === 0 ? ['no rows'] : rows.map((row) => row.map(cell).join(' | '));
    }
    const { changes } = statement.run();
    return WRITE.test(sql) ? [`${changes} ${changes === 1 ? 'row' : 'rows'} changed`] : [];
  } catch (error) {
    if (error instanceof SqlError) return [`error ${error.sqlState}`];
    throw new Error(`${sql}\n${String(error)}`, { cause: error });
  }
}

/** Returns the script with the answers that the database gives in place of those written in it. */
export function converse(db: Database, script: string): string {
  const lines = script.split('\n');
  const transcript: string[] = [];
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at]!;
    if (line === '' || line.startsWith('#')) transcript.push(line);
    else if (line.startsWith('> ')) {
      let statement = line;
      while (/^[ \t]/.test(lines[at + 1] ?? '')) statement += `\n${lines[++at]}`;
      transcript.push(statement, ...answer(db, statement.slice(2)));
    }
  }
  return transcript.join('\n');
}
