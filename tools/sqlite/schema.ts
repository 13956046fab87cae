// Reads the tables and indexes of a SQLite database. Pragmas give a table's columns, but checks, generated expressions,
// collations and the names of constraints are found only in the text of its CREATE statement.
import { quoteName } from '../../engine/node.js';
import type { Definition, Source } from './source/source.js';
import { fold, keywordOf, splitAtCommas, tokenize, TokenCursor, type Token } from './tokens.js';

export interface Column {
  name: string;
  /** The name by which SQLite's table is read. */
  readonly sourceName: string;
  readonly declaredType: string;
  readonly isNotNull: boolean;
  readonly defaultSql: string | null;
  /** The expression of a generated column, in its parentheses. */
  generated?: Token;
  /** In upper case. Missing for BINARY. */
  collation?: string;
}

export interface KeyPart {
  /** Missing if the part is an expression. */
  readonly column?: string;
  /** The expression, if the part is one. */
  readonly tokens?: readonly Token[];
  readonly collation?: string;
  readonly isDescending?: boolean;
}

export interface ForeignKey {
  readonly name?: string;
  readonly columns: readonly string[];
  readonly parent: string;
  /** Missing if the foreign key refers to the parent's primary key. */
  readonly parentColumns?: readonly string[];
  /** The actions and the deferral, which Bowler spells as SQLite does. */
  readonly clauses: string[];
}

export interface Table {
  name: string;
  readonly sourceName: string;
  columns: Column[];
  readonly keys: { name?: string; isPrimary: boolean; parts: KeyPart[] }[];
  readonly foreignKeys: ForeignKey[];
  readonly checks: { name?: string; expression: Token }[];
  /** What the table's ON CONFLICT clauses ask for, other than an error. */
  readonly conflictActions: Set<string>;
  /** The INTEGER PRIMARY KEY, which SQLite numbers by itself. */
  rowidColumn?: Column;
}

export interface Index {
  readonly name: string;
  readonly table: string;
  readonly isUnique: boolean;
  readonly parts: readonly KeyPart[];
  /** The condition of a partial index. */
  readonly where?: readonly Token[];
}

export function findByName<Item extends { name: string }>(items: readonly Item[], name: string): Item | undefined {
  const key = fold(name);
  return items.find((item) => fold(item.name) === key);
}

export function readTable(source: Source, { name, sql }: Definition): Table {
  const described = source.all(`PRAGMA main.table_xinfo(${quoteName(name)})`);
  const columns = described.map(([, columnName, declaredType, notNull, defaultSql]): Column => ({
    name: columnName as string,
    sourceName: columnName as string,
    declaredType: declaredType as string,
    isNotNull: notNull !== 0n,
    defaultSql: defaultSql as string | null,
  }));
  const table: Table = {
    name,
    sourceName: name,
    columns,
    keys: [],
    foreignKeys: [],
    checks: [],
    conflictActions: new Set(),
  };

  // The definitions of the columns come first, in order, and then the table's constraints.
  const tokens = tokenize(sql);
  const body = tokens.findIndex(({ kind }) => kind === 'group');
  splitAtCommas(tokens[body].children).forEach((item, at) => {
    readConstraints(new TokenCursor(at < columns.length ? item.slice(1) : item), table, columns[at]);
  });

  // Any primary key but an alias of the rowid has an index of its own.
  const primaryKey = table.keys.find(({ isPrimary }) => isPrimary);
  const hasKeyIndex = source.all(`PRAGMA main.index_list(${quoteName(name)})`).some((index) => index[3] === 'pk');
  if (primaryKey && !hasKeyIndex) table.rowidColumn = findByName(columns, primaryKey.parts[0].column!);
  return table;
}

