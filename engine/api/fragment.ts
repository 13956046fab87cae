// The `sql` tag, which makes pieces of SQL that nest in each other and in `Database.sql`. A piece keeps its values apart
// from its text, so however deeply it is nested, each value is bound as a parameter.

import { quoteName } from '../../grammar/index.js';

/** A piece of SQL with the values of its parameters, from {@link sql}. It belongs to no database, and never changes. */
export class Fragment {
  /** The SQL, with a `?` for each value. */
  readonly text: string;
  readonly values: readonly unknown[];

  /** @internal */
  constructor(parts: readonly string[], items: readonly unknown[]) {
    const values: unknown[] = [];
    let text = parts[0];
    for (let at = 0; at < items.length; at++) {
      const item = items[at];
      if (Array.isArray(item) && item[0] instanceof Fragment)
        throw new TypeError('A list of fragments cannot be a value. Combine them with sql.join(fragments)');
      if (item instanceof Fragment) for (const value of item.values) values.push(value);
      else values.push(item);
      text += (item instanceof Fragment ? setApart(item.text) : '?') + parts[at + 1];
    }
    this.text = text;
    this.values = values;
  }
}

/** Keeps a fragment from running into the text around it: its first and last tokens, or a comment at its end. */
function setApart(text: string): string {
  return text.includes('--') ? ` ${text}\n` : ` ${text} `;
}

/** Builds the fragment for a tagged template. A call with anything else would let a plain string become SQL. */
export function fragmentOf(parts: readonly string[], values: readonly unknown[]): Fragment {
  if (!Array.isArray(parts) || parts.length !== values.length + 1)
    throw new TypeError('sql is a tag for a template, as in sql`SELECT 1`');
  // JavaScript gives a tag `undefined` for a part with an escape that a string can't have, such as the `\1` of a pattern.
  const malformed = parts.indexOf(undefined);
  if (malformed >= 0) {
    const written = (parts as Partial<TemplateStringsArray>).raw?.[malformed];
    throw new TypeError(`The template has an escape that JavaScript refuses. Double each backslash in: ${written}`);
  }
  return new Fragment(parts, values);
}

/** The type of {@link sql}. */
export interface SqlTag {
  (parts: TemplateStringsArray, ...values: unknown[]): Fragment;
  /** Lists fragments or values, with commas or another fragment between them. */
  join(items: Iterable<unknown>, separator?: Fragment): Fragment;
  /** A table's or column's name, in quotes. Several names are joined by dots. */
  identifier(...names: string[]): Fragment;
}

function join(items: Iterable<unknown>, separator = new Fragment([','], [])): Fragment {
  if (typeof items === 'string') throw new TypeError('sql.join takes a list, not a string');
  if (!(separator instanceof Fragment))
    throw new TypeError('The separator of sql.join must be a fragment, as in sql`AND`');
  const pieces = [...items].flatMap((item, at) => (at === 0 ? [item] : [separator, item]));
  return new Fragment(new Array<string>(pieces.length + 1).fill(''), pieces);
}

function identifier(...names: string[]): Fragment {
  if (names.length === 0 || names.some((name) => typeof name !== 'string' || name === ''))
    throw new TypeError('sql.identifier takes one or more names, which must be strings that are not empty');
  return new Fragment([names.map((name) => quoteName(name)).join('.')], []);
}

/**
 * Makes a piece of SQL, to be interpolated in another or in `db.sql`. Any other interpolated value is bound as a
 * parameter.
 *
 * @example
 * const filter = team ? sql`WHERE team = ${team}` : sql``;
 * db.sql`SELECT name FROM users ${filter}`.all();
 */
export const sql: SqlTag = Object.assign(
  (parts: TemplateStringsArray, ...values: unknown[]) => fragmentOf(parts, values),
  {
    join,
    identifier,
  },
);
