// The SQLite database that is being imported, from a file or from a dump. It is read in one transaction, so that every
// pass sees the same rows, and its values arrive exactly as they are stored, whichever reader is used.
import { realpathSync } from 'node:fs';
import { quoteName } from '../../../engine/node.js';
import { SqliteImportError } from '../error.js';
import { fold, quoteString } from '../tokens.js';
import { withKnownCollations } from './collations.js';
import { DEFINITIONS, loadDump } from './dump.js';
import { hasHotJournal, unfinishedTransaction } from './image.js';
import { messageOf, type Connection, type Reader, type SqliteValue } from './readers.js';
import { checkLog } from './wal.js';

/** A row of `sqlite_schema`. */
export interface Definition {
  readonly type: string;
  readonly name: string;
  readonly sql: string;
}

/** SQLite could not run a query, though the database is sound. A function of the application's is the usual cause. */
export class QueryError extends SqliteImportError {
  constructor(
    name: string,
    readonly reason: string,
  ) {
    super(`SQLite cannot read ${name}: ${reason}.`);
  }
}

/** The findings of `PRAGMA quick_check` that don't put any row in doubt. */
const HARMLESS_FINDING = /^ok$|^\*\*\* in database|value in |CHECK constraint|never used|freelist|fts\d|rtree/i;

export class Source {
  /** The tables, indexes, views and triggers, in the order of their creation. */
  readonly definitions: readonly Definition[];
  /** What the user should know about the reading itself. */
  readonly warnings: string[] = [];
  private readonly decoder: InstanceType<typeof TextDecoder>;
  /** Set once a collation has been replaced, after which SQLite takes the keys to be out of order. */
  private isReordered = false;

  static ofFile(reader: Reader, path: string): Source {
    // The log and the journal are beside the file itself, not beside a link to it.
    const realPath = realpathSync(path);
    let connection: Connection | undefined;
    try {
      checkLog(realPath);
      connection = reader(realPath);
      connection.exec('PRAGMA ignore_check_constraints = ON; BEGIN');
      const source = new Source(connection, path, 'sqlite_master');
      source.replaceUnknownCollations();
      source.checkIntegrity();
      return source;
    } catch (error) {
      connection?.close();
      if (hasHotJournal(realPath)) throw unfinishedTransaction(path);
      throw explain(error, path);
    }
  }

