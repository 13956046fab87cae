// The syntax tree of DDL statements: CREATE, ALTER, DROP, GRANT and the like. The commands in engine/commands run them.

import type { Name, QualifiedName, Span, TypeSpec } from './common.js';
import type { Expression, Query, Literal } from './queries.js';
import type { CallProcedure, KeyPart, Write } from './writes.js';

/** Statements that change the catalog. */
export type Definition =
  | CreateSchema
  | CreateTable
  | CreateIndex
  | CreateView
  | CreateSequence
  | CreateSynonym
  | CreateTrigger
  | CreateRoutine
  | CreateAggregate
  | CreateType
  | CreateEnum
  | AlterType
  | CreateStatement
  | CreateRole
  | AlterTable
  | SetTable
  | AlterSequence
  | EnableTrigger
  | RecompileStatement
  | Rename
  | MoveToSchema
  | Comment
  | Drop
  | Truncate
  | Maintain
  | Grant
  | GrantRole;

interface Create extends Span {
  readonly name: QualifiedName;
  readonly ifNotExists?: boolean;
}

export interface CreateSchema extends Create {
  readonly kind: 'CreateSchema';
  readonly authorization?: Name;
}

export interface CreateTable extends Create {
  readonly kind: 'CreateTable';
  /** DECLARE GLOBAL TEMPORARY TABLE, or CREATE TEMPORARY TABLE. */
  readonly temporary?: 'DECLARED' | 'CREATED';
  /** CREATE MEMORY TABLE. CREATE CACHED TABLE is the same as CREATE TABLE. */
  readonly memory?: true;
  /** CREATE TEXT TABLE. */
  readonly text?: true;
  readonly onCommit?: 'DELETE' | 'PRESERVE';
  readonly columns: readonly (ColumnDefinition | LikeClause)[];
  /** Both the table's constraints and those in its columns' definitions, in the order written. */
  readonly constraints: readonly ConstraintDefinition[];
  readonly as?: { readonly columns?: readonly Name[]; readonly query: Query; readonly withData: boolean };
}

export type LikeProperty = 'COMMENTS' | 'CONSTRAINTS' | 'DEFAULTS' | 'GENERATED' | 'IDENTITY' | 'INDEXES';

/** `LIKE table` in CREATE TABLE, which stands for that table's columns. */
export interface LikeClause extends Span {
  readonly table: QualifiedName;
  /** What else is copied, once every INCLUDING and EXCLUDING has been applied. */
  readonly including: readonly LikeProperty[];
}

export interface ColumnDefinition extends Span {
  readonly name: Name;
  /** Absent if a generated column takes the type of its expression. */
  readonly type?: TypeSpec;
  readonly notNull: boolean;
  readonly default?: Expression;
  readonly generated?: Expression;
  readonly identity?: SequenceOptions & { readonly always: boolean };
}

export interface SequenceOptions {
  readonly type?: TypeSpec;
  readonly start?: bigint;
  readonly increment?: bigint;
  readonly min?: bigint;
  readonly max?: bigint;
  readonly cycle?: boolean;
}

export type ReferentialAction = 'NO ACTION' | 'RESTRICT' | 'CASCADE' | 'SET NULL' | 'SET DEFAULT';

export type ConstraintDefinition = Span & {
  readonly name?: QualifiedName;
  /** The column in whose definition the constraint was written, if any. */
  readonly column?: Name;
  /** This and `initiallyDeferred` are absent unless the statement has the clause. */
  readonly deferrable?: boolean;
  readonly initiallyDeferred?: boolean;
} & (
    | ({ readonly type: 'PRIMARY KEY' | 'UNIQUE'; readonly columns: readonly Name[] } & KeyOptions)
    | { readonly type: 'CHECK'; readonly condition: Expression }
    | {
        readonly type: 'FOREIGN KEY';
        readonly columns: readonly Name[];
        readonly parent: QualifiedName;
        readonly parentColumns?: readonly Name[];
        readonly onDelete: ReferentialAction;
        readonly onUpdate: ReferentialAction;
        readonly matchFull?: boolean;
      }
  );

/** The clauses that CREATE INDEX and a key constraint have in common. */
export interface KeyOptions {
  readonly nullsNotDistinct?: boolean;
  readonly include?: readonly Name[];
}

export type IndexKey = KeyPart & { readonly descending: boolean; readonly nulls?: 'FIRST' | 'LAST' };

export interface CreateIndex extends Span, KeyOptions {
  readonly kind: 'CreateIndex';
  /** Absent in `CREATE INDEX ON t (…)`. */
  readonly name?: QualifiedName;
  readonly ifNotExists?: boolean;
  readonly unique: boolean;
  readonly table: QualifiedName;
  readonly columns: readonly IndexKey[];
  /** The predicate of a partial index. */
  readonly where?: Expression;
}

export interface CreateView extends Create {
  readonly kind: 'CreateView';
  readonly orReplace?: boolean;
  readonly columns?: readonly Name[];
  readonly query: Query;
}

export interface CreateSequence extends Create {
  readonly kind: 'CreateSequence';
  readonly options: SequenceOptions;
}

