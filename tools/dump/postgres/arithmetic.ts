// Translates arithmetic, concatenation and date intervals to PostgreSQL, adding the casts and rounding that give
// Bowler's result. expressions.ts calls it.
import type { QueryTree as Tree } from '../../../engine/index.js';
import { quoteText } from '../source.js';
import { cast, quotient, asText, noteTypes, NOW } from './conversions.js';
import { refuse, type Scope, type Value } from './scope.js';
import { isInstant, isNumeric, type Type } from './types.js';

const UNITS = ['YEAR', 'MONTH', 'WEEK', 'DAY', 'HOUR', 'MINUTE', 'SECOND', 'MILLISECOND', 'MICROSECOND'];
const ARRAY_WIDENINGS: readonly [RegExp, string][] = [
  [/^(text|(var)?char\(\d+\))\[\]$/, 'text[]'],
  [/^(smallint|integer|bigint)\[\]$/, 'bigint[]'],
  [/^(smallint|integer|bigint|numeric.*)\[\]$/, 'numeric[]'],
];

/** Translates a run of operators such as `a + b - c`, from left to right. */
export function chain({ operands, operators }: Tree.Chain, scope: Scope): string {
  // `INTERVAL … + date` is translated as `date + INTERVAL …`.
  if (operands[0].kind === 'Interval' && operators[0] === '+')
    operands = [operands[1], operands[0], ...operands.slice(2)];
  let original = `(${scope.textOf(operands[0])})`;
  let left = scope.translate(operands[0]);
  operators.forEach((operator, at) => {
    const operand = operands[at + 1];
    original += ` ${operator} (${scope.textOf(operand)})`;
    const type = scope.typeOf(original);
    const sql =
      operand.kind === 'Interval' && left.type().family !== 'extended' && type.family !== 'extended'
        ? addInterval(left, operator, interval(operand, scope), type)
        : binaryOperation(left, operator, scope.translate(operand), type, scope);
    left = { sql, type: () => type };
  });
  return left.sql;
}

/** Translates an INTERVAL literal that is a value of its own. */
export function intervalValue(node: Tree.Interval, scope: Scope): string {
  if (node.amount.kind !== 'Literal') return `(${interval(node, scope)})`;
  return cast(quoteText(String(scope.evaluate(scope.textOf(node)))), 'interval');
}

function interval({ amount, unit }: Tree.Interval, scope: Scope): string {
  const { sql, text, type } = scope.translate(amount);
  if (unit === undefined && text !== undefined) return `INTERVAL ${quoteText(respellInterval(text))}`;
  if (unit !== 'QUARTER' && !UNITS.includes(unit!)) refuse(`an interval of ${unit}`);
  const step = unit === 'QUARTER' ? '3 months' : `1 ${unit}`;
  const isWhole = text === undefined ? type().family === 'integer' : /^\s*[+-]?\d+\s*$/.test(text);
  return isWhole ? `(${text ?? sql}) * INTERVAL '${step.toLowerCase()}'` : refuse(`the interval ${sql} ${unit}`);
}

/** Rewrites an interval's text. PostgreSQL has no quarters, and applies the sign of `'-2 03:00'` only to the days. */
function respellInterval(interval: string): string {
  return interval
    .replace(/^(\s*-[\d.-]+\s+)(?=\d+:)/, '$1-')
    .replace(/([\d.]+)\s*quarters?/gi, (_, count: string) => `${3 * Number(count)} months`);
}

/** Adds or subtracts an interval. PostgreSQL's result is always a timestamp, so a DATE is cast back. */
function addInterval(start: Value, operator: string, span: string, type: Type): string {
  if (start.type().family !== 'datetime') refuse(`an interval added to a ${start.type().sql}`);
  const sql = `(${start.sql} ${operator} ${span})`;
  return type.sql === 'DATE' ? cast(sql, type) : sql;
}

/** Translates an operator of JSON, arrays or the like, which has the same meaning in PostgreSQL. */
function extendedOperation(left: Value, operator: string, right: Value, scope: Scope): string {
  const [a, b] = [left.type(), right.type()];
  noteTypes([a, b], scope);
  // PostgreSQL combines only arrays of the same type.
  const arrays =
    a.postgres !== b.postgres && ARRAY_WIDENINGS.find(([names]) => names.test(a.postgres) && names.test(b.postgres));
  const operand = ({ sql }: Value): string => {
    if (isInstant(a) || isInstant(b)) return sql.replaceAll(NOW, 'now()');
    return arrays ? cast(sql, arrays[1]) : sql;
  };
  return `(${operand(left)} ${operator} ${operand(right)})`;
}

/** Translates one operator, whose result has `type` in Bowler. */
function binaryOperation(left: Value, operator: string, right: Value, type: Type, scope: Scope): string {
  const types = [left.type(), right.type()];
  if (types.some(({ family }) => family === 'null')) return cast('NULL', type);
  const isExtended = type.family === 'extended' || types.some(({ family }) => family === 'extended');
  if (operator === '||' ? type.family === 'extended' : isExtended)
    return extendedOperation(left, operator, right, scope);
  if (operator.includes('~')) return `(${asText(left, scope)} ${operator} ${asText(right, scope)})`;
  if (operator === '||' && type.family === 'text') {
    const joined = `(${asText(left, scope)} || ${asText(right, scope)})`;
    return type.isPadded ? cast(joined, type) : joined;
  }
  const plain = `(${left.sql} ${operator} ${right.sql})`;
  if (operator === '||') return plain;
  // A date plus or minus days, or the difference of two dates. PostgreSQL takes no BIGINT for the days.
  if (types.every((it) => it.sql === 'DATE' || it.family === 'integer') && !types.every(isNumeric)) {
    const days = (value: Value): string => (value.type().sql === 'BIGINT' ? cast(value.sql, 'integer') : value.sql);
    return `(${days(left)} ${operator} ${days(right)})`;
  }
  if (!types.every(isNumeric) || (operator === '%' && type.family === 'float')) {
    refuse(`${types[0].sql} ${operator} ${types[1].sql}`);
  }
  if (operator === '^') return `(${cast(left.sql, type)} ^ ${cast(right.sql, type)})`;
  if (type.sql === 'REAL') return `(${cast(left.sql, type)} ${operator} ${cast(right.sql, type)})`;
  if (type.family !== 'decimal') return plain;
  if (operator === '/') return quotient(left.sql, right.sql, scope);
  return operator === '*' && types[0].scale + types[1].scale > type.scale ? `round(${plain}, ${type.scale})` : plain;
}
