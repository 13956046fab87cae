// Matches SQL identifiers against named things, and suggests a near name ("Did you mean ...?") when nothing matches. An
// exact match wins, and otherwise case is ignored if that is unambiguous. Used by the binder and by DDL.

import type { Name, QualifiedName } from '../../grammar/index.js';
import {
  columnsOf,
  describe,
  type ColumnDescriptor,
  type Named,
  type Relation,
} from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { nearestName } from '../../runtime/types/wording.js';

/** Converts an identifier to the catalog's form: `name` is for matching, and `label` is for display. */
export const namedAs = ({ key, text }: Name): Named => ({ name: key, label: text });

/** A possibly qualified name as the user wrote it, for messages. */
export const asWritten = ({ schema, name }: QualifiedName): string =>
  schema ? `${schema.text}.${name.text}` : name.text;

/**
 * The items whose name is exactly `key`. If there are none, the items whose name differs only in case, provided that
 * they all have the same name.
 */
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

/** The first item that `matching` would give. */
export function findNamed<Item extends Named>(items: readonly Item[], key: string): Item | undefined {
  return items.find((item) => item.name === key) ?? matching(items, key, (item) => item.name)[0];
}

/** Finds a column of a table or view, or throws. The error suggests only a column for which `isVisible` is true. */
export function columnNamed(
  relation: Relation,
  { key, text, at }: Name,
  isVisible: (column: ColumnDescriptor) => boolean = () => true,
): ColumnDescriptor {
  const columns = columnsOf(relation);
  const column = findNamed(columns, key);
  if (column) return column;
  const labels = columns.filter(isVisible).map(({ label }) => label);
  return fail(
    SqlState.UNDEFINED_TABLE_COLUMN,
    `The ${describe(relation)} has no column ${text}${suggestion(text, labels)}`,
    at,
  );
}

/** Returns ". Did you mean x?" for the known name nearest to an unknown one, or an empty string if none is near. */
export function suggestion(name: string, known: Iterable<string>): string {
  const nearest = nearestName(name, known);
  return nearest === undefined ? '' : `. Did you mean ${nearest}?`;
}