export interface AlterSequence extends Span {
  readonly kind: 'AlterSequence';
  readonly name: QualifiedName;
  readonly ifExists: boolean;
  /** NO MINVALUE and NO MAXVALUE give their option the value `undefined`. `restart` is `true` without WITH. */
  readonly options: SequenceOptions & { readonly restart?: bigint | true };
}

export interface CreateSynonym extends Create {
  readonly kind: 'CreateSynonym';
  readonly target: QualifiedName;
}

/** What a trigger or a stored statement may run. */
export type Action = Query | Write | CallProcedure;

export interface CreateTrigger extends Create {
  readonly kind: 'CreateTrigger';
  readonly timing: 'BEFORE' | 'AFTER';
  readonly event: 'INSERT' | 'UPDATE' | 'DELETE';
  readonly columns?: readonly Name[];
  readonly table: QualifiedName;
  readonly referencing: readonly {
    readonly age: 'OLD' | 'NEW';
    readonly form: 'ROW' | 'TABLE';
    readonly name: Name;
  }[];
  readonly forEach: 'ROW' | 'STATEMENT';
  readonly when?: Expression;
  readonly actions: readonly Action[];
}

/** `ALTER TRIGGER t ENABLE` and `ALTER TABLE x ENABLE TRIGGER t`, or DISABLE. `TRIGGER ALL` has no name. */
export interface EnableTrigger extends Span {
  readonly kind: 'EnableTrigger';
  readonly name?: QualifiedName;
  readonly table?: QualifiedName;
  readonly enabled: boolean;
}

export interface CreateRoutine extends Create {
  readonly kind: 'CreateRoutine';
  readonly form: 'FUNCTION' | 'PROCEDURE';
  readonly params: readonly { readonly name?: Name; readonly type: TypeSpec; readonly mode: 'IN' | 'OUT' | 'INOUT' }[];
  /** Whether the last parameter is followed by `...`, and so takes any number of arguments. */
  readonly varargs: boolean;
  readonly returns?: TypeSpec;
  readonly returnsTable?: readonly { readonly name: Name; readonly type: TypeSpec }[];
  readonly externalName: string;
  readonly deterministic: boolean;
  readonly nullOnNullInput: boolean;
  readonly access?: 'NO SQL' | 'CONTAINS SQL' | 'READS SQL DATA' | 'MODIFIES SQL DATA';
  readonly resultSets?: number;
}

/** `CREATE [DERBY] AGGREGATE name FOR type [RETURNS type] EXTERNAL NAME '…'`. */
export interface CreateAggregate extends Create {
  readonly kind: 'CreateAggregate';
  readonly input: TypeSpec;
  readonly returns?: TypeSpec;
  readonly externalName: string;
}

export interface CreateType extends Create {
  readonly kind: 'CreateType';
  readonly externalName: string;
}

export interface CreateEnum extends Create {
  readonly kind: 'CreateEnum';
  readonly labels: readonly Literal[];
}

export interface AlterType extends Span {
  readonly kind: 'AlterType';
  readonly name: QualifiedName;
  readonly change: TypeChange;
}

export type TypeChange =
  | {
      readonly kind: 'AddValue';
      readonly label: Literal;
      readonly ifNotExists: boolean;
      readonly place?: { readonly side: 'BEFORE' | 'AFTER'; readonly neighbour: Literal };
    }
  | { readonly kind: 'RenameValue'; readonly label: Literal; readonly to: Literal }
  | { readonly kind: 'RenameType'; readonly to: Name };

/** Creates a stored prepared statement, which EXECUTE STATEMENT runs. */
export interface CreateStatement extends Create {
  readonly kind: 'CreateStatement';
  readonly statement: Action;
}

export interface RecompileStatement extends Span {
  readonly kind: 'RecompileStatement';
  readonly name: QualifiedName;
}

export interface CreateRole extends Create {
  readonly kind: 'CreateRole';
}

export interface AlterTable extends Span {
  readonly kind: 'AlterTable';
  readonly name: QualifiedName;
  readonly ifExists?: boolean;
  readonly changes: readonly TableChange[];
}

export type DropBehavior = 'CASCADE' | 'RESTRICT';

