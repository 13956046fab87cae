import { dump } from '../../dump/index.js';
import { choice, type Call } from '../arguments.js';
import { stdout, warn } from '../output.js';
import type { Session } from '../session.js';
import { forReading, withSession } from '../with-session.js';

type Dialect = 'bowler' | 'postgres';

export async function dumpCommand(call: Call): Promise<void> {
  const dialect = dialectOf(call.value('dialect'));
  await withSession(forReading(call.operands[0]), [], (session) => printDump(session, dialect));
}

export function dialectOf(name = 'bowler'): Dialect {
  return choice<Dialect>('The dialect', name === 'postgresql' ? 'postgres' : name, ['bowler', 'postgres']);
}

export function printDump(session: Session, dialect: Dialect): void {
  for (const text of dump(session.db, { dialect, warn })) {
    session.checkInterrupt();
    stdout.write(text);
    if (stdout.isClosed) return;
  }
}
