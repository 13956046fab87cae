// Stands in for the globals of Node that Jest's jsdom environment hides. The build injects these into the CommonJS
// bundles, where they take the place of the globals of the same names. The global object itself is left alone.

import { builtin } from '../../runtime/persistence/node-modules.js';

const codecs = 'TextDecoder' in globalThis ? globalThis : (builtin('node:util') as typeof import('node:util'));

export const TextDecoder: unknown = codecs.TextDecoder;
export const TextEncoder: unknown = codecs.TextEncoder;

export function structuredClone(value: unknown): unknown {
  if (globalThis.structuredClone) return globalThis.structuredClone(value);
  const { deserialize, serialize } = builtin('node:v8') as typeof import('node:v8');
  return deserialize(serialize(value));
}
