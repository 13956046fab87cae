// The plan: an immutable tree of relational operators, and the expressions that they hold. The binder makes a logical
// plan, the optimizer fills in its physical choices (access paths, hash keys, estimates) on the same kinds of node, and
// the code generator reads the result. verify.ts lists the invariants of a plan.

import type { Host } from '../../runtime/execution/activation.js';
import type { IndexColumn, IndexDescriptor, TableDescriptor } from '../../runtime/catalog/descriptors.js';
import type { Frame, WindowFunction } from '../../runtime/execution/operators/window.js';
import type { CounterRule } from '../../runtime/storage/counters.js';
import type { Aggregation, Operation, SqlType, Value } from '../../runtime/types/index.js';
import type { WriteEffects } from '../../runtime/execution/write-effects.js';

export interface Typed {
  readonly type: SqlType;
  readonly nullable: boolean;
}

// Expressions. Each keeps its operands in `args`, so that one traversal serves them all.

interface Node extends Typed {
  readonly args: readonly Expression[];
}

export type Expression =
  | Column
  | Constant
  | Parameter
  | Input
  | Call
  | Compare
  | Connective
  | Tentative
  | InSet
  | Case
  | Let
  | Subquery
  | HostValue;

/** Both defines a column and refers to it. The id is unique in a statement, and the name is only for people. */
export interface Column extends Node {
  readonly kind: 'Column';
  readonly id: number;
  readonly name: string;
  readonly qualifier?: string;
  /** The offset in the SQL text at which the column is named, for error messages. */
  readonly at?: number;
}

export interface Constant extends Node {
  readonly kind: 'Constant';
  readonly value: Value;
  /**
   * For a literal: its offset in the SQL text, and a function that reads another literal written in its place. The
   * statement cache uses them to turn the literal into an auto-parameter.
   */
  readonly source?: { readonly at: number; readonly read: (text: string) => Value };
  /** Set for a string with an explicit cast, which an operator must not take for an array or for JSON. */
  readonly isCast?: boolean;
  /** For a literal in a text that has a `TypeWatcher`: is told of a conversion to an enum. */
  readonly onConversion?: (type: SqlType) => void;
}

/** A JavaScript value from the caller. */
export interface Parameter extends Node {
  readonly kind: 'Parameter';
  readonly index: number;
  /**
   * What to do with digits beyond the scale of `type`: round them, raise an error, or keep them for a comparison. `list` is
   * for the array in `x = ANY (?)`, and drops the elements that `x` cannot equal.
   */
  readonly fit: 'round' | 'exact' | 'compare' | 'list';
  /** Set for the parameter of `x IN (?)`, whose value may also be an array. */
  readonly mayBeList?: boolean;
}

/** A value from the engine, already of its type: a literal taken out of the text, or a column of a trigger's row. */
export interface Input extends Node {
  readonly kind: 'Input';
  readonly position: number;
  readonly name: string;
  /** For an auto-parameter: the literal that the statement was first compiled with. It is used only for estimates. */
  readonly sample?: Value;
}

/** An operator, cast or function, applied to `args`. */
export interface Call extends Node {
  readonly kind: 'Call';
  readonly operation: Operation;
  /** The call runs a user's function, which may itself run SQL. */
  readonly callsUserCode?: boolean;
  /** For LIKE with a constant pattern: the text that every match starts with. */
  readonly prefix?: string;
}

/** IS and IS NOT treat NULL as a value. */
export type Comparator = '=' | '<>' | '<' | '<=' | '>' | '>=' | 'IS' | 'IS NOT';

export interface Compare extends Node {
  readonly kind: 'Compare';
  readonly operator: Comparator;
}

/** Operands are evaluated in order, and only until the result is known. */
export interface Connective extends Node {
  readonly kind: 'And' | 'Or' | 'Not' | 'IsNull' | 'Coalesce';
}

/**
 * A condition that is tested before a join, and again after it. It counts as true where it overflows, so that a row
 * which the join would drop cannot make the statement fail.
 */
export interface Tentative extends Node {
  readonly kind: 'Tentative';
}

/** Whether the first argument equals one of `values`, or one of the other arguments, which are parameters or inputs. */
export interface InSet extends Node {
  readonly kind: 'InSet';
  /** Sorted and distinct, without NULL. */
  readonly values: readonly Value[];
}

