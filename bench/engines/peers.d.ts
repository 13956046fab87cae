// The parts of the peers' APIs that the adapters use. The peers are installed only when the benchmarks first run, and
// these declarations let the type checker work without them.

declare module 'better-sqlite3' {
  interface Statement {
    get(...parameters: unknown[]): Record<string, unknown> | undefined;
    all(...parameters: unknown[]): Record<string, unknown>[];
    run(...parameters: unknown[]): unknown;
  }

  export default class Database {
    constructor(source: string | Buffer);
    exec(sql: string): this;
    prepare(sql: string): Statement;
    pragma(text: string, options?: { simple: boolean }): unknown;
    transaction<Args extends unknown[]>(work: (...args: Args) => void): (...args: Args) => void;
    function(name: string, options: { deterministic: boolean }, body: (value: number) => number): this;
    serialize(): Buffer;
    close(): this;
  }
}

declare module '@duckdb/node-api' {
  interface DuckDBResultReader {
    getRowObjectsJS(): Record<string, unknown>[];
  }

  export interface DuckDBPreparedStatement {
    bind(parameters: unknown[]): void;
    run(): Promise<unknown>;
    runAndReadAll(): Promise<DuckDBResultReader>;
  }

  export interface DuckDBAppender {
    appendNull(): void;
    appendInteger(value: number): void;
    appendBigInt(value: bigint): void;
    appendDouble(value: number): void;
    appendVarchar(value: string): void;
    endRow(): void;
    closeSync(): void;
  }

  interface DuckDBConnection {
    run(sql: string): Promise<unknown>;
    runAndReadAll(sql: string): Promise<DuckDBResultReader>;
    prepare(sql: string): Promise<DuckDBPreparedStatement>;
    createAppender(table: string): Promise<DuckDBAppender>;
    closeSync(): void;
  }

  export class DuckDBInstance {
    static create(path: string, options: Record<string, string>): Promise<DuckDBInstance>;
    connect(): Promise<DuckDBConnection>;
    closeSync(): void;
  }
}

declare module '@electric-sql/pglite' {
  export const types: { TIMESTAMP: number };

  export class PGlite {
    static create(options?: { parsers: Record<number, (text: string) => unknown> }): Promise<PGlite>;
    exec(sql: string): Promise<unknown>;
    query(sql: string, parameters?: unknown[], options?: { blob: Blob }): Promise<{ rows: Record<string, unknown>[] }>;
    close(): Promise<void>;
  }
}

declare module 'sql.js' {
  export interface Statement {
    bind(parameters: unknown[]): boolean;
    step(): boolean;
    getAsObject(parameters?: unknown[]): Record<string, unknown>;
    run(parameters: unknown[]): void;
    free(): boolean;
  }

  interface Database {
    run(sql: string): Database;
    prepare(sql: string): Statement;
    create_function(name: string, body: (value: number) => unknown): Database;
    close(): void;
  }

  export default function initSqlJs(): Promise<{ Database: new () => Database }>;
}

declare module 'alasql' {
  const alasql: {
    (sql: string): Record<string, unknown>[];
    Database: new () => { databaseid: string; exec(sql: string): unknown };
    compile(sql: string, databaseId: string): (parameters: unknown[]) => Record<string, unknown>[];
    fn: Record<string, (value: number) => unknown>;
  };
  export default alasql;
}
