// SQL types and values as plain data: the names of the types, a type with its length or precision, and the JavaScript
// value that represents each. The table in type-definitions.ts, and the conversions that it lists, build on this file.
// All other code imports these names through types.ts.

/**
 * A value in its internal representation. It has no type tag: the SQL type of its column or expression says how to
 * read it. A DECIMAL is unscaled, so 1.50 in a DECIMAL(5,2) is 150.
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
 * | TIMESTAMPTZ | an {@link Exact}: microseconds since 1970 in UTC |
 * | INTERVAL | a `string` that encodes months, days and microseconds: see interval-value.ts |
 * | UUID | a `string`, in lower case with hyphens |
 * | JSON, JSONB | a `string`: the text as given, or its normal form |
 * | ARRAY | a `string` that encodes the elements: see array-values.ts |
 * | ENUM | a `number`: the value's sort position |
 * | USER | a `string`: the value as the user-defined type encodes it |
 *
 * Two values of one type therefore compare with JavaScript's own `===` and `<`, unless the type has a key function: see
 * `TypeDefinition.toKey`.
 */
export type Value = null | boolean | number | bigint | string;

/**
 * An integer of any size: a `number` while it is a safe integer, a `bigint` beyond, and never `-0`. Each integer has
 * only one form, so `===` compares two of them.
 */
export type Exact = number | bigint;

/** A name that is added here needs an entry in `TYPE_DEFINITIONS`, as the type checker will say. */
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
  | 'CITEXT'
  | 'BINARY'
  | 'VARBINARY'
  | 'LONG VARBINARY'
  | 'BLOB'
  | 'DATE'
  | 'TIME'
  | 'TIMESTAMP'
  | 'TIMESTAMPTZ'
  | 'INTERVAL'
  | 'UUID'
  | 'JSON'
  | 'JSONB'
  | 'ARRAY'
  | 'ENUM'
  | 'USER'
  | 'NULL';

/**
 * A type with its parameters, as the catalog stores it. The type named NULL is that of a NULL literal or a parameter
 * whose type is not known yet.
 */
export interface SqlType {
  readonly name: TypeName;
  /** A DECIMAL's digits, or the length of a string or binary type, where 0 is unbounded. Otherwise 0. */
  readonly precision: number;
  readonly scale: number;
  /** The `p` of a TIMESTAMP(p), TIMESTAMPTZ(p) or INTERVAL(p), if that is less than 6. */
  readonly fractionDigits?: number;
  /** The qualifier of an INTERVAL, such as `DAY TO MINUTE`. */
  readonly intervalFields?: string;
  /**
   * How many digits of a DECIMAL's precision and scale lie beyond the declared ones: see guard-digits.ts. Only an
   * expression has them, never a stored column.
   */
  readonly guardDigits?: number;
  /**
   * Set for a varying string that was computed from a CHAR. It may end in the CHAR's padding, so its trailing blanks
   * don't count in comparisons. Only an expression has this, never a stored column.
   */
  readonly ignoresBlanks?: true;
  /** The type of an ARRAY's elements. */
  readonly element?: SqlType;
  /** The catalog's id and the declared name of a USER type. */
  readonly user?: { readonly id: number; readonly label: string };
  readonly enum?: EnumDefinition;
}

export interface EnumValue {
  readonly label: string;
  /** What a row stores. Positions ascend in the declared order, and never change. */
  readonly position: number;
}

/** The catalog's id, the declared name and the values of an ENUM type. */
export interface EnumDefinition {
  readonly id: number;
  readonly label: string;
  readonly values: readonly EnumValue[];
}

export const MAX_DECIMAL_DIGITS = 38;

/** Makes a type, such as `sqlType('DECIMAL', 5, 2)` or `sqlType('CHAR', 10)`. */
export function sqlType(name: TypeName, precision = 0, scale = 0): SqlType {
  return { name, precision, scale };
}

export const BOOLEAN = sqlType('BOOLEAN');
export const SMALLINT = sqlType('SMALLINT');
export const INTEGER = sqlType('INTEGER');
export const BIGINT = sqlType('BIGINT');
export const REAL = sqlType('REAL');
export const DOUBLE = sqlType('DOUBLE');
/** VARCHAR without a maximum length. */
export const TEXT = sqlType('VARCHAR');
/** VARBINARY without a maximum length. */
export const BYTES = sqlType('VARBINARY');
export const DATE = sqlType('DATE');
export const TIME = sqlType('TIME');
export const TIMESTAMP = sqlType('TIMESTAMP');
export const TIMESTAMPTZ = sqlType('TIMESTAMPTZ');
export const INTERVAL = sqlType('INTERVAL');
export const CITEXT = sqlType('CITEXT');
export const UUID = sqlType('UUID');
/** The type JSON, under a name that doesn't hide JavaScript's `JSON`. */
export const JSON_TEXT = sqlType('JSON');
export const JSONB = sqlType('JSONB');
export const UNTYPED = sqlType('NULL');

/** Whether two types have the same name and the same parameters. */
export function sameType(a: SqlType, b: SqlType): boolean {
  return (
    a.name === b.name &&
    a.precision === b.precision &&
    a.scale === b.scale &&
    (a.element === b.element || sameType(a.element!, b.element!)) &&
    a.fractionDigits === b.fractionDigits &&
    a.intervalFields === b.intervalFields &&
    a.guardDigits === b.guardDigits &&
    a.ignoresBlanks === b.ignoresBlanks &&
    a.enum?.id === b.enum?.id &&
    a.user?.id === b.user?.id
  );
}

/** A type's scale without its guard digits. */
export const declaredScale = ({ scale, guardDigits = 0 }: SqlType): number => scale - guardDigits;

/** The type that users see for an expression of this type, and that a column made from the expression gets. */
export function declaredType(type: SqlType): SqlType {
  const { name, precision, scale, guardDigits } = type;
  if (guardDigits !== undefined) return sqlType(name, precision - guardDigits, scale - guardDigits);
  return type.ignoresBlanks ? sqlType(name, precision) : type;
}

/** The SQL name of a numeric type, such as `INTEGER` or `DECIMAL(5,2)`. `typeToSql` takes any type. */
export function numericTypeToSql(type: SqlType): string {
  const { name, precision, scale } = declaredType(type);
  return name === 'DECIMAL' ? `DECIMAL(${precision},${scale})` : name;
}

/**
 * The JavaScript values that represent a type, which decide its column vector and its generated code. `int` is a 32-bit
 * integer, `float` is any `number`, and `exact` is an {@link Exact}, which may be a `bigint`.
 */
export type Representation = 'boolean' | 'int' | 'float' | 'exact' | 'string';
