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
import { ANSWERS, dependentsOf, describeDependent, veto, type Dependent } from './dependents.js';
import type { Editor } from './editor.js';
import { removeIndex, treeFor } from './indexes.js';

const WARNINGS: Partial<Record<Dependent['kind'], string>> = {
  view: SqlState.DEPENDENT_VIEW_DROPPED,
  trigger: SqlState.DEPENDENT_TRIGGER_DROPPED,
  column: SqlState.DEPENDENT_COLUMN_DROPPED,
};

/** Whether a dependent is a part of the table, and so goes with it unasked. */
const isPartOf = ({ object }: Dependent, table: NamedDescriptor): boolean =>
  object.id === table.id || ('table' in object && object.table === table.id);

/** Drops an object, once its dependents have let it. */
export function dropObject(
  editor: Editor,
  object: NamedDescriptor,
  cascades: boolean,
  alongWith: ReadonlySet<number> = new Set(),
): void {
  const dependents = dependentsOf(editor, object).filter(
    (dependent) => ANSWERS[dependent.kind].drop !== 'keep' && dependent.object.id !== object.id,
  );
  const isWanted = (dependent: Dependent): boolean =>
    isPartOf(dependent, object) ||
    alongWith.has(dependent.object.id) ||
    ('table' in dependent.object && alongWith.has(dependent.object.table));
  const objector = dependents.find((dependent) => !isWanted(dependent) && ANSWERS[dependent.kind].drop === 'veto');
  if (objector && !cascades) veto(objector, `drop ${describe(object)}`);
  for (const dependent of dependents.reverse())
    dropDependent(editor, dependent, object, !isWanted(dependent), cascades, alongWith);
  for (const grant of editor.list<GrantDescriptor>(keys.grants, object.id)) editor.remove(grant);
  if (object.kind === 'index') return removeIndex(editor, object);
  editor.remove(object);
  if (object.kind === 'table') editor.replace(object, null);
  const backing =
    object.kind === 'constraint' &&
    editor.list<IndexDescriptor>(keys.indexes, object.table).find((index) => index.constraint === object.id);
  if (backing) dropObject(editor, backing, cascades);
}

/** `provider` is what goes. A column loses only its default, if it is that which relies on it. */
export function dropDependent(
  editor: Editor,
  dependent: Dependent,
  provider: NamedDescriptor | undefined,
  warns: boolean,
  cascades = true,
  alongWith?: ReadonlySet<number>,
): void {
  const object = editor.get<NamedDescriptor>(dependent.object.id);
  if (!object) return;
  if (object.kind === 'table') {
    const column = object.columns.find(({ slot }) => slot === dependent.column!.slot);
    if (!column) return;
    const losesType = provider !== undefined && column.type.user?.id === provider.id;
    if (column.default && !losesType) {
      return void editor.put({
        ...object,
        columns: object.columns.map((other) => (other === column ? { ...column, default: undefined } : other)),
      });
    }
    if (alongWith?.has(object.id)) dropObject(editor, object, cascades, alongWith);
    else dropColumn(editor, object, column, true);
  } else dropObject(editor, object, cascades, alongWith);
  if (warns && dependent.kind !== 'index')
    editor.executor.warn(
      WARNINGS[dependent.kind] ?? SqlState.DEPENDENT_OBJECT_DROPPED,
      `The ${describeDependent(dependent)} was dropped too`,
    );
}

export function dropColumn(editor: Editor, table: TableDescriptor, column: ColumnDescriptor, cascades: boolean): void {
  const { slot } = column;
  const change = `drop column ${column.label} of ${describe(table)}`;
  const dependents = dependentsOf(editor, table, slot).filter(
    (dependent) => ANSWERS[dependent.kind]['drop column'] !== 'keep',
  );
  const objector = dependents.find((dependent) => ANSWERS[dependent.kind]['drop column'] === 'veto');
  if (objector && !cascades) veto(dependents.find(({ kind }) => kind === 'view') ?? objector, change);
  for (const dependent of dependents.reverse()) {
    const { object } = dependent;
    dropDependent(editor, dependent, table, true);
    // An index that is only there for speed carries on with its other columns.
    if (object.kind === 'index' && !object.unique && object.columns.length > 1) {
      const shape = {
        columns: object.columns.filter((other) => other !== slot),
        descending: object.descending.filter((_, at) => object.columns[at] !== slot),
      };
      editor.put({ ...object, ...shape, slot: treeFor(editor, table, shape) });
    }
  }
  const current = editor.table(table.id);
  if (current.columns.length === 1)
    fail(SqlState.DEPENDENT_OBJECT_EXISTS, `Cannot ${change}, because it is the last one`);
  for (const grant of editor.list<GrantDescriptor>(keys.grants, table.id))
    if (grant.column === slot) editor.remove(grant);
  editor.put({ ...current, columns: current.columns.filter((other) => other.slot !== slot) });
  editor.rewrite(current, (rows) => rows.setColumn(slot, null));
}

const NOT_FOUND: Partial<Record<Tree.ObjectKind, SqlState>> = {
  TABLE: SqlState.UNDEFINED_DDL_TARGET,
  VIEW: SqlState.UNDEFINED_VIEW_OR_SYNONYM,
  SYNONYM: SqlState.UNDEFINED_VIEW_OR_SYNONYM,
  INDEX: SqlState.UNDEFINED_INDEX,
  TRIGGER: SqlState.UNDEFINED_OBJECT,
  STATEMENT: SqlState.UNDEFINED_OBJECT,
};

export function drop(editor: Editor, node: Tree.Drop): void {
  const kind = node.object.toLowerCase() as NamedDescriptor['kind'];
  const cascades = node.behavior === 'CASCADE';
  if (kind === 'schema') return node.names.forEach(({ name }) => dropSchema(editor, name, node));
  const objects = node.names.flatMap((name) => {
    const { resolver } = editor;
    const object = resolver.find(namespaceOf(kind), name);
    if (!object)
      return node.ifExists ? [] : missing(editor, kind, name, NOT_FOUND[node.object] ?? SqlState.UNDEFINED_DDL_TARGET);
    if (object.kind !== kind)
      fail(
        kind === 'table' ? SqlState.NOT_A_TABLE : kind === 'view' ? SqlState.NOT_A_VIEW : SqlState.UNDEFINED_DDL_TARGET,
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

function missing(editor: Editor, kind: NamedDescriptor['kind'], name: Tree.QualifiedName, sqlState: SqlState): never {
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

function dropSchema(editor: Editor, name: Tree.Name, { ifExists, behavior }: Tree.Drop): void {
  const key = editor.resolver.findSchema(name);
  if (key === undefined)
    return ifExists ? undefined : fail(SqlState.UNDEFINED_SCHEMA, `There is no schema ${name.text}`, name.at);
  if (SYSTEM_SCHEMAS.includes(key))
    fail(SqlState.CANNOT_DROP_SYSTEM_SCHEMA, `Schema ${key} cannot be dropped`, name.at);
  // APP and SESSION have no descriptor. They can be emptied, and are there again at once.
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
    if (object && !(object.kind === 'index' && object.constraint !== undefined)) dropObject(editor, object, true, ids);
  }
  if (schema) editor.remove(schema);
  if (editor.resolver.schema === key) editor.executor.session.set({ schema: DEFAULT_SCHEMA });
}
