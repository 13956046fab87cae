// The iterator behind `Statement.iterate` and cursors. It pins a snapshot of the tables, so that its rows are those of
// the moment when it was opened, whatever is written meanwhile. Each step of the generated code runs as a statement of
// its own, with a fresh time and memory limit.

import type { Inputs } from '../../runtime/execution/activation.js';
import type { Store } from '../../runtime/storage/store.js';
import type { Warning } from './public-types.js';
import type { CompiledStatement, RowFormat } from '../prepare/compiled-statement.js';
import { asSqlError } from './engine-errors.js';
import type { Executor } from './executor.js';

/** What an open iterator keeps from being changed or reused. */
class Hold {
  /** The store that is read, which may be a snapshot that others share. */
  private readonly store: Store;
  /** The main and the temporary store, each paired with the snapshot that is pinned on it. */
  private readonly pins: readonly (readonly [Store, Store])[];
  private readonly rows: Generator;

  constructor(store: Store, live: readonly Store[], rows: Generator) {
    this.store = store.retain();
    this.pins = live.map((each) => [each, each.pin()]);
    this.rows = rows;
  }

  release(): void {
    for (const [live, view] of this.pins) live.unpin(view);
    this.store.release();
    this.rows.return(undefined);
  }
}

/** Releases the file space held by iterators that were dropped before their last row. Memory needs no such help. */
let abandoned: FinalizationRegistry<Hold> | undefined;

/** Iterates over a query's rows. The snapshot is released at the last row, on an error, or by `return`. */
export class RowIterator<Row> implements IterableIterator<Row> {
  private readonly executor: Executor;
  private readonly compiled: CompiledStatement;
  private readonly store: Store;
  private readonly step = (): IteratorResult<Row> => this.rows!.next();
  private readonly hold: Hold;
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
    this.hold = new Hold(store, [executor.session.instance.store, executor.temporary], this.rows);
    if (store.pool.pager !== null) {
      abandoned ??= new FinalizationRegistry(releaseAbandoned);
      abandoned.register(this, this.hold, this);
    }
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
    if (rows) {
      if (this.store.pool.pager !== null) abandoned!.unregister(this);
      this.hold.release();
    }
    return { done: true, value: undefined };
  }
}

function releaseAbandoned(hold: Hold): void {
  try {
    hold.release();
  } catch {
    // A table function's clean-up has thrown, and nobody is left to tell.
  }
}
