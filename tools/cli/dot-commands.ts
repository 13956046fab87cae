// The dot commands, such as `.tables` and `.import`, which work in the shell and in scripts alike. Each is one entry of
// DOT_COMMANDS, which also feeds `.help` and tab completion. A Session calls `runDotCommand`.
import type { SchemaIndexKey, SchemaName } from '../../engine/index.js';
import { homedir } from 'node:os';
import { choice, IMPORT_OPTIONS, parseArguments } from './arguments.js';
import { databasePath } from './database-path.js';
import { Failure, UsageError } from './errors.js';
import { FORMATS, printRows, type Display } from './formats/index.js';
import { printableLines, stdout } from './output.js';
import { encodingOf, openScript } from './script.js';
import type { SessionContext } from './session-context.js';

interface DotCommand {
  readonly usage: string;
  readonly summary: string;
  /** The least and the greatest number of words that may follow the command's name. */
  readonly words: readonly [number, number];
  /** What tab completion offers for the first word: file paths, table names, or these fixed words. */
  readonly takes?: 'path' | 'name' | readonly string[];
  run(session: SessionContext, words: string[]): void | Promise<void>;
}

function quit(session: SessionContext): void {
  session.isOver = true;
}

export const DOT_COMMANDS: Readonly<Record<string, DotCommand>> = {
  dump: {
    usage: '[postgres]',
    summary: 'print SQL that rebuilds the database',
    words: [0, 2],
    takes: ['postgres'],
    async run(session, words) {
      const { dialectOf, printDump } = await import('./print-dump.js');
      printDump(session, dialectOf(words.at(-1)));
    },
  },
  exit: { usage: '', summary: 'leave, as Ctrl-D does', words: [0, 0], run: quit },
  help: { usage: '', summary: 'print this list', words: [0, 1], run: printHelp },
  import: {
    usage: 'DATA.csv [TABLE]',
    summary: 'import a CSV file; ".help import" lists the options',
    words: [1, Infinity],
    takes: 'path',
    async run(session, words) {
      const given = parseArguments(words, '.import', { options: IMPORT_OPTIONS, operands: ['DATA.csv', '[TABLE]'] });
      const { csvOptionsOf, importInto } = await import('./import-csv.js');
      const [path, table = given.value('table')] = given.operands;
      importInto(session, path, { ...csvOptionsOf(given), table });
    },
  },
  indexes: {
    usage: '[PATTERN]',
    summary: "list the indexes and keys, by their own name or their table's",
    words: [0, 1],
    takes: 'name',
    run: printIndexes,
  },
  maxrows: {
    usage: 'COUNT|all',
    summary: 'set the most rows that a table shows',
    words: [1, 1],
    takes: ['all'],
    run({ display }, [count]) {
      if (!/^(all|[1-9]\d*)$/.test(count)) throw new UsageError(`.maxrows takes a number or "all", not "${count}".`);
      display.maxRows = count === 'all' ? Infinity : Number(count);
    },
  },
  mode: {
    usage: '[FORMAT] [--raw]',
    summary: 'print rows as table, csv, json, markdown or line',
    words: [0, 2],
    takes: FORMATS,
    run({ display }, words) {
      const given = parseArguments(words, '.mode', { options: { raw: { type: 'boolean' } }, operands: ['[FORMAT]'] });
      if (words.length === 0) return stdout.line(display.format);
      display.format = choice('The mode', given.operands[0] ?? display.format, FORMATS);
      display.raw = given.has('raw');
    },
  },
  open: {
    usage: '[FILE] [--readonly]',
    summary: 'switch to another database, or to a new one in memory',
    words: [0, 2],
    takes: 'path',
    run(session, words) {
      const given = parseArguments(words, '.open', {
        options: { readonly: { type: 'boolean' } },
        operands: ['[FILE]'],
      });
      session.open(databasePath(given.operands[0]), given.has('readonly'));
    },
  },
  quit: { usage: '', summary: 'the same as .exit', words: [0, 0], run: quit },
  read: {
    usage: 'SCRIPT',
    summary: 'run a script, up to its first error',
    words: [1, 3],
    takes: 'path',
    async run(session, words) {
      const given = parseArguments(words, '.read', { options: { encoding: { type: 'string' } }, operands: ['SCRIPT'] });
      await session.run(openScript(given.operands[0], encodingOf(given)));
    },
  },
  schema: {
    usage: '[PATTERN]',
    summary: 'print the CREATE statements; % matches any text',
    words: [0, 1],
    takes: 'name',
    run: printSchema,
  },
  tables: { usage: '[PATTERN]', summary: 'list the tables and views', words: [0, 1], takes: 'name', run: printTables },
  timer: {
    usage: 'on|off',
    summary: 'print how long each statement takes',
    words: [1, 1],
    takes: ['on', 'off'],
    run(session, [state]) {
      session.timer = choice('The timer', state, ['on', 'off']) === 'on';
    },
  },
};

