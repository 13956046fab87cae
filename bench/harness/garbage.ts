// Forces a garbage collection, so that one measurement neither pays for nor counts the garbage of another.

/** Works only in an engine's process, which is started with `--expose-gc`. */
export function collectGarbage(): void {
  globalThis.gc!();
}
