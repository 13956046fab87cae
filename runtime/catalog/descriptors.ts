// Descriptors: the catalog's record of each schema object, such as a table, an index, a view or a grant. They are
// immutable, and the database file stores them as JSON. They refer to each other by id, and to columns by slot, so a
// rename changes only one descriptor. A field that is added must be optional, because existing files lack it.

import type { EnumValue, SqlType } from '../types/types.js';

export interface Named {
  /** The name that an identifier in SQL must match. It is in upper case unless it was quoted. */
  readonly name: string;
  /** The name as it was declared, which results and messages show. */
  readonly label: string;
}

interface SchemaObject extends Named {
  readonly id: number;
  /** The name of the object's schema. It is empty for an object that belongs to none, such as a role. */
  readonly schema: string;
  readonly owner: string;
  /** The text of COMMENT ON. */
  readonly comment?: string;
}

export type Privilege = 'SELECT' | 'INSERT' | 'UPDATE' | 'DELETE' | 'REFERENCES' | 'TRIGGER' | 'EXECUTE' | 'USAGE';

export const RELATION_PRIVILEGES: readonly Privilege[] = [
  'SELECT',
  'INSERT',
  'UPDATE',
  'DELETE',
  'REFERENCES',
  'TRIGGER',
];

/** A reference from a stored definition, such as a view's query, to an object that it depends on. */
export interface Use {
  readonly id: number;
  /** If the object is a table, the slots of the columns that the definition names. */
  readonly columns?: readonly number[];
}

/**
 * The SQL of a view, trigger, default or check. Its names are qualified and `*` is expanded, so its meaning is fixed.
 */
export interface StoredSql {
  readonly sql: string;
  readonly uses: readonly Use[];
}

export interface SchemaDescriptor extends SchemaObject {
  readonly kind: 'schema';
}

/**
 * The settings of a sequence or identity column. Its numbers are decimal text, since JSON has no `bigint`. The current
 * value is kept outside the catalog, under `id`, so a restart gives the counter a new id.
 */
export interface Counter {
  readonly id: number;
  readonly start: string;
  readonly increment: string;
  readonly min: string;
  readonly max: string;
  readonly cycle: boolean;
}

export interface ColumnDescriptor extends Named {
  /** The column's position in the table's storage. Dropping other columns doesn't change it. */
  readonly slot: number;
  readonly type: SqlType;
  readonly notNull: boolean;
  readonly default?: StoredSql;
  readonly generated?: StoredSql;
  readonly identity?: Counter & { readonly always: boolean };
  readonly comment?: string;
}

/**
 * A hidden column that holds one part of an index's key: `CASE WHEN where THEN generated END`. Every write computes it
 * like a generated column, so storage, recovery and rollback treat the index as one on ordinary columns. Its `label` is
 * the expression's text.
 */
export interface IndexColumn extends ColumnDescriptor {
  readonly generated: StoredSql;
  /** The predicate of a partial index. For a row that fails it, the column is NULL and `generated` is not evaluated. */
  readonly where?: StoredSql;
  /** Set on the first column of a partial index, which is TRUE for exactly the rows that meet the predicate. */
  readonly isMarker?: true;
}

/** What SET TABLE has said of a text table. */
export interface TextSettings {
  /** The file's path in the registered directory, and the options for reading it. SOURCE OFF keeps them for SOURCE ON. */
  readonly source?: { readonly path: string; readonly options: readonly string[] };
  readonly isAttached?: boolean;
  readonly isReadonly?: boolean;
}

/**
 * The state of an attached text table's file. Every commit to the table replaces it, so it is kept apart from the
 * table's descriptor, on which compiled statements depend. Each reading of the file makes one with a new id.
 */
export interface TextFileDescriptor {
  readonly kind: 'text file';
  readonly id: number;
  readonly owner: string;
  readonly table: number;
  /** How many rows the file has. */
  readonly rows: number;
  /** Identifies the version of the file that has the table's rows. It is empty if the file must be read again. */
  readonly version: string;
  /** Set from the commit of a change until that change is known to be in the file. */
  readonly isPending: boolean;
  /** What the driver needs to remember, such as the file's separator. */
  readonly state: unknown;
}

export interface TableDescriptor extends SchemaObject {
  readonly kind: 'table';
  /** The table's position in the store. */
  readonly slot: number;
  readonly columns: readonly ColumnDescriptor[];
  /** The hidden columns of its partial indexes and its indexes on expressions. No SQL can name them. */
  readonly indexColumns?: readonly IndexColumn[];
  /** The ON COMMIT action of a temporary table, whose rows live in its connection's own store. */
  readonly temporary?: 'DELETE' | 'PRESERVE';
  /** Set by DECLARE GLOBAL TEMPORARY TABLE. Such a table is found only under the schema name SESSION. */
  readonly declared?: true;
  /** Set by CREATE MEMORY TABLE. The blocks of such a table are never evicted from the cache. */
  readonly memory?: true;
  /** Set by CREATE TEXT TABLE. */
  readonly text?: TextSettings;
  /** ANALYZE and VACUUM increment this, so that the statements that use the table are planned again. */
  readonly revision?: number;
}

