// Describes tables, views, indexes, constraints and triggers for `db.schema()`, each with the SQL that recreates it.

import {
  columnAt,
  columnsOf,
  type ColumnDescriptor,
  type ConstraintDescriptor,
  type IndexDescriptor,
  type ReferencedKey,
  type TableDescriptor,
  type TextSettings,
  type TriggerDescriptor,
  type ViewDescriptor,
  declaredParts,
  indexColumnAt,
  type KeyOptions,
} from '../../runtime/catalog/descriptors.js';
import { keys } from '../../runtime/catalog/keys.js';
import { typeToSql } from '../../runtime/types/types.js';
import { describeCounter, headOf, nameOf, referenceTo } from './describe-common.js';
import type {
  SchemaColumn,
  SchemaConstraint,
  SchemaIndex,
  SchemaName,
  SchemaTable,
  SchemaTrigger,
  SchemaView,
  SchemaIndexKey,
  SchemaKeyOptions,
} from './description.js';
import type { CatalogReader } from './reader.js';
import {
  actionsToSql,
  clauses,
  appendableSql,
  counterOptions,
  identifier,
  identifiers,
  qualified,
  spellType,
} from './spelling.js';
import { detailsOf } from './type-details.js';

const namesAt = (table: TableDescriptor, slots: readonly number[]): SchemaName[] =>
  slots.map((slot) => nameOf(columnAt(table, slot)));

function describeColumn(column: ColumnDescriptor, reader: CatalogReader): SchemaColumn {
  const { type, identity, generated } = column;
  const options = identity ? counterOptions(identity, type).join(' ') : '';
  return {
    ...nameOf(column),
    sqlName: identifier(column),
    type: typeToSql(type),
    sqlType: spellType(type, reader),
    ...detailsOf(type),
    typeName: type.name,
    precision: type.precision,
    scale: type.scale,
    nullable: !column.notNull,
    ...(column.comment !== undefined && { comment: column.comment }),
    ...(column.default && { default: appendableSql(column.default) }),
    ...(generated && { generated: appendableSql(generated) }),
    ...(identity && { identity: { ...describeCounter(identity, reader), always: identity.always } }),
    sql: clauses(
      identifier(column),
      spellType(type, reader),
      column.notNull && 'NOT NULL',
      column.default && `DEFAULT ${appendableSql(column.default)}`,
      generated && `GENERATED ALWAYS AS (${appendableSql(generated)})`,
      identity && `GENERATED ${identity.always ? 'ALWAYS' : 'BY DEFAULT'} AS IDENTITY`,
      identity && options !== 'START WITH 1' && `(${options})`,
    ),
  };
}

function setTableStatements({ source, isAttached, isReadonly }: TextSettings, name: string): string[] {
  const statements: string[] = [];
  if (isAttached) {
    const texts = [source!.path, ...source!.options].map((text) => `'${text.replaceAll("'", "''")}'`);
    statements.push(`SET TABLE ${name} SOURCE ${texts.join(', ')}`);
  }
  if (isReadonly) statements.push(`SET TABLE ${name} READONLY TRUE`);
  return statements;
}

export function describeTable(table: TableDescriptor, reader: CatalogReader): SchemaTable {
  const head = headOf(table, reader);
  const columns = table.columns.map((column) => describeColumn(column, reader));
  let verb = table.temporary ? 'CREATE TEMPORARY' : 'CREATE';
  if (table.memory) verb = 'CREATE MEMORY';
  if (table.declared) verb = 'DECLARE GLOBAL TEMPORARY';
  const create = (start: string, elements: readonly string[]): string =>
    clauses(
      `${start} TABLE ${table.temporary && !table.declared ? identifier(table) : head.sqlName}`,
      `(\n  ${elements.join(',\n  ')}\n)`,
      table.temporary && `ON COMMIT ${table.temporary} ROWS`,
      table.declared && 'NOT LOGGED',
    );
  const lines = columns.map(({ sql }) => sql);
  const constraints = reader.list<ConstraintDescriptor>(keys.constraints, table.id);
  const elements = [...lines, ...constraints.map((constraint) => constraintClause(constraint, reader))];
  return {
    ...head,
    columns,
    rowCount: reader.rowsOf(table).rowCount,
    temporary: table.temporary !== undefined,
    memory: table.memory === true,
    ...(table.text && {
      text: { source: table.text.isAttached ? table.text.source!.path : null, readonly: !!table.text.isReadonly },
    }),
    sql: create(verb, lines),
    sqlWithConstraints: table.text
      ? [create('CREATE TEXT', elements), ...setTableStatements(table.text, head.sqlName)].join(';\n')
      : create(verb, elements),
  };
}

export function describeView(view: ViewDescriptor, reader: CatalogReader): SchemaView {
  const head = headOf(view, reader);
  const query = appendableSql(view.query);
  const columns = columnsOf(view).map((column) => describeColumn(column, reader));
  return { ...head, columns, query, sql: `CREATE VIEW ${head.sqlName} (${identifiers(columns)}) AS\n${query}` };
}

/** Describes the declared parts of an index's key. */
export function keysOfIndex(index: IndexDescriptor, table: TableDescriptor): readonly SchemaIndexKey[] {
  const parts = index.columns.map((slot, at): SchemaIndexKey => {
    const descending = index.descending[at];
    const hidden = indexColumnAt(table, slot);
    return {
      ...nameOf(columnAt(table, slot)),
      descending,
      ...(index.reversedNulls?.includes(slot) && { nulls: descending ? 'LAST' : 'FIRST' }),
      ...(hidden && { expression: appendableSql(hidden.generated) }),
    };
  });
  return declaredParts(index, parts);
}

