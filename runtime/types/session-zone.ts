// The session's time zone, as casts, functions and importers see it while they are resolved. Each keeps the zone that it
// finds here, so constants fold and nothing is looked up for each row. A compiled statement is therefore valid in one
// zone only. The engine sets the zone around each compilation, which never waits, so connections can't see each other's.

import { UTC, type TimeZone } from './time-zones.js';

let current = UTC;

/** The zone of the statement that is being compiled. Call it while resolving an operation, never from its implementation. */
export const sessionZone = (): TimeZone => current;

/** Runs `resolve` with a session's zone. */
export function inTimeZone<Result>(zone: TimeZone, resolve: () => Result): Result {
  const outer = current;
  current = zone;
  try {
    return resolve();
  } finally {
    current = outer;
  }
}
