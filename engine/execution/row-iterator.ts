import type { Inputs } from '../../runtime/execution/activation.js';
import type { Store } from '../../runtime/storage/store.js';
import type { Warning } from './public-types.js';
import type { CompiledStatement, RowFormat } from '../prepare/compiled-statement.js';
import { asSqlError } from './engine-errors.js';
import type { Executor } from './executor.js';

/** The rows of a query as they were when it started, whatever is written meanwhile. */
export class RowIterator<Row> implements IterableIterator<Row> {
  private readonly executor: Executor;
  private readonly compiled: CompiledStatement;
  private readonly store: Store;
  private readonly step = (): IteratorResult<Row> => this.rows!.next();
  private readonly pins: readonly (readonly [Store, Store])[];
  private readonly warn: ((warnings: Warning[]) => void) | undefined;
  private rows: Generator<Row> | undefined;

  constructor(
    executor: Executor,
    compiled: CompiledStatement,
    shape: RowFormat,
    store: Store,
    args: readonly unknown[],
    inputs: Inputs,
    warn?: (warnings: Warning[]) => void,
  ) {
    this.executor = executor;
    this.compiled = compiled;
    this.store = store;
    this.warn = warn;
    this.rows = compiled.runner('iterate', shape)(store, args, inputs, executor) as Generator<Row>;
    this.pins = [executor.session.instance.store, executor.temporary].map((live) => [live, live.pin()]);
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
      // They would otherwise go to whichever statement runs next.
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
