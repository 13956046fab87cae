// Tests the types of literals, casts, assignments, common types and comparisons between different types.

import { expect, test } from 'vitest';
import {
  BIGINT,
  BOOLEAN,
  DATE,
  DOUBLE,
  INTEGER,
  REAL,
  TEXT,
  TIMESTAMP,
  UNTYPED,
} from '../../../runtime/types/index.js';
import { binaryLiteral, commonType, resolveCast, resolveComparison } from '../../../runtime/types/index.js';
import { sqlType, typeToSql, valueToSql } from '../../../runtime/types/index.js';
import { cast, char, compare, date, decimal, num, outcome, stamp, text, varchar } from './evaluate.js';

test.each([
  ['-2147483648', 'INTEGER', '-2147483648'],
  ['2147483648', 'BIGINT', '2147483648'],
  ['9223372036854775808', 'DECIMAL(19,0)', '9223372036854775808'],
  ['007.50', 'DECIMAL(3,2)', '7.50'],
  ['-.0', 'DECIMAL(1,1)', '0.0'],
  ['5.', 'DECIMAL(1,0)', '5'],
  ['25e-1', 'DOUBLE', '2.5E0'],
])('the literal %s is a %s', (spelling, typeName, sql) => {
  const { type, value } = num(spelling);
  expect([typeToSql(type), valueToSql(value, type)]).toEqual([typeName, sql]);
});

test.each(['1e309', '1e-400', '1'.repeat(39)])('the literal %s is out of range', (spelling) => {
  expect(outcome(() => num(spelling))).toBe('error 22003');
});

test.each([
  [num('1.005e0'), decimal(5, 2), '1.01'],
  [num('-0.001e0'), decimal(5, 2), '0.00'],
  [num('-0.9e0'), INTEGER, 0],
  [num('1e18'), BIGINT, 10n ** 18n],
  [num('1e19'), BIGINT, 'error 22003'],
  [num('1e-50'), REAL, 'error 22003'],
  [cast(num('1.1'), REAL), decimal(20, 12), '1.100000000000'],
  [text(' -12.9e1 '), INTEGER, -129],
  [text('1e999999999'), decimal(38), 'error 22003'],
  [text('1e-999999999'), decimal(3, 1), '0.0'],
  [text('1e'), decimal(5), 'error 22018'],
  [text('0x10'), DOUBLE, 'error 22018'],
  [text(' True '), BOOLEAN, true],
  [text('unknown'), BOOLEAN, null],
  [text('yes'), BOOLEAN, true],
  [text('Off'), BOOLEAN, false],
  [text('o'), BOOLEAN, 'error 22018'],
  [text('a😀bc'), varchar(2), 'a😀'],
  [text('😀'), char(3), '😀  '],
  [num('123'), char(2), 'error 22001'],
  [stamp('2024-02-29 13:05:00'), TEXT, '2024-02-29 13:05:00.0'],
  [stamp('1969-12-31 23:59:59.5'), DATE, '1969-12-31'],
  [binaryLiteral('ff'), sqlType('BINARY', 2), new Uint8Array([255, 32])],
  [binaryLiteral('ff'), TEXT, '\\xff'],
])('an explicit cast gives the expected value or error (case %#)', (from, to, wanted) => {
  expect(outcome(() => cast(from, to))).toEqual(wanted);
});

test.each([
  [text('ab   '), varchar(3), 'ab '],
  [text('abcd'), varchar(3), 'error 22001'],
  [text('😀😀'), char(2), '😀😀'],
  [text('2024-02-30'), DATE, 'error 22007'],
  [text('1'), INTEGER, 'error 42000'],
  [num('1'), TEXT, 'error 42000'],
])('an assignment gives the expected value or error (case %#)', (from, to, wanted) => {
  expect(outcome(() => cast(from, to, 'assign'))).toEqual(wanted);
});

test('a widening cast costs nothing, or one multiplication', () => {
  expect(resolveCast(INTEGER, DOUBLE, 'implicit')).toBe('same');
  expect(resolveCast(varchar(5), TEXT, 'assign')).toBe('same');
  expect(resolveCast(decimal(5, 2), decimal(9, 2), 'assign')).toBe('same');
  expect(resolveCast(INTEGER, decimal(12, 2), 'implicit')).toMatchObject({ factor: 100 });
});

test.each([
  [INTEGER, decimal(5, 2), decimal(12, 2)],
  [REAL, decimal(5, 2), DOUBLE],
  [char(3), varchar(2), { ...varchar(3), ignoresBlanks: true }],
  [char(3), TEXT, { ...TEXT, ignoresBlanks: true }],
  [TEXT, DATE, DATE],
  [DATE, TIMESTAMP, TIMESTAMP],
  [UNTYPED, BOOLEAN, BOOLEAN],
  [INTEGER, TEXT, undefined],
])('two types have the expected common type (case %#)', (a, b, wanted) => {
  expect([commonType(a, b), commonType(b, a)]).toEqual([wanted, wanted]);
});

test.each([
  [text('a  ', char(3)), text('a'), 0],
  [text('a  ', char(3)), text('a     '), 0],
  [text('a  ', char(3)), text('a   b'), -1],
  [text('a  ', char(3)), text('a', char(1)), 0],
  [text('a '), text('a'), 1],
  [cast(num('0.1'), REAL), num('0.1'), 0],
  [num('9007199254740992'), num('9007199254740992e0'), 0],
  [date('2024-02-29'), text('02/29/2024'), 0],
  [date('2024-02-29'), stamp('2024-02-29 00:00:01'), -1],
])('two values compare as expected (case %#)', (a, b, wanted) => {
  expect([compare(a, b), 0 - compare(b, a)]).toEqual([wanted, wanted]);
});

test('a comparison does not convert the side that an index may serve', () => {
  expect(resolveComparison(char(5), TEXT)?.left).toBeUndefined();
  expect(resolveComparison(decimal(9, 2), INTEGER)?.left).toBeUndefined();
  expect(resolveComparison(INTEGER, TEXT)).toBeUndefined();
});
