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

/** A line of the script, without its line break. One with a large value comes in pieces, and is never held whole. */
export type Line = string | Iterable<string>;

/** The characters or bytes of a large value that are written at a time. */
const SLICE_LENGTH = 1 << 16;

export const isLarge = (value: Cell): value is string | Uint8Array =>
  (typeof value === 'string' || value instanceof Uint8Array) && value.length > SLICE_LENGTH;

/** Cuts text into slices, never between the halves of a surrogate pair. */
export function* textSlices(text: string): Generator<string> {
  for (let at = 0; at < text.length;) {
    const endsInsidePair = (text.codePointAt(at + SLICE_LENGTH - 1) ?? 0) > 0xffff;
    const end = at + SLICE_LENGTH + (endsInsidePair ? 1 : 0);
    yield text.slice(at, end);
    at = end;
  }
}

export function* hexSlices(bytes: Uint8Array): Generator<string> {
  for (let at = 0; at < bytes.length; at += SLICE_LENGTH) yield toHex(bytes.subarray(at, at + SLICE_LENGTH));
}

export const toHex = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex');

const READ_AS_TEXT: readonly string[] = ['DECIMAL', 'USER', 'JSON', 'JSONB', 'ARRAY'];

/**
 * Streams a table's rows. Decimals, JSON and arrays come in their text forms, which lose no digit. Values of a user-defined
 * type come in their stored form, so that the type's code isn't needed.
 */
export function rowsOf(db: Database, table: SchemaReference, columns: readonly SchemaColumn[]): Iterable<Cell[]> {
  const items = columns.map(({ name, typeName }) =>
    READ_AS_TEXT.includes(typeName) ? `CAST(${quoteName(name)} AS VARCHAR)` : quoteName(name),
  );
  return db
    .prepare(`SELECT ${items.join(', ')} FROM ${fullName(table)}`)
    .raw()
    .iterate() as Iterable<Cell[]>;
}
