// Helpers for declaring a system view as a list of items, and a function for each column:
//
//   view((reader) => reader.all('role')).with({ role_name: text((role) => role.name) })

import type { SystemView } from '../../runtime/catalog/dependencies.js';
import type { NamedDescriptor } from '../../runtime/catalog/descriptors.js';
import { toExact } from '../../runtime/types/exact.js';
import {
  BIGINT,
  BOOLEAN,
  DOUBLE,
  INTEGER,
  TEXT,
  TIMESTAMP,
  type Exact,
  type SqlType,
  type Value,
} from '../../runtime/types/types.js';
import { CatalogReader } from './reader.js';
import type { SystemSource } from './source.js';

/** Computes a column's value for an item. `undefined` becomes NULL. */
type Read<Item, Result> = (item: Item, reader: CatalogReader) => Result | null | undefined;

interface Column<Item> {
  readonly type: SqlType;
  readonly read: Read<Item, Value>;
}

export type Columns<Item> = Readonly<Record<string, Column<Item>>>;

/** Views by their upper-case names. Each is built only when a query uses it, which keeps start-up fast. */
export type Views = Readonly<Record<string, () => SystemView>>;

/**
 * Declares a view with a row for each item. The columns come in a second call, so that TypeScript has inferred `Item`.
 */
export function view<Item>(items: (reader: CatalogReader) => readonly Item[]): {
  with(columns: Columns<Item>): SystemView;
} {
  return {
    with: (columns) => ({
      columns: Object.entries(columns).map(([label, { type }]) => ({ name: label.toUpperCase(), label, type })),
      rows: (source: SystemSource) => {
        const reader = new CatalogReader(source);
        return items(reader).map((item) => Object.values(columns).map(({ read }) => read(item, reader) ?? null));
      },
    }),
  };
}

const typed =
  <Result extends Value>(type: SqlType) =>
  <Item>(read: Read<Item, Result>): Column<Item> => ({ type, read });

export const text = typed<string>(TEXT);
export const integer = typed<number>(INTEGER);
export const bigint = typed<Exact>(BIGINT);
export const double = typed<number>(DOUBLE);
export const boolean = typed<boolean>(BOOLEAN);
export const timestamp = typed<Exact>(TIMESTAMP);

/** A column of 'YES' or 'NO', which is how INFORMATION_SCHEMA spells a boolean. */
export const yesOrNo = <Item>(read: Read<Item, boolean>): Column<Item> =>
  text((item, reader) => (read(item, reader) ? 'YES' : 'NO'));

/** A BIGINT column for one of a counter's options, which the catalog stores as decimal text. */
export const counterOption = <Item>(read: Read<Item, string>): Column<Item> =>
  bigint((item, reader) => {
    const digits = read(item, reader);
    return digits == null ? null : toExact(BigInt(digits));
  });

/** The value of every `…_catalog` column. A catalog is the SQL standard's word for a database. */
export const CATALOG_NAME = 'bowler';

/** The columns `prefix_schema` and `prefix_name` for an object. `last` replaces the suffix `name`. */
export function nameColumns<Item>(prefix: string, read: Read<Item, NamedDescriptor>, last = 'name'): Columns<Item> {
  return {
    [`${prefix}_schema`]: text((item, reader) => reader.schemaLabel(read(item, reader)?.schema ?? '')),
    [`${prefix}_${last}`]: text((item, reader) => read(item, reader)?.label),
  };
}

/** The columns `prefix_catalog`, `prefix_schema` and `prefix_name`, by which INFORMATION_SCHEMA names an object. */
export function fullNameColumns<Item>(prefix: string, read: Read<Item, NamedDescriptor>, last = 'name'): Columns<Item> {
  return {
    [`${prefix}_catalog`]: text((item, reader) => read(item, reader) && CATALOG_NAME),
    ...nameColumns(prefix, read, last),
  };
}
