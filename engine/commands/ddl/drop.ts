// DROP of any object but a role, and ALTER TABLE … DROP COLUMN. Each first finds the dependents: the views, triggers
// and other objects that use what is being dropped (see `dependents.ts`). Under RESTRICT a dependent may block the
// drop. Under CASCADE the dependents are dropped too, newest first, with a warning.

import { SYSTEM_SCHEMAS } from '../../../compiler/bind/resolver.js';
import type * as Tree from '../../../grammar/index.js';
import {
  describe,
  DEFAULT_SCHEMA,
  type ColumnDescriptor,
  type GrantDescriptor,
  type IndexDescriptor,
  type NamedDescriptor,
  type TableDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import { keys, namespaceOf } from '../../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { declaredTypeId } from '../../../runtime/types/index.js';
import { RESPONSES, dependentsOf, describeDependent, veto, type Dependent } from './dependents.js';
import type { SchemaEditor } from './editor.js';
import { removeIndex, treeFor } from './indexes.js';

const WARNINGS: Partial<Record<Dependent['kind'], string>> = {
  view: SqlState.DEPENDENT_VIEW_DROPPED,
  trigger: SqlState.DEPENDENT_TRIGGER_DROPPED,
  column: SqlState.DEPENDENT_COLUMN_DROPPED,
};

/** Whether a dependent belongs to the table, as its indexes and triggers do. Those are dropped with it silently. */
const isPartOf = ({ object }: Dependent, table: NamedDescriptor): boolean =>
  object.id === table.id || ('table' in object && object.table === table.id);

/**
 * Drops an object with its dependents and grants. `alongWith` has the ids of all the objects that the statement names:
 * they never block each other, and cause no warning.
 */
export function dropObject(
  editor: SchemaEditor,
  object: NamedDescriptor,
  cascades: boolean,
  alongWith: ReadonlySet<number> = new Set(),
): void {
  const dependents = dependentsOf(editor, object).filter(
    (dependent) => RESPONSES[dependent.kind].drop !== 'keep' && dependent.object.id !== object.id,
  );
  const isDroppedAnyway = (dependent: Dependent): boolean =>
    isPartOf(dependent, object) ||
    alongWith.has(dependent.object.id) ||
    ('table' in dependent.object && alongWith.has(dependent.object.table));
  const blocker = dependents.find(
    (dependent) => !isDroppedAnyway(dependent) && RESPONSES[dependent.kind].drop === 'veto',
  );
  if (blocker && !cascades) veto(blocker, `drop ${describe(object)}`);
  for (const dependent of dependents.reverse())
    dropDependent(editor, dependent, object, !isDroppedAnyway(dependent), cascades, alongWith);
  for (const grant of editor.list<GrantDescriptor>(keys.grants, object.id)) editor.remove(grant);
  if (object.kind === 'index') return removeIndex(editor, object);
  editor.remove(object);
  if (object.kind === 'table') editor.replaceRows(object, null);
  const backingIndex =
    object.kind === 'constraint' &&
    editor.list<IndexDescriptor>(keys.indexes, object.table).find((index) => index.constraint === object.id);
  if (backingIndex) dropObject(editor, backingIndex, cascades);
}

/**
 * Drops a dependent because `provider` is being dropped or, if that is absent, because a privilege was revoked. A
 * column that depends on it only through its default is kept, and loses that default.
 */
export function dropDependent(
  editor: SchemaEditor,
  dependent: Dependent,
  provider: NamedDescriptor | undefined,
  warns: boolean,
  cascades = true,
  alongWith?: ReadonlySet<number>,
): void {
  const object = editor.get<NamedDescriptor>(dependent.object.id);
  if (!object) return;
  if (object.kind === 'table') {
    // A table is a dependent only through one of its columns: by that column's type, default or generation.
    const column = object.columns.find(({ slot }) => slot === dependent.column!.slot);
    if (!column) return;
    const losesType = provider !== undefined && declaredTypeId(column.type) === provider.id;
    if (column.default && !losesType) {
      const columns = object.columns.map((other) => (other === column ? { ...column, default: undefined } : other));
      editor.put({ ...object, columns });
      return;
    }
    if (alongWith?.has(object.id)) dropObject(editor, object, cascades, alongWith);
    else dropColumn(editor, object, column, true);
  } else dropObject(editor, object, cascades, alongWith);
  if (warns && (dependent.kind !== 'index' || provider?.kind !== 'table'))
    editor.executor.warn(
      WARNINGS[dependent.kind] ?? SqlState.DEPENDENT_OBJECT_DROPPED,
      `The ${describeDependent(dependent)} was dropped too`,
    );
}

/** Drops a column with its dependents, its grants and its stored values. */
export function dropColumn(
  editor: SchemaEditor,
  table: TableDescriptor,
  column: ColumnDescriptor,
  cascades: boolean,
): void {
  const { slot } = column;
  const change = `drop column ${column.label} of ${describe(table)}`;
  const dependents = dependentsOf(editor, table, slot).filter(
    (dependent) => RESPONSES[dependent.kind]['drop column'] !== 'keep',
  );
  const blocker = dependents.find((dependent) => RESPONSES[dependent.kind]['drop column'] === 'veto');
  if (blocker && !cascades) veto(dependents.find(({ kind }) => kind === 'view') ?? blocker, change);
  for (const dependent of dependents.reverse()) {
    const { object } = dependent;
    dropDependent(editor, dependent, table, true);
    // A non-unique index on plain columns enforces nothing, so it is rebuilt on its remaining ones.
    if (object.kind === 'index' && !object.unique && !object.uses && !object.include && object.columns.length > 1) {
      const shape = {
        columns: object.columns.filter((other) => other !== slot),
        descending: object.descending.filter((_, at) => object.columns[at] !== slot),
      };
      const reversedNulls = object.reversedNulls?.filter((other) => other !== slot);
      editor.put({ ...object, ...shape, reversedNulls, slot: treeFor(editor, table, shape) });
    }
  }
  const current = editor.table(table.id);
  if (current.columns.length === 1)
    fail(SqlState.DEPENDENT_OBJECT_EXISTS, `Cannot ${change}, because it is the last one`);
  for (const grant of editor.list<GrantDescriptor>(keys.grants, table.id))
    if (grant.column === slot) editor.remove(grant);
  editor.put({ ...current, columns: current.columns.filter((other) => other.slot !== slot) });
  editor.rewriteColumns(current, (rows) => rows.setColumn(slot, null));
}

/** The SQLSTATE for dropping an object that doesn't exist, by its kind. */
const NOT_FOUND: Partial<Record<Tree.ObjectKind, SqlState>> = {
  TABLE: SqlState.UNDEFINED_DDL_TARGET,
  VIEW: SqlState.UNDEFINED_VIEW_OR_SYNONYM,
  SYNONYM: SqlState.UNDEFINED_VIEW_OR_SYNONYM,
  INDEX: SqlState.UNDEFINED_INDEX,
  TRIGGER: SqlState.UNDEFINED_OBJECT,
  STATEMENT: SqlState.UNDEFINED_OBJECT,
};

/** The SQLSTATE for a name that belongs to another kind of object. */
const WRONG_KIND: Partial<Record<Tree.ObjectKind, SqlState>> = {
  TABLE: SqlState.NOT_A_TABLE,
  VIEW: SqlState.NOT_A_VIEW,
};

/** Runs a DROP statement, which may name several objects. */
export function drop(editor: SchemaEditor, node: Tree.Drop): void {
  const kind = node.object.toLowerCase() as NamedDescriptor['kind'];
  const cascades = node.behavior === 'CASCADE';
  if (kind === 'schema') return node.names.forEach(({ name }) => dropSchema(editor, name, node));
  const objects = node.names.flatMap((name) => {
    const { resolver } = editor;
    const object = resolver.find(namespaceOf(kind), name);
    if (!object)
      return node.ifExists
        ? []
        : failNotFound(editor, kind, name, NOT_FOUND[node.object] ?? SqlState.UNDEFINED_DDL_TARGET);
    if (object.kind !== kind)
      fail(
        WRONG_KIND[node.object] ?? SqlState.UNDEFINED_DDL_TARGET,
        `DROP ${node.object} is not allowed on ${describe(object)}`,
        name.at,
      );
    editor.requireOwnership(object, name.at);
    return object;
  });
  const ids = new Set(objects.map((object) => object.id));
  for (const id of ids) {
    const object = editor.get<NamedDescriptor>(id);
    if (object) dropObject(editor, object, cascades, ids);
  }
}

/** Throws for a name that DROP can't find, with a special message for the index behind a constraint. */
function failNotFound(
  editor: SchemaEditor,
  kind: NamedDescriptor['kind'],
  name: Tree.QualifiedName,
  sqlState: SqlState,
): never {
  const { resolver } = editor;
  const constraint = kind === 'index' && resolver.find('constraint', name);
  if (constraint)
    fail(
      SqlState.DEPENDENT_OBJECT_EXISTS,
      `Cannot drop index ${constraint.label}, because it backs ${describe(constraint)}`,
      name.at,
    );
  return resolver.missing(namespaceOf(kind), name, sqlState, kind);
}

function dropSchema(editor: SchemaEditor, name: Tree.Name, { ifExists, behavior }: Tree.Drop): void {
  const key = editor.resolver.findSchema(name);
  if (key === undefined)
    return ifExists ? undefined : fail(SqlState.UNDEFINED_SCHEMA, `There is no schema ${name.text}`, name.at);
  if (SYSTEM_SCHEMAS.includes(key))
    fail(SqlState.CANNOT_DROP_SYSTEM_SCHEMA, `Schema ${key} cannot be dropped`, name.at);
  // The built-in schemas APP and SESSION have no descriptor, so dropping one only empties it.
  const schema = editor.existing('schema', '', key);
  if (schema) editor.requireOwnership(schema, name.at);
  else editor.requireDatabaseOwner(`drop schema ${key}`, name.at);
  const contents = editor.executor.store.catalog
    .objects()
    .filter((object): object is NamedDescriptor => 'schema' in object && object.schema === key);
  if (contents.length > 0 && behavior !== 'CASCADE')
    fail(
      SqlState.SCHEMA_NOT_EMPTY,
      `Schema ${name.text} cannot be dropped, because it has ${describe(contents[0])}`,
      name.at,
    );
  const ids = new Set(contents.map((object) => object.id));
  for (const id of ids) {
    const object = editor.get<NamedDescriptor>(id);
    // An index that backs a constraint is dropped with that constraint.
    if (object && !(object.kind === 'index' && object.constraint !== undefined)) dropObject(editor, object, true, ids);
  }
  if (schema) editor.remove(schema);
  if (editor.resolver.schema === key) editor.executor.session.set({ schema: DEFAULT_SCHEMA });
}
