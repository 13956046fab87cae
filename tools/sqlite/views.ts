// Creates the views. The two dialects differ in more ways than a translator can know of, so each view is then run in both
// engines, and one that gives other rows in Bowler is left out.
import { quoteName } from '../../engine/node.js';
import { digestOf } from './compare.js';
import { Untranslatable } from './error.js';
import { primaryKeyOf, type PlannedTable } from './plan.js';
import { atomically } from './report.js';
import { findByName } from './schema.js';
import { QueryError, type Definition } from './source/source.js';
import type { Copy } from './tables.js';
import { bowlerName, flatten, keywordOf, splitAtCommas, tokenize, type Token } from './tokens.js';
import { translateView, type Relation } from './translate/index.js';
import { declaredType } from './types.js';

const MAX_COMPARED_ROWS = 100_000;
/** The words that make a view's rows depend on the clock or on chance. */
const VOLATILE = /^(now|random(blob)?|current_(date|time|timestamp))$/i;
/** The words that make them depend on the order in which an engine happens to read. */
const ORDER_DEPENDENT = /^(LIMIT|GROUP_CONCAT|STRING_AGG|OVER)$/;

/** A table, or a view that has been created. */
interface Created extends Relation {
  /** Whether it gives other rows than in SQLite because the two round floats differently. */
  readonly roundsOtherwise?: boolean;
}

/** Returns the number of views created. */
export function addViews(copy: Copy): number {
  const views = copy.source.definitions.filter(({ type }) => type === 'view');
  const relations: Created[] = copy.tables.map(relationOf);
  /** The words of each view that has been reached, with those of the views that it reads. */
  const wordsOfViews = new Map<Definition, Set<Token>>();

  // SQLite lets a view read one that is created later.
  function visit(view: Definition): Set<Token> {
    if (wordsOfViews.has(view)) return wordsOfViews.get(view)!;
    const tokens = tokenize(view.sql).filter((token) => keywordOf(token) !== ';');
    const query = tokens.slice(tokens.findIndex((token) => keywordOf(token) === 'AS') + 1);
    const words = new Set(flatten(query));
    wordsOfViews.set(view, words);
    for (const { value } of [...words]) {
      const other = findByName(views, value);
      if (other) for (const word of visit(other)) words.add(word);
    }
    copy.report.attempt(`The view ${view.name}`, () => {
      relations.push(atomically(copy.db, () => addView(copy, view.name, query, relations, [...words])));
    });
    return words;
  }
  views.forEach(visit);
  return relations.length - copy.tables.length;
}

function relationOf(table: PlannedTable): Relation {
  const { name, columns } = table;
  const keyColumns = primaryKeyOf(table);
  const isKey = keyColumns.every((column) => column?.profile.nulls === 0);
  return { name, columns, primaryKey: isKey ? keyColumns.map((column) => column!.name) : undefined };
}

function addView(copy: Copy, name: string, query: Token[], relations: Created[], words: Token[]): Created {
  const { source, db, report } = copy;
  const names = inSqlite(() => source.all(`PRAGMA main.table_info(${quoteName(name)})`)).map((it) => it[1] as string);
  db.exec(
    `CREATE VIEW ${bowlerName(name)} (${names.map(bowlerName).join(', ')}) AS ${translateView(query, relations)}`,
  );
  const { types, kinds, digest } = runInBowler(copy, `SELECT * FROM ${bowlerName(name)}`);
  const view = { name, columns: names.map((column, at) => ({ name: column, type: types[at] })) };

  const differs = `The view ${name} gives other rows than in SQLite`;
  if (words.some(({ value }) => VOLATILE.test(value))) {
    report.warn(`The view ${name} was not compared with SQLite's, because it depends on the clock or on chance.`);
  } else if (digest === inSqlite(() => digestOf(source.rows(name, names), kinds, MAX_COMPARED_ROWS))) {
    if (digest === undefined) {
      report.warn(`The view ${name} was not compared with SQLite's, because it has over 100,000 rows.`);
    }
  } else if (differsOnlyInRounding(copy, query, relations)) {
    report.warn(`${differs}, because round(2.675, 2) is 2.68 in Bowler and 2.67 in SQLite.`);
    return { ...view, roundsOtherwise: true };
  } else if (words.some(({ value }) => findByName(relations, value)?.roundsOtherwise)) {
    report.warn(`${differs}, perhaps only because a view that it reads does.`);
  } else if (words.some((word) => ORDER_DEPENDENT.test(keywordOf(word)))) {
    report.warn(`${differs}, perhaps only because it leaves an order open.`);
  } else {
    throw new Untranslatable('it gives other rows in Bowler than in SQLite');
  }
  return view;
}

function runInBowler({ db }: Copy, sql: string) {
  const select = db.prepare<unknown[]>(sql).raw();
  const types = select.columns().map(({ type }) => declaredType(type.replace(/.*BIT DATA/, 'BLOB')));
  const kinds = types.map((type) => type?.kind ?? 'text');
  return { types, kinds, digest: digestOf(select.iterate(), kinds, MAX_COMPARED_ROWS) };
}

/** Whether the engines agree on a query once each `round(x, places)` in it is replaced by `x` as a float. */
function differsOnlyInRounding(copy: Copy, query: Token[], relations: Relation[]): boolean {
  if (!flatten(query).some((token) => keywordOf(token) === 'ROUND')) return false;
  const unrounded = withoutRounding(query);
  const { kinds, digest } = runInBowler(copy, translateView(tokenize(unrounded), relations));
  const expected = inSqlite(() => digestOf(copy.source.rowsOfQuery(unrounded, kinds.length), kinds, MAX_COMPARED_ROWS));
  return digest !== undefined && digest === expected;
}

function withoutRounding(tokens: readonly Token[]): string {
  const isRound = (at: number) => keywordOf(tokens[at]) === 'ROUND' && tokens[at + 1]?.kind === 'group';
  const texts = tokens.map(({ kind, text, children }, at) => {
    if (isRound(at)) return 'CAST';
    if (isRound(at - 1)) return `(${withoutRounding(splitAtCommas(children)[0])} AS REAL)`;
    return kind === 'group' ? `(${withoutRounding(children)})` : text;
  });
  return texts.join(' ');
}

function inSqlite<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof QueryError ? new Untranslatable(`SQLite cannot run it here: ${error.reason}`) : error;
  }
}
