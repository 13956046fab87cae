import type { QueryTree as Tree } from '../../../engine/index.js';
import { quoteText } from '../source.js';
import { cast, quotient, spelled } from './conversions.js';
import { refuse, type Scope, type Value } from './scope.js';
import { isNumeric, type Type } from './types.js';

const UNITS = ['YEAR', 'MONTH', 'WEEK', 'DAY', 'HOUR', 'MINUTE', 'SECOND', 'MILLISECOND', 'MICROSECOND'];

export function chain({ operands, operators }: Tree.Chain, scope: Scope): string {
  if (operands[0].kind === 'Interval') operands = [operands[1], operands[0], ...operands.slice(2)];
  let original = `(${scope.textOf(operands[0])})`;
  let left = scope.translate(operands[0]);
  operators.forEach((operator, at) => {
    const operand = operands[at + 1];
    original += ` ${operator} (${scope.textOf(operand)})`;
    const type = scope.typeOf(original);
    const sql =
      operand.kind === 'Interval'
        ? shifted(left, operator, interval(operand, scope), type)
        : combined(left, operator, scope.translate(operand), type, scope);
    left = { sql, type: () => type };
  });
  return left.sql;
}

function interval({ amount, unit }: Tree.Interval, scope: Scope): string {
  const { sql, text, type } = scope.translate(amount);
  if (unit === undefined && text !== undefined) return `INTERVAL ${quoteText(respelled(text))}`;
  const step = unit === 'QUARTER' ? '3 months' : UNITS.includes(unit!) ? `1 ${unit}` : refuse(`an interval of ${unit}`);
  const isWhole = text === undefined ? type().family === 'integer' : /^\s*[+-]?\d+\s*$/.test(text);
  return isWhole ? `(${text ?? sql}) * INTERVAL '${step.toLowerCase()}'` : refuse(`the interval ${sql} ${unit}`);
}

/** PostgreSQL has no quarters, and takes the sign of `'-2 03:00'` for that of the days alone. */
function respelled(interval: string): string {
  return interval
    .replace(/^(\s*-[\d.-]+\s+)(?=\d+:)/, '$1-')
    .replace(/([\d.]+)\s*quarters?/gi, (_, count: string) => `${3 * Number(count)} months`);
}

function shifted(start: Value, operator: string, span: string, type: Type): string {
  if (start.type().family !== 'datetime') refuse(`an interval added to a ${start.type().sql}`);
  const sql = `(${start.sql} ${operator} ${span})`;
  return type.sql === 'DATE' ? cast(sql, type) : sql;
}

function combined(left: Value, operator: string, right: Value, type: Type, scope: Scope): string {
  const types = [left.type(), right.type()];
  if (types.some(({ family }) => family === 'null')) return cast('NULL', type);
  if (operator === '||' && type.family === 'text') {
    const joined = `(${spelled(left, scope)} || ${spelled(right, scope)})`;
    return type.isPadded ? cast(joined, type) : joined;
  }
  const plain = `(${left.sql} ${operator} ${right.sql})`;
  if (operator === '||') return plain;
  if (types.every((it) => it.sql === 'DATE' || it.family === 'integer') && !types.every(isNumeric)) {
    const days = (value: Value): string => (value.type().sql === 'BIGINT' ? cast(value.sql, 'integer') : value.sql);
    return `(${days(left)} ${operator} ${days(right)})`;
  }
  if (!types.every(isNumeric) || (operator === '%' && type.family === 'float')) {
    refuse(`${types[0].sql} ${operator} ${types[1].sql}`);
  }
  if (type.sql === 'REAL') return `(${cast(left.sql, type)} ${operator} ${cast(right.sql, type)})`;
  if (type.family !== 'decimal') return plain;
  if (operator === '/') return quotient(left.sql, right.sql, type);
  return operator === '*' && types[0].scale + types[1].scale > type.scale ? `round(${plain}, ${type.scale})` : plain;
}
