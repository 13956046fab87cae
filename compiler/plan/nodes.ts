import type { Host } from '../../runtime/execution/activation.js';
import type { IndexDescriptor, TableDescriptor } from '../../runtime/catalog/descriptors.js';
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
  /** Where the text names it. */
  readonly at?: number;
}

export interface Constant extends Node {
  readonly kind: 'Constant';
  readonly value: Value;
  /** For a literal: its place in the text, and how another literal of its shape would become such a value. */
  readonly source?: { readonly at: number; readonly read: (text: string) => Value };
}

/** A JavaScript value from the caller. */
export interface Parameter extends Node {
  readonly kind: 'Parameter';
  readonly index: number;
  readonly fit: 'round' | 'exact' | 'compare';
}

/** A value from the engine, already of its type: a literal taken out of the text, or a column of a trigger's row. */
export interface Input extends Node {
  readonly kind: 'Input';
  readonly position: number;
  readonly name: string;
  /** The literal that was compiled, for estimates only. */
  readonly sample?: Value;
}

export interface Call extends Node {
  readonly kind: 'Call';
  readonly operation: Operation;
  /** It runs the program's own code, which may run SQL. */
  readonly callsOut?: boolean;
  /** For LIKE with a constant pattern, what every match starts with. */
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

/** A condition that is tested early, and again in its proper place. Where it overflows, it lets the row through. */
export interface Tentative extends Node {
  readonly kind: 'Tentative';
}

/** Whether the first argument equals one of `values`, or one of the other arguments, which are parameters or inputs. */
export interface InSet extends Node {
  readonly kind: 'InSet';
  /** Sorted and distinct, without NULL. */
  readonly values: readonly Value[];
}

/** Pairs of a condition and a result, then the result otherwise. */
export interface Case extends Node {
  readonly kind: 'Case';
}

/** Evaluates each argument once, in order, as the column in its place. The last argument is the result. */
export interface Let extends Node {
  readonly kind: 'Let';
  readonly columns: readonly Column[];
}

/**
 * - `scalar`: `args[0]` of the plan's only row.
 * - `exists`
 * - `any`: whether the condition `args[0]` holds for any row. The optimizer turns it into the other forms.
 * - `in`: whether `args[1]` is among the values of `args[0]` over an uncorrelated plan.
 */
export interface Subquery extends Node {
  readonly kind: 'Subquery';
  readonly form: 'scalar' | 'exists' | 'any' | 'in';
  readonly plan: Plan;
}

/** A value that the connection gives at each execution. */
export interface HostValue extends Node {
  readonly kind: 'Host';
  readonly member: 'now' | 'lastIdentity' | 'nextValue' | 'nextIdentity' | 'currentRow';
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
  /** For each time that it runs. The optimizer's last pass sets it. */
  readonly estimate?: { readonly rows: number; readonly cost: number };
}

export interface Computed {
  readonly column: Column;
  readonly value: Expression;
}

/** A column, and its place in a stored row or an array. */
export interface Slotted {
  readonly column: Column;
  readonly slot: number;
}

export interface Bound {
  readonly value: Expression;
  readonly included: boolean;
  /** An upper bound that is NULL is none at all, rather than one that no row meets. */
  readonly isOpenIfNull?: boolean;
}

/** Equal values for an index's first columns, then a list of values or bounds for the next. */
export interface IndexRange {
  readonly index: IndexDescriptor;
  readonly equal: readonly { readonly value: Expression; readonly matchesNull: boolean }[];
  readonly among?: readonly Expression[];
  readonly low?: Bound;
  readonly high?: Bound;
  readonly notNull?: boolean;
}

export type Access =
  | { readonly method: 'table' }
  | { readonly method: 'index'; readonly range: IndexRange; readonly backward: boolean }
  /** Each row that is in any of the ranges, once. */
  | { readonly method: 'union'; readonly ranges: readonly IndexRange[] }
  | { readonly method: 'row'; readonly rowId: Expression };

export interface Overrides {
  /** `null` forbids all indexes. */
  readonly index?: IndexDescriptor | null;
  readonly strategy?: 'hash' | 'loop';
  readonly at: number;
}

export interface Scan extends Operator {
  readonly kind: 'Scan';
  readonly table: TableDescriptor;
  readonly alias: string;
  readonly columns: readonly Slotted[];
  readonly rowId: Column;
  readonly indexes: readonly IndexDescriptor[];
  readonly access: Access;
  readonly overrides?: Overrides;
}

export interface Values extends Operator {
  readonly kind: 'Values';
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Expression[])[];
}

