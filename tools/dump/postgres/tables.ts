// Writes PostgreSQL's DDL for sequences, tables, indexes and constraints. A default, check or key that cannot be
// carried over is left out with a warning. index.ts calls it.
import type {
  SchemaColumn,
  SchemaConstraint,
  SchemaCounter,
  SchemaIndex,
  SchemaName,
  SchemaSequence,
  SchemaTable,
} from '../../../engine/index.js';
import { describeObject, quoteText, type DumpSource, type Line } from '../source.js';
import { copy } from './copy.js';
import { MAX_COLUMNS, MAX_KEY_BYTES, MAX_KEY_COLUMNS, MAX_ROW_BYTES, oversizedKey, oversizedRow } from './limits.js';
import type { Names } from './names.js';
import type { Translator } from './translator.js';
import { typeOf, typeOfColumn } from './types.js';

/** The database being dumped, with its PostgreSQL names and the translator for its stored SQL. */
export interface PostgresTarget extends DumpSource {
  readonly names: Names;
  readonly translator: Translator;
}

const sequenceOptions = ({ start, increment, min, max, cycle }: SchemaCounter): string =>
  `START WITH ${start} INCREMENT BY ${increment} MINVALUE ${min} MAXVALUE ${max}${cycle ? ' CYCLE' : ''}`;

export function* createSequence(sequence: SchemaSequence, { names }: PostgresTarget): Generator<string> {
  const name = names.qualified(sequence);
  const { last, next } = sequence.counter;
  yield `CREATE SEQUENCE ${name} AS ${typeOf(sequence.type).postgres} ${sequenceOptions(sequence.counter)};`;
  if (next === null) yield `SELECT setval(${quoteText(name)}, ${last});`;
  else if (last !== null) yield `ALTER SEQUENCE ${name} RESTART WITH ${next};`;
}

/**
 * Returns a column's definition, and whether COPY must supply its values, as it must unless the column is generated.
 */
function defineColumn(column: SchemaColumn, table: SchemaTable, { names, translator, warn }: PostgresTarget) {
  const { identity } = column;
  const name = names.column(column.name);
  const what = `column ${column.sqlName} of ${describeObject(table)}`;
  const type = typeOfColumn(column, translator.declaredTypes);
  if (type.family === 'user')
    warn(`Made ${what} bytea, with its values as stored: PostgreSQL has no type ${column.type}`);
  const defaultSql =
    column.default && translator.expression(column.default, { type }, `Left out the default of ${what}`);
  const generated =
    column.generated &&
    translator.expression(column.generated, { table, type, isGenerated: true }, `Made ${what} an ordinary column`);
  // `bytea` and `text` take no length, so a check enforces the column's.
  const isUnbounded = type.size > 0 && (type.postgres === 'bytea' || type.postgres === 'text');
  const clauses = [
    `${name} ${type.postgres}`,
    !column.nullable && 'NOT NULL',
    defaultSql && `DEFAULT ${defaultSql}`,
    generated && `GENERATED ALWAYS AS (${generated}) STORED`,
    identity && `GENERATED ${identity.always ? 'ALWAYS' : 'BY DEFAULT'} AS IDENTITY (${sequenceOptions(identity)})`,
    isUnbounded && type.size < 2 ** 30 && `CHECK (length(${name}) <= ${type.size})`,
  ];
  return { sql: clauses.filter(Boolean).join(' '), isStored: !generated };
}

/** Creates a table, copies its rows in, and moves its identity counter to where it was. */
export function* createTable(table: SchemaTable, target: PostgresTarget): Generator<Line> {
  const { names, translator, warn } = target;
  if (table.columns.length > MAX_COLUMNS) {
    translator.missing.add(table.id);
    return warn(`Left out ${describeObject(table)} and its rows: PostgreSQL allows at most ${MAX_COLUMNS} columns`);
  }
  const rowBytes = oversizedRow(table, target);
  if (rowBytes) {
    const reason = `a row takes about ${rowBytes} bytes, and a page holds ${MAX_ROW_BYTES}`;
    warn(`PostgreSQL will probably refuse the rows of ${describeObject(table)}, and then load nothing: ${reason}`);
  }
  const name = names.qualified(table);
  const definitions = table.columns.map((column) => defineColumn(column, table, target));
  yield `\nCREATE TABLE ${name} (\n  ${definitions.map(({ sql }) => sql).join(',\n  ')}\n);`;
  yield* copy(
    table,
    table.columns.filter((_, at) => definitions[at].isStored),
    target,
    names,
  );
  for (const { identity, name: key } of table.columns) {
    if (!identity || identity.last === null) continue;
    const column = names.column(key);
    if (identity.next !== null) yield `ALTER TABLE ${name} ALTER COLUMN ${column} RESTART WITH ${identity.next};`;
    else {
      const unquoted = column.slice(1, -1).replaceAll('""', '"');
      yield `SELECT setval(pg_get_serial_sequence(${quoteText(name)}, ${quoteText(unquoted)}), ${identity.last});`;
    }
  }
}

