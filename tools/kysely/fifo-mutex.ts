import { SqlState } from '../../engine/index.js';

interface Waiter {
  readonly patience: number;
  readonly resolve: () => void;
  readonly reject: (error: Error) => void;
}

/** The longest delay that a timer takes. */
const MAX_DELAY = 2 ** 31 - 1;

/** A lock that is handed on in the order in which it was asked for. */
export class FifoMutex {
  isTaken = false;
  private readonly waiting = new Set<Waiter>();
  private timer: ReturnType<typeof setTimeout> | undefined;

  /** Gives up once it has been next in line for `patience` milliseconds, so a long queue that moves fails nobody. */
  take(patience = Infinity): Promise<void> {
    if (!this.isTaken) {
      this.isTaken = true;
      return Promise.resolve();
    }
    return new Promise((resolve, reject) => {
      this.waiting.add({ patience, resolve, reject });
      if (this.waiting.size === 1) this.watchFirst();
    });
  }

  handOn(): void {
    const [first] = this.waiting;
    this.isTaken = this.waiting.delete(first);
    this.watchFirst();
    first?.resolve();
  }

  private watchFirst(): void {
    clearTimeout(this.timer);
    const [first] = this.waiting;
    if (!first || first.patience > MAX_DELAY) return;
    this.timer = setTimeout(() => {
      this.waiting.delete(first);
      this.watchFirst();
      first.reject(timedOut(first.patience));
    }, first.patience);
  }
}

function timedOut(patience: number): Error {
  const message = `Waited ${patience} ms for a transaction to end. Inside a transaction, write through its own trx, not through db.`;
  return Object.assign(new Error(message), { sqlState: SqlState.LOCK_NOT_AVAILABLE });
}

/** Gives each key one lock, so that Kysely instances on the same database wait for each other. */
export function sharedTurns(): (key: object) => FifoMutex {
  const all = new WeakMap<object, FifoMutex>();
  return (key) => all.get(key) ?? all.set(key, new FifoMutex()).get(key)!;
}
