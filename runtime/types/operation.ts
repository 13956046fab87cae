// The contract between the type system and the compiler. Binding resolves each operator, cast and function to an
// `Operation`, and each aggregate to an `Aggregation`. The optimizer and the code generator read these descriptions.

import type { SqlType, Value } from './sql-type.js';

/** A function over values whose types the binder has already checked. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Implementation = (...args: any[]) => Value;

/** Lets a time-out or an interrupt stop an operation that runs long. Work is measured in rows of a scan. */
export interface WorkMeter {
  accountWork(work: number): void;
}

/**
 * An operator, cast or function, resolved for particular types. Generated code calls `implementation`,
 * and so does constant folding, so the two cannot disagree.
 */
export interface Operation {
  /** A JavaScript identifier for generated code. Operations with the same name and types must behave the same. */
  readonly name: string;
  /** The types of the parameters. The binder casts each argument to its parameter's type. */
  readonly params: readonly SqlType[];
  readonly result: SqlType;
  readonly implementation: Implementation;
  /** Writes a call as SQL, for plans. */
  readonly toSql: (args: readonly string[]) => string;
  /** The SQL operator, if `toSql` puts one between the operands, and parentheses around them. */
  readonly infix?: '+' | '-' | '*' | '/' | '%' | '||' | 'LIKE' | 'ILIKE';
  /** Whether the implementation takes NULL arguments. If not, it is skipped for them, and the result is NULL. */
  readonly acceptsNull?: boolean;
  /** Whether the implementation can return NULL. */
  readonly returnsNull?: boolean;
  /**
   * How it can fail. `overflow`: only on a result too large for its type. `domain`: on ordinary values that a
   * query would guard against, such as a zero divisor, so the optimizer must not evaluate it early.
   */
  readonly fails?: 'overflow' | 'domain';
  /** Generated code passes a `WorkMeter` after the arguments. So does constant folding, but the planner's sampling doesn't. */
  readonly isMetered?: boolean;
  /** Set for a LIKE that generated code can match in a page. Without `pattern`, that is the second argument. */
  readonly like?: { readonly ignoreCase: boolean; readonly pattern?: string; readonly escape?: string };
  /** Set for the read of one JSONB member, which generated code can find in a page. */
  readonly member?: { readonly key: string; readonly asText: boolean };
  /** Set for a type's key function, which an index on the argument applies too. */
  readonly isComparisonKey?: boolean;
  /** Set if the implementation keeps something from call to call. Each execution then gets a new one from this. */
  readonly instantiate?: () => Implementation;
  /** Set for `x = ANY (array)`, which an index on `x` can serve. Returns the values that `x` is compared with. */
  readonly membersOf?: (array: string) => Value[];
  /** Set if the result depends on the session's time zone, which the operation has kept. See session-zone.ts. */
  readonly readsTimeZone?: boolean;
  /** Each call may give another value. */
  readonly volatile?: boolean;
  /**
   * Set if the operation is just this JavaScript operator on the internal values, followed by the range check of
   * `result`. Generated code can then compute it in line.
   */
  readonly operator?: '+' | '-' | '*';
  /** Set if a cast just multiplies an exact value by this power of ten (at most 1e15), and cannot fail. */
  readonly factor?: number;
  /** What a DECIMAL operation does, if generated code can give its result as a fraction. See fractions.ts. */
  readonly asFraction?: 'divide' | 'rescale' | 'round' | 'truncate';
  /**
   * Set if a first argument that is shortened to `scale` gives the same result: through `implementation`, or without
   * one, as it is. See guard-digits.ts.
   */
  readonly ofShortened?: { readonly scale: number; readonly implementation?: Implementation };
}

/** The running state of an aggregate for one group or window frame. */
export interface Accumulator {
  /** Adds one row's arguments. The caller skips rows whose first argument is NULL, unless `keepsNulls` is set. */
  add(...args: Value[]): void;
  /** The aggregate of the rows so far. More rows may be added afterwards. */
  result(): Value;
  /** Adds the rows of another accumulator, as if they came after this one's. A sliding window frame uses it. */
  merge?(later: this): void;
}

/** An aggregate function, resolved for particular types. */
export interface Aggregation {
  /** The name in upper case. Generated code computes COUNT, SUM, AVG, MIN and MAX in line. */
  readonly name: string;
  readonly params: readonly SqlType[];
  readonly result: SqlType;
  readonly create: () => Accumulator;
  readonly userDefined?: boolean;
  /** Whether a row whose first argument is NULL is added too, as to ARRAY_AGG. */
  readonly keepsNulls?: boolean;
  /** Whether an accumulator holds every value that it is given, which then count against the memory limit. */
  readonly keepsRows?: boolean;
}
