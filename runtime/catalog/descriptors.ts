import type { SqlType } from '../types/types.js';

// What the catalog holds. Descriptors are immutable and survive JSON unchanged. They refer to each other by id, and to
// columns by slot, so a rename touches one descriptor. Fields may be added, but a stored database has the old ones.

export interface Named {
  /** What a name in SQL must match. */
  readonly name: string;
  /** The name as declared. */
  readonly label: string;
}

interface SchemaObject extends Named {
  readonly id: number;
  /** The schema's name. It is empty for what belongs to no schema. */
  readonly schema: string;
  readonly owner: string;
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

/** A provider that a stored definition relies on. */
export interface Use {
  readonly id: number;
  /** Of a table, the slots of the columns that it names. */
  readonly columns?: readonly number[];
}

/** SQL text that always binds the same way: its names are qualified, and its `*` is spelled out. */
export interface StoredSql {
  readonly sql: string;
  readonly uses: readonly Use[];
}

export interface SchemaDescriptor extends SchemaObject {
  readonly kind: 'schema';
}

/** The rule of a sequence or identity column, with its numbers as decimal text. A restart gives it a new id. */
export interface Counter {
  readonly id: number;
  readonly start: string;
  readonly increment: string;
  readonly min: string;
  readonly max: string;
  readonly cycle: boolean;
}

export interface ColumnDescriptor extends Named {
  /** Its place in storage, which dropping other columns doesn't change. */
  readonly slot: number;
  readonly type: SqlType;
  readonly notNull: boolean;
  readonly default?: StoredSql;
  readonly generated?: StoredSql;
  readonly identity?: Counter & { readonly always: boolean };
}

export interface TableDescriptor extends SchemaObject {
  readonly kind: 'table';
  /** Its place in the store. */
  readonly slot: number;
  readonly columns: readonly ColumnDescriptor[];
  /** What a commit does to the rows of a temporary table, which lives in its connection's own store. */
  readonly temporary?: 'DELETE' | 'PRESERVE';
  /** A declared temporary table is known only by its name in the schema SESSION. */
  readonly declared?: true;
  /** Counts ANALYZE and VACUUM, which have the table's statements planned again. */
  readonly revision?: number;
}

export interface IndexDescriptor extends SchemaObject {
  readonly kind: 'index';
  readonly table: number;
  /** Its tree's place in the table. Indexes of one shape share it. */
  readonly slot: number;
  readonly columns: readonly number[];
  readonly descending: readonly boolean[];
  readonly unique: boolean;
  /** The constraint that it backs, whose name it has. */
  readonly constraint?: number;
  /** Its constraint is, so it may hold duplicates until the commit. */
  readonly deferrable?: boolean;
}

interface ConstraintBase extends SchemaObject {
  readonly kind: 'constraint';
  readonly table: number;
  readonly columns: readonly number[];
  readonly deferrable: boolean;
  readonly initiallyDeferred: boolean;
}

export interface KeyDescriptor extends ConstraintBase {
  readonly type: 'PRIMARY KEY' | 'UNIQUE';
  readonly indexSlot: number;
}

export interface CheckDescriptor extends ConstraintBase {
  readonly type: 'CHECK';
  readonly condition: StoredSql;
}

export type ReferentialAction = 'NO ACTION' | 'RESTRICT' | 'CASCADE' | 'SET NULL' | 'SET DEFAULT';

/** Its columns stand in the order of the parent key's. */
export interface ForeignKeyDescriptor extends ConstraintBase {
  readonly type: 'FOREIGN KEY';
  readonly indexSlot: number;
  readonly parent: number;
  readonly parentKey: number;
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
}

export type ConstraintDescriptor = KeyDescriptor | CheckDescriptor | ForeignKeyDescriptor;

export interface TypedName extends Named {
  readonly type: SqlType;
}

export interface ViewDescriptor extends SchemaObject {
  readonly kind: 'view';
  readonly columns: readonly (TypedName & { readonly nullable: boolean })[];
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
  /** The columns that it reads of the changed rows. One that calls a routine may read any. */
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

/** A stored routine has an `externalName`. One that the program registered has none, and belongs to no schema. */
export interface RoutineDescriptor extends SchemaObject {
  readonly kind: 'function' | 'procedure' | 'aggregate';
  /** Absent if it takes whatever it is given. */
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

export interface TypeDescriptor extends SchemaObject {
  readonly kind: 'type';
  readonly externalName: string;
}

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
  /** A table's column by its slot, or a view's by its position. Absent for the whole object. */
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

export type Descriptor = NamedDescriptor | GrantDescriptor | MembershipDescriptor;

export type DescriptorOf<Kind extends Descriptor['kind']> = Kind extends RoutineDescriptor['kind']
  ? RoutineDescriptor
  : Extract<Descriptor, { readonly kind: Kind }>;

/** The user that the first connection is, and the schema that every connection starts in. */
export const OWNER = 'APP';
export const DEFAULT_SCHEMA = 'APP';
export const TEMPORARY_SCHEMA = 'SESSION';

export function columnAt(table: TableDescriptor, slot: number): ColumnDescriptor {
  const column = table.columns[slot];
  return column?.slot === slot ? column : table.columns.find((candidate) => candidate.slot === slot)!;
}

/** A view's columns in the form of a table's, with their positions as slots. */
export function columnsOf(relation: Relation): readonly ColumnDescriptor[] {
  if (relation.kind === 'table') return relation.columns;
  return relation.columns.map(({ nullable, ...column }, slot) => ({ ...column, slot, notNull: !nullable }));
}

/** The object's kind and name, for messages. */
export function describe(object: Descriptor): string {
  if (object.kind === 'grant') return `${object.privilege} privilege of ${object.grantee}`;
  if (object.kind === 'membership') return `role ${object.role} of ${object.grantee}`;
  const elsewhere = object.schema !== '' && object.schema !== DEFAULT_SCHEMA;
  return `${object.kind} ${elsewhere ? `${object.schema}.` : ''}${object.label}`;
}
