// Maps Bowler's SQL types to PostgreSQL's.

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
}

export type Family = 'boolean' | 'integer' | 'decimal' | 'float' | 'text' | 'binary' | 'datetime' | 'null' | 'user';

const MAX_VARCHAR = 10_485_760;

const PLAIN = new Map<string, [Family, string]>([
  ['BOOLEAN', ['boolean', 'boolean']],
  ['SMALLINT', ['integer', 'smallint']],
  ['INTEGER', ['integer', 'integer']],
  ['BIGINT', ['integer', 'bigint']],
  ['REAL', ['float', 'real']],
  ['DOUBLE', ['float', 'double precision']],
  ['DATE', ['datetime', 'date']],
  ['TIME', ['datetime', 'time(0)']],
  ['TIMESTAMP', ['datetime', 'timestamp']],
  ['NULL', ['null', 'text']],
]);

/** Parses a type as Bowler spells it, such as `DECIMAL(10,2)`. An unknown name is a user-defined type. */
export function typeOf(sql: string): Type {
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
  return type(...(PLAIN.get(name) ?? ['user', 'bytea']));
}

export const isNumeric = ({ family }: Type): boolean =>
  family === 'integer' || family === 'decimal' || family === 'float';
