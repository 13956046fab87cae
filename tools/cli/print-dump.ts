// Prints a database as SQL on standard output, for `bowler dump` and `.dump`.
import { dump } from '../dump/index.js';
import { choice } from './arguments.js';
import { stdout, warn } from './output.js';
import type { SessionContext } from './session-context.js';

type Dialect = 'bowler' | 'postgres';

export function dialectOf(name = 'bowler'): Dialect {
  return choice<Dialect>('The dialect', name === 'postgresql' ? 'postgres' : name, ['bowler', 'postgres']);
}

export function printDump(session: SessionContext, dialect: Dialect): void {
  for (const text of dump(session.db, { dialect, warn })) {
    session.checkInterrupt();
    stdout.write(text);
    if (stdout.isClosed) return;
  }
}
