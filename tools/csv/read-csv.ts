// The table function `read_csv`, with which SQL queries a file without importing it. A statement is compiled for the
// file's columns, so their types are inferred first, and cached until the file changes.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Database } from '../../engine/node.js';
import { rowConverter, withEngineParsing } from './convert.js';
import type { CsvFile } from './file.js';
import { withCsvFile } from './open.js';
import { optionNames, asArgument, parseOptions, splitOption, type CsvOptions } from './options.js';
import { sameColumns, inferColumns, type Column } from './inference.js';
import { familyOf } from './type-families.js';
import { warnOfUnknownOptions } from '../../engine/api/unknown-options.js';

/** A file whose columns have been inferred. */
interface InferredFile {
  /** The call's absolute path and options, as the cache's key. */
  readonly key: string;
  readonly path: string;
  /** The file's inode, size and change time when it was read. */
  readonly version: string;
  readonly file: CsvFile;
  readonly columns: readonly Column[];
}

export interface ReadCsvOptions extends CsvOptions {
  /** Called as a file is read. An exception fails the statement. */
  readonly onProgress?: (bytes: number, size: number) => void;
}

export interface ReadCsv {
  /** Looks for files that have changed, so that the next statement is compiled for the columns that they have now. */
  refresh(): void;
}

/**
 * Lets SQL query a file in place, as `read_csv('path', 'option=value', …)`. That SQL can then read any file that the
 * process can. `defaults` hold wherever a call doesn't say otherwise.
 *
 * @example
 * registerReadCsv(db);
 * db.prepare(`SELECT city, COUNT(*) FROM read_csv('parcels.csv', 'date-order=dmy') GROUP BY city`).all();
 */
export function registerReadCsv(db: Database, defaults: ReadCsvOptions = {}): ReadCsv {
  warnOfUnknownOptions('registerReadCsv()', defaults, { names: [...optionNames, 'onProgress'] });
  const cache = new Map<string, InferredFile>();

  function infer(args: unknown[]): InferredFile {
    const [path, ...options] = args;
    if (typeof path !== 'string') {
      throw new TypeError(`read_csv takes a file's path, and then options such as 'header=false'`);
    }
    const key = JSON.stringify([resolve(path), ...options.map(String)]);
    const version = versionOf(path);
    const known = cache.get(key);
    if (known?.version === version) return known;

    const given = parseOptions(options.map((option) => splitOption(String(option))));
    const settings = { ...defaults, ...given, name: path, formatOption: asArgument, onRead: defaults.onProgress };
    const inferred = withCsvFile(path, settings, (file) => ({ key, path, version, file, columns: inferColumns(file) }));
    cache.set(key, inferred);
    for (const warning of inferred.file.warnings) defaults.warn?.(warning);
    return inferred;
  }

  const detailsOf = (type: string) => db.prepare(`SELECT CAST(NULL AS ${type})`).columns()[0];

  /** Registers the function. Doing so again invalidates every compiled statement that calls it. */
  function register(): void {
    /** The columns that statements have been compiled for. */
    const compiledColumns = new Map<string, readonly Column[]>();
    db.table('read_csv', {
      columns(...args) {
        const { key, columns } = infer(args);
        if (!compiledColumns.has(key)) compiledColumns.set(key, columns);
        return typesByName(compiledColumns.get(key)!);
      },
      *rows(...args) {
        const { key, file, columns } = infer(args);
        if (!sameColumns(compiledColumns.get(key), columns)) register();
        const current = compiledColumns.get(key)!.map((column) => currentColumn(column, columns, file));
        const targets = current.map(({ type }) => (familyOf(type) ? {} : detailsOf(type)));
        const convert = rowConverter(file, withEngineParsing(current, targets));
        for (const { rows, lines } of file.batches()) {
          for (let at = 0; at < rows.length; at++) yield convert(rows[at], lines[at]);
        }
      },
    });
  }

  register();
  return {
    refresh() {
      const changed = [...cache.values()].filter(({ path, version }) => versionOf(path) !== version);
      for (const { key } of changed) cache.delete(key);
      if (changed.length > 0) register();
    },
  };
}

/**
 * Finds the column that a compiled statement expects in a file that may have changed since. Throws if it no longer
 * fits.
 */
function currentColumn(expected: Column, columns: readonly Column[], file: CsvFile): Column {
  const found = columns.find(({ name }) => name === expected.name);
  if (found && (found.type === expected.type || expected.type === 'TEXT')) return { ...found, type: expected.type };
  const change = found ? `is now ${found.type}` : 'is gone';
  return file.fail({}, `the column ${expected.name} ${change}, since the statement was compiled. Run it again.`);
}

/**
 * Maps names to types, in the file's order. It takes a Proxy, because a plain object lists a key such as 2024 first.
 */
function typesByName(columns: readonly Column[]): Record<string, string> {
  const types = Object.fromEntries(columns.map(({ name, type }) => [name, type]));
  return new Proxy(types, { ownKeys: () => columns.map(({ name }) => name) });
}

function versionOf(path: string): string {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.ino} ${stats.size} ${stats.ctimeNs}` : 'a pipe, which is read once';
  } catch {
    // Opening the file will report the reason.
    return 'unreadable';
  }
}
