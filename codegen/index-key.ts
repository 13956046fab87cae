// Emits the calls that hand a search key to an index's B+tree. Index scans and writes both use it.
import { expr, type Js } from './template.js';

/**
 * Emits `tree.key(0, a).key(1, b)`, to which the caller appends `.find()`, `.insert(…)` or `.remove(…)`. The key is
 * loaded into scratch space rather than an array of its own, so evaluating one of `values` must not search any index.
 */
export function loadIndexKey(tree: Js, values: readonly Js[]): Js {
  return values.reduce((chain, value, at) => expr`${chain}.key(${at}, ${value})`, tree);
}
