// `SchemaEditor`, through which every DDL handler reads and changes the catalog and the tables' storage. It picks the
// right store for each object (the database's, or the connection's temporary one), takes the write lock, and puts each
// change in the undo log. It also has the checks that handlers share: ownership, and whether a name is free.

import type { Recording } from '../../../compiler/bind/recording.js';
import { namedAs } from '../../../compiler/bind/names.js';
import { ownerOf, type Actor } from '../../../compiler/bind/privileges.js';
import { BUILT_IN_SCHEMAS, Resolver, SYSTEM_SCHEMAS } from '../../../compiler/bind/resolver.js';
import type { Scope } from '../../../compiler/bind/scope.js';
import { outermostScope } from '../../../compiler/bind/statements.js';
import type * as Tree from '../../../grammar/index.js';
import { FIRST_TEMPORARY_ID, ProviderRecorder, type Externals } from '../../../runtime/catalog/dependencies.js';
import {
  describe,
  OWNER,
  TEMPORARY_SCHEMA,
  type Descriptor,
  type Named,
  type NamedDescriptor,
  type SchemaDescriptor,
  type StoredSql,
  type TableDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import { keys, namespaceOf } from '../../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { declaredTypeId } from '../../../runtime/types/index.js';
import { DELETED } from '../../../runtime/storage/layout.js';
import type { Store } from '../../../runtime/storage/store.js';
import type { TableStore } from '../../../runtime/storage/table-store.js';
import type { Executor } from '../../execution/executor.js';

/** The fields that every named descriptor has: its id, schema, name and owner. */
export interface ObjectHeader extends Named {
  readonly id: number;
  readonly schema: string;
  readonly owner: string;
}

export const isTemporary = ({ id }: { readonly id: number }): boolean => id >= FIRST_TEMPORARY_ID;

/** One DDL statement's access to the catalogs and tables. Each change is logged, so all of it can be rolled back. */
export class SchemaEditor {
  readonly executor: Executor;
  /** The statement's text. */
  readonly text: string;

  constructor(executor: Executor, text: string) {
    this.executor = executor;
    this.text = text;
  }

  get user(): string {
    return this.executor.session.user;
  }

  /** Returns a name resolver for the catalogs as they are now. Don't keep it across a change, which it wouldn't see. */
  get resolver(): Resolver {
    return new Resolver(new ProviderRecorder(this.executor.environment));
  }

  /**
   * Returns a scope for binding a part of this statement with `actor`'s privileges. A `recording` collects what the
   * part uses, and the text to store for it.
   */
  scope(recording: Recording | undefined, actor?: Actor): Scope {
    return outermostScope(this.recorder(), this.text, { recording, actor });
  }

  /** Returns a scope for binding an object's stored SQL again, in its schema and with its owner's privileges. */
  scopeOf(object: NamedDescriptor, stored: StoredSql, recording?: Recording): Scope {
    return outermostScope(this.recorder(), stored.sql, {
      recording,
      actor: ownerOf(object),
      schema: object.schema,
    });
  }

  /** Returns the store that holds an object, for writing. Unless the object is temporary, this takes the write lock. */
  storeOf(object: { readonly id: number }): Store {
    const { executor } = this;
    return isTemporary(object) ? executor.temporary : executor.session.transaction.write(executor.depth > 1);
  }

  get<Kind extends Descriptor>(id: number): Kind | undefined {
    return this.list<Kind>(keys.id, id)[0];
  }

  table(id: number): TableDescriptor {
    return this.get<TableDescriptor>(id)!;
  }

  /** Returns one of the catalog's lists for an object: `list(keys.indexes, table.id)` gives a table's indexes. */
  list<Kind extends Descriptor>(key: (id: number) => string, id: number): readonly Kind[] {
    const { executor } = this;
    return (isTemporary({ id }) ? executor.environment.temporary : executor.store.catalog).list<Kind>(key(id));
  }

  /** Adds a descriptor to the catalog, or replaces the one with the same id. */
  put<Kind extends Descriptor>(object: Kind): Kind {
    if (object.kind === 'table' && object.text?.isAttached) this.requireSameColumns(object);
    const store = this.storeOf(object);
    store.setCatalog(store.catalog.change([object]));
    return object;
  }

  remove(object: Descriptor): void {
    const store = this.storeOf(object);
    const files = store.catalog.list(keys.textFile(object.id));
    store.setCatalog(store.catalog.change([], [object.id, ...files.map(({ id }) => id)]));
  }

  /** Allocates an id in the same catalog as `beside`, by default the permanent one. */
  nextId(beside: { readonly id: number } = { id: 0 }): number {
    const store = this.storeOf(beside);
    const id = store.catalog.nextId;
    store.setCatalog(store.catalog.change([], [], id + 1));
    return id;
  }

  /** Returns a table's storage. To change its structure, use `reindex` or `rewrite`. */
  rowsOf(table: TableDescriptor): TableStore {
    return this.storeOf(table).tables[table.slot]!;
  }

  /** Replaces a table's storage with a copy whose indexes or statistics `change` has altered. */
  reindex(table: TableDescriptor, change: (rows: TableStore) => void): void {
    const rows = this.rowsOf(table).copy(this.storeOf(table).pool);
    change(rows);
    this.storeOf(table).replaceTable(table.slot, rows, true);
    this.storeOf(table).finishUpdate();
  }

  /** Replaces a table's storage with a copy whose columns `change` has altered. Row ids stay the same. */
  rewriteColumns(table: TableDescriptor, change: (rows: TableStore) => void): void {
    const rows = this.rowsOf(table).copy(this.storeOf(table).pool);
    // A rollback goes back to the old version, so this one needn't keep deleted rows.
    for (const rowId of rows.rowIds(DELETED)) {
      rows.release(rowId);
      rows.spillIfFull();
    }
    const { log } = this.storeOf(table);
    const mark = log.length;
    change(rows);
    // If `change` called a function that wrote to this table, the write went to the old version and would be lost.
    log.forEach(mark, (_, slot) => {
      if (slot === table.slot)
        fail(
          SqlState.NESTED_SCHEMA_CHANGE,
          `A function cannot write to ${describe(table)} while that is being altered`,
        );
    });
    this.replaceRows(table, rows);
  }

  /**
   * Installs new storage for a table, or removes it for `null`. It refuses while an updatable cursor is open on the
   * table.
   */
  replaceRows(table: TableDescriptor, rows: TableStore | null): void {
    for (const cursor of this.executor.session.cursors.values()) {
      if (cursor.table === table.id)
        fail(
          SqlState.TABLE_HAS_OPEN_CURSOR,
          `The ${describe(table)} cannot be changed while cursor ${cursor.name} is open on it`,
        );
    }
    this.storeOf(table).replaceTable(table.slot, rows);
    if (rows !== null && rows.rowCount > 0) this.storeOf(table).finishUpdate();
  }

  requireOwnership(object: NamedDescriptor, at?: number): void {
    if (this.user !== OWNER && this.user !== object.owner)
      fail(SqlState.NOT_OBJECT_OWNER, `User ${this.user} is not the owner of ${describe(object)}`, at);
  }

  requireDatabaseOwner(action: string, at: number): void {
    if (this.user !== OWNER) fail(SqlState.NOT_DATABASE_OWNER, `Only the database's owner can ${action}`, at);
  }

  /** Resolves a table's name, following synonyms. `statement` names the command, for the error if it is a view. */
  tableNamed(name: Tree.QualifiedName, statement: string): TableDescriptor {
    if (!this.resolver.find('relation', name))
      this.resolver.missing('relation', name, SqlState.UNDEFINED_DDL_TARGET, 'table');
    const { relation } = this.resolver.relation(name);
    if (relation.kind !== 'table')
      fail(SqlState.NOT_A_TABLE, `${statement} is not allowed on ${describe(relation)}`, name.at);
    return relation;
  }

  /** Like `tableNamed`, but also requires that the user owns the table or the database. */
  ownTable(name: Tree.QualifiedName, statement: string): TableDescriptor {
    const table = this.tableNamed(name, statement);
    this.requireOwnership(table, name.at);
    return table;
  }

  createSchema(name: Named, owner: string, at: number): SchemaDescriptor {
    if (this.user !== OWNER && (name.name !== this.user || owner !== this.user))
      fail(SqlState.CANNOT_CREATE_SCHEMA, `User ${this.user} can only create the schema of their own name`, at);
    if (name.name.startsWith('SYS'))
      fail(SqlState.RESERVED_SCHEMA_NAME, `A schema's name cannot start with SYS, as ${name.label} does`, at);
    return this.put({ kind: 'schema', id: this.nextId(), schema: '', ...name, owner });
  }

  /** Finds the object with exactly this name. Case matters here, so that `"a"` can exist beside `A`. */
  existing(
    kind: NamedDescriptor['kind'],
    schema: string,
    name: string,
    temporary = false,
  ): NamedDescriptor | undefined {
    const { catalog } = temporary ? this.executor.temporary : this.executor.store;
    return catalog
      .list<NamedDescriptor>(keys.named(namespaceOf(kind), schema, name))
      .find((object) => object.name === name);
  }

  /** Throws if the name is taken. */
  requireFree(kind: NamedDescriptor['kind'], schema: string, name: Tree.Name, temporary = false): void {
    const other = this.existing(kind, schema, name.key, temporary);
    if (!other) return;
    const belongsToTables = ['table', 'view', 'index', 'constraint', 'trigger'].includes(kind);
    fail(
      belongsToTables ? SqlState.DUPLICATE_TABLE_OBJECT : SqlState.DUPLICATE_OBJECT,
      `The ${describe(other)} exists already`,
      name.at,
    );
  }

  /**
   * Allocates the header of a new object, creating its schema if need be. If the name is taken, it returns `undefined`
   * under IF NOT EXISTS, and otherwise throws.
   */
  newHeader(
    kind: NamedDescriptor['kind'],
    node: { readonly name: Tree.QualifiedName; readonly ifNotExists?: boolean },
    temporary = false,
  ): ObjectHeader | undefined {
    const { name } = node.name;
    const { schema, owner } = temporary ? { schema: TEMPORARY_SCHEMA, owner: this.user } : this.schemaFor(node.name);
    if (
      node.ifNotExists &&
      this.resolver.lookUp(temporary ? 'temporary' : 'catalog', namespaceOf(kind), schema, name.key)
    )
      return undefined;
    this.requireFree(kind, schema, name, temporary);
    return { id: this.nextId({ id: temporary ? FIRST_TEMPORARY_ID : 0 }), schema, ...namedAs(name), owner };
  }

  /** Returns the schema for a new object, creating it if need be. The schema's owner will own the object. */
  schemaFor({ schema: given, at }: Tree.QualifiedName): { schema: string; owner: string } {
    const { resolver } = this;
    const wanted = given ? namedAs(given) : { name: resolver.schema, label: resolver.schema };
    const schema = resolver.findSchema({ key: wanted.name }) ?? this.createSchema(wanted, this.user, at).name;
    if (SYSTEM_SCHEMAS.includes(schema))
      fail(SqlState.CREATE_IN_SYSTEM_SCHEMA, `Nothing can be created in schema ${schema}`, at);
    const owner = BUILT_IN_SCHEMAS.includes(schema) ? OWNER : this.existing('schema', '', schema)!.owner;
    if (this.user !== OWNER && this.user !== owner)
      fail(
        SqlState.NOT_SCHEMA_OWNER,
        `User ${this.user} cannot create objects in schema ${schema}, but can in schema ${this.user}`,
        at,
      );
    return { schema, owner };
  }

  /**
   * Returns catalog access for binding a definition. That calls no stored routine, so their modules needn't be present.
   */
  private recorder(): ProviderRecorder {
    const { environment } = this.executor;
    const { externals } = environment;
    const implementation: Externals['implementation'] = (routine) =>
      routine.externalName === undefined ? externals.implementation(routine) : {};
    return new ProviderRecorder({ ...environment, externals: { ...externals, implementation } });
  }

  /** The columns of a text table are those of its file, so they can't change while it is attached. */
  private requireSameColumns(table: TableDescriptor): void {
    const outline = ({ columns }: TableDescriptor): string =>
      JSON.stringify(columns.map(({ name, slot, type }) => [name, slot, declaredTypeId(type) ?? type]));
    if (outline(table) === outline(this.table(table.id))) return;
    fail(
      SqlState.INVALID_TEXT_TABLE_USE,
      `The columns of text ${describe(table)} cannot change while it has a source. Use SET TABLE ${table.label} SOURCE OFF first`,
    );
  }
}