/** The clauses that an index and a key constraint have in common. */
export interface KeyOptions {
  /** NULLS NOT DISTINCT: two keys with NULLs in the same places can be duplicates. */
  readonly nullsNotDistinct?: true;
  /** The slots of the INCLUDE columns. The tree doesn't hold them, as a scan reads each column by row id. */
  readonly include?: readonly number[];
}

export interface IndexDescriptor extends SchemaObject, KeyOptions {
  readonly kind: 'index';
  readonly table: number;
  /** The position of its B+tree in the table's storage. Indexes with the same definition share one tree. */
  readonly slot: number;
  /** The slots of the key's columns, some of which may be among the table's `indexColumns`. */
  readonly columns: readonly number[];
  readonly descending: readonly boolean[];
  readonly unique: boolean;
  /** Set by WHERE. The first of `columns` is then the predicate's marker. */
  readonly partial?: true;
  /** What its expressions and its predicate use. Absent if it has neither. */
  readonly uses?: readonly Use[];
  /** The slots of the columns that were declared ASC NULLS FIRST or DESC NULLS LAST. The tree is the same without. */
  readonly reversedNulls?: readonly number[];
  /** The id of the constraint that this index enforces, if any. The index has that constraint's name. */
  readonly constraint?: number;
  /** Whether that constraint is deferrable, in which case the index may hold duplicates until the commit. */
  readonly deferrable?: boolean;
}

interface ConstraintBase extends SchemaObject {
  readonly kind: 'constraint';
  readonly table: number;
  readonly columns: readonly number[];
  readonly deferrable: boolean;
  readonly initiallyDeferred: boolean;
}

export interface KeyDescriptor extends ConstraintBase, KeyOptions {
  readonly type: 'PRIMARY KEY' | 'UNIQUE';
  readonly indexSlot: number;
}

/** What a foreign key can refer to: a key constraint, or a unique index of all rows on plain columns. */
export type ReferencedKey = KeyDescriptor | IndexDescriptor;

export interface CheckDescriptor extends ConstraintBase {
  readonly type: 'CHECK';
  readonly condition: StoredSql;
}

export type ReferentialAction = 'NO ACTION' | 'RESTRICT' | 'CASCADE' | 'SET NULL' | 'SET DEFAULT';

/** A foreign key. Its `columns` are in the same order as those of the key that it refers to. */
export interface ForeignKeyDescriptor extends ConstraintBase {
  readonly type: 'FOREIGN KEY';
  readonly indexSlot: number;
  /** The id of the referenced table. */
  readonly parent: number;
  /** The id of the `ReferencedKey`. */
  readonly parentKey: number;
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
  /** MATCH FULL: a key with a NULL must be all NULL. */
  readonly matchFull?: true;
}

export type ConstraintDescriptor = KeyDescriptor | CheckDescriptor | ForeignKeyDescriptor;

export interface TypedName extends Named {
  readonly type: SqlType;
}

export interface ViewDescriptor extends SchemaObject {
  readonly kind: 'view';
  readonly columns: readonly (TypedName & { readonly nullable: boolean; readonly comment?: string })[];
  readonly query: StoredSql;
}

export type Relation = TableDescriptor | ViewDescriptor;

export type WriteEvent = 'INSERT' | 'UPDATE' | 'DELETE';

export interface TriggerDescriptor extends SchemaObject {
  readonly kind: 'trigger';
  readonly table: number;
  readonly timing: 'BEFORE' | 'AFTER';
  readonly event: WriteEvent;
  /** The columns of UPDATE OF. */
  readonly columns?: readonly number[];
  readonly forEach: 'ROW' | 'STATEMENT';
  readonly referencing: readonly (Named & { readonly age: 'OLD' | 'NEW'; readonly form: 'ROW' | 'TABLE' })[];
  readonly when?: StoredSql;
  readonly actions: readonly StoredSql[];
  /** The slots of the columns that it reads from OLD and NEW rows. A trigger that calls a routine may read any. */
  readonly captures: readonly number[] | 'ALL';
  readonly enabled: boolean;
}

export interface SequenceDescriptor extends SchemaObject {
  readonly kind: 'sequence';
  readonly type: SqlType;
  readonly counter: Counter;
}

export interface SynonymDescriptor extends SchemaObject {
  readonly kind: 'synonym';
  readonly targetSchema: string;
  readonly targetName: string;
}

export type SqlAccess = 'NO SQL' | 'CONTAINS SQL' | 'READS SQL DATA' | 'MODIFIES SQL DATA';

export interface RoutineParameter {
  readonly label?: string;
  readonly type: SqlType;
  readonly mode: 'IN' | 'OUT' | 'INOUT';
}

/**
 * A user's function, procedure or aggregate. One that was made by CREATE has an `externalName`. One that the
 * application registered through the API has none, and belongs to no schema.
 */