/** The clauses that follow a column or an expression in an index's key. */
export const orderOf = ({ descending, nulls }: SchemaIndexKey): string =>
  clauses(descending && 'DESC', nulls && `NULLS ${nulls}`);

function keyOptionsOf({ nullsNotDistinct, include }: KeyOptions, table: TableDescriptor): SchemaKeyOptions {
  return { ...(nullsNotDistinct && { nullsNotDistinct }), ...(include && { include: namesAt(table, include) }) };
}

export function describeIndex(index: IndexDescriptor, reader: CatalogReader): SchemaIndex {
  const head = headOf(index, reader);
  const table = reader.get<TableDescriptor>(index.table);
  const columns = [...keysOfIndex(index, table)];
  const list = columns.map((key) => clauses(key.expression ? `(${key.expression})` : identifier(key), orderOf(key)));
  const options = keyOptionsOf(index, table);
  const where = index.partial && appendableSql(indexColumnAt(table, index.columns[0])!.where!);
  const sql = clauses(
    'CREATE',
    index.unique && 'UNIQUE',
    `INDEX ${head.sqlName} ON ${qualified(table, reader)} (${list.join(', ')})`,
    options.include && `INCLUDE (${identifiers(options.include)})`,
    options.nullsNotDistinct && 'NULLS NOT DISTINCT',
    where && `WHERE ${where}`,
  );
  return {
    ...head,
    table: referenceTo(table, reader),
    columns,
    unique: index.unique,
    ...options,
    ...(where && { where }),
    sql,
  };
}

function referencesOf(constraint: ConstraintDescriptor, reader: CatalogReader): SchemaConstraint['references'] {
  if (constraint.type !== 'FOREIGN KEY') return undefined;
  const { onDelete, onUpdate, matchFull } = constraint;
  const parent = reader.get<TableDescriptor>(constraint.parent);
  const columns = namesAt(parent, reader.get<ReferencedKey>(constraint.parentKey).columns);
  return { table: referenceTo(parent, reader), columns, onDelete, onUpdate, ...(matchFull && { matchFull }) };
}

/** Returns a constraint as CREATE TABLE and ALTER TABLE … ADD write it. */
function constraintClause(constraint: ConstraintDescriptor, reader: CatalogReader): string {
  const columns = identifiers(namesAt(reader.get(constraint.table), constraint.columns));
  const references = referencesOf(constraint, reader);
  const { include, nullsNotDistinct } = keyOptionsOf(constraint as KeyOptions, reader.get(constraint.table));
  return clauses(
    `CONSTRAINT ${identifier(constraint)} ${constraint.type}`,
    nullsNotDistinct && 'NULLS NOT DISTINCT',
    `(${constraint.type === 'CHECK' ? appendableSql(constraint.condition) : columns})`,
    include && `INCLUDE (${identifiers(include)})`,
    references && `REFERENCES ${references.table.sqlName} (${identifiers(references.columns)})`,
    references?.matchFull && 'MATCH FULL',
    references && references.onDelete !== 'NO ACTION' && `ON DELETE ${references.onDelete}`,
    references && references.onUpdate !== 'NO ACTION' && `ON UPDATE ${references.onUpdate}`,
    constraint.deferrable && 'DEFERRABLE',
    constraint.initiallyDeferred && 'INITIALLY DEFERRED',
  );
}

export function describeConstraint(constraint: ConstraintDescriptor, reader: CatalogReader): SchemaConstraint {
  const { type, deferrable, initiallyDeferred } = constraint;
  const table = reader.get<TableDescriptor>(constraint.table);
  const references = referencesOf(constraint, reader);
  return {
    ...headOf(constraint, reader),
    table: referenceTo(table, reader),
    type,
    columns: namesAt(table, constraint.columns),
    deferrable,
    initiallyDeferred,
    ...(type === 'CHECK' && { condition: appendableSql(constraint.condition) }),
    ...(references && { references }),
    ...keyOptionsOf(constraint as KeyOptions, table),
    sql: `ALTER TABLE ${qualified(table, reader)} ADD ${constraintClause(constraint, reader)}`,
  };
}

export function describeTrigger(trigger: TriggerDescriptor, reader: CatalogReader): SchemaTrigger {
  const { timing, event, forEach, enabled, referencing, columns, when } = trigger;
  const head = headOf(trigger, reader);
  const table = reader.get<TableDescriptor>(trigger.table);
  const transitions = referencing.map((it) => clauses(it.age, it.form === 'TABLE' && 'TABLE', 'AS', identifier(it)));
  const heading = clauses(
    `CREATE TRIGGER ${head.sqlName} ${timing} ${event}`,
    columns && `OF ${identifiers(namesAt(table, columns))}`,
    `ON ${qualified(table, reader)}`,
    transitions.length > 0 && `REFERENCING ${transitions.join(' ')}`,
    `FOR EACH ${forEach}`,
    when && `WHEN (${appendableSql(when)})`,
  );
  let sql = `${heading}\n${actionsToSql(trigger.actions)}`;
  if (!enabled) sql += `;\nALTER TRIGGER ${head.sqlName} DISABLE`;
  return { ...head, table: referenceTo(table, reader), timing, event, forEach, enabled, sql };
}
