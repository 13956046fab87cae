/**
 * A value inside the engine. Its static type says how to read it:
 *
 * | type | value |
 * | --- | --- |
 * | BOOLEAN | `boolean` |
 * | SMALLINT, INTEGER | a 32-bit `number` |
 * | BIGINT, DECIMAL (unscaled), TIMESTAMP (microseconds since 1970) | an {@link Exact} |
 * | REAL, DOUBLE | a finite `number`, never `-0`; a REAL is rounded to single precision |
 * | DATE, TIME | days since 1970, seconds since midnight |
 * | character types | `string`; a CHAR(n) is padded to n |
 * | binary types | a `string` with one code unit per byte, so that it sorts and hashes like text |
 * | USER | the string that stands for its encoded form |
 *
 * Two values of one type therefore compare with JavaScript's own `===` and `<`.
 */
export type Value = null | boolean | number | bigint | string;

/** A `number` while it is a safe integer, a `bigint` beyond, and never `-0`. */
export type Exact = number | bigint;

export type TypeName =
  | 'BOOLEAN'
  | 'SMALLINT'
  | 'INTEGER'
  | 'BIGINT'
  | 'DECIMAL'
  | 'REAL'
  | 'DOUBLE'
  | 'CHAR'
  | 'VARCHAR'
  | 'LONG VARCHAR'
  | 'CLOB'
  | 'BINARY'
  | 'VARBINARY'
  | 'LONG VARBINARY'
  | 'BLOB'
  | 'DATE'
  | 'TIME'
  | 'TIMESTAMP'
  | 'USER'
  | 'NULL';

/** Plain data, as the catalog stores it. The type named NULL is that of an untyped NULL or parameter. */
export interface SqlType {
  readonly name: TypeName;
  /** A DECIMAL's digits, or the length of a string or binary type, where 0 is unbounded. Otherwise 0. */
  readonly precision: number;
  readonly scale: number;
  /** The catalog's id and the declared name of a USER type. */
  readonly user?: { readonly id: number; readonly label: string };
}

export const MAX_DECIMAL_DIGITS = 38;

export function sqlType(name: TypeName, precision = 0, scale = 0): SqlType {
  return { name, precision, scale };
}

export const BOOLEAN = sqlType('BOOLEAN');
export const SMALLINT = sqlType('SMALLINT');
export const INTEGER = sqlType('INTEGER');
export const BIGINT = sqlType('BIGINT');
export const REAL = sqlType('REAL');
export const DOUBLE = sqlType('DOUBLE');
export const TEXT = sqlType('VARCHAR');
export const BYTES = sqlType('VARBINARY');
export const DATE = sqlType('DATE');
export const TIME = sqlType('TIME');
export const TIMESTAMP = sqlType('TIMESTAMP');
export const UNTYPED = sqlType('NULL');

export const isInteger = ({ name }: SqlType): boolean => name === 'INTEGER' || name === 'BIGINT' || name === 'SMALLINT';
export const isApproximate = ({ name }: SqlType): boolean => name === 'DOUBLE' || name === 'REAL';
export const isNumeric = (type: SqlType): boolean => isInteger(type) || type.name === 'DECIMAL' || isApproximate(type);
export const isDatetime = ({ name }: SqlType): boolean => name === 'DATE' || name === 'TIME' || name === 'TIMESTAMP';
export const isCharacter = ({ name }: SqlType): boolean =>
  name === 'VARCHAR' || name === 'CHAR' || name === 'CLOB' || name === 'LONG VARCHAR';
export const isBinary = ({ name }: SqlType): boolean =>
  name === 'VARBINARY' || name === 'BINARY' || name === 'BLOB' || name === 'LONG VARBINARY';

export function sameType(a: SqlType, b: SqlType): boolean {
  return a.name === b.name && a.precision === b.precision && a.scale === b.scale && a.user?.id === b.user?.id;
}

/** How a type's values are held: `float` is always a `number`, `exact` may be a `bigint` too. */
export type Representation = 'boolean' | 'int' | 'float' | 'exact' | 'string';

export function representationOf(type: SqlType): Representation {
  switch (type.name) {
    case 'BOOLEAN':
      return 'boolean';
    case 'SMALLINT':
    case 'INTEGER':
    case 'DATE':
    case 'TIME':
      return 'int';
    case 'REAL':
    case 'DOUBLE':
      return 'float';
    case 'DECIMAL':
      return type.precision <= 15 ? 'float' : 'exact';
    case 'BIGINT':
    case 'TIMESTAMP':
      return 'exact';
    default:
      return 'string';
  }
}

/** The type as SQL spells it. */
export function typeToSql(type: SqlType): string {
  const length = type.precision > 0 ? `(${type.precision})` : '';
  switch (type.name) {
    case 'DECIMAL':
      return `DECIMAL(${type.precision},${type.scale})`;
    case 'BINARY':
      return `CHAR${length} FOR BIT DATA`;
    case 'VARBINARY':
      return `VARCHAR${length} FOR BIT DATA`;
    case 'LONG VARBINARY':
      return 'LONG VARCHAR FOR BIT DATA';
    case 'LONG VARCHAR':
      return 'LONG VARCHAR';
    case 'USER':
      return type.user?.label ?? 'USER';
    default:
      return type.name + length;
  }
}
