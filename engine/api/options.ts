// Validates the options of `new Database()`, and turns them into the `Settings` of an instance.

import { optionalPasses } from '../../compiler/optimizer.js';
import type { DatabaseOptions } from './types.js';
import { externalsOf } from '../prepare/externals.js';
import type { FileSystem } from '../../runtime/persistence/index.js';
import { CacheSize } from '../../runtime/storage/cache-size.js';
import type { Settings } from '../session/instance.js';
import { StatementCache } from '../prepare/statement-cache.js';
import { warnOfUnknownOptions } from './unknown-options.js';

/** What differs between Node and a browser. These are the browser's values, which `engine/node.ts` replaces. */
export const platform: {
  fileSystem?: FileSystem;
  defaultMemoryLimit: () => number;
  /** For a database with a file, or without one. */
  defaultCacheSize: (hasFile: boolean) => number;
} = {
  defaultMemoryLimit: () => 2 ** 29,
  defaultCacheSize: (hasFile) => (hasFile ? 2 ** 28 : 2 ** 31),
};

const isPositive = (value: unknown): boolean => typeof value === 'number' && value > 0;
const isBoolean = (value: unknown): boolean => typeof value === 'boolean';

/** For each option, the description of a valid value for the error message, and the test for one. */
const RULES: Readonly<Record<keyof DatabaseOptions, readonly [wanted: string, test: (value: unknown) => boolean]>> = {
  readonly: ['true or false', isBoolean],
  fileMustExist: ['true or false', isBoolean],
  durability: ["'full' or 'normal'", (value) => value === 'full' || value === 'normal'],
  decimals: ["'string' or 'number'", (value) => value === 'string' || value === 'number'],
  statementTimeout: ['a number of milliseconds', (value) => value === 0 || isPositive(value)],
  interrupt: ['an Int32Array with an element', (value) => value instanceof Int32Array && value.length > 0],
  memoryLimit: ['a positive number of bytes', isPositive],
  cacheSize: ['a positive number of bytes', isPositive],
  modules: ['an object', (value) => typeof value === 'object' && value !== null],
  disabledPasses: [
    `a list from ${optionalPasses.join(', ')}`,
    (value) => Array.isArray(value) && value.every((name) => optionalPasses.includes(name)),
  ],
};

const KNOWN_OPTIONS = { names: Object.keys(RULES), ignored: ['timeout', 'verbose', 'nativeBinding'] };

/** Throws a `TypeError` for an invalid option, and warns of an unknown one. */
export function settingsOf(options: DatabaseOptions, hasFile: boolean): Settings {
  warnOfUnknownOptions('new Database()', options, KNOWN_OPTIONS);
  for (const [name, [wanted, test]] of Object.entries(RULES)) {
    const value = options[name as keyof DatabaseOptions];
    if (value !== undefined && !test(value)) throw new TypeError(`The ${name} option must be ${wanted}`);
  }
  const { statementTimeout, interrupt, memoryLimit = platform.defaultMemoryLimit, disabledPasses = [] } = options;
  const limits = { timeout: statementTimeout || Infinity, interrupt, memory: memoryLimit };
  const cacheSize = new CacheSize(options.cacheSize ?? (() => platform.defaultCacheSize(hasFile)));
  return { cache: new StatementCache(), externals: externalsOf(options), limits, cacheSize, disabledPasses };
}
