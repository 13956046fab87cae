// The iterator behind `Statement.iterate` and cursors. It pins a snapshot of the tables, so that its rows are those of
// the moment when it was opened, whatever is written meanwhile. Each step of the generated code runs as a statement of
// its own, with a fresh time and memory limit.

import type { Inputs } from '../../runtime/execution/activation.js';
import type { Store } from '../../runtime/storage/store.js';
import type { Warning } from './public-types.js';
import type { CompiledStatement, RowFormat } from '../prepare/compiled-statement.js';
import { asSqlError } from './engine-errors.js';
import type { Executor } from './executor.js';

/** Iterates over a query's rows. The snapshot is released at the last row, on an error, or by `return`. */
export class RowIterator<Row> implements IterableIterator<Row> {
  private readonly executor: Executor;
  private readonly compiled: CompiledStatement;
  private readonly store: Store;
  private readonly step = (): IteratorResult<Row> => this.rows!.next();
  /** The main and the temporary store, each paired with the snapshot that is pinned on it. */
  private readonly pins: readonly (readonly [Store, Store])[];
  private readonly warn: ((warnings: Warning[]) => void) | undefined;
  private rows: Generator<Row> | undefined;

  constructor(
    executor: Executor,
    compiled: CompiledStatement,
    rowFormat: RowFormat,
    store: Store,
    args: readonly unknown[],
    inputs: Inputs,
    warn?: (warnings: Warning[]) => void,
  ) {
    this.executor = executor;
    this.compiled = compiled;
    this.store = store;
    this.warn = warn;
    this.rows = compiled.runner('iterate', rowFormat)(store, args, inputs, executor) as Generator<Row>;
    this.pins = [executor.session.instance.store, executor.temporary].map((live) => [live, live.pin()]);
    // The generator's first step opens the tables and checks the arguments, and yields no row.
    this.next();
  }

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<Row> {
    const { executor, compiled, store } = this;
    if (!this.rows) return { done: true, value: undefined };
    try {
      executor.session.requireOpen();
      const result = (
        compiled.isPure ? executor.read(this.step, store, [], []) : executor.run(compiled, this.step, store, [], [])
      ) as IteratorResult<Row>;
      return result.done ? this.return() : result;
    } catch (error) {
      this.return();
      throw asSqlError(error);
    } finally {
      // Take the warnings now, or they would be reported by whichever statement runs next.
      if (executor.droppedNull) {
        const warnings = executor.takeWarnings();
        this.warn?.(warnings);
      }
    }
  }

  return(): IteratorResult<Row> {
    const { rows } = this;
    this.rows = undefined;
    if (rows) for (const [live, view] of this.pins) live.unpin(view);
    rows?.return(undefined);
    return { done: true, value: undefined };
  }
}
