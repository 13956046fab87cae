// The syntax tree of expressions and queries, which share a file because each contains the other.
//
// Parentheses have no node. They widen the span of the node inside them, except that a Literal or a ColumnName always
// keeps its exact span.

import type { Name, Overrides, QualifiedName, Span, TypeSpec } from './common.js';

export type Expression =
  | Literal
  | Parameter
  | ColumnName
  | Default
  | Unary
  | Chain
  | Logical
  | Comparison
  | Is
  | Between
  | Like
  | InList
  | Quantified
  | QuantifiedArray
  | ArrayConstructor
  | ArrayQuery
  | Subscripted
  | Exists
  | Subquery
  | Row
  | WholeRow
  | Case
  | Cast
  | Interval
  | Call
  | NextValue;

export interface Literal extends Span {
  readonly kind: 'Literal';
  readonly form: 'number' | 'string' | 'binary' | 'boolean' | 'null';
  /** By form: a number as written, without a sign; a string's value; hexadecimal digits; `TRUE`, `FALSE`, or `NULL`. */
  readonly text: string;
}

export interface Parameter extends Span {
  readonly kind: 'Parameter';
  /** Counts from 0. `$n` has the index n - 1. Each `?`, and each new `:name`, takes the next index. */
  readonly index: number;
  readonly name?: string;
}

export interface ColumnName extends Span {
  readonly kind: 'ColumnName';
  readonly table?: QualifiedName;
  readonly name: Name;
}

/** `t.*` as an argument of a call. */
export interface WholeRow extends Span {
  readonly kind: 'WholeRow';
  readonly table: QualifiedName;
}

/** The DEFAULT keyword. The parser accepts it as any operand, and the binder refuses it where it isn't allowed. */
export interface Default extends Span {
  readonly kind: 'Default';
}

export interface Unary extends Span {
  readonly kind: 'Unary';
  readonly operator: '+' | '-' | '~' | 'NOT';
  readonly operand: Expression;
}

export type ClassicOperator = '+' | '-' | '*' | '/' | '%' | '||';

// prettier-ignore
export type ChainOperator =
  | ClassicOperator | '^' | '->' | '->>' | '#>' | '#>>' | '#-' | '@>' | '<@' | '&&' | '?' | '?|' | '?&'
  | '@?' | '@@' | '&' | '|' | '#' | '<<' | '>>' | '~' | '~*' | '!~' | '!~*';

/** Operators of one precedence, applied from the left: `operators[i]` stands before `operands[i + 1]`. */
export interface Chain extends Span {
  readonly kind: 'Chain';
  readonly operands: readonly Expression[];
  readonly operators: readonly ChainOperator[];
}

export interface Logical extends Span {
  readonly kind: 'Logical';
  readonly operator: 'AND' | 'OR';
  readonly operands: readonly Expression[];
}

export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=';

export interface Comparison extends Span {
  readonly kind: 'Comparison';
  readonly operator: ComparisonOperator | 'IS DISTINCT FROM' | 'IS NOT DISTINCT FROM';
  readonly left: Expression;
  readonly right: Expression;
}

export interface Is extends Span {
  readonly kind: 'Is';
  readonly operand: Expression;
  readonly negated: boolean;
  readonly test: 'NULL' | 'TRUE' | 'FALSE' | 'UNKNOWN';
}

export interface Between extends Span {
  readonly kind: 'Between';
  readonly operand: Expression;
  readonly negated: boolean;
  readonly low: Expression;
  readonly high: Expression;
}

export interface Like extends Span {
  readonly kind: 'Like';
  readonly operand: Expression;
  readonly negated: boolean;
  readonly ignoreCase: boolean;
  readonly pattern: Expression;
  readonly escape?: Expression;
}

export interface InList extends Span {
  readonly kind: 'InList';
  readonly operand: Expression;
  readonly negated: boolean;
  readonly items: readonly Expression[];
}

/** A comparison with ANY or ALL. `x IN (query)` is parsed as `= ANY`, and `x NOT IN (query)` as `<> ALL`. */
export interface Quantified extends Span {
  readonly kind: 'Quantified';
  readonly operand: Expression;
  readonly operator: ComparisonOperator;
  readonly quantifier: 'ANY' | 'ALL';
  readonly query: Query;
}

/** `x op ANY (array)` or `x op ALL (array)`. The operator is a comparison, a form of LIKE, or one such as `~`. */
export interface QuantifiedArray extends Span {
  readonly kind: 'QuantifiedArray';
  readonly operand: Expression;
  readonly operator: string;
  readonly quantifier: 'ANY' | 'ALL';
  readonly array: Expression;
}

/** `ARRAY[a, b]`. */
export interface ArrayConstructor extends Span {
  readonly kind: 'ArrayConstructor';
  readonly items: readonly Expression[];
}

