// Tab completion for the shell: dot commands, file paths, tables, columns, functions and keywords. The statement is
// unfinished and cannot be parsed, so regular expressions guess what belongs at the cursor. worker.ts calls it.
import { readdirSync } from 'node:fs';
import { functionNames, keywords, type Database } from '../../../engine/node.js';
import { DOT_COMMANDS } from '../dot-commands.js';

type Schema = ReturnType<Database['schema']>;

/** The candidates, and the end of the line that they replace. */
type Completion = [string[], string];

/** A table or a view, with its columns as the user would type them. */
interface Relation {
  readonly label: string;
  readonly sqlName: string;
  readonly columns: readonly string[];
}

const NAME = String.raw`(?:[\p{L}\p{N}_]+|"[^"]*")`;
const QUALIFIER = new RegExp(String.raw`(${NAME})\.$`, 'u');

/** Completes `line`, the text left of the cursor. `statement` is all that has been typed of the statement. */
export function complete(schema: Schema, line: string, statement: string): Completion {
  const relations = relationsOf(schema);
  const tables = relations.map(({ sqlName }) => sqlName);
  if (statement.trimStart().startsWith('.')) return completeCommand(line.trimStart(), tables);

  // Blank out the closed quotes, so that any quote left is one that the cursor is inside.
  const masked = line.replace(/'[^']*'|"[^"]*"/g, (quoted) => '_'.repeat(quoted.length));
  const openQuote = masked.search(/['"]/);
  if (masked[openQuote] === "'") {
    return /read_csv\s*\(\s*$/i.test(line.slice(0, openQuote)) ? completePath(line.slice(openQuote + 1)) : [[], ''];
  }
  const start = openQuote >= 0 ? openQuote : line.search(/[\p{L}\p{N}_]*$/u);
  const word = line.slice(start);
  const before = line.slice(0, start);

  // After `name.` comes a table of that schema, or a column of that table or alias.
  const qualifier = QUALIFIER.exec(before)?.[1];
  if (qualifier) {
    const members = tables
      .filter((name) => sameName(name.split('.')[0], qualifier))
      .flatMap((name) => name.split('.').slice(1));
    return matching(word, [...members, ...(relationNamed(qualifier, relations, statement)?.columns ?? [])]);
  }
  // A table outside the default schema is first offered as just its `schema.`.
  const topNames = tables.map((name) => name.replace(/^(\w+\.).*/, '$1'));
  if (/\b(from|join|into|update|table|view|references)\s+$/i.test(before)) {
    const functions = /(from|join)\s+$/i.test(before) && word ? ['read_csv(', 'generate_series('] : [];
    return firstMatching(
      word,
      topNames.filter((name) => word || !name.endsWith('.')),
      functions,
    );
  }
  if (word === '') return [[], ''];

  // Anywhere else, prefer the columns of the tables that the statement already mentions.
  const words = new Set(statement.toUpperCase().match(new RegExp(NAME, 'gu'))?.map(unquote));
  const mentioned = relations.filter(({ label }) => words.has(label.toUpperCase()));
  const own =
    mentioned.length > 0 ? mentioned : relations.filter(({ sqlName }) => !/^(SYS|INFORMATION_SCHEMA)\./.test(sqlName));
  const names = [...own.flatMap(({ columns }) => columns), ...topNames.filter((name) => !name.endsWith('.'))];
  const routines = schema.registered.map(({ label }) => label);
  const vocabulary = [...keywords, ...functionNames].map((it) =>
    word === word.toLowerCase() ? it.toLowerCase() : it.toUpperCase(),
  );
  const isFirstWord = statement.trim() === word;
  return isFirstWord
    ? firstMatching(
        word,
        vocabulary.filter((it) => STATEMENT_KEYWORDS.test(it)),
        vocabulary,
      )
    : firstMatching(word, names, [...routines, ...vocabulary]);
}

const STATEMENT_KEYWORDS =
  /^(ALTER|BEGIN|CALL|COMMIT|CREATE|DELETE|DROP|EXPLAIN|GRANT|INSERT|MERGE|REVOKE|ROLLBACK|SAVEPOINT|SELECT|SET|TRUNCATE|UPDATE|VALUES|WITH)$/i;

const unquote = (name: string) => name.replace(/^"|"$/g, '');
const sameName = (a: string, b: string) => unquote(a).toUpperCase() === unquote(b).toUpperCase();

/** Drops the quotes from a name that matches just as well without them. A keyword keeps its quotes. */
const withoutNeedlessQuotes = (sqlName: string) =>
  sqlName.replace(/"([a-z_]\w*)"(?!")/gi, (quoted, name: string) =>
    keywords.includes(name.toUpperCase()) ? quoted : name,
  );

function relationsOf({ objects, systemViews, extensionViews }: Schema): Relation[] {
  const own = objects.flatMap((it) => (it.kind === 'table' || it.kind === 'view' ? it : []));
  return [
    ...own.map(({ label, sqlName, columns }) => ({
      label,
      sqlName: withoutNeedlessQuotes(sqlName),
      columns: columns.map((it) => withoutNeedlessQuotes(it.sqlName)),
    })),
    ...[...systemViews, ...extensionViews].map(({ schema, label, columns }) => ({
      label,
      sqlName: `${schema}.${label}`,
      columns: columns.map((it) => it.label),
    })),
  ];
}

/** Finds a table or view by the alias that the statement gives it, or else by its own name. */
function relationNamed(name: string, relations: Relation[], statement: string): Relation | undefined {
  const aliases = statement.matchAll(
    new RegExp(String.raw`(${NAME})\s+(?:as\s+)?(?=(${NAME})(?![.\p{L}\p{N}_]))`, 'giu'),
  );
  const names = [...[...aliases].filter((match) => sameName(match[2], name)).map((match) => match[1]), name];
  return names.map((candidate) => relations.find(({ label }) => sameName(label, candidate))).find(Boolean);
}

function matching(word: string, candidates: readonly string[]): Completion {
  const start = unquote(word).toUpperCase();
  const found = candidates.filter((candidate) => unquote(candidate).toUpperCase().startsWith(start));
  const spelled = found.map((name) => (word.startsWith('"') && !name.startsWith('"') ? `"${name}"` : name));
  return [[...new Set(spelled)].sort(), word];
}

/**
 * Offers `others` only if none of `preferred` matches, so that hundreds of keywords don't bury the database's names.
 */
function firstMatching(word: string, preferred: readonly string[], others: readonly string[]): Completion {
  const completion = matching(word, preferred);
  return completion[0].length > 0 ? completion : matching(word, others);
}

function completeCommand(line: string, tables: readonly string[]): Completion {
  const [, name, word] = /^\.(\S*)(?:\s+['"]?(.*))?$/s.exec(line) ?? [];
  if (word === undefined)
    return matching(
      line,
      Object.keys(DOT_COMMANDS).map((command) => `.${command}`),
    );
  const takes = Object.hasOwn(DOT_COMMANDS, name) ? DOT_COMMANDS[name].takes : undefined;
  if (takes === 'path') return completePath(word);
  return matching(word, takes === 'name' ? tables : (takes ?? []));
}

function completePath(path: string): Completion {
  const folder = path.slice(0, path.lastIndexOf('/') + 1);
  const start = path.slice(folder.length);
  try {
    const entries = readdirSync(folder || '.', { withFileTypes: true });
    const found = entries.filter(({ name }) => name.startsWith(start) && (start !== '' || !name.startsWith('.')));
    return [found.map((entry) => entry.name + (entry.isDirectory() ? '/' : '')), start];
  } catch {
    return [[], start];
  }
}
