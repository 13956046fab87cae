// Type conversions in PostgreSQL's SQL that give the results of Bowler's: explicit casts, implicit coercions, the two
// sides of a comparison, and collation. The other translating files build on these.
import { quoteText } from '../source.js';
import { refuse, type Scope, type Value } from './scope.js';
import { isInstant, isNumeric, typeOf, type Type } from './types.js';

/** CURRENT_TIMESTAMP. Where it is converted to a TIMESTAMPTZ it becomes `now()`, the same instant in any zone. */
export const NOW = "(now() AT TIME ZONE 'UTC')";

export const cast = (sql: string, type: Type | string): string =>
  `CAST(${sql} AS ${typeof type === 'string' ? type : type.postgres})`;

export const isText = ({ family, postgres }: Type): boolean => family === 'text' || postgres === 'citext';

/** Gives text the "C" collation, so that it sorts by character code as in Bowler, whatever the server's locale. */
export const collated = (sql: string, type: Type): string => (isText(type) ? `(${sql} COLLATE "C")` : sql);

/** Notes a use of some types. PostgreSQL takes most casts and operators of extended types to depend on the session. */
export function noteTypes(types: readonly Type[], scope: Scope): void {
  if (types.some(({ family, postgres }) => family === 'extended' && !/^(uuid|citext|jsonb?)$/.test(postgres)))
    scope.translation.isImmutable = false;
}

/** Converts a value to the text that Bowler would give. A CHAR keeps its padding, which PostgreSQL would drop. */
export function asText({ sql, type: typeOfValue }: Value, scope: Scope): string {
  const type = typeOfValue();
  if (type.isPadded) return `rpad(${sql}, ${type.size})`;
  if (type.family === 'text') return sql;
  if (type.family === 'decimal') return cast(cast(sql, type), 'text');
  if (type.family === 'integer' || type.family === 'boolean' || type.family === 'null') return cast(sql, 'text');
  if (type.family === 'extended') {
    noteTypes([type], scope);
    return cast(sql, 'text');
  }
  if (type.sql !== 'DATE' && type.sql !== 'TIME') refuse(`the text of a ${type.sql}`);
  scope.translation.isImmutable = false;
  return `to_char(${sql}, ${type.sql === 'DATE' ? "'YYYY-MM-DD'" : "'HH24:MI:SS'"})`;
}

/** Converts a value as Bowler's CAST does. For example, a cast to an integer truncates, where PostgreSQL's rounds. */
export function explicitCast(value: Value, to: Type, scope: Scope): string {
  const from = value.type();
  const { sql, text } = value;
  if (from.family === 'null') return cast('NULL', to);
  if (to.family === 'text') return cast(from.family === 'binary' ? sql : asText(value, scope), to);
  if (to.family === 'binary' && from.family === 'text') return cast(asText(value, scope), to);
  if (text !== undefined && to.family !== 'user') {
    // Bowler accepts spellings that PostgreSQL doesn't, so a string literal is converted here and now.
    const constant = `CAST(${quoteText(text)} AS ${to.sql})`;
    const read = scope.evaluate(
      to.family === 'decimal' || to.family === 'extended' ? `CAST(${constant} AS VARCHAR)` : constant,
    );
    return cast(read === null ? 'NULL' : quoteText(String(read)), to);
  }
  if ((from.family === 'extended' || to.family === 'extended') && from.family !== 'user') {
    if (from.postgres === to.postgres) return sql;
    noteTypes([from, to], scope);
    if (isInstant(to) && from.family === 'datetime') return cast(sql.replaceAll(NOW, 'now()'), to);
    if (isInstant(from) && to.sql === 'TIME') return cast(`date_trunc('second', ${sql})`, to);
    return cast(sql, to);
  }
  if (to.family === 'integer' && from.family !== 'integer') {
    if (from.family === 'boolean') return cast(cast(sql, 'integer'), to);
    return cast(`trunc(${from.family === 'text' ? cast(sql, 'numeric') : sql})`, to);
  }
  if (to.family === 'boolean' && from.family === 'integer') return `(${sql} <> 0)`;
  // Go through text, because PostgreSQL's direct cast keeps only 15 of a float's digits.
  if (to.family === 'decimal' && from.family === 'float') return cast(cast(sql, 'text'), to);
  if (isNumeric(to) && (isNumeric(from) || from.family === 'text')) return cast(sql, to);
  if (from.sql === 'TIMESTAMP' && to.sql === 'TIMESTAMP') return from.postgres === to.postgres ? sql : cast(sql, to);
  if (from.sql === to.sql || (to.family === 'binary' && from.family === 'binary' && to.size === 0)) return sql;
  if (from.sql === 'TIMESTAMP' && to.sql === 'TIME') return cast(`date_trunc('second', ${sql})`, to);
  if (from.family === 'datetime' && to.family === 'datetime' && from.sql !== 'TIME') return cast(sql, to);
  return refuse(`a cast from ${from.sql} to ${to.sql}`);
}

/** Converts a value to an expected type, but casts only if PostgreSQL's implicit conversion would differ. */
export function implicitCast(value: Value, to: Type, scope: Scope): string {
  const from = value.type();
  if (from.family === 'null' || from.sql === to.sql) return value.sql;
  if (to.family === 'text') return to.isPadded ? explicitCast(value, to, scope) : asText(value, scope);
  const isWidening = from.family === to.family || (from.family === 'integer' && to.family === 'decimal');
  return isWidening && to.family !== 'datetime' && to.family !== 'extended'
    ? value.sql
    : explicitCast(value, to, scope);
}

/** Converts a value for a column, as Bowler stores it: a VARCHAR column doesn't get a CHAR's padding. */
export function stored(value: Value, to: Type, scope: Scope): string {
  if (to.isPadded && value.text !== undefined) return value.sql;
  const { isPadded, ignoresBlanks } = value.type();
  if (to.family === 'text' && !to.isPadded && (isPadded || ignoresBlanks)) return `rtrim(${value.sql})`;
  return implicitCast(value, to, scope);
}

/** Converts one side of a comparison as Bowler would, given the type of the other side. */
export function comparable(value: Value, other: Type, scope: Scope): string {
  const own = value.type();
  if (own.family === 'decimal' && other.sql === 'REAL') return cast(value.sql, other);
  if (own.family === 'datetime' && isInstant(other)) return value.sql.replaceAll(NOW, 'now()');
  if (own.family !== 'text' || other.family === 'null') return value.sql;
  if (other.family !== 'text') return explicitCast(value, other.sql === 'TIMESTAMP' ? TIMESTAMP : other, scope);
  if (!own.isPadded && !other.isPadded && (own.ignoresBlanks || other.ignoresBlanks)) return `rtrim(${value.sql})`;
  return other.isPadded && !own.isPadded && value.text === undefined ? cast(value.sql, 'bpchar') : value.sql;
}

/** Divides decimals as Bowler does, to 32 places. PostgreSQL gives a quotient at least the scale of its dividend. */
export function quotient(dividend: string, divisor: string, scope: Scope): string {
  scope.translation.hasQuotient = true;
  return `((${dividend} + 0.${'0'.repeat(32)}) / ${divisor})`;
}

export const DOUBLE = typeOf('DOUBLE');
export const TIMESTAMP = typeOf('TIMESTAMP');
