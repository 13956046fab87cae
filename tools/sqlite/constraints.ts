// Adds keys, indexes, checks and foreign keys to tables that have their rows. Bowler checks each against those rows, which
// SQLite may never have done: its foreign keys are off by default. One that the rows violate is left out and named.
import { SqlError, SqlState, type Database } from '../../engine/node.js';
import { Untranslatable } from './error.js';
import { listOf, parentColumnsOf, type PlannedColumn, type PlannedTable } from './plan.js';
import { excerpt } from './report.js';
import { findByName, readIndex, type ForeignKey, type Index, type KeyPart } from './schema.js';
import type { Copy } from './tables.js';
import { bowlerName, fold, keywordOf, TokenCursor } from './tokens.js';
import { translateCheck, translateIndexKey, translatePredicate } from './translate/index.js';

export function addConstraints(copy: Copy): void {
  const { source, db, report, tables } = copy;
  // Indexes go first, so that the names that Bowler makes up for constraints keep clear of theirs.
  for (const definition of source.definitions) {
    if (definition.type === 'index') addIndex(copy, readIndex(definition));
  }
  for (const table of tables) {
    addKeys(copy, table);
    for (const { name, expression } of table.checks) {
      report.attempt(`The check ${excerpt(expression.text)} of ${table.name}`, () => {
        addConstraint(db, table, name, `CHECK (${translateCheck(expression, table)})`);
      });
    }
    for (const { name, isNotNull, profile } of table.columns) {
      if (isNotNull && profile.nulls > 0)
        report.warn(`The column ${table.name}.${name} loses NOT NULL, as it has NULLs.`);
    }
    for (const action of table.conflictActions) {
      report.warn(`The table ${table.name} loses ON CONFLICT ${action}: a statement that violates a constraint fails.`);
    }
  }
  for (const table of tables) {
    for (const key of table.foreignKeys) {
      const subject = `The foreign key of ${table.name} (${key.columns.join(', ')}) to ${key.parent}`;
      report.attempt(subject, () => addForeignKey(copy, table, key));
    }
  }
}

function addKeys({ db, report }: Copy, table: PlannedTable): void {
  const added = new Set<string>();
  const primaryFirst = table.keys.toSorted((a, b) => Number(b.isPrimary) - Number(a.isPrimary));
  for (const { name, isPrimary, parts } of primaryFirst) {
    const names = parts.map(({ column }) => column ?? '');
    const subject = `The ${isPrimary ? 'primary' : 'unique'} key of ${table.name} (${names.join(', ')})`;
    report.attempt(subject, () => {
      const columns = [...new Set(columnsNamed(table, names))];
      const hasNulls = isPrimary && columns.some(({ profile }) => profile.nulls > 0);
      // SQLite lets a table declare one key twice.
      const identity = listOf(columns.toSorted((a, b) => table.columns.indexOf(a) - table.columns.indexOf(b)));
      if (!added.has(identity)) {
        addConstraint(db, table, name, `${isPrimary && !hasNulls ? 'PRIMARY KEY' : 'UNIQUE'} (${listOf(columns)})`);
      }
      added.add(identity);
      if (hasNulls) report.warn(`${subject} becomes a unique key, because it holds NULLs.`);
      const collation = collationOf(parts);
      if (collation) report.warn(`${subject} loses COLLATE ${collation}.`);
    });
  }
}

function addIndex({ db, report, tables }: Copy, index: Index): void {
  const subject = `The ${index.isUnique ? 'unique ' : ''}index ${index.name} of ${index.table}`;
  report.attempt(subject, () => {
    const table = findByName(tables, index.table);
    // The warning then reads "… is left out, because its table is."
    if (!table) throw new Untranslatable('its table is');
    const keys = new Map<string, string>();
    for (const { column, tokens, isDescending } of index.parts) {
      const key = tokens ? `(${translateIndexKey(tokens, table)})` : bowlerName(columnsNamed(table, [column!])[0].name);
      if (!keys.has(key)) keys.set(key, isDescending ? `${key} DESC` : key);
    }
    const create = (isUnique: boolean, where = ''): void =>
      void db.exec(
        `CREATE ${isUnique ? 'UNIQUE' : ''} INDEX ${bowlerName(index.name)} ON ${bowlerName(table.name)} (${[...keys.values()].join(', ')}) ${where}`,
      );
    const isPlain = index.parts.every(({ tokens }) => !tokens);
    const columns = isPlain
      ? columnsNamed(
          table,
          index.parts.map(({ column }) => column!),
        )
      : [];
    const isPartial = index.where !== undefined && !(isPlain && skipsOnlyNullKeys(index));
    const predicate = isPartial ? predicateOf(index, table) : undefined;
    if (predicate) create(index.isUnique, `WHERE ${predicate}`);
    else if (isPartial) {
      create(false);
      const condition = excerpt(index.where!.map(({ text }) => text).join(' '));
      const effect = index.isUnique ? 'covers every row, and is no longer unique' : 'covers every row';
      report.warn(`${subject} loses WHERE ${condition}: it ${effect}.`);
    } else if (index.isUnique && isPlain && isNeededAsKey(tables, table, columns)) {
      addConstraint(db, table, index.name, `UNIQUE (${listOf([...new Set(columns)])})`);
    } else create(index.isUnique);
    const collation = collationOf(index.parts);
    if (collation) report.warn(`${subject} loses COLLATE ${collation}.`);
  });
}

