import {
  quoteName,
  type Database,
  type SchemaColumn,
  type SchemaObject,
  type SchemaReference,
} from '../../engine/index.js';

/** What a dump is made from. */
export interface Source {
  readonly db: Database;
  /** In dependency order. */
  readonly objects: readonly SchemaObject[];
  readonly warn: (message: string) => void;
}

export type Cell = null | boolean | number | bigint | string | Uint8Array;

export const quoteText = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** A name that means the same in every schema. */
export const fullName = ({ schema, name }: SchemaReference): string => `${quoteName(schema)}.${quoteName(name)}`;

/** An object's kind and name, for messages. */
export const mention = ({ kind, sqlName }: SchemaReference & { kind: string }): string => `${kind} ${sqlName}`;

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

export function toHex(bytes: Uint8Array): string {
  let hex = '';
  for (const byte of bytes) hex += HEX[byte];
  return hex;
}

/**
 * A table's rows. Decimals come as text, whatever the database's `decimals` option, and the values of a user's type in
 * their stored form, which needs none of its code.
 */
export function rowsOf(db: Database, table: SchemaReference, columns: readonly SchemaColumn[]): Iterable<Cell[]> {
  const items = columns.map(({ name, typeName }) =>
    typeName === 'DECIMAL' || typeName === 'USER' ? `CAST(${quoteName(name)} AS VARCHAR)` : quoteName(name),
  );
  return db
    .prepare(`SELECT ${items.join(', ')} FROM ${fullName(table)}`)
    .raw()
    .iterate() as Iterable<Cell[]>;
}
