// The entry point for dumps: takes a snapshot of a database and streams the SQL that rebuilds it, for Bowler or for
// PostgreSQL. Temporary tables are left out.
import type { Database } from '../../engine/index.js';
import { dumpBowler } from './bowler.js';
import { dumpPostgres } from './postgres/index.js';
import { describeObject, type DumpSource, type Line } from './source.js';

export interface DumpOptions {
  /** The default is `bowler`. */
  readonly dialect?: 'bowler' | 'postgres';
  /** Called with a message for everything that the dump leaves out or changes. */
  readonly warn?: (message: string) => void;
}

const CHUNK_LENGTH = 1 << 16;
const WRITERS = { bowler: dumpBowler, postgres: dumpPostgres };

/** Returns the SQL that rebuilds the database, in chunks whose size depends on neither a table's nor a value's. */
export function dump(db: Database, { dialect = 'bowler', warn = () => {} }: DumpOptions = {}): Iterable<string> {
  if (!Object.hasOwn(WRITERS, dialect)) throw new RangeError(`The dialect can be bowler or postgres, not ${dialect}`);
  return chunksOf(db, WRITERS[dialect], warn);
}

function* chunksOf(
  db: Database,
  write: (source: DumpSource) => Iterable<Line>,
  warn: DumpSource['warn'],
): Generator<string> {
  // A transaction is a snapshot already, and a fork would lack its changes.
  const snapshot = db.inTransaction ? db : db.fork();
  try {
    const all = snapshot.schema().objects;
    const temporary = new Set(all.filter((it) => it.kind === 'table' && it.temporary).map(({ id }) => id));
    const objects = all.filter(({ id, table }) => !temporary.has(table?.id ?? id));
    for (const object of objects) {
      if (object.kind !== 'table' || !object.text) continue;
      const file =
        object.text.source === null ? '' : `, with the rows of ${object.text.source} but no link to that file`;
      warn(`Wrote text ${describeObject(object)} as an ordinary table${file}`);
    }
    let chunk = '';
    for (const piece of piecesOf(write({ db: snapshot, objects, warn }))) {
      chunk += piece;
      if (chunk.length < CHUNK_LENGTH) continue;
      yield chunk;
      chunk = '';
    }
    if (chunk !== '') yield chunk;
  } finally {
    if (snapshot !== db) snapshot.close();
  }
}

function* piecesOf(lines: Iterable<Line>): Generator<string> {
  for (const line of lines) {
    if (typeof line === 'string') {
      yield `${line}\n`;
    } else {
      yield* line;
      yield '\n';
    }
  }
}
