import { quoteText } from '../source.js';
import { refuse, type Scope, type Value } from './scope.js';
import { isNumeric, typeOf, type Type } from './types.js';

export const cast = (sql: string, type: Type | string): string =>
  `CAST(${sql} AS ${typeof type === 'string' ? type : type.postgres})`;

/** Sorts by code, as Bowler does, whatever the server's locale. */
export const ordered = (sql: string, type: Type): string => (type.family === 'text' ? `(${sql} COLLATE "C")` : sql);

/** A value as text, spelled as Bowler spells it. */
export function spelled({ sql, type: typeOfValue }: Value, scope: Scope): string {
  const type = typeOfValue();
  if (type.isPadded) return `rpad(${sql}, ${type.size})`;
  if (type.family === 'text') return sql;
  if (type.family === 'decimal') return cast(cast(sql, type), 'text');
  if (type.family === 'integer' || type.family === 'boolean' || type.family === 'null') return cast(sql, 'text');
  if (type.sql !== 'DATE' && type.sql !== 'TIME') refuse(`the text of a ${type.sql}`);
  scope.translation.isImmutable = false;
  return `to_char(${sql}, ${type.sql === 'DATE' ? "'YYYY-MM-DD'" : "'HH24:MI:SS'"})`;
}

/** What Bowler's CAST gives. */
export function converted(value: Value, to: Type, scope: Scope): string {
  const from = value.type();
  const { sql, text } = value;
  if (from.family === 'null') return cast('NULL', to);
  if (to.family === 'text') return cast(spelled(value, scope), to);
  if (text !== undefined && to.family !== 'user') {
    // Bowler reads spellings that PostgreSQL doesn't, so it reads this one now.
    const constant = `CAST(${quoteText(text)} AS ${to.sql})`;
    const read = scope.evaluate(to.family === 'decimal' ? `CAST(${constant} AS VARCHAR)` : constant);
    return cast(read === null ? 'NULL' : quoteText(String(read)), to);
  }
  if (to.family === 'integer' && from.family !== 'integer') {
    if (from.family === 'boolean') return cast(cast(sql, 'integer'), to);
    return cast(`trunc(${from.family === 'text' ? cast(sql, 'numeric') : sql})`, to);
  }
  if (to.family === 'boolean' && from.family === 'integer') return `(${sql} <> 0)`;
  // By way of its text, since a cast keeps only 15 of a float's digits.
  if (to.family === 'decimal' && from.family === 'float') return cast(cast(sql, 'text'), to);
  if (isNumeric(to) && (isNumeric(from) || from.family === 'text')) return cast(sql, to);
  if (from.sql === to.sql || (to.family === 'binary' && from.family === 'binary' && to.size === 0)) return sql;
  if (from.sql === 'TIMESTAMP' && to.sql === 'TIME') return cast(`date_trunc('second', ${sql})`, to);
  if (from.family === 'datetime' && to.family === 'datetime' && from.sql !== 'TIME') return cast(sql, to);
  return refuse(`a cast from ${from.sql} to ${to.sql}`);
}

/** A value where a type is expected, cast only if PostgreSQL wouldn't get there alike by itself. */
export function coerced(value: Value, to: Type, scope: Scope): string {
  const from = value.type();
  if (from.family === 'null' || from.sql === to.sql) return value.sql;
  if (to.family === 'text') return to.isPadded ? converted(value, to, scope) : spelled(value, scope);
  const isWidening = from.family === to.family || (from.family === 'integer' && to.family === 'decimal');
  return isWidening && to.family !== 'datetime' ? value.sql : converted(value, to, scope);
}

/** One side of a comparison with a value of another type. */
export function comparable(value: Value, other: Type, scope: Scope): string {
  const own = value.type();
  if (own.family === 'decimal' && other.sql === 'REAL') return cast(value.sql, other);
  if (own.family !== 'text' || other.family === 'null') return value.sql;
  if (other.family !== 'text') return converted(value, other, scope);
  return other.isPadded && !own.isPadded && value.text === undefined ? cast(value.sql, 'bpchar') : value.sql;
}

/** Bowler's quotient of decimals, which is cut off at the result's scale. */
export function quotient(dividend: string, divisor: string, { scale }: Type): string {
  return `(div(${dividend} * 1${'0'.repeat(scale)}.0, ${divisor}) * 0.${'1'.padStart(scale, '0')})`;
}

export const DOUBLE = typeOf('DOUBLE');
export const TIMESTAMP = typeOf('TIMESTAMP');
