// The program that processes.test.ts runs as a second process or worker thread, to hold the lock, to hold a read mark
// or to be killed.

import { writeSync } from 'node:fs';
import { parentPort } from 'node:worker_threads';
import { Database, SqlError } from '../../../engine/node.js';

const [task, path, durability, cacheSize] = process.argv.slice(2);

/** Keeps the garbage collector from closing a database. */
const held: Database[] = [];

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
    held.push(new Database(path, { readonly: task === 'read' }));
    report('open');
  } catch (error) {
    report(error instanceof SqlError ? error.sqlState : String(error));
  }
  if (parentPort) parentPort.on('message', () => {});
  else process.stdin.resume();
}

/**
 * Reports each commit once it has returned. The memos are long enough to bring a checkpoint every few commits.
 * Now and then VACUUM moves the blocks.
 */
function transfer(): never {
  const db = new Database(path, { durability: durability as 'full' | 'normal', cacheSize: Number(cacheSize) });
  const record = db.prepare('INSERT INTO transfers VALUES (DEFAULT)');
  const book = db.prepare('UPDATE accounts SET balance = balance + ?, memo = ? WHERE id = ?');
  const next = db.transaction(() => {
    const id = Number(record.run().lastInsertRowid);
    book.run(id, '', 0);
    book.run(-id, 'memo '.repeat((id % 7) * 8000), 1 + (id % 2));
    return id;
  });
  for (;;) {
    const id = next();
    report(id);
    if (id % 16 === 0) db.exec('VACUUM');
  }
}

if (task === 'transfer') transfer();
else hold();
