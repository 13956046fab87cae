// Tests the built-in functions and aggregates on constants, and checks that the docs list every one.

import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { windowFunctionNames } from '../../../runtime/execution/operators/window.js';
import { aggregateNames, resolveAggregate } from '../../../runtime/functions/aggregates.js';
import { functionNames } from '../../../runtime/functions/index.js';
import { binaryLiteral } from '../../../runtime/types/index.js';
import { NULL, call, char, date, num, outcome, stamp, text, time, varchar, type Typed } from '../types/evaluate.js';

const leapNoon = stamp('2024-02-29 12:34:56.5');

const calls: [name: string, args: (Typed | string | number)[], wanted: unknown][] = [
  ['ABS', [-2147483648], 'error 22003'],
  ['ABS', [-1.5], '1.5'],
  ['MOD', [-7, 2], -1],
  ['CEIL', [-0.5], 0],
  ['SQRT', [-1], 'error 22013'],
  ['LN', [0], 'error 22003'],
  ['LOG', [10, 1000], 3],
  ['POWER', [2, 10], 1024],
  ['RAND', [42], 0.7275636800328681],
  ['ROUND', [-2.5], '-3'],
  ['ROUND', [9.995, 2], '10.00'],
  ['ROUND', [1.5, 3], '1.500'],
  ['ROUND', [1250, -2], 1300],
  ['ROUND', [1.5, -100], '0'],
  ['ROUND', [num('1.005e0'), 2], 1.01],
  ['ROUND', [num('1e300'), 2], 1e300],
  ['ROUND', [num('150e0'), -2], 200],
  ['TRUNC', [num('-0.29e0'), 1], -0.2],
  ['TRUNC', [1.99, 1], '1.9'],
  ['UPPER', ['straße'], 'STRASSE'],
  ['UPPER', [text('ßa ', char(3))], 'ßA '],
  ['UPPER', [1], 'error 42000'],
  ['INITCAP', ['élan VITAL'], 'Élan Vital'],
  ['LENGTH', ['a😀'], 2],
  ['LENGTH', [binaryLiteral('0102')], 2],
  ['OCTET_LENGTH', ['é😀'], 6],
  ['SUBSTR', ['a😀bc', 2, 2], '😀b'],
  ['SUBSTR', [text('abc', varchar(5)), 3, 3], 'c'],
  ['SUBSTR', [text('abc', varchar(5)), 3, 4], 'error 22011'],
  ['SUBSTR', ['abc', 0], 'error 22011'],
  ['SUBSTRING', ['abc', 0, 2], 'a'],
  ['LEFT', ['abc', -1], 'ab'],
  ['RIGHT', ['a😀c', 2], '😀c'],
  ['LOCATE', ['b', '😀b😀b', 3], 4],
  ['LOCATE', ['b', 'ab', NULL], 2],
  ['LOCATE', ['b', 'ab', 0], 'error 22014'],
  ['POSITION', ['x', 'ab'], 0],
  ['SPLIT_PART', ['a,b,c', ',', -1], 'c'],
  ['TRIM', ['xxaxx', 'LEADING', 'x'], 'axx'],
  ['TRIM', [' a ', 'BOTH'], 'a'],
  ['TRIM', ['a', 'BOTH', 'xy'], 'error 22020'],
  ['RTRIM', ['a😀x', 'x😀'], 'a'],
  ['LPAD', ['7', 4, 'ab'], 'aba7'],
  ['RPAD', ['abc', 2], 'ab'],
  ['REPLACE', ['a.b', '.', '$&'], 'a$&b'],
  ['REPEAT', ['ab', 2147483647], 'error 54006'],
  ['CONCAT', ['a', NULL, 1.5], 'a1.5'],
  ['CONCAT_WS', ['-', 'a', NULL, 'b'], 'a-b'],
  ['GREATEST', [1, NULL, 2.5], '2.5'],
  ['LEAST', [1, 'a'], 'error 42000'],
  ['YEAR', ['2024-02-29'], 2024],
  ['HOUR', [date('2024-02-29')], 'error 42000'],
  ['SECOND', [leapNoon], 56.5],
  ['SECOND', [time('10:00:07')], 7],
  ['EXTRACT', ['WEEK', date('2021-01-03')], 53],
  ['DATE_PART', ['epoch', date('1970-01-02')], 86400],
  ['DATE_TRUNC', ['quarter', leapNoon], '2024-01-01 00:00:00'],
  ['DATE_TRUNC', ['week', leapNoon], '2024-02-26 00:00:00'],
  ['DATE_TRUNC', ['century', leapNoon], '2001-01-01 00:00:00'],
  ['DATE_TRUNC', ['minute', leapNoon], '2024-02-29 12:34:00'],
  ['TIMESTAMPADD', ['SQL_TSI_YEAR', 1, leapNoon], '2025-02-28 12:34:56.5'],
  ['TIMESTAMPADD', ['SQL_TSI_FRAC_SECOND', 1000, leapNoon], '2024-02-29 12:34:56.500001'],
  ['TIMESTAMPDIFF', ['SQL_TSI_MONTH', date('2024-01-31'), date('2024-02-29')], 1],
  ['TIMESTAMPDIFF', ['SQL_TSI_DAY', leapNoon, date('2024-02-29')], 0],
  ['MAKE_DATE', [2023, 2, 29], 'error 22008'],
  ['DATE', [32], '1970-02-01'],
  ['DATE', ['2024060'], '2024-02-29'],
  ['DATE', ['2023366'], 'error 22008'],
  ['TIMESTAMP', ['20240229130500'], '2024-02-29 13:05:00'],
  ['TIMESTAMP', ['2024-02-29', '13:05'], '2024-02-29 13:05:00'],
  ['CHAR', [7], '7          '],
  ['CHAR', [num('2e10'), 6], '2.0E10'],
  ['VARCHAR', ['abc', 2], 'ab'],
  ['INT', ['1.9'], 1],
];

test.each(calls)('%s %#', (name, args, wanted) => {
  expect(outcome(() => call(name, ...args))).toBe(wanted);
});

test('GEN_RANDOM_UUID is of version 4', () => {
  expect(call('GEN_RANDOM_UUID').value).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
});

test.each([
  ['SUM', ['9223372036854775807', '9223372036854775807', '-9223372036854775807'], 9223372036854775807n],
  ['SUM', ['9223372036854775807', '9223372036854775807'], 'error 22003'],
  ['AVG', ['1', '2'], 1.5],
  ['AVG', ['1.00', '1.00', '2.00'], '1.333333'],
  ['VAR_SAMP', ['1000000001', '1000000002', '1000000003'], 1],
  ['STDDEV', ['1'], null],
  ['STDDEV_POP', ['1', '5'], 2],
])('%s of %j', (name, spellings, wanted) => {
  const rows = spellings.map(num);
  const aggregation = resolveAggregate(name, [rows[0].type])!;
  const accumulator = aggregation.create();
  for (const { value } of rows) accumulator.add(value);
  expect(outcome(() => ({ type: aggregation.result, value: accumulator.result() }))).toBe(wanted);
});

test('every function is documented', () => {
  const docs = new URL('../../../docs/', import.meta.url);
  const pages = readdirSync(docs).filter((name) => name.endsWith('.md'));
  const page = pages.map((name) => readFileSync(new URL(name, docs), 'utf8')).join('\n');
  const documented = new Set(page.match(/(?<=`)[A-Z][A-Z\d_]*/g));
  expect([...functionNames, ...aggregateNames, ...windowFunctionNames].filter((name) => !documented.has(name))).toEqual(
    [],
  );
});
