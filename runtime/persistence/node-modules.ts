// Lazy access to Node's built-in modules, so that an in-memory database never pays for loading them, and helpers for
// the errors that `node:fs` throws.

import Module from 'node:module';

let files: typeof import('node:fs') | undefined;

/** Loads one of Node's modules on first use. Importing even `node:fs` would load streams for every user of Bowler. */
export function builtin(name: `node:${string}`): unknown {
  if (process.getBuiltinModule) return process.getBuiltinModule(name);
  // Node before 20.16. The lookup is indirect because webpack replaces an imported `createRequire` with `undefined`.
  const createRequire = Reflect.get(Module, 'createRequire');
  return createRequire(process.execPath)(name);
}

export function fs(): typeof import('node:fs') {
  files ??= builtin('node:fs') as typeof import('node:fs');
  return files;
}

export function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException | null)?.code ?? '';
}

/** The step's result, or `null` if it fails for want of a file. */
export function unlessMissing<Result>(step: () => Result): Result | null {
  try {
    return step();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return null;
    throw error;
  }
}
