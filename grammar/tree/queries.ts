import type { Name, Overrides, QualifiedName, Span, TypeSpec } from './common.js';

// Expressions and queries contain each other. Parentheses leave no node, but widen the span of what they enclose
// unless that is a Literal or a ColumnName.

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
  | Exists
  | Subquery
  | Row
  | Case
  | Cast
  | Interval
  | Call
  | NextValue;

export interface Literal extends Span {
  readonly kind: 'Literal';
  readonly form: 'number' | 'string' | 'binary' | 'boolean' | 'null';
  /** A number as written and unsigned, a string's value, hex digits, `TRUE`, `FALSE`, or `NULL`. */
  readonly text: string;
}

export interface Parameter extends Span {
  readonly kind: 'Parameter';
  /** From 0: `?` counts up, `$n` is n - 1, and each distinct `:name` takes the next. */
  readonly index: number;
  readonly name?: string;
}

export interface ColumnName extends Span {
  readonly kind: 'ColumnName';
  readonly table?: QualifiedName;
  readonly name: Name;
}

/** The DEFAULT keyword. It parses as any operand, and the binder says where it may stand. */
export interface Default extends Span {
  readonly kind: 'Default';
}

export interface Unary extends Span {
  readonly kind: 'Unary';
  readonly operator: '+' | '-' | 'NOT';
  readonly operand: Expression;
}

export type ChainOperator = '+' | '-' | '*' | '/' | '%' | '||';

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

/** `x IN (query)` is `= ANY`, and `x NOT IN (query)` is `<> ALL`. */
export interface Quantified extends Span {
  readonly kind: 'Quantified';
  readonly operand: Expression;
  readonly operator: ComparisonOperator;
  readonly quantifier: 'ANY' | 'ALL';
  readonly query: Query;
}

export interface Exists extends Span {
  readonly kind: 'Exists';
  readonly query: Query;
}

export interface Subquery extends Span {
  readonly kind: 'Subquery';
  readonly query: Query;
}

/** Two or more values in parentheses. */
export interface Row extends Span {
  readonly kind: 'Row';
  readonly items: readonly Expression[];
}

/**
 * With an `operand`, a branch's `when` lists alternatives: values to equal or, as in `WHEN < 3` and `WHEN IS NULL`,
 * predicates that hold the very `operand` node as their left side, which `partial` marks.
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

/** Also `x::type` and `DATE '…'`. */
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
  readonly frame?: { readonly unit: 'ROWS' | 'RANGE'; readonly start: FrameBound; readonly end: FrameBound };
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
  /** Whether the limit was spelled FETCH, which wants at least one row. */
  readonly fetch?: boolean;
  /** FOR UPDATE, with the columns of its OF. */
  readonly forUpdate?: readonly Name[];
}

export interface CommonTable {
  readonly name: Name;
  readonly columns?: readonly Name[];
  readonly query: Query;
}

export type QueryBody = Select | Values | SetOperation | Query;

export interface Select extends Span {
  readonly kind: 'Select';
  readonly distinct: boolean;
  readonly items: readonly SelectItem[];
  readonly from: readonly TableReference[];
  /** Those that follow the word FROM. */
  readonly overrides?: Overrides;
  readonly where?: Expression;
  /** `ROLLUP (a, b)` is a Call, and `()` a Row without items. */
  readonly groupBy: readonly Expression[];
  readonly having?: Expression;
  readonly windows: readonly { readonly name: Name; readonly spec: WindowSpec }[];
}

/** An Item's span is its expression's, with any parentheses and without the alias. */
export type SelectItem =
  | ({ readonly kind: 'Star'; readonly table?: QualifiedName } & Span)
  | ({ readonly kind: 'Item'; readonly expression: Expression; readonly alias?: Name } & Span);

export interface Values extends Span {
  readonly kind: 'Values';
  readonly rows: readonly (readonly Expression[])[];
}

/** A run of one operator, applied from the left. */
export interface SetOperation extends Span {
  readonly kind: 'SetOperation';
  readonly operator: 'UNION' | 'INTERSECT' | 'EXCEPT';
  readonly all: boolean;
  readonly operands: readonly QueryBody[];
}

export type TableReference = TableName | DerivedTable | TableFunction | Join;

export interface Correlation {
  readonly alias?: Name;
  readonly columns?: readonly Name[];
  readonly overrides?: Overrides;
}

export interface TableName extends Span, Correlation {
  readonly kind: 'TableName';
  readonly name: QualifiedName;
}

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
}

export interface Join extends Span {
  readonly kind: 'Join';
  readonly type: 'INNER' | 'LEFT' | 'RIGHT' | 'FULL' | 'CROSS';
  readonly left: TableReference;
  readonly right: TableReference;
  /** Where the word NATURAL stands. The join's own span then ends after its right side and any parenthesis of that. */
  readonly natural?: Span;
  readonly on?: Expression;
  readonly using?: readonly Name[];
}
