/* eslint-disable @typescript-eslint/no-explicit-any */
import { begin, end, release, rollBackTo, setSavepoint } from '../commands/transaction-control.js';
import type { Executor } from '../execution/executor.js';

/** As in better-sqlite3, `immediate` and `exclusive` take the write lock at the start. */
export type Transactional<Fn extends (...args: any[]) => unknown> = Fn &
  Readonly<Record<'deferred' | 'immediate' | 'exclusive', Fn>>;

function requireSynchronous<Result>(result: Result): Result {
  if (typeof (result as PromiseLike<unknown> | null)?.then !== 'function') return result;
  // Nobody else will ever handle its rejection, which would end the process.
  if (result instanceof Promise) result.catch(() => {});
  throw new TypeError("A transaction's function cannot return a promise");
}

export function transactional<Fn extends (...args: any[]) => unknown>(executor: Executor, fn: Fn): Transactional<Fn> {
  if (typeof fn !== 'function') throw new TypeError('A transaction needs a function');
  const { session } = executor;
  const { transaction, savepoints } = session;

  const variant = (locks: boolean): Fn =>
    function (this: unknown, ...args: unknown[]): unknown {
      session.requireOpen();
      // What follows its first await would run outside the transaction, so it isn't even started.
      if (Object.prototype.toString.call(fn) === '[object AsyncFunction]') requireSynchronous({ then: fn });
      const savepoint = transaction.isExplicit || executor.depth > 0 ? setSavepoint(executor) : undefined;
      if (!savepoint) begin(executor);
      let result: unknown;
      try {
        if (locks) transaction.write(executor.depth > 0);
        result = requireSynchronous(fn.apply(this, args));
      } catch (error) {
        if (!savepoint) end(executor, false);
        else if (savepoints.includes(savepoint)) rollBackTo(executor, savepoint);
        throw error;
      } finally {
        if (savepoint) release(executor, savepoint);
      }
      // Closing has rolled it back, which mustn't pass for a commit.
      session.requireOpen();
      if (!savepoint) end(executor, true);
      return result;
    } as Fn;

  return Object.assign(variant(false), {
    deferred: variant(false),
    immediate: variant(true),
    exclusive: variant(true),
  });
}
