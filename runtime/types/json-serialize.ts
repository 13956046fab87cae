// Serializes a JavaScript value that is given for a JSON or JSONB parameter. It follows `JSON.stringify`, except that it
// writes a `bigint`, and refuses what that function would silently turn into `null` or `{}`, such as NaN and a Map.

import { SqlState } from './errors.js';
import { refuse } from './importers.js';
import { MAX_JSON_DEPTH, quoteJson } from './json-tree.js';

/** The objects whose content `JSON.stringify` would lose or garble, by their `Symbol.toStringTag`. */
const OPAQUE = /^(?:(?:Weak)?(?:Map|Set)|Promise|\w+Array|(?:Shared)?ArrayBuffer|DataView|Blob|File)$/;

/** Returns JSON text. `what` names the value in an error, as for an importer. */
export function serializeJson(root: unknown, what: string): string {
  const path: (string | number)[] = [];

  function unfit(description: string): never {
    const place = path.length > 0 ? ` at ${path.join('.')}` : '';
    return refuse(SqlState.WRONG_JAVASCRIPT_TYPE, { toString: () => description + place }, what, 'has no JSON form');
  }

  function member(key: string | number, value: unknown): string | undefined {
    path.push(key);
    const text = write(value);
    path.pop();
    return text;
  }

  function container(value: object): string {
    if (path.length >= MAX_JSON_DEPTH) {
      const reason = `contains itself or is nested more than ${MAX_JSON_DEPTH} levels deep`;
      refuse(SqlState.SIZE_LIMIT_EXCEEDED, { toString: () => 'an object' }, what, reason);
    }
    const parts: string[] = [];
    if (Array.isArray(value)) {
      for (let at = 0; at < value.length; at++) parts.push(member(at, value[at]) ?? 'null');
      return `[${parts.join(',')}]`;
    }
    for (const key of Object.keys(value)) {
      const text = member(key, (value as Record<string, unknown>)[key]);
      if (text !== undefined) parts.push(`${quoteJson(key)}:${text}`);
    }
    return `{${parts.join(',')}}`;
  }

  /** Returns undefined for a value that an object leaves out. */
  function write(given: unknown): string | undefined {
    let value = given;
    if (typeof value === 'object' && value !== null) {
      const { [Symbol.toStringTag]: tag, toJSON } = value as { [Symbol.toStringTag]?: unknown; toJSON?: unknown };
      if (typeof tag === 'string' && OPAQUE.test(tag)) unfit(`an object of type ${tag}`);
      if (value instanceof Date && Number.isNaN(value.getTime())) unfit('an invalid Date');
      if (typeof toJSON === 'function') value = toJSON.call(value, String(path.at(-1) ?? ''));
      if (value instanceof String || value instanceof Number || value instanceof Boolean) value = value.valueOf();
    }
    switch (typeof value) {
      case 'string':
        return quoteJson(value);
      case 'number':
        return Number.isFinite(value) ? String(value) : unfit(String(value));
      case 'boolean':
      case 'bigint':
        return String(value);
      case 'object':
        return value === null ? 'null' : container(value);
      default:
        return undefined;
    }
  }

  return write(root) ?? unfit(`a value of type ${typeof root}`);
}
