// Sorts the SQL types that a column can be declared with into families, each of which reads its fields in one way. The
// type comes as text, from the target table or from the `types` option, so it may be a synonym such as DATETIME.
// inference.ts and convert.ts call it.

export type Family = 'boolean' | 'integer' | 'decimal' | 'float' | 'date' | 'time' | 'timestamp' | 'text' | 'binary';

/** The first word of each built-in type's spellings, not counting LONG. */
const FIRST_WORDS: Record<Family, readonly string[]> = {
  boolean: ['BOOLEAN', 'BOOL'],
  integer: ['SMALLINT', 'INTEGER', 'INT', 'BIGINT'],
  decimal: ['DECIMAL', 'DEC', 'NUMERIC'],
  float: ['REAL', 'DOUBLE', 'FLOAT'],
  date: ['DATE'],
  time: ['TIME'],
  timestamp: ['TIMESTAMP', 'DATETIME'],
  text: ['CHAR', 'CHARACTER', 'NCHAR', 'VARCHAR', 'NVARCHAR', 'TEXT', 'CLOB', 'NCLOB'],
  binary: ['BINARY', 'VARBINARY', 'BYTEA', 'BLOB'],
};

/** Returns the family of a type such as `DECIMAL(10,2)`, or `undefined` for one like UUID, an array or a user's type. */
export function familyOf(type: string): Family | undefined {
  if (/(\]|\bARRAY|\bWITH +TIME +ZONE) *$/.test(type)) return undefined;
  if (/\bFOR +BIT +DATA *$/.test(type)) return 'binary';
  const [word] = type.replace(/^LONG +/, '').split(/[ (]/);
  return (Object.keys(FIRST_WORDS) as Family[]).find((family) => FIRST_WORDS[family].includes(word));
}

export const isNumeric = (family: Family | undefined) =>
  family === 'integer' || family === 'decimal' || family === 'float';
export const isDate = (family: Family | undefined) => family === 'date' || family === 'timestamp';
