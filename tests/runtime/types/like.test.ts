// Tests LIKE against regular expressions, and its escapes, running time and index prefixes.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileLike, likePrefix, prefixEnd, resolveLike } from '../../../runtime/types/index.js';
import { unitsFoldingTo } from '../../../runtime/types/like.js';
import { NULL, SEEDED, apply, outcome, text } from './evaluate.js';

const stringOf = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });

/** The regular expression for each special token of a pattern whose escape character is `!`. */
const REGEXP_FOR: Record<string, string> = { '%': '.*', _: '.', '!%': '%' };

test('LIKE agrees with a regular expression', () => {
  const texts = fc.array(stringOf('a', 'A', 'b', '%', '😀'), { minLength: 10 });
  const patterns = stringOf('a', 'b', '😀', '%', '%', '_', '!%');
  const property = fc.property(texts, patterns, fc.boolean(), (samples, pattern, ignoreCase) => {
    const source = pattern.replace(/!?[%_]/g, (token) => REGEXP_FOR[token]);
    const model = new RegExp(`^${source}$`, ignoreCase ? 'ui' : 'u');
    expect(samples.filter((sample) => compileLike(pattern, '!', ignoreCase)(sample))).toEqual(
      samples.filter((sample) => model.test(sample)),
    );
  });
  fc.assert(property, SEEDED);
});

test('a search in place knows every code unit that ILIKE takes for a letter', () => {
  const missed: string[] = [];
  for (let code = 0; code <= 0xffff; code++) {
    const unit = String.fromCharCode(code);
    const folded = unit === 'İ' ? 'i' : unit.toLowerCase().replace('ς', 'σ');
    if (folded !== unit && !unitsFoldingTo(folded).includes(code)) missed.push(code.toString(16));
  }
  expect(missed).toEqual([]);
  expect(unitsFoldingTo('k').sort()).toEqual([...'kK\u212a'].map((unit) => unit.charCodeAt(0)).sort());
});

test('a long search reports its work, and gives up if there is nobody to report to', () => {
  const matches = compileLike(`%${'a_'.repeat(600)}b%`, undefined, false);
  const reported: number[] = [];
  const meter = { accountWork: (rows: number) => void reported.push(rows) };
  expect(matches('a'.repeat(4000), meter)).toBe(false);
  expect(reported.reduce((a, b) => a + b)).toBeGreaterThan(100_000);
  expect(() => matches('a'.repeat(4000))).toThrow('takes too long');
});

test('many wildcards take no exponential time', () => {
  expect(compileLike(`${'%a_'.repeat(200)}%b`, undefined, false)('a'.repeat(5000))).toBe(false);
});

test.each([
  ['a%', text('!!'), 'error 22019'],
  ['!a', text('!'), 'error 22025'],
  ['a!', text('!'), 'error 22025'],
  ['a', NULL, 'error 22501'],
  ['a%%', text('%'), true],
])('the escape in %s', (pattern, escape, wanted) => {
  expect(outcome(() => apply(resolveLike(false, true), text('a%'), text(pattern), escape))).toBe(wanted);
});

test('a prefix bounds the matches', () => {
  expect([likePrefix('a!%b_c', '!'), likePrefix('%a', undefined)]).toEqual(['a%b', '']);
  expect([prefixEnd('ab'), prefixEnd('a\uffff'), prefixEnd('')]).toEqual(['ac', 'b', null]);
});
