// Assertions of the engine's own invariants. Write each one under the label DEBUG:
//
//   DEBUG: assert(segment.epoch === this.epoch, 'a shared segment is never written');
//
// The tests run the source, and so every assertion. The release build drops each statement with that label (see
// scripts/build/bundles.mjs), so a condition may be slow, but it must have no effect that the engine relies on.

/** Throws if an invariant is broken. That is a bug in Bowler: bad input gets a `SqlError` instead. */
export function assert(condition: unknown, invariant: string): asserts condition {
  if (!condition) throw new Error(`Broken invariant: ${invariant}`);
}