/** `ARRAY(query)`. */
export interface ArrayQuery extends Span {
  readonly kind: 'ArrayQuery';
  readonly query: Query;
}

/** `[first]`, or the slice `[first:last]`, which may lack either bound. */
export interface Subscript extends Span {
  readonly isSlice: boolean;
  readonly first?: Expression;
  readonly last?: Expression;
}

export interface Subscripted extends Span {
  readonly kind: 'Subscripted';
  readonly operand: Expression;
  readonly subscript: Subscript;
  /** Whether the subscript comes directly after another: it does in `a[1][2]`, but not in `(a[1:3])[2]`. */
  readonly isChained: boolean;
}

export interface Exists extends Span {
  readonly kind: 'Exists';
  readonly query: Query;
}

export interface Subquery extends Span {
  readonly kind: 'Subquery';
  readonly query: Query;
  /** For `SET (a, b) = (query)`: which column of the query this value is, and how many it must have. */
  readonly part?: { readonly position: number; readonly count: number };
}

/** Two or more values in parentheses. */
export interface Row extends Span {
  readonly kind: 'Row';
  readonly items: readonly Expression[];
}

/**
 * A CASE expression. If it has an `operand`, a branch's `when` lists alternatives. Each is a value to compare with the
 * operand or, if marked `partial`, a predicate such as `WHEN < 3` or `WHEN IS NULL`. The left side of such a predicate
 * is the `operand` node itself, not a copy.
 */
export interface Case extends Span {
  readonly kind: 'Case';
  readonly operand?: Expression;
  readonly branches: readonly {
    readonly when: readonly { readonly test: Expression; readonly partial?: boolean }[];
    readonly then: Expression;
  }[];
  readonly otherwise?: Expression;
}

/** `CAST(x AS type)`, and also `x::type` and `DATE '…'`. */
export interface Cast extends Span {
  readonly kind: 'Cast';
  readonly operand: Expression;
  readonly type: TypeSpec;
}

/** `INTERVAL '3' DAY` has a unit, in upper case and singular. `INTERVAL '1 year 2 days'` has none. */
export interface Interval extends Span {
  readonly kind: 'Interval';
  readonly amount: Expression;
  readonly unit?: string;
  /** The `p` of `SECOND(p)`, if that is less than 6. */
  readonly fractionDigits?: number;
}

/**
 * Any function. Special syntax becomes ordinary arguments, with keywords as upper-case string literals:
 * `EXTRACT('YEAR', x)`, `SUBSTRING(s, from, for?)`, `POSITION(needle, s)`, `TRIM(s, 'BOTH', character?)`,
 * `TIMESTAMPADD('SQL_TSI_DAY', n, t)`, `TIMESTAMPDIFF` likewise. CURRENT_DATE, CURRENT_TIME, CURRENT_TIMESTAMP,
 * CURRENT_USER, CURRENT_ROLE and CURRENT_SCHEMA, in all their spellings, are calls by those names without arguments.
 */
export interface Call extends Span {
  readonly kind: 'Call';
  readonly name: QualifiedName;
  readonly args: readonly Expression[];
  readonly star?: boolean;
  readonly distinct?: boolean;
  readonly orderBy?: readonly OrderItem[];
  /** Set if `orderBy` was written as WITHIN GROUP. */
  readonly withinGroup?: boolean;
  readonly filter?: Expression;
  readonly over?: WindowSpec;
  /** Set for the bare word USER, which is not reserved: a column of that name, if one is in scope, comes first. */
  readonly orColumn?: Name;
}

export interface NextValue extends Span {
  readonly kind: 'NextValue';
  readonly sequence: QualifiedName;
}

export interface WindowSpec extends Span {
  /** `OVER w`, or `OVER (w ORDER BY …)`. */
  readonly base?: Name;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly OrderItem[];
  readonly frame?: Frame;
}

export interface Frame {
  readonly unit: 'ROWS' | 'RANGE' | 'GROUPS';
  readonly start: FrameBound;
  readonly end: FrameBound;
  readonly exclude?: 'CURRENT ROW' | 'GROUP' | 'TIES';
}

export interface FrameBound {
  readonly side: 'PRECEDING' | 'CURRENT' | 'FOLLOWING';
  /** Absent for UNBOUNDED and CURRENT ROW. */
  readonly offset?: Expression;
}

export interface OrderItem {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nulls?: 'FIRST' | 'LAST';
}

