// Helpers for tests of tables that don't fit the cache: databases in scratch files, and an in-memory twin to compare with.

import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { Database, SqlError, type DatabaseOptions } from '../../../engine/node.js';
import { value } from '../support.js';

/** Room for a few blocks: a page of strings takes 16 KB, and a vector of 4,096 numbers up to 32 KB. */
export const FEW_BLOCKS = 1 << 17;

/** Returns a path in a folder that is removed when the running test ends. */
export function scratchPath(): string {
  const folder = mkdtempSync(join(tmpdir(), 'bowler-paged-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, 'test.db');
}

/** Opens a file with a small cache. It is closed when the running test ends. */
export function openPaged(options?: DatabaseOptions, path = scratchPath()): Database {
  const db = new Database(path, { cacheSize: FEW_BLOCKS, durability: 'normal', ...options });
  onTestFinished(() => void db.close());
  return db;
}

/** One column of SYS.STORAGE. */
export const storage = (db: Database, name: string): number => Number(value(db, `SELECT ${name} FROM SYS.STORAGE`));

/** Spells a value so that no two are alike, not even strings that differ in a lone surrogate. */
function spell(cell: unknown): string {
  if (cell instanceof Uint8Array) return `X${Buffer.from(cell).toString('hex')}`;
  return typeof cell === 'string' ? JSON.stringify(cell) : String(cell);
}

/** Returns the number of rows and a hash of them. Their order counts only if `isOrdered`. */
export function digestOf(rows: Iterable<unknown>, isOrdered = false): string {
  const lines = Array.from(rows, (row) => (row as unknown[]).map(spell).join());
  const text = (isOrdered ? lines : lines.sort()).join('\n');
  return `${lines.length} rows ${createHash('md5').update(text).digest('hex')}`;
}

/** Runs a statement, and returns the digest of its rows, its number of changes, or its SQLSTATE. */
export function answerOf(db: Database, sql: string): string {
  try {
    const statement = db.prepare(sql);
    if (statement.reader) return digestOf(statement.raw().all(), /ORDER BY [^()]*$/.test(sql));
    return `${statement.run().changes} changes`;
  } catch (error) {
    // Class 58 is for failures of the file, and XX for damage and internal errors.
    if (error instanceof SqlError && !/^(58|XX)/.test(error.sqlState)) return `error ${error.sqlState}`;
    throw new Error(`${sql}\n${String(error)}`, { cause: error });
  }
}

/** The digest of each table. */
export function contentsOf(db: Database): string[] {
  const tables = db.schema().objects.filter(({ kind }) => kind === 'table');
  return tables.map(({ sqlName }) => `${sqlName}: ${answerOf(db, `SELECT * FROM ${sqlName}`)}`).sort();
}

/** A database in a file with a small cache, and one in memory. They get the same statements, and must answer alike. */
export class Twins {
  readonly path = scratchPath();
  readonly memory = new Database();
  paged: Database;
  private readonly options: DatabaseOptions | undefined;

  constructor(options?: DatabaseOptions) {
    this.options = options;
    this.paged = openPaged(options, this.path);
  }

  /** Runs a statement that may fail, and returns its answer. */
  attempt(sql: string): string {
    const answer = answerOf(this.memory, sql);
    expect(answerOf(this.paged, sql), sql).toBe(answer);
    return answer;
  }

  /** Runs statements that must succeed. */
  run(...statements: string[]): this {
    for (const sql of statements) expect(this.attempt(sql), sql).not.toMatch(/^error/);
    return this;
  }

  /** Compares all rows, and checks the integrity of the one with a file. */
  verify(): this {
    expect(contentsOf(this.paged)).toEqual(contentsOf(this.memory));
    expect(this.paged.check()).toEqual([]);
    return this;
  }

  reopen(): this {
    this.paged.close();
    this.paged = openPaged(this.options, this.path);
    return this;
  }
}
