// The CHECKPOINT statement, and `db.checkpoint()`.

import type { Executor } from '../execution/executor.js';

/** Writes the committed state to the file. An open transaction stays open, and its changes are not part of it. */
export function checkpoint({ session }: Executor): void {
  session.requireOwner('checkpoint the database');
  session.instance.file?.checkpoint();
}
