// The `json` output format: an array with one object for each row.
import { JsonText } from '../../../engine/node.js';
import { valueToText } from '../../csv/values.js';
import type { Columns } from './columns.js';

/**
 * Yields one JSON array on one line. The text is built by hand, because `JSON.stringify` of an object would refuse a
 * bigint, lose a column named `__proto__` and reorder numeric keys.
 */
export function* jsonText(columns: Columns, rows: Iterable<unknown[]>): Generator<string> {
  // If two columns have the same name the later one wins, as in a row from the API.
  const members = [...new Map(columns.map(({ name }, at) => [`${JSON.stringify(name)}:`, at]))];
  const writers = columns.map(({ typeName }) => (typeName === 'TIMESTAMPTZ' ? jsonInstant : jsonValue));
  let before = '[';
  for (const row of rows) {
    let text = `${before}{`;
    for (let at = 0; at < members.length; at++) {
      const member = members[at];
      if (at > 0) text += ',';
      text += member[0] + writers[member[1]](row[member[1]]);
    }
    yield `${text}}`;
    before = ',';
  }
  yield before === '[' ? '[]\n' : ']\n';
}

/** Writes `2024-02-29 14:05:00+01` as ISO 8601 does. */
function jsonInstant(value: unknown): string {
  return jsonValue(typeof value === 'string' ? value.replace(' ', 'T').replace(/[+-]\d\d$/, '$&:00') : value);
}

function jsonValue(value: unknown): string {
  // A line break in JSON text can only be white space.
  if (value instanceof JsonText) return value.text.replace(/[\r\n]+/g, ' ');
  if (Array.isArray(value)) return `[${value.map(jsonValue).join(',')}]`;
  return typeof value === 'string' || value instanceof Uint8Array
    ? JSON.stringify(valueToText(value))
    : valueToText(value);
}