export interface RoutineDescriptor extends SchemaObject {
  readonly kind: 'function' | 'procedure' | 'aggregate';
  /** Absent if the routine accepts any arguments. */
  readonly params?: readonly RoutineParameter[];
  readonly varargs: boolean;
  readonly returns?: SqlType;
  readonly returnsTable?: readonly TypedName[];
  readonly externalName?: string;
  readonly deterministic: boolean;
  readonly nullOnNullInput: boolean;
  readonly access: SqlAccess;
  readonly resultSets?: number;
}

/** A type from CREATE TYPE. An enum has `values`, and any other names the JavaScript that encodes its values. */
export interface TypeDescriptor extends SchemaObject {
  readonly kind: 'type';
  readonly externalName?: string;
  readonly values?: readonly EnumValue[];
}

/** A prepared statement that is stored in the database under a name. */
export interface StatementDescriptor extends SchemaObject {
  readonly kind: 'statement';
  readonly text: StoredSql;
}

export interface RoleDescriptor extends SchemaObject {
  readonly kind: 'role';
}

/** One privilege of a user, a role or PUBLIC. */
export interface GrantDescriptor {
  readonly kind: 'grant';
  readonly id: number;
  readonly object: number;
  readonly privilege: Privilege;
  /** The slot of a table's column, or the position of a view's. Absent if the grant covers the whole object. */
  readonly column?: number;
  readonly grantee: string;
  readonly grantor: string;
}

/** A role granted to a user, another role or PUBLIC. */
export interface MembershipDescriptor {
  readonly kind: 'membership';
  readonly id: number;
  readonly role: string;
  readonly grantee: string;
}

export type NamedDescriptor =
  | SchemaDescriptor
  | TableDescriptor
  | IndexDescriptor
  | ConstraintDescriptor
  | ViewDescriptor
  | TriggerDescriptor
  | SequenceDescriptor
  | SynonymDescriptor
  | RoutineDescriptor
  | TypeDescriptor
  | StatementDescriptor
  | RoleDescriptor;

export type Descriptor = NamedDescriptor | GrantDescriptor | MembershipDescriptor | TextFileDescriptor;

/** The descriptor type for a kind: `DescriptorOf<'table'>` is `TableDescriptor`. */
export type DescriptorOf<Kind extends Descriptor['kind']> = Kind extends RoutineDescriptor['kind']
  ? RoutineDescriptor
  : Extract<Descriptor, { readonly kind: Kind }>;

/** The database's owner, who is the user of the first connection. */
export const OWNER = 'APP';
/** The schema that every connection starts in. */
export const DEFAULT_SCHEMA = 'APP';
export const TEMPORARY_SCHEMA = 'SESSION';

/** The column in a slot. A column's slot is also its position in `columns`, unless an earlier one was dropped. */
export function columnAt(table: TableDescriptor, slot: number): ColumnDescriptor {
  const column = table.columns[slot];
  if (column?.slot === slot) return column;
  return table.columns.find((candidate) => candidate.slot === slot) ?? indexColumnAt(table, slot)!;
}

/** The hidden column in a slot, or `undefined` if the column there is an ordinary one. */
export function indexColumnAt(table: TableDescriptor, slot: number): IndexColumn | undefined {
  return table.indexColumns?.find((column) => column.slot === slot);
}

/** The slots of the columns from which a generated or hidden column is computed. */
export function inputSlotsOf(table: TableDescriptor, column: ColumnDescriptor | IndexColumn): number[] {
  const texts = [column.generated, 'where' in column ? column.where : undefined];
  const uses = texts.flatMap((text) => text?.uses ?? []);
  return uses.flatMap(({ id, columns = [] }) => (id === table.id ? columns : []));
}

/** The parts of a key, or of a list of its columns, that the user declared: all but a partial index's marker. */
export function declaredParts<Part>(index: IndexDescriptor, parts: readonly Part[]): readonly Part[] {
  return index.partial ? parts.slice(1) : parts;
}

/** The first parts of a unique key in which a NULL exempts the row from uniqueness. A partial index's marker is one. */
export function partsExemptIfNull<Part>(index: IndexDescriptor, parts: readonly Part[]): readonly Part[] {
  if (!index.nullsNotDistinct) return parts;
  return parts.slice(0, index.partial ? 1 : 0);
}

/** The columns of a table or view. A view's are given the form of a table's, with their positions as slots. */
export function columnsOf(relation: Relation): readonly ColumnDescriptor[] {
  if (relation.kind === 'table') return relation.columns;
  return relation.columns.map(({ nullable, ...column }, slot) => ({ ...column, slot, notNull: !nullable }));
}

/** The object's kind and name, for messages. */
export function describe(object: Descriptor): string {
  if (object.kind === 'grant') return `${object.privilege} privilege of ${object.grantee}`;
  if (object.kind === 'membership') return `role ${object.role} of ${object.grantee}`;
  if (object.kind === 'text file') return 'the file of a text table';
  const elsewhere = object.schema !== '' && object.schema !== DEFAULT_SCHEMA;
  return `${object.kind} ${elsewhere ? `${object.schema}.` : ''}${object.label}`;
}
