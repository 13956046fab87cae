import type { SqlType, Value } from './sql-type.js';

/** A function over values whose types the binder has already checked. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Implementation = (...args: any[]) => Value;

/**
 * An operator, cast or function, resolved for particular types. Generated code calls `implementation`,
 * and so does constant folding, so the two cannot disagree.
 */
export interface Operation {
  /** A JavaScript identifier for generated code. With the operand and result types, it identifies the behaviour. */
  readonly name: string;
  /** The binder converts each argument to its type first, by an implicit cast. */
  readonly params: readonly SqlType[];
  readonly result: SqlType;
  readonly implementation: Implementation;
  /** Spells a call in SQL, for plans. */
  readonly toSql: (args: readonly string[]) => string;
  /** The SQL operator, if `toSql` puts one between the operands, and parentheses around them. */
  readonly infix?: '+' | '-' | '*' | '/' | '%' | '||' | 'LIKE' | 'ILIKE';
  /** By default a NULL argument gives NULL, and the implementation never sees one. */
  readonly acceptsNull?: boolean;
  /** Whether the implementation can return NULL. */
  readonly returnsNull?: boolean;
  /**
   * How it can fail. `overflow`: only on a result too large for its type. `domain`: on ordinary values that a
   * query would guard against, such as a zero divisor, so the optimizer must not evaluate it early.
   */
  readonly fails?: 'overflow' | 'domain';
  /** Each call may give another value. */
  readonly volatile?: boolean;
  /**
   * Says that the operation is this JavaScript operator on the values as they are held, followed by the range
   * check of `result`, so that generated code can do it in line.
   */
  readonly operator?: '+' | '-' | '*';
  /** Says that a cast multiplies an exact value by this power of ten (at most 1e15), and cannot fail. */
  readonly factor?: number;
}

/** Folds a group's values, or a window frame's, into one. */
export interface Accumulator {
  /** Rows whose first argument is NULL are skipped. */
  add(...args: Value[]): void;
  /** May be called again after more rows were added. */
  result(): Value;
  /** Takes in the rows of another of its kind, as if they were added now. It lets a window frame slide cheaply. */
  merge?(later: this): void;
}

/** An aggregate function, resolved for particular types. */
export interface Aggregation {
  /** In upper case. Generated code does COUNT, SUM, AVG, MIN and MAX in line. */
  readonly name: string;
  readonly params: readonly SqlType[];
  readonly result: SqlType;
  readonly create: () => Accumulator;
  readonly userDefined?: boolean;
}
