import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Database } from '../../engine/node.js';
import { rowConverter } from './convert.js';
import { CsvFile } from './file.js';
import { asArgument, parseOptions, type CsvOptions } from './options.js';
import { sameColumns, surveyAll, type Column } from './survey.js';

interface Surveyed {
  /** The arguments of the call. */
  readonly key: string;
  readonly path: string;
  /** Changes when the file does. */
  readonly stamp: string;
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
  const surveys = new Map<string, Surveyed>();

  function survey(args: unknown[]): Surveyed {
    const [path, ...options] = args;
    if (typeof path !== 'string') {
      throw new TypeError(`read_csv takes a file's path, and then options such as 'header=false'`);
    }
    const key = JSON.stringify([resolve(path), ...options.map(String)]);
    const stamp = stampOf(path);
    const known = surveys.get(key);
    if (known?.stamp === stamp) return known;

    const given = parseOptions(options.map((option) => splitOption(String(option))));
    const file = new CsvFile(path, {
      ...defaults,
      ...given,
      name: path,
      spell: asArgument,
      onRead: defaults.onProgress,
    });
    const surveyed = { key, path, stamp, file, columns: surveyAll(file) };
    surveys.set(key, surveyed);
    for (const warning of file.warnings) defaults.warn?.(warning);
    return surveyed;
  }

  /** Registering again makes every statement that calls the function compile again. */
  function register(): void {
    /** The columns that statements have been compiled for. */
    const promised = new Map<string, readonly Column[]>();
    db.table('read_csv', {
      columns(...args) {
        const { key, columns } = survey(args);
        if (!promised.has(key)) promised.set(key, columns);
        return typesByName(promised.get(key)!);
      },
      *rows(...args) {
        const { key, file, columns } = survey(args);
        if (!sameColumns(promised.get(key), columns)) register();
        const convert = rowConverter(
          file,
          promised.get(key)!.map((column) => counterpart(column, columns, file)),
        );
        for (const { rows, lines } of file.batches()) {
          for (let at = 0; at < rows.length; at++) yield convert(rows[at], lines[at]);
        }
      },
    });
  }

  register();
  return {
    refresh() {
      const changed = [...surveys.values()].filter(({ path, stamp }) => stampOf(path) !== stamp);
      for (const { key } of changed) surveys.delete(key);
      if (changed.length > 0) register();
    },
  };
}

/** How to read a column that a running statement expects, from a file that may have changed since it was compiled. */
function counterpart(expected: Column, columns: readonly Column[], file: CsvFile): Column {
  const found = columns.find(({ name }) => name === expected.name);
  if (found && (found.type === expected.type || expected.type === 'TEXT')) return { ...found, type: expected.type };
  const change = found ? `is now ${found.type}` : 'is gone';
  return file.fail({}, `the column ${expected.name} ${change}, since the statement was compiled. Run it again.`);
}

/** A plain object would list a name such as 2024 before all others. */
function typesByName(columns: readonly Column[]): Record<string, string> {
  const types = Object.fromEntries(columns.map(({ name, type }) => [name, type]));
  return new Proxy(types, { ownKeys: () => columns.map(({ name }) => name) });
}

function splitOption(option: string): [string, string] {
  const [, flag, value = 'true'] = /^([^=]*)(?:=(.*))?$/s.exec(option)!;
  return [flag.trim().toLowerCase().replaceAll('_', '-'), value];
}

function stampOf(path: string): string {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.ino} ${stats.size} ${stats.ctimeNs}` : 'a pipe, which is read once';
  } catch {
    // Opening it tells why.
    return 'unreadable';
  }
}
