import { spell } from '../../csv/values.js';
import type { Columns } from './index.js';

/** One array on one line. It is written as text, since an object would lose a bigint, a `__proto__` and the order of its keys. */
export function* jsonText(columns: Columns, rows: Iterable<unknown[]>): Generator<string> {
  // Of two equal keys the later wins, as in a row from the API.
  const members = [...new Map(columns.map(({ name }, at) => [`${JSON.stringify(name)}:`, at]))];
  let before = '[';
  for (const row of rows) {
    let text = `${before}{`;
    for (let at = 0; at < members.length; at++)
      text += `${at > 0 ? ',' : ''}${members[at][0]}${jsonValue(row[members[at][1]])}`;
    yield `${text}}`;
    before = ',';
  }
  yield before === '[' ? '[]\n' : ']\n';
}

function jsonValue(value: unknown): string {
  return typeof value === 'string' || value instanceof Uint8Array ? JSON.stringify(spell(value)) : spell(value);
}
