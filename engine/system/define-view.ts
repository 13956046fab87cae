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
import { Reader } from './reader.js';
import type { SystemSource } from './source.js';

type Read<Item, Result> = (item: Item, reader: Reader) => Result | null | undefined;

interface Column<Item> {
  readonly type: SqlType;
  readonly read: Read<Item, Value>;
}

export type Columns<Item> = Readonly<Record<string, Column<Item>>>;

/** By their names in upper case. Each is made when it is asked for, which keeps the import cheap. */
export type Views = Readonly<Record<string, () => SystemView>>;

/** A view with a row for each item. It takes two calls, so that the items' type is known by the second. */
export function view<Item>(items: (reader: Reader) => readonly Item[]): { with(columns: Columns<Item>): SystemView } {
  return {
    with: (columns) => ({
      columns: Object.entries(columns).map(([label, { type }]) => ({ name: label.toUpperCase(), label, type })),
      rows: (source: SystemSource) => {
        const reader = new Reader(source);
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

/** The standard's truth values. */
export const yesOrNo = <Item>(read: Read<Item, boolean>): Column<Item> =>
  text((item, reader) => (read(item, reader) ? 'YES' : 'NO'));

/** One of a counter's numbers, which the catalog keeps as text. */
export const counted = <Item>(read: Read<Item, string>): Column<Item> =>
  bigint((item, reader) => {
    const digits = read(item, reader);
    return digits == null ? null : toExact(BigInt(digits));
  });

/** What the standard calls the database. */
export const CATALOG_NAME = 'bowler';

/** The columns `…_schema` and `…_name`. */
export function nameOf<Item>(prefix: string, read: Read<Item, NamedDescriptor>, last = 'name'): Columns<Item> {
  return {
    [`${prefix}_schema`]: text((item, reader) => reader.schemaLabel(read(item, reader)?.schema ?? '')),
    [`${prefix}_${last}`]: text((item, reader) => read(item, reader)?.label),
  };
}

/** The same after `…_catalog`, as the standard names every object. */
export function fullNameOf<Item>(prefix: string, read: Read<Item, NamedDescriptor>, last = 'name'): Columns<Item> {
  return {
    [`${prefix}_catalog`]: text((item, reader) => read(item, reader) && CATALOG_NAME),
    ...nameOf(prefix, read, last),
  };
}