const listOf = (columns: readonly SchemaName[], names: Names): string =>
  `(${columns.map(({ name }) => names.column(name)).join(', ')})`;

/** Returns the reason why PostgreSQL would refuse an index or key, if there is one. */
function obstacleTo(object: SchemaIndex | SchemaConstraint, target: PostgresTarget): string | undefined {
  const { objects, translator } = target;
  const needed = objects.find(
    ({ id }) => translator.missing.has(id) && (id === object.table.id || object.dependsOn.includes(id)),
  );
  if (needed) return `it needs ${describeObject(needed)}, which is left out`;
  if (object.kind === 'constraint' && object.type === 'CHECK') return undefined;
  if (object.columns.length > MAX_KEY_COLUMNS) return `PostgreSQL indexes at most ${MAX_KEY_COLUMNS} columns`;
  // PostgreSQL makes no index for a foreign key.
  if (object.kind === 'index' || object.type !== 'FOREIGN KEY') {
    const table = objects.find(({ id }) => id === object.table.id) as SchemaTable;
    const columns = object.columns.filter((key) => !('expression' in key));
    // Only the rows that meet a predicate count, and they aren't known here.
    const bytes = 'where' in object ? undefined : oversizedKey(table, columns, target);
    if (bytes) return `a key takes ${bytes} bytes, and PostgreSQL indexes at most ${MAX_KEY_BYTES}`;
  }
  const isOnDeferrable = objects.some(
    (it) => it.kind === 'constraint' && it.deferrable && object.dependsOn.includes(it.id),
  );
  return isOnDeferrable ? 'in PostgreSQL no foreign key can refer to a deferrable key' : undefined;
}

function* createIndex(index: SchemaIndex, warningPrefix: string, target: PostgresTarget): Generator<string> {
  const { names, translator } = target;
  const { table, include, where } = index;
  const translate = (text: string): string | undefined =>
    translator.expression(text, { table, isIndexed: true }, warningPrefix);
  const keys: string[] = [];
  for (const { name, expression, descending, nulls } of index.columns) {
    const sql = expression ? translate(expression) : names.column(name);
    if (!sql) return void translator.missing.add(index.id);
    keys.push(
      [expression ? `(${sql})` : sql, descending && 'DESC', nulls && `NULLS ${nulls}`].filter(Boolean).join(' '),
    );
  }
  const predicate = where && translate(where);
  if (where && !predicate) return void translator.missing.add(index.id);
  const clauses = [
    `CREATE ${index.unique ? 'UNIQUE INDEX' : 'INDEX'} ${names.unqualified(index)}`,
    `ON ${names.qualified(table)} (${keys.join(', ')})`,
    include && `INCLUDE ${listOf(include, names)}`,
    index.nullsNotDistinct && 'NULLS NOT DISTINCT',
    predicate && `WHERE ${predicate}`,
  ];
  yield `${clauses.filter(Boolean).join(' ')};`;
}

export function* createIndexOrConstraint(
  object: SchemaIndex | SchemaConstraint,
  target: PostgresTarget,
): Generator<string> {
  const { names, translator, warn } = target;
  const { table } = object;
  const warningPrefix = `Left out ${describeObject(object)} of table ${table.sqlName}`;
  const obstacle = obstacleTo(object, target);
  if (obstacle) {
    translator.missing.add(object.id);
    return warn(`${warningPrefix}: ${obstacle}`);
  }
  if (object.kind === 'index') return yield* createIndex(object, warningPrefix, target);
  const { type, columns, references, deferrable } = object;
  const condition = object.condition && translator.expression(object.condition, { table }, warningPrefix);
  if (type === 'CHECK' && !condition) return void translator.missing.add(object.id);
  if (type === 'CHECK' && deferrable) warn(`Made ${describeObject(object)} immediate: PostgreSQL can't defer a check`);
  const clauses = [
    `ALTER TABLE ${names.qualified(table)} ADD CONSTRAINT ${names.unqualified(object)} ${type}`,
    object.nullsNotDistinct && 'NULLS NOT DISTINCT',
    condition ? `(${condition})` : listOf(columns, names),
    object.include && `INCLUDE ${listOf(object.include, names)}`,
    references && `REFERENCES ${names.qualified(references.table)} ${listOf(references.columns, names)}`,
    references?.matchFull && 'MATCH FULL',
    references && references.onDelete !== 'NO ACTION' && `ON DELETE ${references.onDelete}`,
    references && references.onUpdate !== 'NO ACTION' && `ON UPDATE ${references.onUpdate}`,
    type !== 'CHECK' && deferrable && `DEFERRABLE${object.initiallyDeferred ? ' INITIALLY DEFERRED' : ''}`,
  ];
  yield `${clauses.filter(Boolean).join(' ')};`;
}
