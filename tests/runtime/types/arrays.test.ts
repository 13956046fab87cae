// Tests the encoding of arrays and their text on random values, against a plain comparison of the elements.
import { expect, test } from 'vitest';
import { joinArrayText, splitArrayText } from '../../../runtime/types/array-text.js';
import * as arrays from '../../../runtime/types/array-values.js';
import { compareValues } from '../../../runtime/types/sorting.js';
import { BOOLEAN, DOUBLE, sqlType, TEXT, type SqlType, type Value } from '../../../runtime/types/types.js';
import { Random } from '../storage/random.js';

const PIECES = ['\0', '\x01', '\x02', '\x03', '\xff', '"', '\\', ',', '{', '}', ' ', '\n', 'NULL', 'a', '😀'];
const randomText = (random: Random): string =>
  Array.from({ length: random.below(3) }, () => random.pick(PIECES)).join('');

const EXACTS = [0, 9, 10, -1, -9, -10, 2 ** 53 - 1, 1 - 2 ** 53, 2n ** 53n, -(2n ** 53n), 10n ** 37n, -(10n ** 37n)];
const FLOATS = [0, 1, -1, 0.1, -0.1, 2, 5e-324, -5e-324, 1e300, -1e300];

const KINDS: [name: string, element: SqlType, make: (random: Random) => Value][] = [
  ['strings', TEXT, randomText],
  ['exact numbers', sqlType('DECIMAL', 38), (random) => random.pick(EXACTS)],
  ['floats', DOUBLE, (random) => random.pick(FLOATS)],
  ['booleans', BOOLEAN, (random) => random.chance(0.5)],
];

function compareLists(a: Value[], b: Value[]): number {
  const at = a.findIndex((value, position) => position < b.length && value !== b[position]);
  return Math.sign(at < 0 ? a.length - b.length : compareValues(a[at]!, b[at]!));
}

test.each(KINDS)('arrays of %s keep their elements and their order', (_, element, make) => {
  const random = new Random(1);
  const list = (): Value[] => Array.from({ length: random.below(4) }, () => (random.chance(0.2) ? null : make(random)));
  for (let round = 0; round < 1000; round++) {
    const [a, b, sought] = [list(), list(), make(random)];
    const array = arrays.encodeArray(a, element);
    expect(arrays.decodeArray(array)).toEqual(a);
    expect(Math.sign(compareValues(array, arrays.encodeArray(b, element)))).toBe(compareLists(a, b));
    expect(arrays.hasElement(array, arrays.encodeElement(sought, element))).toBe(a.includes(sought));
    expect(arrays.elementAt(array, 2)).toBe(a[1] ?? null);
    expect(arrays.decodeArray(arrays.sliceArray(array, 2, 3))).toEqual(a.slice(1, 3));
  }
});

test('the text of an array is read back exactly', () => {
  const random = new Random(2);
  for (let round = 0; round < 1000; round++) {
    const texts = Array.from({ length: random.below(4) }, () => (random.chance(0.2) ? null : randomText(random)));
    expect(splitArrayText(joinArrayText(texts))).toEqual(texts);
  }
});
