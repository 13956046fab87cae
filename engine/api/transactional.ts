// Implements `db.transaction(fn)`: wraps a function in BEGIN and COMMIT, or in a savepoint when a transaction or a
// statement is already under way.

/* eslint-disable @typescript-eslint/no-explicit-any */
import { begin, endTransaction, release, rollBackTo, setSavepoint } from '../commands/transaction-control.js';
import type { Executor } from '../execution/executor.js';

/**
 * What `Database.transaction` returns: a function with the signature of `Fn` that runs it in a transaction. Call
 * `.immediate(…)` or `.exclusive(…)` instead to take the write lock at the start, rather than at the first write.
 * `.deferred(…)` is the same as a plain call.
 */
export type Transactional<Fn extends (...args: any[]) => unknown> = Fn &
  Readonly<Record<'deferred' | 'immediate' | 'exclusive', Fn>>;

function requireSynchronous<Result>(result: Result): Result {
  if (typeof (result as PromiseLike<unknown> | null)?.then !== 'function') return result;
  // The caller never receives this promise, so its rejection would be unhandled and end the process.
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
      // Refuse an async function before calling it: the code after its first `await` would run outside the transaction.
      if (Object.prototype.toString.call(fn) === '[object AsyncFunction]') requireSynchronous({ then: fn });
      const savepoint = transaction.isExplicit || executor.depth > 0 ? setSavepoint(executor) : undefined;
      if (!savepoint) begin(executor);
      let result: unknown;
      try {
        if (locks) transaction.write(executor.depth > 0);
        result = requireSynchronous(fn.apply(this, args));
      } catch (error) {
        if (!savepoint) endTransaction(executor, false);
        else if (savepoints.includes(savepoint)) rollBackTo(executor, savepoint);
        throw error;
      } finally {
        if (savepoint) release(executor, savepoint);
      }
      // If `fn` closed the connection, the transaction was rolled back. Throw rather than seem to have committed.
      session.requireOpen();
      if (!savepoint) endTransaction(executor, true);
      return result;
    } as Fn;

  return Object.assign(variant(false), {
    deferred: variant(false),
    immediate: variant(true),
    exclusive: variant(true),
  });
}
