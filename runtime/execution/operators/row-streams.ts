// Combinators over the rows of table functions, for WITH ORDINALITY and for several set-returning functions in one select
// list. The binder applies them. Each gives one array over and over, since a row is read before the next is asked for.
import type { Value } from '../../types/types.js';
import type { Host } from '../activation.js';

type Rows = (host: Host, ...args: Value[]) => Iterable<readonly Value[]>;

/** Adds a last column, which counts the rows from 1, to a function of `width` columns. */
export function numbered(rows: Rows, width: number): Rows {
  return function* (host, ...args) {
    const result = new Array<Value>(width + 1).fill(0);
    let count = 0;
    for (const row of rows(host, ...args)) {
      for (let at = 0; at < width; at++) result[at] = row[at];
      result[width] = ++count;
      yield result;
    }
  };
}

/**
 * Runs functions of one column side by side, until the last has ended. One that has ended gives NULL. The arguments are
 * those of each function in turn.
 */
export function inLockstep(functions: readonly { readonly rows: Rows; readonly arity: number }[]): Rows {
  return function* (host, ...args) {
    const running: (Iterator<readonly Value[]> | undefined)[] = [];
    const result = new Array<Value>(functions.length).fill(null);
    try {
      for (const { rows, arity } of functions) running.push(rows(host, ...args.splice(0, arity))[Symbol.iterator]());
      for (let left = running.length; ;) {
        for (let at = 0; at < running.length; at++) {
          const step = running[at]?.next();
          result[at] = !step || step.done ? null : step.value[0];
          if (!step?.done) continue;
          running[at] = undefined;
          left--;
        }
        if (left === 0) return;
        yield result;
      }
    } finally {
      for (const iterator of running) iterator?.return?.();
    }
  };
}
