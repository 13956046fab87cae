// Maps Bowler's SQL types to PostgreSQL's.
import type { TypeDetails } from '../../../engine/index.js';

/** A Bowler type, with the facts that its translation depends on. */
export interface Type {
  readonly family: Family;
  /** The type as Bowler spells it. */
  readonly sql: string;
  /** The type as PostgreSQL spells it. */
  readonly postgres: string;
  /** The length, or a DECIMAL's precision. 0 means unbounded. */
  readonly size: number;
  readonly scale: number;
  /** Set for a CHAR, whose trailing blanks PostgreSQL drops whenever it converts the value to text. */
  readonly isPadded: boolean;
  /** Set for a VARCHAR that is computed from a CHAR, and whose trailing blanks therefore don't count in Bowler. */
  readonly ignoresBlanks?: boolean;
}

/** `extended` is for the types that Bowler has from PostgreSQL, such as UUID, which have the same text and operators there. */
export type Family =
  'extended' | 'boolean' | 'integer' | 'decimal' | 'float' | 'text' | 'binary' | 'datetime' | 'null' | 'user';

const MAX_VARCHAR = 10_485_760;

/** Any type made by CREATE TYPE, except an enum. Its values are carried over as the bytes that Bowler stores. */
export const USER_TYPE: Type = { family: 'user', postgres: 'bytea', sql: 'USER', size: 0, scale: 0, isPadded: false };

/** The types that have no size, each with its family and its name in PostgreSQL. */
const PLAIN = new Map<string, [Family, string]>([
  ['BOOLEAN', ['boolean', 'boolean']],
  ['SMALLINT', ['integer', 'smallint']],
  ['INTEGER', ['integer', 'integer']],
  ['BIGINT', ['integer', 'bigint']],
  ['REAL', ['float', 'real']],
  ['DOUBLE', ['float', 'double precision']],
  ['DATE', ['datetime', 'date']],
  ['TIME', ['datetime', 'time(0)']],
  ['NULL', ['null', 'text']],
]);

/**
 * Parses a type as Bowler spells it, such as `DECIMAL(10,2)`. `userTypes` has the declared names of the types made by
 * CREATE TYPE. Any other unknown name is a built-in type that this file lacks, and throws.
 */
export function typeOf(sql: string, userTypes?: ReadonlySet<string>): Type {
  const [, name, digits = '0', places = '0', bits] = /^(.*?)(?:\((\d+)(?:,(\d+))?\))?( FOR BIT DATA)?$/s.exec(sql)!;
  const [size, scale] = [Number(digits), Number(places)];
  const type = (family: Family, postgres: string): Type => {
    return { family, postgres, sql, size, scale, isPadded: family === 'text' && name === 'CHAR' };
  };
  if (bits || name === 'BLOB') return type('binary', 'bytea');
  if (name === 'DECIMAL') return type('decimal', `numeric(${size},${scale})`);
  if (name === 'CHAR') return type('text', `char(${size})`);
  if (['VARCHAR', 'CLOB', 'LONG VARCHAR'].includes(name)) {
    return type('text', size > 0 && size <= MAX_VARCHAR ? `varchar(${size})` : 'text');
  }
  // Its precision matters only in a declaration or a cast, which `postgres` spells.
  if (name === 'TIMESTAMP') return { ...type('datetime', sql.toLowerCase()), sql: name };
  const plain = PLAIN.get(name);
  if (plain) return type(...plain);
  if (userTypes?.has(sql)) return { ...USER_TYPE, sql };
  throw new Error(`The dump has no PostgreSQL type for ${sql}`);
}

/** The types made by CREATE TYPE. */
export interface DeclaredTypes {
  /** The declared names of those that aren't enums. */
  readonly userTypes: ReadonlySet<string>;
  /** The qualified names of each enum in Bowler and in PostgreSQL, by its id. */
  readonly enums: ReadonlyMap<number, Pick<Type, 'sql' | 'postgres'>>;
}

const EXTENDED: readonly TypeDetails['typeName'][] = ['UUID', 'CITEXT', 'JSON', 'JSONB', 'TIMESTAMPTZ', 'INTERVAL'];

const extended = (sql: string, postgres: string): Type => ({
  family: 'extended',
  sql,
  postgres,
  size: 0,
  scale: 0,
  isPadded: false,
});

/** Returns the type of a table's or a result's column. */
export function typeOfColumn(column: TypeDetails & { readonly type: string }, declared: DeclaredTypes): Type {
  const { type, typeName } = column;
  if (typeName === 'USER') return USER_TYPE;
  if (typeName === 'ARRAY') {
    const element = typeOfColumn({ ...column, type: type.slice(0, -2), typeName: column.elementTypeName }, declared);
    return extended(column.enum ? `${element.sql}[]` : type, `${element.postgres}[]`);
  }
  const names = column.enum && declared.enums.get(column.enum.id);
  if (names) return extended(names.sql, names.postgres);
  return EXTENDED.includes(typeName) ? extended(type, type.toLowerCase()) : typeOf(type, declared.userTypes);
}

export const isInstant = ({ postgres }: Type): boolean => postgres.endsWith('with time zone');
export const isInterval = ({ postgres }: Type): boolean => /^interval\b[^[]*$/.test(postgres);

export const isNumeric = ({ family }: Type): boolean =>
  family === 'integer' || family === 'decimal' || family === 'float';
