// Caches that are indexed by a string column's dictionary code, so that generated code tests or hashes each distinct
// string only once. An entry of 0 means "not cached yet". Code 0 is shared by all the strings that are not in the
// dictionary, so nothing is ever cached for it. codegen/conditions.ts and codegen/keys.ts emit the calls.

/** The entries of a cache of a condition's outcomes. */
export const FAILED = 1;
export const PASSED = 2;

/** Caches whether the string with this code passed a test, and returns `PASSED` or `FAILED`. */
export function cacheOutcome(outcomes: Uint8Array, code: number, passed: boolean): number {
  const outcome = passed ? PASSED : FAILED;
  if (code !== 0) outcomes[code] = outcome;
  return outcome;
}

/** Added to each cached key id, so that neither id 0 nor -1 ("no such key") looks like an empty entry. */
export const ID_BIAS = 2;

/** Caches the key id of the string with this code, and returns the id plus `ID_BIAS`. */
export function cacheKeyId(ids: Int32Array, code: number, id: number): number {
  if (code !== 0) ids[code] = id + ID_BIAS;
  return id + ID_BIAS;
}