/** Reads the constraints of one column or, without a column, of the table. It steps over what the pragma has told. */
function readConstraints(cursor: TokenCursor, table: Table, column: Column | undefined): void {
  let pendingName: string | undefined;
  while (!cursor.isDone) {
    const name = pendingName;
    pendingName = undefined;
    const keyword = keywordOf(cursor.next());
    if (keyword === 'CONSTRAINT') {
      pendingName = cursor.next().value;
    } else if (keyword === 'PRIMARY' || keyword === 'UNIQUE') {
      cursor.accept('KEY');
      const parts = column ? [{ column: column.name }] : readKeyParts(cursor.next());
      table.keys.push({ name, isPrimary: keyword === 'PRIMARY', parts });
    } else if (keyword === 'CHECK') {
      table.checks.push({ name, expression: cursor.next() });
    } else if (keyword === 'FOREIGN') {
      cursor.expect('KEY');
      const columns = namesIn(cursor.next().children);
      cursor.expect('REFERENCES');
      table.foreignKeys.push({ name, columns, ...readReference(cursor) });
    } else if (keyword === 'REFERENCES' && column) {
      table.foreignKeys.push({ name, columns: [column.name], ...readReference(cursor) });
    } else if (keyword === 'COLLATE' && column) {
      const collation = fold(cursor.next().value);
      column.collation = collation === 'BINARY' ? undefined : collation;
    } else if (keyword === 'AS' && column) {
      column.generated = cursor.next();
    } else if (keyword === 'ON' && cursor.accept('CONFLICT')) {
      const action = cursor.accept('IGNORE', 'REPLACE', 'ROLLBACK', 'FAIL');
      if (action) table.conflictActions.add(action);
    } else if (keyword === 'DEFERRABLE' && keywordOf(cursor.peek(-2)) !== 'NOT') {
      if (cursor.accept('INITIALLY DEFERRED')) table.foreignKeys.at(-1)?.clauses.push('DEFERRABLE INITIALLY DEFERRED');
    }
  }
}

function readReference(cursor: TokenCursor): Pick<ForeignKey, 'parent' | 'parentColumns' | 'clauses'> {
  const parent = cursor.next().value;
  const list = cursor.acceptGroup();
  const actions = new Map<string, string>();
  for (;;) {
    const event = cursor.accept('ON DELETE', 'ON UPDATE', 'ON INSERT', 'MATCH');
    if (!event) break;
    const action = cursor.accept('SET NULL', 'SET DEFAULT', 'NO ACTION') ?? keywordOf(cursor.next());
    // SQLite parses the other two, and ignores them.
    if (event === 'ON DELETE' || event === 'ON UPDATE') actions.set(event, `${event} ${action}`);
  }
  return { parent, parentColumns: list && namesIn(list), clauses: [...actions.values()] };
}

const namesIn = (list: readonly Token[]) => splitAtCommas(list).map(([{ value }]) => value);

function readKeyParts(list: Token): KeyPart[] {
  return splitAtCommas(list.children).map((tokens) => {
    const cursor = new TokenCursor(tokens);
    let first = cursor.next();
    while (first.children.length === 1) first = first.children[0];
    const collation = cursor.accept('COLLATE') && fold(cursor.next().value);
    const isDescending = cursor.accept('ASC', 'DESC') === 'DESC';
    cursor.accept('AUTOINCREMENT');
    const isColumn = cursor.isDone && ['word', 'name', 'string'].includes(first.kind);
    if (isColumn) return { column: first.value, collation, isDescending };
    const direction = keywordOf(tokens.at(-1));
    const hasDirection = direction === 'ASC' || direction === 'DESC';
    return { tokens: hasDirection ? tokens.slice(0, -1) : tokens, isDescending: direction === 'DESC' };
  });
}

export function readIndex({ name, sql }: Definition): Index {
  const tokens = tokenize(sql).filter((token) => keywordOf(token) !== ';');
  const list = tokens.findIndex(({ kind }) => kind === 'group');
  return {
    name,
    table: tokens[list - 1].value,
    isUnique: keywordOf(tokens[1]) === 'UNIQUE',
    parts: readKeyParts(tokens[list]),
    where: keywordOf(tokens[list + 1]) === 'WHERE' ? tokens.slice(list + 2) : undefined,
  };
}