/** One of the changes that an ALTER TABLE lists. */
export type TableChange =
  | {
      readonly kind: 'AddColumn';
      readonly column: ColumnDefinition;
      readonly constraints: readonly ConstraintDefinition[];
      readonly ifNotExists?: boolean;
    }
  | { readonly kind: 'AddConstraint'; readonly constraint: ConstraintDefinition }
  | {
      readonly kind: 'DropColumn';
      readonly column: Name;
      readonly behavior?: DropBehavior;
      readonly ifExists?: boolean;
    }
  | {
      readonly kind: 'DropConstraint';
      /** Absent for DROP PRIMARY KEY. */
      readonly name?: QualifiedName;
      /** The type of constraint, if the statement names one, as in `DROP FOREIGN KEY name`. */
      readonly type?: ConstraintDefinition['type'];
      readonly behavior?: DropBehavior;
      readonly ifExists?: boolean;
    }
  | {
      readonly kind: 'AlterConstraint';
      readonly name: Name;
      readonly deferrable?: boolean;
      readonly initiallyDeferred?: boolean;
    }
  | { readonly kind: 'ValidateConstraint'; readonly name: Name }
  /** `ADD UNIQUE USING INDEX index`, which turns a unique index into a constraint. */
  | ({ readonly kind: 'AdoptIndex'; readonly type: 'PRIMARY KEY' | 'UNIQUE'; readonly index: Name } & Pick<
      ConstraintDefinition,
      'name' | 'deferrable' | 'initiallyDeferred'
    >)
  | { readonly kind: 'SetType'; readonly column: Name; readonly type: TypeSpec; readonly using?: Expression }
  | {
      readonly kind: 'AddIdentity';
      readonly column: Name;
      readonly identity: NonNullable<ColumnDefinition['identity']>;
    }
  | {
      readonly kind: 'DropGeneration';
      readonly column: Name;
      readonly what: 'IDENTITY' | 'EXPRESSION';
      readonly ifExists: boolean;
    }
  | { readonly kind: 'SetDefault'; readonly column: Name; readonly default?: Expression }
  | { readonly kind: 'SetNotNull'; readonly column: Name; readonly notNull: boolean }
  | {
      readonly kind: 'SetIdentity';
      readonly column: Name;
      /** `true` for RESTART without WITH. */
      readonly restart?: bigint | true;
      readonly start?: bigint;
      readonly increment?: bigint;
      readonly always?: boolean;
      readonly cycle?: boolean;
    }
  | { readonly kind: 'SetLockSize' };

/** RENAME …, and ALTER … RENAME. For a column or a constraint, `name` is its table. */
export interface Rename extends Span {
  readonly kind: 'Rename';
  readonly object: 'TABLE' | 'INDEX' | 'VIEW' | 'SEQUENCE' | 'COLUMN' | 'CONSTRAINT';
  readonly name: QualifiedName;
  readonly column?: Name;
  readonly constraint?: Name;
  readonly to: Name;
  /** Set by `ALTER TABLE IF EXISTS … RENAME`. */
  readonly ifExists?: boolean;
}

/** ALTER … SET SCHEMA. */
export interface MoveToSchema extends Span {
  readonly kind: 'MoveToSchema';
  readonly object: 'TABLE' | 'VIEW' | 'SEQUENCE';
  readonly name: QualifiedName;
  readonly schema: Name;
  readonly ifExists: boolean;
}

export type ObjectKind =
  | 'SCHEMA'
  | 'TABLE'
  | 'INDEX'
  | 'VIEW'
  | 'SEQUENCE'
  | 'SYNONYM'
  | 'TRIGGER'
  | 'FUNCTION'
  | 'PROCEDURE'
  | 'AGGREGATE'
  | 'TYPE'
  | 'STATEMENT'
  | 'ROLE';

/** COMMENT ON. With a `member`, which is a column, a constraint or a trigger, `name` is its table or view. */
export interface Comment extends Span {
  readonly kind: 'Comment';
  readonly object: ObjectKind | 'COLUMN' | 'CONSTRAINT';
  readonly name: QualifiedName;
  readonly member?: Name;
  /** Empty to remove the comment. */
  readonly text: string;
}

export interface Drop extends Span {
  readonly kind: 'Drop';
  readonly object: ObjectKind;
  readonly names: readonly QualifiedName[];
  readonly ifExists: boolean;
  readonly behavior?: DropBehavior;
}

/** SET TABLE, which changes either a text table's `source` or whether it is `readonly`. */
export interface SetTable extends Span {
  readonly kind: 'SetTable';
  readonly name: QualifiedName;
  readonly source?: 'ON' | 'OFF' | { readonly path: string; readonly options: readonly string[] };
  readonly readonly?: boolean;
}

export interface Truncate extends Span {
  readonly kind: 'Truncate';
  readonly names: readonly QualifiedName[];
  readonly restartIdentity: boolean;
  readonly behavior?: DropBehavior;
}

export interface Maintain extends Span {
  readonly kind: 'Maintain';
  readonly task: 'ANALYZE' | 'VACUUM';
  readonly table?: QualifiedName;
}

export type Privilege = 'SELECT' | 'INSERT' | 'UPDATE' | 'DELETE' | 'REFERENCES' | 'TRIGGER' | 'EXECUTE' | 'USAGE';

/** GRANT or REVOKE of privileges. PUBLIC appears in `grantees` as an ordinary name. */
export interface Grant extends Span {
  readonly kind: 'Grant';
  readonly revoke: boolean;
  readonly privileges: 'ALL' | readonly { readonly privilege: Privilege; readonly columns?: readonly Name[] }[];
  readonly object: 'TABLE' | 'FUNCTION' | 'PROCEDURE' | 'SEQUENCE' | 'TYPE' | 'AGGREGATE';
  readonly name: QualifiedName;
  readonly grantees: readonly Name[];
  readonly behavior?: DropBehavior;
}

export interface GrantRole extends Span {
  readonly kind: 'GrantRole';
  readonly revoke: boolean;
  readonly roles: readonly Name[];
  readonly grantees: readonly Name[];
}
