// Tests arithmetic: random exact numbers against `bigint` as the reference, then result types and edge cases.

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  BIGINT,
  DOUBLE,
  INTEGER,
  REAL,
  SMALLINT,
  resolveNegation,
  toExact,
  type Exact,
} from '../../../runtime/types/index.js';
import { resolveArithmetic, typeToSql, type SqlType } from '../../../runtime/types/index.js';
import { SEEDED, apply, cast, char, compare, date, decimal, num, operate, outcome, text } from './evaluate.js';
import type { Typed } from './evaluate.js';

const EDGES = [0n, 2n ** 15n, 2n ** 31n, 94906266n, 3037000500n, 10n ** 15n, 2n ** 53n, 2n ** 63n, 10n ** 38n];
const nearEdge = fc
  .tuple(fc.constantFrom(...EDGES), fc.bigInt(-3n, 3n), fc.constantFrom(1n, -1n))
  .map(([edge, distance, sign]) => (edge + distance) * sign);

/** Whether an unscaled value is in a type's range, worked out without the code under test. */
function holds(type: SqlType, value: bigint): boolean {
  if (type.name === 'DECIMAL') return (value < 0n ? -value : value) < 10n ** BigInt(type.precision);
  if (type === SMALLINT) return BigInt.asIntN(16, value) === value;
  return BigInt.asIntN(type === INTEGER ? 32 : 64, value) === value;
}

const exactType = fc.oneof(
  fc.constantFrom(SMALLINT, INTEGER, BIGINT),
  fc
    .tuple(fc.constantFrom(5, 15, 16, 19, 38), fc.nat(19))
    .map(([digits, scale]) => decimal(digits, Math.min(digits, scale))),
);
const operand = fc
  .tuple(exactType, fc.oneof(nearEdge, fc.bigInt(-(10n ** 6n), 10n ** 6n)))
  .filter(([type, value]) => holds(type, value))
  .map(([type, value]) => ({ type, value: toExact(value) }));

const at = ({ type, value }: Typed, scale: number) => BigInt(value as number) * 10n ** BigInt(scale - type.scale);
const held = (compute: () => Typed) => outcome(() => ({ type: BIGINT, value: compute().value }));
const expected = (type: SqlType, value: bigint) => (holds(type, value) ? toExact(value) : 'error 22003');

describe('exact numbers agree with bigint', () => {
  test.each(['+', '-', '*', '%'] as const)('%s', (operator) => {
    const property = fc.property(operand, operand, (a, b) => {
      const type = resolveArithmetic(operator, a.type, b.type)!.result;
      const { scale } = type;
      const model = {
        '+': () => at(a, scale) + at(b, scale),
        '-': () => at(a, scale) - at(b, scale),
        '*': () => BigInt(a.value) * BigInt(b.value),
        '%': () => at(a, scale) % at(b, scale),
      }[operator];
      const byZero = b.value === 0 && operator === '%';
      expect(held(() => operate(a, operator, b))).toBe(byZero ? 'error 22012' : expected(type, model()));
    });
    fc.assert(property, SEEDED);
  });

  test('/ of integers', () => {
    const integer = operand.filter(({ type }) => type.name !== 'DECIMAL');
    const property = fc.property(integer, integer, (a, b) => {
      const type = resolveArithmetic('/', a.type, b.type)!.result;
      const wanted = b.value === 0 ? 'error 22012' : expected(type, BigInt(a.value) / BigInt(b.value));
      expect(held(() => operate(a, '/', b))).toBe(wanted);
    });
    fc.assert(property, SEEDED);
  });

  test('/ is right to 16 significant digits', () => {
    const abs = (value: bigint) => (value < 0n ? -value : value);
    const property = fc.property(operand, operand, (a, b) => {
      fc.pre(b.value !== 0 && (a.type.name === 'DECIMAL' || b.type.name === 'DECIMAL'));
      const { result } = resolveArithmetic('/', a.type, b.type)!;
      const divisor = BigInt(b.value) * 10n ** BigInt(a.type.scale);
      const dividendAt = (places: number) => BigInt(a.value) * 10n ** BigInt(places + b.type.scale);
      const exact = dividendAt(result.scale) / divisor;
      if (!holds(result, exact)) return void expect(held(() => operate(a, '/', b))).toBe('error 22003');
      const error = abs(BigInt(operate(a, '/', b).value as Exact) - exact);
      expect(error * 10n ** 16n).toBeLessThanOrEqual(abs(exact));
    });
    fc.assert(property, SEEDED);
  });

  test('negation', () => {
    const property = fc.property(operand, (a) => {
      expect(held(() => apply(resolveNegation(a.type), a))).toBe(expected(a.type, -BigInt(a.value)));
    });
    fc.assert(property, SEEDED);
  });

  test('comparison', () => {
    const property = fc.property(operand, operand, (a, b) => {
      expect(compare(a, b)).toBe(Math.sign(Number(at(a, 38) - at(b, 38))));
    });
    fc.assert(property, SEEDED);
  });

  test('casts, directly and through text', () => {
    const property = fc.property(operand, exactType, (a, type) => {
      const unit = 10n ** BigInt(38 - type.scale);
      const half = type.name === 'DECIMAL' ? (a.value < 0 ? -unit : unit) / 2n : 0n;
      const wanted = expected(type, (at(a, 38) + half) / unit);
      expect(held(() => cast(a, type))).toBe(wanted);
      expect(held(() => cast(cast(a, char(50)), type))).toBe(wanted);
    });
    fc.assert(property, SEEDED);
  });
});

test.each([
  [num('1.5'), '+', num('0.25'), 'DECIMAL(4,2)', '1.75'],
  [num('1.5'), '*', num('-0.25'), 'DECIMAL(4,3)', '-0.375'],
  [num('2.0'), '/', num('3'), 'DECIMAL(7,6)', '0.666667'],
  [num('-7'), '/', num('2'), 'INTEGER', -3],
  [cast(num('1.5'), REAL), '*', num('3'), 'REAL', 4.5],
  [num('0e0'), '*', num('-1'), 'DOUBLE', 0],
  [text('4'), '+', num('1'), 'INTEGER', 5],
  [date('2024-02-28'), '+', num('2'), 'DATE', '2024-03-01'],
  [date('2024-03-01'), '-', date('2023-03-01'), 'INTEGER', 366],
  [text('a ', char(2)), '||', text('b', char(1)), 'CHAR(3)', 'a b'],
  [text('n='), '||', num('1.50'), 'VARCHAR', 'n=1.50'],
] as const)('operator %#', (a, operator, b, type, value) => {
  expect(typeToSql(operate(a, operator, b).type)).toBe(type);
  expect(outcome(() => operate(a, operator, b))).toBe(value);
});

test.each([
  [num('1e308'), '+', num('1e308'), '22003'],
  [num('1e-200'), '*', num('1e-200'), '22003'],
  [cast(num('1e-30'), REAL), '/', cast(num('1e30'), REAL), '22003'],
  [cast(num('1'), DOUBLE), '/', num('0'), '22012'],
  [num('-2147483648'), '/', num('-1'), '22003'],
  [text('1.5'), '*', num('2'), '22018'],
  [date('9999-12-31'), '+', num('1'), '22003'],
  [text('1'), '+', text('2'), '42000'],
  [num('1'), '||', num('2'), '42000'],
] as const)('failing operator %#', (a, operator, b, state) => {
  expect(outcome(() => operate(a, operator, b))).toBe(`error ${state}`);
});