/** `args` holds pairs of a condition and a result, and then the ELSE result. */
export interface Case extends Node {
  readonly kind: 'Case';
}

/** Evaluates each argument once, in order, and binds it to the matching column. The last argument is the result. */
export interface Let extends Node {
  readonly kind: 'Let';
  readonly columns: readonly Column[];
}

/**
 * - `scalar`: `args[0]` of the plan's only row.
 * - `exists`: whether the plan has any row.
 * - `any`: whether the condition `args[0]` holds for any row. The optimizer turns it into the other forms.
 * - `in`: whether the second half of `args`, as a row, is among the values of the first half over an uncorrelated plan.
 */
export interface Subquery extends Node {
  readonly kind: 'Subquery';
  readonly form: 'scalar' | 'exists' | 'any' | 'in';
  readonly plan: Plan;
}

/** A value that the connection gives at each execution. */
export interface HostValue extends Node {
  readonly kind: 'Host';
  readonly member:
    | 'now'
    | 'transactionStart'
    | 'lastIdentity'
    | 'nextValue'
    | 'currentValue'
    | 'lastValue'
    | 'setValue'
    | 'nextIdentity'
    | 'currentRow';
  readonly argument?: CounterRule | string;
}

// Plans. An operator passes on the columns of its input unless it says otherwise, and its expressions may refer to
// columns from further out: those of an enclosing query, or of the left side of a join whose right side it is in.

export type Plan =
  | Scan
  | Values
  | InputRows
  | TableFunction
  | RowCount
  | Reuse
  | Filter
  | Project
  | Join
  | Aggregate
  | Window
  | Sort
  | Limit
  | SetOperation
  | With
  | Recursive
  | Result
  | Write;

interface Operator {
  /** The rows and cost of one run of the operator. The planner sets it, so only a physical plan has it. */
  readonly estimate?: { readonly rows: number; readonly cost: number };
}

/** A column, and the expression that gives its value. */
export interface Computed {
  readonly column: Column;
  readonly value: Expression;
}

/** A column, and its place in a stored row or an array. */
export interface Slotted {
  readonly column: Column;
  readonly slot: number;
}

/** One end of an index range. */
export interface Bound {
  readonly value: Expression;
  readonly included: boolean;
  /** If the value is NULL, the range has no upper end. Without this flag, a NULL bound matches no row. */
  readonly isOpenIfNull?: boolean;
}

/** A part of an index: `equal` fixes its first columns, and a list (`among`) or bounds restrict the next column. */
export interface IndexRange {
  readonly index: IndexDescriptor;
  readonly equal: readonly { readonly value: Expression; readonly matchesNull: boolean }[];
  /** For `= ANY (array)` it has one item, which stands for all the elements: see planner/array-seeks.ts. */
  readonly among?: readonly Expression[];
  readonly low?: Bound;
  readonly high?: Bound;
  readonly notNull?: boolean;
  /** The rows with a NULL in the next column are read at the other end of the range than the tree has them. */
  readonly reversesNulls?: boolean;
}

/** The access path of a scan: the whole table, an index range, several ranges, or one row by its id. */
export type Access =
  | { readonly method: 'table' }
  | { readonly method: 'index'; readonly range: IndexRange; readonly backward: boolean }
  /** Each row that is in any of the ranges, once. */
  | { readonly method: 'union'; readonly ranges: readonly IndexRange[] }
  | { readonly method: 'row'; readonly rowId: Expression };

/** What a `--DERBY-PROPERTIES` comment demands for a table. `at` is its offset in the SQL text. */
export interface Overrides {
  /** `null` forbids all indexes. */
  readonly index?: IndexDescriptor | null;
  readonly strategy?: 'hash' | 'loop';
  readonly at: number;
}

/** A hidden column of an index, with its expression and its predicate bound over the columns of a scan. */
export interface IndexedExpression {
  readonly column: IndexColumn;
  readonly value: Expression;
  readonly where?: Expression;
}

export interface Scan extends Operator {
  readonly kind: 'Scan';
  readonly table: TableDescriptor;
  readonly alias: string;
  readonly columns: readonly Slotted[];
  readonly rowId: Column;
  readonly indexes: readonly IndexDescriptor[];
  /** What the table's hidden columns hold. rewrite/indexed-expressions.ts adds those that it uses to `columns`. */
  readonly indexed?: readonly IndexedExpression[];
  readonly access: Access;
  readonly overrides?: Overrides;
}

