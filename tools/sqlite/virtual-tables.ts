// Finds a database's tables. A virtual table is run by a module that Bowler lacks, but it keeps its data in ordinary
// "shadow" tables, which any SQLite can read. A full-text table is rebuilt from the one that holds its documents.
import type { Report } from './report.js';
import { findByName, readTable, type Table } from './schema.js';
import type { Source } from './source/source.js';
import { fold, keywordOf, splitAtCommas, tokenize, type Token } from './tokens.js';

/** The suffixes of the shadow tables that hold only a full-text index. A table with any other suffix is the user's. */
const INDEX_SUFFIXES = new Map([
  ['FTS3', ['segments', 'segdir', 'stat']],
  ['FTS4', ['segments', 'segdir', 'stat', 'docsize']],
  ['FTS5', ['data', 'idx', 'config', 'docsize']],
]);
/** The columns of those shadow tables. Some are optional, so a user's table may have the name of one. */
const INDEX_COLUMNS =
  /^(blockid,block|level,idx,.*,root|id,(value|block|sz(,origin)?)|docid,size|segid,term,pgno|k,v)$/;

export function readTables(source: Source, report: Report): Table[] {
  const definitions = source.definitions.filter(({ type, name }) => type === 'table' && !/^sqlite_/i.test(name));
  const virtual = definitions.filter(({ sql }) => /^CREATE\s+VIRTUAL\b/i.test(sql));
  let tables = definitions.filter((it) => !virtual.includes(it)).map((definition) => readTable(source, definition));

  for (const { name, sql } of virtual) {
    const tokens = tokenize(sql);
    const [module, list] = tokens.slice(tokens.findIndex((token) => keywordOf(token) === 'USING') + 1);
    const subject = `The virtual table ${name} (${module.value})`;
    const suffixes = INDEX_SUFFIXES.get(fold(module.value));
    if (!suffixes) {
      const shadows = tables.filter((table) => fold(table.name).startsWith(`${fold(name)}_`)).map((it) => it.name);
      const kept = shadows.length > 0 ? ` The tables that may hold its data are copied: ${shadows.join(', ')}.` : '';
      report.warn(`${subject} is left out, because Bowler has no such module.${kept}`);
      continue;
    }
    const indexTables = suffixes.map((suffix) => findByName(tables, `${name}_${suffix}`));
    tables = tables.filter((table) => !indexTables.includes(table) || !hasIndexColumns(table));
    const parameters = splitAtCommas(list?.children ?? []);
    const content = optionOf(parameters, 'CONTENT') === undefined && findByName(tables, `${name}_content`);
    if (content) {
      renameContent(content, name, parameters);
      report.warn(`${subject} becomes an ordinary table, without its full-text index.`);
      const compressor = optionOf(parameters, 'COMPRESS');
      if (compressor) report.warn(`The values of ${name} stay as ${compressor}() compressed them.`);
    } else {
      report.warn(`${subject} is left out, because it is only a full-text index.`);
    }
  }
  return tables;
}

const hasIndexColumns = ({ columns }: Table) => INDEX_COLUMNS.test(columns.map(({ name }) => name).join());

/** Returns the value of a module's parameter such as `content = posts`. */
function optionOf(parameters: readonly Token[][], option: string): string | undefined {
  const parameter = parameters.find(([key, sign]) => key && fold(key.value) === option && keywordOf(sign) === '=');
  return parameter && (parameter[2]?.value ?? '');
}

/** The table of documents has the rowid, and then a column for each declared one, under names such as `c0`. */
function renameContent(content: Table, name: string, parameters: readonly Token[][]): void {
  const declared = parameters.filter(
    ([first, second]) => first && keywordOf(second) !== '=' && keywordOf(first) !== 'TOKENIZE',
  );
  const names = ['rowid', ...(declared.length > 0 ? declared.map(([{ value }]) => value) : ['content'])];
  const language = optionOf(parameters, 'LANGUAGEID');
  if (language) names.push(language);
  content.name = name;
  for (const [at, column] of content.columns.entries()) column.name = names[at] ?? column.name;
  content.keys[0].parts = [{ column: 'rowid' }];
}
