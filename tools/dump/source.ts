// What both dialects of the dump share: their input, the reading of a table's rows, and quoting.
import {
  quoteName,
  type Database,
  type SchemaColumn,
  type SchemaObject,
  type SchemaReference,
} from '../../engine/index.js';

/** A snapshot of the database to dump. */
export interface DumpSource {
  readonly db: Database;
  /** The objects to dump, each after those that it depends on. */
  readonly objects: readonly SchemaObject[];
  readonly warn: (message: string) => void;
}

export type Cell = null | boolean | number | bigint | string | Uint8Array;

export const quoteText = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** Returns the quoted, schema-qualified name, which means the same whatever the current schema is. */
export const fullName = ({ schema, name }: SchemaReference): string => `${quoteName(schema)}.${quoteName(name)}`;

/** An object's kind and name, for messages. */
export const describeObject = ({ kind, sqlName }: SchemaReference & { kind: string }): string => `${kind} ${sqlName}`;

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

export function toHex(bytes: Uint8Array): string {
  let hex = '';
  for (const byte of bytes) hex += HEX[byte];
  return hex;
}

/**
 * Streams a table's rows. Decimals come as text, whatever the database's `decimals` option is. Values of a user-defined
 * type come in their stored form, so that the type's code isn't needed.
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
