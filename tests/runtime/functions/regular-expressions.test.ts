// Tests the matcher against `RegExp` on random patterns, and that bad patterns are explained and costly ones are bounded.

import { expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { Regex } from '../../../runtime/functions/regex/regex.js';
import { Subject } from '../../../runtime/functions/regex/subject.js';
import { Random } from '../storage/random.js';

function randomPattern(random: Random, depth = 0): string {
  const pick = (...options: string[]): string => options[random.below(options.length)];
  const item = (): string => {
    const kind = random.below(depth < 2 ? 10 : 7);
    if (kind === 0) return pick('^', '$');
    if (kind === 9) return `${pick('(?=', '(?!', '(?<=', '(?<!')}${randomPattern(random, 2)})`;
    const atom = kind > 6 ? `(${randomPattern(random, depth + 1)})` : pick('a', 'b', '.', '[^a]', '😀');
    return atom + pick('', '', '*', '+', '?', '{2}', '{1,2}');
  };
  const branch = (): string => Array.from({ length: 1 + random.below(3) }, item).join('');
  return random.below(3) === 0 ? `${branch()}|${branch()}` : branch();
}

/** Finds the leftmost, longest match by asking `RegExp` about each start and end. */
function longestMatch(pattern: string, letters: readonly string[]): number[] | undefined {
  for (let start = 0; start <= letters.length; start++) {
    for (let end = letters.length; end >= start; end--) {
      if (new RegExp(`^.{${start}}(?:${pattern})(?=.{${letters.length - end}}$)`, 'u').test(letters.join('')))
        return [start, end].map((count) => letters.slice(0, count).join('').length);
    }
  }
  return undefined;
}

test.each([1, 2, 3])('the leftmost, longest match is found, with seed %i', (seed) => {
  const random = new Random(seed);
  for (let run = 0; run < 150; run++) {
    const pattern = randomPattern(random);
    const letters = Array.from({ length: random.below(6) }, () => ['a', 'a', 'b', '😀'][random.below(4)]);
    const text = letters.join('');
    const regex = new Regex(pattern, '');
    const expected = longestMatch(pattern, letters);
    expect(regex.find(new Subject(text, undefined), 0, true)?.slice(0, 2), `${pattern} in ${text}`).toEqual(expected);
    expect(regex.test(new Subject(text, undefined)), `${pattern} in ${text}`).toBe(expected !== undefined);
  }
});

test.each([
  ['(a+)+b', 0],
  ['(a|aa)*c', 0],
  ['a*a*a*b', 0],
  ['a|a.*b', 20_000],
  ['(?=a*b)a', 0],
  ['(a*)(a*)$', 2],
])('all the matches of %s take steps in proportion to the text', (pattern, expected) => {
  const regex = new Regex(pattern, '');
  const subject = new Subject('a'.repeat(20_000), undefined);
  let count = 0;
  for (let match = regex.find(subject, 0, true); match; match = regex.findNext(subject, match, true)) count++;
  expect(count).toBe(expected);
  expect(subject.steps).toBeLessThan(20 * subject.text.length);
});

test('a literal that is longer than the prefix which is searched for must match in full', () => {
  const regex = new Regex(`${'a'.repeat(40)}b`, '');
  expect(regex.find(new Subject(`${'a'.repeat(100)}b`, undefined), 0, false)).toEqual([60, 101]);
  expect(regex.test(new Subject('a'.repeat(100), undefined))).toBe(false);
});

test('a pattern with more states than are kept still matches', () => {
  const random = new Random(4);
  const text = Array.from({ length: 6000 }, () => 'ab'[random.below(2)]).join('');
  const regex = new Regex('a[ab]{14}c', '');
  expect(regex.test(new Subject(`${text}a${'b'.repeat(14)}c`, undefined))).toBe(true);
  expect(regex.test(new Subject(`${text}b${'a'.repeat(14)}c`, undefined))).toBe(false);
});

test.each([
  ['ab(c', 3, 'the ( is never closed'],
  ['😀)', 2, 'the ) closes nothing'],
  ['a**', 3, 'the * has nothing to repeat'],
  ['a{2,1}', 2, 'the counts are out of order'],
  ['a[z-a]', 3, 'a range must go from one character up to another'],
  ['[[:vowel:]]', 2, "there is no class 'vowel'"],
  ['a\\p', 2, '\\p is not an escape'],
  ['(a\\1)', 3, 'no group 1 ends before the back-reference'],
])('the error for %s names the place', (pattern, place, fault) => {
  const message = `The regular expression '${pattern}' is not valid at character ${place}: ${fault}.`;
  expect(() => new Regex(pattern, '')).toThrow(message);
});

test('a time-out stops one long match, even of constants', () => {
  const db = new Database(undefined, { statementTimeout: 20 });
  const statement = db.prepare(`VALUES REPEAT('a', 3001) ~ '^(a*)(a*)(a*)(a*)\\1\\2\\3\\4$'`);
  expect(() => statement.get()).toThrow(expect.objectContaining({ sqlState: 'XCL52' }));
});

test('text, patterns and flags may be parameters', () => {
  const db = new Database();
  const statement = db.prepare('VALUES (? ~ ?, REGEXP_REPLACE(?, ?, ?, ?), SUBSTRING(? FROM ?), 6 & ?)').raw();
  expect(statement.get('ab', '^a', 'aA', 'a', 'b', 'gi', 'abc', 2, 3)).toEqual([true, 'bb', 'bc', 2]);
  expect(statement.get('ab', '^b', 'aA', 'a', 'b', '', 'abc', 'b.', 4)).toEqual([false, 'bA', 'bc', 4]);
});
