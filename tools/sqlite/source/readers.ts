// Finds a real SQLite with which to read, and hides the differences between the three that will do. None is a dependency
// of Bowler: each is looked for beside Bowler and then from the current folder, only when an import needs it.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { SqliteImportError } from '../error.js';
import { readImage } from './image.js';

/** A value in one of SQLite's five storage classes. An INTEGER is always a bigint, and a REAL a number. */
export type SqliteValue = null | bigint | number | string | Uint8Array;

export interface Connection {
  /** Whether this is a private copy of the database, which may be changed. */
  readonly isCopy: boolean;
  exec(sql: string): void;
  /** Streams a query's rows. Its columns must have distinct names that are not numbers. */
  rows(sql: string): Iterable<SqliteValue[]>;
  close(): void;
}

/** Opens a file without changing it or, given no path, makes an empty temporary database. */
export type Reader = (path?: string) => Connection;

/** In order of preference. The first two stream from the disk, whereas sql.js holds the database in memory. */
export const READER_NAMES = ['node:sqlite', 'better-sqlite3', 'sql.js'] as const;
export type ReaderName = (typeof READER_NAMES)[number];

interface NodeSqlite {
  DatabaseSync: new (
    path: string,
    options: object,
  ) => {
    exec(sql: string): void;
    prepare(sql: string): { setReadBigInts(on: boolean): void; iterate(): Iterable<Record<string, SqliteValue>> };
    close(): void;
  };
  StatementSync: { prototype: object };
}

type BetterSqlite = new (
  path: string,
  options?: object,
) => {
  exec(sql: string): void;
  prepare(sql: string): { safeIntegers(): { raw(): { iterate(): Iterable<SqliteValue[]> } } };
  close(): void;
};

type InitSqlJs = (options: object) => Promise<{
  Database: new (bytes?: Uint8Array) => {
    run(sql: string): void;
    prepare(sql: string): { step(): boolean; get(parameters: null, options: object): SqliteValue[]; free(): void };
    close(): void;
  };
}>;

/** Each adapter takes a package's exports, and throws if the package can't be used. */
const ADAPTERS: Record<ReaderName, (exports: never) => Reader | Promise<Reader>> = {
  'node:sqlite'({ DatabaseSync, StatementSync }: NodeSqlite) {
    if (!('iterate' in StatementSync.prototype)) throw new Error('it cannot stream rows before Node 22.13');
    return (path) => {
      const db = new DatabaseSync(path ?? '', { readOnly: !!path, enableDoubleQuotedStringLiterals: true });
      // Some versions finalize a statement that only its iterator refers to, so each is held while it is read.
      const running = new Set<object>();
      return {
        isCopy: !path,
        exec: (sql) => db.exec(sql),
        *rows(sql) {
          const statement = db.prepare(sql);
          statement.setReadBigInts(true);
          running.add(statement);
          try {
            for (const row of statement.iterate()) yield Object.values(row);
          } finally {
            running.delete(statement);
          }
        },
        close: () => db.close(),
      };
    };
  },

  'better-sqlite3'(Database: BetterSqlite) {
    // The native addon is loaded with the first database, and may be missing or built for another Node.
    new Database(':memory:').close();
    return (path) => {
      const db = new Database(path ?? '', { readonly: !!path });
      return {
        isCopy: !path,
        exec: (sql) => db.exec(sql),
        rows: (sql) => db.prepare(sql).safeIntegers().raw().iterate(),
        close: () => db.close(),
      };
    };
  },

  async 'sql.js'(initialize: InitSqlJs) {
    // Otherwise sql.js replaces some of SQLite's functions, such as floor(), and prints a notice at each call of one.
    const { Database } = await initialize({ useOldExtensionFunctions: false });
    return (path) => {
      const db = new Database(path ? readImage(path) : undefined);
      return {
        isCopy: true,
        exec: (sql) => db.run(sql),
        *rows(sql) {
          const statement = db.prepare(sql);
          try {
            while (statement.step()) yield statement.get(null, { useBigInt: true });
          } finally {
            statement.free();
          }
        },
        close: () => db.close(),
      };
    };
  },
};

/** Returns the message of a reader's error. better-sqlite3 is built to refuse the old habit of strings in double quotes. */
export function messageOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message.replace(/ - should this be a string literal.*/, '. If that is a string, try --reader sql.js');
}

/** Returns the reader that is asked for, or else the best that is installed. */
export async function loadReader(wanted?: ReaderName): Promise<Reader> {
  const problems: string[] = [];
  for (const name of wanted ? [wanted] : READER_NAMES) {
    try {
      const exports = requireIfInstalled(name);
      if (exports) return await ADAPTERS[name](exports as never);
    } catch (error) {
      problems.push(`${name} is there, but cannot be used: ${(error as Error).message.split('\n')[0]}`);
    }
  }
  const remedy =
    wanted === 'node:sqlite'
      ? 'node:sqlite needs Node 22.13 or later.'
      : `Reading SQLite's files needs a SQLite. Install one in this folder with: npm install ${wanted ?? 'sql.js'}`;
  const others = wanted ? [] : ['better-sqlite3 will do too, and Node 22.13 or later needs neither.'];
  throw new SqliteImportError([remedy, ...others, ...problems].join('\n'));
}

function requireIfInstalled(name: string): unknown {
  for (const origin of [import.meta.url, join(process.cwd(), 'index.js')]) {
    const require = createRequire(origin);
    try {
      require.resolve(name);
    } catch {
      continue;
    }
    return withoutWarnings(() => require(name));
  }
  return undefined;
}

/** Node warns that node:sqlite is experimental, which would read as a warning about the user's data. */
function withoutWarnings(load: () => unknown): unknown {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return load();
  } finally {
    process.emitWarning = emitWarning;
  }
}
