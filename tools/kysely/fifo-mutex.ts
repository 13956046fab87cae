// An asynchronous mutex with timeouts, which makes Kysely's writers and migrations wait for each other.
import { SqlState } from './sql-states.js';

interface Waiter {
  readonly timeout: number;
  readonly resolve: () => void;
  readonly reject: (error: Error) => void;
}

/** The longest delay that `setTimeout` accepts, in milliseconds. */
const MAX_DELAY = 2 ** 31 - 1;

/** A mutex that waiters get in the order in which they asked. */
export class FifoMutex {
  isLocked = false;
  private readonly waiting = new Set<Waiter>();
  private timer: ReturnType<typeof setTimeout> | undefined;

  /**
   * Waits for the mutex. The timeout counts only the milliseconds spent first in line, so that a long queue fails
   * nobody as long as it moves.
   */
  acquire(timeout = Infinity): Promise<void> {
    if (!this.isLocked) {
      this.isLocked = true;
      return Promise.resolve();
    }
    return new Promise((resolve, reject) => {
      this.waiting.add({ timeout, resolve, reject });
      if (this.waiting.size === 1) this.restartTimer();
    });
  }

  /** Passes the mutex to the first waiter, or unlocks it if there is none. */
  release(): void {
    const [first] = this.waiting;
    this.isLocked = this.waiting.delete(first);
    this.restartTimer();
    first?.resolve();
  }

  /** Starts the timeout of the waiter who is now first in line. */
  private restartTimer(): void {
    clearTimeout(this.timer);
    const [first] = this.waiting;
    if (!first || first.timeout > MAX_DELAY) return;
    this.timer = setTimeout(() => {
      this.waiting.delete(first);
      this.restartTimer();
      first.reject(timedOut(first.timeout));
    }, first.timeout);
  }
}

function timedOut(timeout: number): Error {
  const message = `Waited ${timeout} ms for a transaction to end. Inside a transaction, write through its own trx, not through db.`;
  return Object.assign(new Error(message), { sqlState: SqlState.LOCK_NOT_AVAILABLE });
}

/** Returns a function that gives each key one mutex, so that Kysely instances on one database wait for each other. */
export function mutexRegistry(): (key: object) => FifoMutex {
  const all = new WeakMap<object, FifoMutex>();
  return (key) => {
    if (!all.has(key)) all.set(key, new FifoMutex());
    return all.get(key)!;
  };
}