export interface Values extends Operator {
  readonly kind: 'Values';
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Expression[])[];
}

/** Rows that come as arrays: a trigger's changed rows, those that a cascade reaches, or those of an earlier step. */
export interface InputRows extends Operator {
  readonly kind: 'InputRows';
  /** The id of the step that gives the rows. Without it, the engine passes them in. */
  readonly step?: number;
  readonly expectedRows?: number;
  readonly name: string;
  readonly columns: readonly Slotted[];
}

export interface TableFunction extends Operator {
  readonly kind: 'TableFunction';
  readonly name: string;
  readonly args: readonly Expression[];
  readonly columns: readonly Slotted[];
  readonly rows: (host: Host, ...args: Value[]) => Iterable<readonly Value[]>;
  readonly callsUserCode: boolean;
  /** It fails on arguments that a query would guard against, as JSON_EACH does on an array. */
  readonly mayFail?: boolean;
  readonly expectedRows: number;
}

/** One row that holds a table's number of rows. It answers COUNT(*) without a scan. */
export interface RowCount extends Operator {
  readonly kind: 'RowCount';
  readonly table: TableDescriptor;
  readonly columns: readonly Column[];
}

/** Reads the rows that an enclosing With or Recursive has buffered. Buffers and columns share one series of ids. */
export interface Reuse extends Operator {
  readonly kind: 'Reuse';
  readonly buffer: number;
  readonly name: string;
  readonly columns: readonly Slotted[];
}

export interface Filter extends Operator {
  readonly kind: 'Filter';
  readonly input: Plan;
  readonly predicate: Expression;
}

/** Adds computed columns to those of its input. */
export interface Project extends Operator {
  readonly kind: 'Project';
  readonly input: Plan;
  readonly computed: readonly Computed[];
}

/** What the statistics suggest about a key's values. The code generator sizes its hash tables and arrays by it. */
export interface KeySpread {
  readonly distinct: number;
  /** The least and greatest value of an integer key, if they are close enough to index an array. */
  readonly denseRange?: { readonly min: number; readonly max: number };
}

/** An equality of a hash join. `matchesNull` makes NULL equal to NULL, as IS NOT DISTINCT FROM does. */
export interface JoinKey {
  readonly left: Expression;
  readonly right: Expression;
  readonly matchesNull: boolean;
}

export interface Join extends Operator {
  readonly kind: 'Join';
  readonly type: 'inner' | 'left' | 'full' | 'semi' | 'anti';
  readonly left: Plan;
  readonly right: Plan;
  readonly condition?: Expression;
  /**
   * With keys, even an empty list, this is a hash join: the right side runs once and is kept. Without them it is a
   * nested loop join: the right side runs for each row of the left. With an empty list, an OR of equalities or a pair
   * of bounds in the condition narrows the kept rows instead (see join-keys.ts).
   */
  readonly keys?: readonly JoinKey[];
  /** An anti join on one key with the rules of NOT IN: a NULL on either side counts as a match. */
  readonly nullAware?: boolean;
  /** The optimizer must keep its sides in this order. */
  readonly fixed?: boolean;
  /** The right side is a function from the select list. It runs for each row of the finished left side, in order. */
  readonly expands?: boolean;
  /** This inner join does the work of a semi join, with the subquery's distinct rows looking up the outer rows. */
  readonly reversedSemi?: boolean;
}

export interface AggregateCall {
  readonly column: Column;
  readonly aggregation: Aggregation;
  readonly args: readonly Expression[];
  readonly distinct: boolean;
  readonly filter?: Expression;
  /** With DISTINCT: the spread of the first argument's values. */
  readonly spread?: KeySpread;
}

export interface GroupKey extends Computed {
  /** The other keys determine this one (a functional dependency), so it need not be hashed or compared. */
  readonly redundant?: boolean;
  readonly spread?: KeySpread;
}

/** Gives only its keys and aggregates. With keys and no aggregates it is DISTINCT. */
export interface Aggregate extends Operator {
  readonly kind: 'Aggregate';
  readonly input: Plan;
  readonly keys: readonly GroupKey[];
  readonly aggregates: readonly AggregateCall[];
  /** For ROLLUP: the keys of the group that exists even without rows. */
  readonly emptyGroup?: readonly Value[];
}

