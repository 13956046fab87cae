/** A Bowler type, by what matters to its translation. */
export interface Type {
  readonly family: Family;
  /** As Bowler spells it. */
  readonly sql: string;
  /** As PostgreSQL does. */
  readonly postgres: string;
  /** A length, or a DECIMAL's digits. 0 is unbounded. */
  readonly size: number;
  readonly scale: number;
  /** It is a CHAR, whose blanks PostgreSQL drops wherever it takes the value as text. */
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

/** From a type as Bowler spells it, such as `DECIMAL(10,2)`. */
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