/** Translates the condition of a partial index, or returns `undefined` if Bowler has no equivalent. */
function predicateOf({ where }: Index, table: PlannedTable): string | undefined {
  try {
    return translatePredicate(where!, table);
  } catch (error) {
    if (error instanceof Untranslatable) return undefined;
    throw error;
  }
}

/** Whether a foreign key refers to a unique index. Such an index becomes a key, as standard SQL requires. */
function isNeededAsKey(tables: readonly PlannedTable[], table: PlannedTable, columns: PlannedColumn[]): boolean {
  const isSame = (names: readonly string[]) =>
    names.length === columns.length && names.every((name) => findByName(columns, name));
  if (table.keys.some(({ parts }) => isSame(parts.map(({ column }) => column ?? '')))) return false;
  return tables
    .flatMap(({ foreignKeys }) => foreignKeys)
    .some((key) => fold(key.parent) === fold(table.name) && isSame(parentColumnsOf(key, table)));
}

/** Whether a partial index leaves out only keys with a NULL, which are never duplicates in a whole index either. */
function skipsOnlyNullKeys({ where, parts }: Index): boolean {
  let tokens = where!;
  while (tokens.length === 1 && tokens[0].kind === 'group') tokens = tokens[0].children;
  const cursor = new TokenCursor(tokens);
  do {
    if (keywordOf(cursor.peek(1)) === '.') cursor.at += 2;
    const name = fold(cursor.next().value);
    if (!parts.some(({ column }) => fold(column!) === name)) return false;
    if (!cursor.accept('IS NOT NULL', 'NOT NULL', 'NOTNULL')) return false;
  } while (cursor.accept('AND'));
  return cursor.isDone;
}

function addForeignKey({ db, tables }: Copy, table: PlannedTable, key: ForeignKey): void {
  const parent = findByName(tables, key.parent);
  if (!parent) throw new Untranslatable(`there is no table ${key.parent}`);
  const columns = listOf(columnsNamed(table, key.columns));
  const parentColumns = listOf(columnsNamed(parent, parentColumnsOf(key, parent)));
  if (parentColumns === '') throw new Untranslatable(`${parent.name} has no primary key`);
  const reference = `${bowlerName(parent.name)} (${parentColumns}) ${key.clauses.join(' ')}`;
  addConstraint(db, table, key.name, `FOREIGN KEY (${columns}) REFERENCES ${reference}`);
}

/** SQLite lets constraints share a name. In Bowler all but the first get a name made up for them. */
function addConstraint(db: Database, table: PlannedTable, name: string | undefined, definition: string): void {
  const label = name ? `CONSTRAINT ${bowlerName(name)}` : '';
  try {
    db.exec(`ALTER TABLE ${bowlerName(table.name)} ADD ${label} ${definition}`);
  } catch (error) {
    if (!name || !(error instanceof SqlError) || error.sqlState !== SqlState.DUPLICATE_TABLE_OBJECT) throw error;
    addConstraint(db, table, undefined, definition);
  }
}

function columnsNamed(table: PlannedTable, names: readonly string[]): PlannedColumn[] {
  return names.map((name) => {
    const column = findByName(table.columns, name) ?? table.columns.find(({ sourceName }) => sourceName === name);
    if (!column) throw new Untranslatable(`${table.name} has no column ${name}`);
    return column;
  });
}

function collationOf(parts: readonly KeyPart[]): string | undefined {
  return parts.find(({ collation }) => collation && collation !== 'BINARY')?.collation;
}