export interface SortKey {
  readonly value: Expression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface WindowCall {
  readonly column: Column;
  readonly function: WindowFunction;
  readonly args: readonly Expression[];
  readonly filter?: Expression;
  readonly frame: Frame;
  readonly startOffset?: Expression;
  readonly endOffset?: Expression;
  /** The order key in the units of the offsets, for a RANGE frame that has any. */
  readonly rangeKey?: Expression;
  readonly callsUserCode: boolean;
}

export interface Window extends Operator {
  readonly kind: 'Window';
  readonly input: Plan;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  readonly calls: readonly WindowCall[];
  /** Window top-N: the operator may leave out the rows whose rank (or dense rank) is greater than this value. */
  readonly rankLimit?: { readonly value: Expression; readonly isDense: boolean };
}

export interface Sort extends Operator {
  readonly kind: 'Sort';
  readonly input: Plan;
  readonly keys: readonly SortKey[];
  /** Top-N sort: only the first rows are wanted, as many as the sum of these (the LIMIT and the OFFSET). */
  readonly top?: readonly Expression[];
}

export interface Limit extends Operator {
  readonly kind: 'Limit';
  readonly input: Plan;
  readonly offset?: Expression;
  readonly count?: Expression;
}

/** A plan, and the values that each of its rows gives to the columns of its parent. */
export interface Branch {
  readonly plan: Plan;
  readonly values: readonly Expression[];
}

/** UNION here always keeps duplicates; an Aggregate above it removes them. INTERSECT and EXCEPT have two branches. */
export interface SetOperation extends Operator {
  readonly kind: 'SetOperation';
  readonly operator: 'UNION' | 'INTERSECT' | 'EXCEPT';
  readonly all: boolean;
  readonly columns: readonly Column[];
  readonly branches: readonly Branch[];
}

/** Runs `source` once, for the Reuse nodes in `input`. */
export interface With extends Operator {
  readonly kind: 'With';
  readonly buffer: number;
  readonly name: string;
  readonly source: Branch;
  readonly input: Plan;
}

/**
 * A recursive WITH. It gives the seed's rows, and then runs `step` on the rows of the round before until a round gives
 * none.
 */
export interface Recursive extends Operator {
  readonly kind: 'Recursive';
  readonly buffer: number;
  readonly name: string;
  readonly columns: readonly Column[];
  readonly seed: Branch;
  readonly step: Branch;
  readonly distinct: boolean;
}

export interface Output {
  /** The key in a row object. */
  readonly label: string;
  readonly value: Expression;
}

/**
 * A part of a statement that runs to its end before the rest: a write inside WITH, or a WITH query of such a statement
 * that has several readers. It keeps its rows for the InputRows nodes with its id. All parts read one snapshot.
 */
export interface Step {
  readonly id: number;
  readonly name: string;
  readonly root: Root;
}

/** The root of a query. */
export interface Result extends Operator {
  readonly kind: 'Result';
  readonly steps?: readonly Step[];
  readonly input: Plan;
  readonly outputs: readonly Output[];
}

export interface WriteAction {
  readonly effects: WriteEffects;
  /** The first action whose condition holds is taken. */
  readonly when?: Expression;
  /** The new row's columns, in the order of evaluation: a generated column refers to the others. */
  readonly values: readonly (Computed & Slotted)[];
  /** One for each of `effects.checks`. */
  readonly checks: readonly Expression[];
  readonly returning: readonly Output[];
}

/** The root of an INSERT, UPDATE, DELETE or MERGE. It takes one of its actions for each input row. */
export interface Write extends Operator {
  readonly kind: 'Write';
  readonly steps?: readonly Step[];
  /** Another part of the statement may change the same rows. The first part to reach a row changes it. */
  readonly sharesRows?: boolean;
  readonly input: Plan;
  readonly table: TableDescriptor;
  /** The row to update or delete, which gives `old` its values. */
  readonly rowId?: Column;
  readonly old: readonly Slotted[];
  readonly actions: readonly WriteAction[];
  /** What to do when the input names the same target row twice. Absent if that cannot happen. */
  readonly repeats?: 'skip' | 'fail';
  /**
   * The unique indexes of ON CONFLICT. The first action inserts the row unless one of them has its key. In that case
   * the second action, if there is one, updates the row that has the key.
   */
  readonly arbiters?: readonly IndexDescriptor[];
}

export type Root = Result | Write;
