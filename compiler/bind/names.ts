import type { Name, QualifiedName } from '../../grammar/index.js';
import {
  columnsOf,
  describe,
  type ColumnDescriptor,
  type Named,
  type Relation,
} from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';

export const namedAs = ({ key, text }: Name): Named => ({ name: key, label: text });

export const spell = ({ schema, name }: QualifiedName): string => (schema ? `${schema.text}.${name.text}` : name.text);

/** Those that have the name exactly or, if none has, those of the one name that differs only in case. */
export function matching<Item>(
  items: readonly Item[],
  key: string,
  nameOf: (item: Item) => string | undefined,
): Item[] {
  const exact = items.filter((item) => nameOf(item) === key);
  if (exact.length > 0) return exact;
  const folded = key.toUpperCase();
  const near = items.filter((item) => nameOf(item)?.toUpperCase() === folded);
  return near.every((item) => nameOf(item) === nameOf(near[0])) ? near : [];
}

export function findNamed<Item extends Named>(items: readonly Item[], key: string): Item | undefined {
  return items.find((item) => item.name === key) ?? matching(items, key, (item) => item.name)[0];
}

export function columnNamed(relation: Relation, { key, text, at }: Name): ColumnDescriptor {
  const columns = columnsOf(relation);
  const column = findNamed(columns, key);
  if (column) return column;
  const labels = columns.map(({ label }) => label);
  return fail(
    SqlState.UNDEFINED_TABLE_COLUMN,
    `The ${describe(relation)} has no column ${text}${suggestion(text, labels)}`,
    at,
  );
}

/** The end of a message about an unknown name: the nearest known one, if any is near. */
export function suggestion(name: string, known: Iterable<string>): string {
  const wanted = name.toUpperCase();
  let nearest: string | undefined;
  let least = Math.min(3, Math.floor(wanted.length / 3) + 1) + 1;
  for (const candidate of known) {
    if (Math.abs(candidate.length - wanted.length) >= least || wanted.length > 128) continue;
    const distance = editDistance(wanted, candidate.toUpperCase());
    if (distance < least && distance < wanted.length) [nearest, least] = [candidate, distance];
  }
  return nearest === undefined ? '' : `. Did you mean ${nearest}?`;
}

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, at) => at);
  for (let row = 0; row < a.length; row++) {
    const current = [row + 1];
    for (let at = 0; at < b.length; at++) {
      current.push(Math.min(current[at] + 1, previous[at + 1] + 1, previous[at] + (a[row] === b[at] ? 0 : 1)));
    }
    previous = current;
  }
  return previous[b.length];
}