export interface Query extends Span {
  readonly kind: 'Query';
  readonly with?: { readonly recursive: boolean; readonly tables: readonly CommonTable[] };
  readonly body: QueryBody;
  readonly orderBy: readonly OrderItem[];
  readonly offset?: Expression;
  /** LIMIT or FETCH. */
  readonly limit?: Expression;
  /** Whether the limit was written as FETCH, whose count must be at least 1. */
  readonly fetch?: boolean;
  readonly withTies?: boolean;
  readonly locking?: Locking;
  /** Present for FOR UPDATE. It lists the columns of `FOR UPDATE OF`, and is empty without OF. */
  readonly forUpdate?: readonly Name[];
}

/** FOR UPDATE, FOR SHARE and their like. The names after OF are tables or, for a cursor, columns. */
export interface Locking {
  readonly strength: 'UPDATE' | 'NO KEY UPDATE' | 'SHARE' | 'KEY SHARE';
  readonly of: readonly Name[];
  readonly wait?: 'NOWAIT' | 'SKIP LOCKED';
}

/** A common table expression: one table of a WITH clause. A write's rows are those of its RETURNING. */
export interface CommonTable {
  readonly name: Name;
  readonly columns?: readonly Name[];
  readonly query: Query | WriteNode;
}

/** An INSERT, UPDATE or DELETE. Its other fields are in writes.ts, which builds on this file. */
export interface WriteNode extends Span {
  readonly kind: 'Insert' | 'Update' | 'Delete';
}

export type QueryBody = Select | Values | SetOperation | Query;

export interface Select extends Span {
  readonly kind: 'Select';
  readonly distinct: boolean;
  readonly distinctOn?: readonly Expression[];
  readonly items: readonly SelectItem[];
  readonly from: readonly TableReference[];
  /** The optimizer overrides that come directly after the word FROM. */
  readonly overrides?: Overrides;
  readonly where?: Expression;
  readonly groupBy: readonly GroupItem[];
  /** Set for GROUP BY DISTINCT, which drops repeated grouping sets. */
  readonly distinctSets?: boolean;
  readonly having?: Expression;
  readonly windows: readonly { readonly name: Name; readonly spec: WindowSpec }[];
}

/** `ROLLUP (a, b)` is a Call, and `()` a Row without items. */
export type GroupItem = Expression | GroupingSets;

export interface GroupingSets extends Span {
  readonly kind: 'GroupingSets';
  readonly items: readonly GroupItem[];
}

/**
 * An Item's span is its expression's, with any parentheses and without the alias. The Star of `TABLE t` is implied, and
 * has the span of that keyword.
 */
export type SelectItem =
  | ({ readonly kind: 'Star'; readonly table?: QualifiedName; readonly isImplied?: boolean } & Span)
  | ({ readonly kind: 'Item'; readonly expression: Expression; readonly alias?: Name } & Span);

export interface Values extends Span {
  readonly kind: 'Values';
  readonly rows: readonly (readonly Expression[])[];
}

/** Two or more queries joined by the same operator, which is applied from left to right. */
export interface SetOperation extends Span {
  readonly kind: 'SetOperation';
  readonly operator: 'UNION' | 'INTERSECT' | 'EXCEPT';
  readonly all: boolean;
  readonly operands: readonly QueryBody[];
}

export type TableReference = TableName | DerivedTable | TableFunction | Join;

/** What may follow a table in FROM: an alias, new names for its columns, and optimizer overrides. */
export interface Correlation {
  readonly alias?: Name;
  readonly columns?: readonly Name[];
  readonly overrides?: Overrides;
}

export interface TableName extends Span, Correlation {
  readonly kind: 'TableName';
  readonly name: QualifiedName;
}

/** A subquery in FROM. */
export interface DerivedTable extends Span, Correlation {
  readonly kind: 'DerivedTable';
  readonly query: Query;
  readonly lateral: boolean;
}

/** `f(…)` or `TABLE (f(…))`. */
export interface TableFunction extends Span, Correlation {
  readonly kind: 'TableFunction';
  readonly name: QualifiedName;
  readonly args: readonly Expression[];
  /** Set for WITH ORDINALITY. */
  readonly ordinality?: boolean;
  /** The column definition list, as in `AS t (a INT, b TEXT)`. */
  readonly definitions?: readonly { readonly name: Name; readonly type: TypeSpec }[];
}

export interface Join extends Span {
  readonly kind: 'Join';
  readonly type: 'INNER' | 'LEFT' | 'RIGHT' | 'FULL' | 'CROSS';
  readonly left: TableReference;
  readonly right: TableReference;
  /** The span of the word NATURAL. The span of such a join ends with its right side, including any parenthesis. */
  readonly natural?: Span;
  readonly on?: Expression;
  readonly using?: readonly Name[];
  /** The `j` of `(a JOIN b ON …) AS j`. The span of such a join starts with its parenthesis. */
  readonly alias?: Name;
  /** New names for the first columns of a join that has an alias. */
  readonly columns?: readonly Name[];
}
