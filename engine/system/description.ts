// What `db.schema()` returns: plain data, which survives JSON.

export interface SchemaName {
  /** What a quoted name must match. */
  name: string;
  /** The name as declared. */
  label: string;
}

export interface SchemaReference extends SchemaName {
  id: number;
  /** The schema's `name`. It is empty for what belongs to no schema. */
  schema: string;
  /** How SQL names the object from the default schema, with the quotes that it needs. */
  sqlName: string;
}

interface Described<Kind extends string> extends SchemaReference {
  kind: Kind;
  owner: string;
  /** The table of an index, constraint or trigger. */
  table?: SchemaReference;
  /** The ids of the objects that it can't be created without. */
  dependsOn: number[];
  /** What creates it, without a final semicolon. Only a disabled trigger takes two statements. */
  sql: string;
}

/** The rule of a sequence or identity column, with its numbers as decimal text. */
export interface SchemaCounter {
  start: string;
  increment: string;
  min: string;
  max: string;
  cycle: boolean;
  /** The value that it gave last, or `null` if it has given none. */
  last: string | null;
  /** The value that it gives next, or `null` if it has none left. */
  next: string | null;
}

export interface SchemaColumn extends SchemaName {
  sqlName: string;
  /** As SQL spells it, such as `DECIMAL(10,2)`. */
  type: string;
  /** The same, but with the schema of a type from CREATE TYPE. */
  sqlType: string;
  /** The type without its size, such as `DECIMAL`, or `USER` for one from CREATE TYPE. */
  typeName: string;
  /** A DECIMAL's digits, or the length of a string or binary type, where 0 is unbounded. */
  precision: number;
  scale: number;
  nullable: boolean;
  default?: string;
  generated?: string;
  identity?: SchemaCounter & { always: boolean };
  /** Its line in CREATE TABLE. */
  sql: string;
}

/** Its `sql` has only the columns, since each constraint is an object of its own. */
export interface SchemaTable extends Described<'table'> {
  columns: SchemaColumn[];
  rowCount: number;
  /** It belongs to the connection. */
  temporary: boolean;
  /** CREATE TABLE with the constraints written into it, for people to read. */
  sqlWithConstraints: string;
}

export interface SchemaView extends Described<'view'> {
  columns: SchemaColumn[];
  query: string;
}

/** One from CREATE INDEX. Those behind keys come with their constraints. */
export interface SchemaIndex extends Described<'index'> {
  table: SchemaReference;
  columns: (SchemaName & { descending: boolean })[];
  unique: boolean;
}

export interface SchemaConstraint extends Described<'constraint'> {
  table: SchemaReference;
  type: 'PRIMARY KEY' | 'UNIQUE' | 'CHECK' | 'FOREIGN KEY';
  columns: SchemaName[];
  deferrable: boolean;
  initiallyDeferred: boolean;
  condition?: string;
  references?: { table: SchemaReference; columns: SchemaName[]; onDelete: string; onUpdate: string };
}

export interface SchemaTrigger extends Described<'trigger'> {
  table: SchemaReference;
  timing: 'BEFORE' | 'AFTER';
  event: 'INSERT' | 'UPDATE' | 'DELETE';
  forEach: 'ROW' | 'STATEMENT';
  enabled: boolean;
}

export interface SchemaSequence extends Described<'sequence'> {
  type: string;
  counter: SchemaCounter;
}

export interface SchemaSynonym extends Described<'synonym'> {
  target: { schema: string; name: string };
}

export interface SchemaSignature {
  /** Absent if it takes whatever it is given. */
  parameters?: { label?: string; type: string; mode: 'IN' | 'OUT' | 'INOUT' }[];
  returns?: string;
  returnsTable?: (SchemaName & { type: string })[];
  deterministic: boolean;
}

export interface SchemaRoutine extends Described<'function' | 'procedure' | 'aggregate'>, SchemaSignature {
  externalName: string;
}

export interface SchemaType extends Described<'type'> {
  externalName: string;
}

export interface SchemaStatement extends Described<'statement'> {
  text: string;
}

/** A privilege, whose names and owner are those of its object. */
export interface SchemaGrant extends Described<'grant'> {
  privilege: string;
  object: SchemaReference & { kind: string };
  column?: SchemaName;
  grantee: string;
}

/** A role granted to a user or another role, whose names are those of the role. */
export interface SchemaMembership extends Described<'membership'> {
  grantee: string;
}

export type SchemaObject =
  | Described<'schema'>
  | Described<'role'>
  | SchemaTable
  | SchemaView
  | SchemaIndex
  | SchemaConstraint
  | SchemaTrigger
  | SchemaSequence
  | SchemaSynonym
  | SchemaRoutine
  | SchemaType
  | SchemaStatement
  | SchemaGrant
  | SchemaMembership;

export interface SchemaDescription {
  /** In dependency order: their `sql`, run in turn, builds the same schema. */
  objects: SchemaObject[];
  /** The routines that the program has registered, which no SQL creates. */
  registered: (SchemaName & SchemaSignature & { kind: 'function' | 'procedure' | 'aggregate' })[];
  /** The views of INFORMATION_SCHEMA and SYS. */
  systemViews: (SchemaName & { schema: string; columns: (SchemaName & { type: string })[] })[];
}
