// `bowler dump`: opens a database file read-only and prints the SQL that rebuilds it.
import type { Invocation } from '../arguments.js';
import { dialectOf, printDump } from '../print-dump.js';
import { forReading, withSession } from '../with-session.js';

export async function dumpCommand(call: Invocation): Promise<void> {
  const dialect = dialectOf(call.value('dialect'));
  await withSession(forReading(call.operands[0]), [], (session) => printDump(session, dialect));
}