/** The arrays in the engine's first input: a trigger's changed rows, or those that a cascade reaches. */
export interface InputRows extends Operator {
  readonly kind: 'InputRows';
  readonly name: string;
  readonly columns: readonly Slotted[];
}

export interface TableFunction extends Operator {
  readonly kind: 'TableFunction';
  readonly name: string;
  readonly args: readonly Expression[];
  readonly columns: readonly Slotted[];
  readonly rows: (host: Host, ...args: Value[]) => Iterable<readonly Value[]>;
  readonly callsOut: boolean;
  readonly expectedRows: number;
}

/** One row with a table's number of rows. */
export interface RowCount extends Operator {
  readonly kind: 'RowCount';
  readonly table: TableDescriptor;
  readonly columns: readonly Column[];
}

/** The rows that an enclosing With or Recursive holds. A buffer's id is from the same series as those of columns. */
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

/** Adds columns. */
export interface Project extends Operator {
  readonly kind: 'Project';
  readonly input: Plan;
  readonly computed: readonly Computed[];
}

/** What the statistics suggest of a key's values, by which its tables are sized. */
export interface KeySpread {
  readonly distinct: number;
  /** The bounds of an integer, if an array over them would be cheap. */
  readonly window?: { readonly min: number; readonly max: number };
}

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
  /** With keys, even none, the right side runs once and is kept. Without, it runs for each row of the left. */
  readonly keys?: readonly JoinKey[];
  /** An anti join on one key with the rules of NOT IN: a NULL on either side counts as a match. */
  readonly nullAware?: boolean;
  /** The optimizer must keep its sides in this order. */
  readonly fixed?: boolean;
  /** It is a semi join turned round: the subquery's distinct rows look up the outer ones. */
  readonly reversedSemi?: boolean;
}

export interface AggregateCall {
  readonly column: Column;
  readonly aggregation: Aggregation;
  readonly args: readonly Expression[];
  readonly distinct: boolean;
  readonly filter?: Expression;
  /** That of the first argument, with DISTINCT. */
  readonly spread?: KeySpread;
}

export interface GroupKey extends Computed {
  /** The other keys determine it, so it needn't be compared. */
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
  readonly callsOut: boolean;
}

export interface Window extends Operator {
  readonly kind: 'Window';
  readonly input: Plan;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  readonly calls: readonly WindowCall[];
  /** It may leave out the rows whose rank, dense or not, is above this value. */
  readonly leading?: { readonly value: Expression; readonly isDense: boolean };
}

export interface Sort extends Operator {
  readonly kind: 'Sort';
  readonly input: Plan;
  readonly keys: readonly SortKey[];
  /** Only as many rows as these add up to are wanted. */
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

/** A UNION here always keeps duplicates, and the others have two branches. */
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

/** Gives the seed's rows, then those of `step`, which reuses the rows of the round before, until there are none. */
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

export interface Result extends Operator {
  readonly kind: 'Result';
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

export interface Write extends Operator {
  readonly kind: 'Write';
  readonly input: Plan;
  readonly table: TableDescriptor;
  /** The row to update or delete, which gives `old` its values. */
  readonly rowId?: Column;
  readonly old: readonly Slotted[];
  readonly actions: readonly WriteAction[];
  /** What to do when the input has a target row again. Absent if it can't. */
  readonly repeats?: 'skip' | 'fail';
  /** ON CONFLICT: the first action inserts unless one of these has the key. The second, if any, then updates. */
  readonly arbiters?: readonly IndexDescriptor[];
}

export type Root = Result | Write;
