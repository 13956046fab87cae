// The CHECKPOINT statement, and `db.checkpoint()`.

import { OWNER } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import type { Executor } from '../execution/executor.js';

/** Writes the committed state to the file. An open transaction stays open, and its changes are not part of it. */
export function checkpoint({ session }: Executor): void {
  if (session.user !== OWNER) {
    fail(SqlState.NOT_DATABASE_OWNER, `Only the owner can checkpoint the database, not user ${session.user}`);
  }
  session.instance.file?.checkpoint();
}