/** Runs a line that starts with a dot. Any unambiguous prefix names a command, so `.sch` means `.schema`. */
export async function runDotCommand(session: SessionContext, line: string): Promise<void> {
  const [typed, ...words] = splitWords(line.slice(1).replace(/;\s*$/, ''));
  const candidates = Object.keys(DOT_COMMANDS).filter((name) => name.startsWith(typed.toLowerCase()));
  if (candidates.length !== 1) throw new Failure(`There is no command .${typed}. Enter .help for a list.`);
  const [name] = candidates;
  const command = DOT_COMMANDS[name];
  const [minWords, maxWords] = command.words;
  if (words.length < minWords || words.length > maxWords) throw new Failure(`Usage: .${name} ${command.usage}`.trim());
  try {
    await command.run(session, words);
  } catch (error) {
    // A wrong dot command counts as a failed statement (exit status 1), not as a wrong call of `bowler` (status 2).
    throw error instanceof UsageError ? new Failure(error.message) : error;
  }
}

/**
 * Splits a line at spaces outside quotes, and expands a leading `~/`. A backslash escapes nothing, because Windows
 * paths are full of them.
 */
function splitWords(line: string): string[] {
  const words = line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2').replace(/^~(?=\/)/, homedir));
}

async function printHelp(_: SessionContext, [topic]: string[]): Promise<void> {
  const entries = Object.entries(DOT_COMMANDS).filter(([name]) => !topic || name === topic.replace(/^\./, ''));
  if (entries.length === 0) throw new Failure(`There is no command ${topic}. Enter .help for a list.`);
  for (const [name, { usage, summary }] of entries) {
    const synopsis = `.${name} ${usage}`;
    stdout.line(`${synopsis.padEnd(27)} ${summary}`);
  }
  if (topic?.endsWith('import')) stdout.line((await import('./help.js')).IMPORT_HELP);
  if (!topic) stdout.line('\nSQL runs once it ends with a semicolon. Tab completes, and Ctrl-C stops a statement.');
}

/** Returns a test of an object's name against a pattern, ignoring case. Both `%` and `*` match any text. */
function nameMatcher(pattern = '%'): (object: { label: string; sqlName: string } | undefined) => boolean {
  const parts = pattern.split(/[%*]/).map((part) => part.replace(/[^\w\s]/g, (character) => `\\${character}`));
  const expression = new RegExp(`^${parts.join('.*')}$`, 'is');
  return (object) => !!object && (expression.test(object.label) || expression.test(object.sqlName));
}

function printTables({ db, display }: SessionContext, [pattern]: string[]): Promise<void> {
  const matches = nameMatcher(pattern);
  const rows = db.schema().objects.flatMap((object) => {
    if ((object.kind !== 'table' && object.kind !== 'view') || !matches(object)) return [];
    return [[object.sqlName, object.kind, object.columns.length, object.kind === 'table' ? object.rowCount : null]];
  });
  return printList({ name: 'TEXT', kind: 'TEXT', columns: 'INTEGER', rows: 'BIGINT' }, rows, display);
}

/** Lists the indexes, with the keys: every constraint but a CHECK has an index of its own name. */
function printIndexes({ db, display }: SessionContext, [pattern]: string[]): Promise<void> {
  const matches = nameMatcher(pattern);
  const rows = db.schema().objects.flatMap((object) => {
    const isIndexed = object.kind === 'index' || (object.kind === 'constraint' && object.type !== 'CHECK');
    if (!isIndexed || !(matches(object) || matches(object.table))) return [];
    const keys = object.columns.map(({ label, descending, nulls }: SchemaName & Partial<SchemaIndexKey>) =>
      [label, descending && 'DESC', nulls && `NULLS ${nulls}`].filter(Boolean).join(' '),
    );
    const where = object.kind === 'index' && object.where ? ` WHERE ${object.where}` : '';
    const uniqueness = object.kind === 'index' && object.unique ? 'unique ' : '';
    const kind = object.kind === 'index' ? `${uniqueness}index` : object.type.toLowerCase();
    return [[object.sqlName, object.table.sqlName, kind, keys.join(', ') + where]];
  });
  return printList({ name: 'TEXT', table: 'TEXT', kind: 'TEXT', columns: 'TEXT' }, rows, display);
}

/** Prints all the rows, sorted by their first column. `types` has each column's name and type. */
function printList(types: Record<string, string>, rows: unknown[][], display: Display): Promise<void> {
  const columns = Object.entries(types).map(([name, type]) => ({ name, type }));
  const sorted = rows.sort(([a], [b]) => String(a).localeCompare(String(b), 'en'));
  return printRows(columns, sorted, { ...display, maxRows: Infinity });
}

function printSchema({ db }: SessionContext, [pattern]: string[]): void {
  const matches = nameMatcher(pattern);
  const objects = db.schema().objects.filter((it) => it.kind !== 'constraint' && (matches(it) || matches(it.table)));
  if (pattern && objects.length === 0) throw new Failure(`Nothing is named ${pattern}. Enter .tables for a list.`);
  for (const object of objects) {
    const sql = `${object.kind === 'table' ? object.sqlWithConstraints : object.sql};`;
    stdout.line(stdout.isTerminal ? printableLines(sql) : sql);
  }
}
