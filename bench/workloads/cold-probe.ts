// The program that the cold workload launches. It imports the engine that its argument names, runs the script on its
// standard input, and prints the time taken, with each query's rows and each write's number of changes.
import { readFileSync } from 'node:fs';
import type { Script } from '../data/theatre.js';
import type { Row } from '../engines/engine.js';

const specifier = process.argv[2];
const { schema, statements }: Script = JSON.parse(readFileSync(0, 'utf8'));
const rows: Row[] = [];

const start = performance.now();
const { default: Database } = await import(specifier);
const db = new Database(':memory:');
if (specifier === 'better-sqlite3') db.pragma('case_sensitive_like = ON');
for (const sql of schema) db.exec(sql);
for (const { sql, parameters } of statements) {
  const statement = db.prepare(sql);
  if (sql.startsWith('SELECT')) rows.push(...statement.all(parameters));
  else rows.push({ changes: statement.run(parameters).changes });
}
const time = performance.now() - start;
process.stdout.write(JSON.stringify({ rows, time }));
