// The program that processes.test.ts runs as a second process or worker thread, to hold the lock or to be killed.

import { writeSync } from 'node:fs';
import { parentPort } from 'node:worker_threads';
import { Database, SqlError } from '../../../engine/node.js';

const [task, path, durability] = process.argv.slice(2);

function report(line: string | number): void {
  if (parentPort) return parentPort.postMessage(line);
  for (;;) {
    try {
      return void writeSync(1, `${line}\n`);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
    }
  }
}

function hold(): void {
  try {
    new Database(path);
    report('open');
  } catch (error) {
    report(error instanceof SqlError ? error.sqlState : String(error));
  }
  if (parentPort) parentPort.on('message', () => {});
  else process.stdin.resume();
}

/** Reports each commit once it has returned. The memos are long enough to bring a checkpoint every few commits. */
function transfer(): never {
  const db = new Database(path, { durability: durability as 'full' | 'normal' });
  const record = db.prepare('INSERT INTO transfers VALUES (DEFAULT)');
  const book = db.prepare('UPDATE accounts SET balance = balance + ?, memo = ? WHERE id = ?');
  const next = db.transaction(() => {
    const id = Number(record.run().lastInsertRowid);
    book.run(id, '', 0);
    book.run(-id, 'memo '.repeat((id % 7) * 8000), 1 + (id % 2));
    return id;
  });
  for (;;) report(next());
}

if (task === 'hold') hold();
else transfer();
