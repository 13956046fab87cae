import { readdirSync } from 'node:fs';
import { functionNames, keywords, type Database } from '../../../engine/node.js';
import { DOT_COMMANDS } from '../dot-commands.js';

type Schema = ReturnType<Database['schema']>;

/** The candidates, and the end of the line that they replace. */
type Completion = [string[], string];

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

  const closed = line.replace(/'[^']*'|"[^"]*"/g, (quoted) => '_'.repeat(quoted.length));
  const openQuote = closed.search(/['"]/);
  if (closed[openQuote] === "'") {
    return /read_csv\s*\(\s*$/i.test(line.slice(0, openQuote)) ? completePath(line.slice(openQuote + 1)) : [[], ''];
  }
  const start = openQuote >= 0 ? openQuote : line.search(/[\p{L}\p{N}_]*$/u);
  const word = line.slice(start);
  const before = line.slice(0, start);

  const qualifier = QUALIFIER.exec(before)?.[1];
  if (qualifier) {
    const members = tables
      .filter((name) => same(name.split('.')[0], qualifier))
      .flatMap((name) => name.split('.').slice(1));
    return matching(word, [...members, ...(relationNamed(qualifier, relations, statement)?.columns ?? [])]);
  }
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

  const words = new Set(statement.toUpperCase().match(new RegExp(NAME, 'gu'))?.map(bare));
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
        vocabulary.filter((it) => OPENERS.test(it)),
        vocabulary,
      )
    : firstMatching(word, names, [...routines, ...vocabulary]);
}

const OPENERS =
  /^(ALTER|BEGIN|CALL|COMMIT|CREATE|DELETE|DROP|EXPLAIN|GRANT|INSERT|MERGE|REVOKE|ROLLBACK|SAVEPOINT|SELECT|SET|TRUNCATE|UPDATE|VALUES|WITH)$/i;

const bare = (name: string) => name.replace(/^"|"$/g, '');
const same = (a: string, b: string) => bare(a).toUpperCase() === bare(b).toUpperCase();

/** A name that needs no quotes is offered without them, as it matches either way. */
const typed = (sqlName: string) =>
  sqlName.replace(/"([a-z_]\w*)"(?!")/gi, (quoted, name: string) =>
    keywords.includes(name.toUpperCase()) ? quoted : name,
  );

function relationsOf({ objects, systemViews }: Schema): Relation[] {
  const own = objects.flatMap((it) => (it.kind === 'table' || it.kind === 'view' ? it : []));
  return [
    ...own.map(({ label, sqlName, columns }) => ({
      label,
      sqlName: typed(sqlName),
      columns: columns.map((it) => typed(it.sqlName)),
    })),
    ...systemViews.map(({ schema, label, columns }) => ({
      label,
      sqlName: `${schema}.${label}`,
      columns: columns.map((it) => it.label),
    })),
  ];
}

/** By its own name, or by the alias that the statement gives it. */
function relationNamed(name: string, relations: Relation[], statement: string): Relation | undefined {
  const aliases = statement.matchAll(
    new RegExp(String.raw`(${NAME})\s+(?:as\s+)?(?=(${NAME})(?![.\p{L}\p{N}_]))`, 'giu'),
  );
  const names = [...[...aliases].filter((match) => same(match[2], name)).map((match) => match[1]), name];
  return names.map((candidate) => relations.find(({ label }) => same(label, candidate))).find(Boolean);
}

function matching(word: string, candidates: readonly string[]): Completion {
  const start = bare(word).toUpperCase();
  const found = candidates.filter((candidate) => bare(candidate).toUpperCase().startsWith(start));
  const spelled = found.map((name) => (word.startsWith('"') && !name.startsWith('"') ? `"${name}"` : name));
  return [[...new Set(spelled)].sort(), word];
}

/** The database's own names come before the hundreds of words of SQL. */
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