  static ofDump(reader: Reader, texts: Iterable<string>, name: string): Source {
    const connection = reader();
    try {
      const warnings = loadDump(connection, texts, name);
      const source = new Source(connection, name, 'sqlite_master', DEFINITIONS);
      source.warnings.push(...warnings);
      return source;
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  /** A definition in a later one of the `catalogs` replaces one of the same name in an earlier one. */
  private constructor(
    private readonly connection: Connection,
    readonly name: string,
    ...catalogs: string[]
  ) {
    const definitions = new Map<string, Definition>();
    for (const catalog of catalogs) {
      const rows = this.all(`SELECT type, name, sql FROM ${catalog} WHERE sql IS NOT NULL ORDER BY rowid`);
      for (const [type, name, sql] of rows as string[][]) definitions.set(`${type} ${fold(name)}`, { type, name, sql });
    }
    this.definitions = [...definitions.values()];
    const [[encoding]] = this.all('PRAGMA encoding');
    this.decoder = new TextDecoder(encoding as string, { fatal: true, ignoreBOM: true });
  }

  /** Runs a query about the schema. */
  all(sql: string): SqliteValue[][] {
    return [...this.query(sql)];
  }

  /** Streams some columns of a table or view. */
  rows(relation: string, columns: readonly string[]): Iterable<SqliteValue[]> {
    return this.exactRows(`main.${quoteName(relation)} AS t NOT INDEXED`, columns);
  }

  /** Streams the result of a query that has `width` columns. */
  rowsOfQuery(query: string, width: number): Iterable<SqliteValue[]> {
    const columns = Array.from({ length: width }, (_, at) => `c${at}`);
    const named = `WITH bowler_query (${columns.join(', ')}) AS (${query}) SELECT * FROM bowler_query`;
    return this.exactRows(`(${named}) AS t`, columns);
  }

  close(): void {
    this.connection.close();
  }

  /**
   * `from` names its table `t`. Text is fetched as hexadecimal bytes and decoded here, because the readers variously cut it
   * at a NUL, drop its byte-order mark, or replace bytes that they can't decode. Such bytes come back as a blob.
   */
  private *exactRows(from: string, columns: readonly string[]): Generator<SqliteValue[]> {
    const items = columns.map((column, at) => {
      const value = `t.${quoteName(column)}`;
      return `CASE typeof(${value}) WHEN 'text' THEN hex(${value}) ELSE ${value} END AS c${at}`;
    });
    for (const row of this.query(`SELECT ${items.join(', ')} FROM ${from}`)) {
      for (let at = 0; at < row.length; at++) {
        const value = row[at];
        if (typeof value === 'string') row[at] = this.decode(Buffer.from(value, 'hex'));
      }
      yield row;
    }
  }

  private decode(bytes: Buffer): string | Buffer {
    try {
      return this.decoder.decode(bytes);
    } catch {
      return bytes;
    }
  }

  private *query(sql: string): Generator<SqliteValue[]> {
    try {
      yield* this.connection.rows(sql);
    } catch (error) {
      throw explain(error, this.name);
    }
  }

  private replaceUnknownCollations(): void {
    if (!this.connection.isCopy) return;
    for (const { type, name, sql } of this.definitions) {
      const readable = withKnownCollations(sql);
      if (readable === sql) continue;
      this.connection.exec(`
        PRAGMA writable_schema = ON;
        UPDATE sqlite_master SET sql = ${quoteString(readable)} WHERE type = ${quoteString(type)} AND name = ${quoteString(name)};
        PRAGMA writable_schema = RESET;`);
      this.isReordered = true;
    }
  }

  /** A scan of a damaged table can skip rows without any error, so the file's structure is checked first. */
  private checkIntegrity(): void {
    if (this.quickCheck('1000000') === undefined) return;
    // A check needs every function, collation and module that its tables name, so the others are checked one by one.
    for (const { type, name, sql } of this.definitions) {
      if (type !== 'table' || /^CREATE\s+VIRTUAL\b/i.test(sql)) continue;
      const obstacle = this.quickCheck(quoteString(name));
      if (obstacle === undefined) continue;
      const remedy = /collation/.test(obstacle) ? 'Import with --reader sql.js, which can' : 'Compare its row count';
      this.warnings.push(`SQLite cannot check the table ${name} for damage here (${obstacle}). ${remedy}.`);
    }
  }

  /** Throws if there is damage. Returns the reason if the check cannot run. `scope` is a table, or a limit of findings. */
  private quickCheck(scope: string): string | undefined {
    let findings: string[];
    try {
      findings = this.all(`PRAGMA main.quick_check(${scope})`).flatMap(([text]) => (text as string).split('\n'));
    } catch (error) {
      if (error instanceof QueryError) return error.reason;
      throw error;
    }
    const isHarmless = (text: string) => HARMLESS_FINDING.test(text) || (this.isReordered && /KEY order/.test(text));
    const damage = findings.find((finding) => !isHarmless(finding));
    if (damage) throw damaged(this.name, damage);
    return undefined;
  }
}

function explain(error: unknown, name: string): unknown {
  if (error instanceof SqliteImportError || (error as NodeJS.ErrnoException).syscall) return error;
  const reason = messageOf(error);
  if (/^(database disk image is malformed|malformed database schema|file is not a database)/.test(reason))
    return damaged(name, reason);
  const failure = `SQLite cannot read ${name}: ${reason}.`;
  if (/^database is locked/.test(reason))
    return new SqliteImportError(`${failure} Stop the program that writes to it.`);
  if (/^(unable to open|attempt to write)/.test(reason)) {
    return new SqliteImportError(`${failure} If its folder is read-only, import a copy, with any -wal file beside it.`);
  }
  if (/^(disk I\/O error|out of memory)/.test(reason)) return new SqliteImportError(failure);
  return new QueryError(name, reason);
}

function damaged(name: string, reason: string): SqliteImportError {
  return new SqliteImportError(
    `${name} is damaged or encrypted (${reason}). SQLite may be able to save some of it: sqlite3 ${name} .recover > saved.sql`,
  );
}
