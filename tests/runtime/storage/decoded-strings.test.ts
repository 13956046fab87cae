// Tests how the cache of decoded strings shares out its budget.

import { expect, test } from 'vitest';
import { newDecodedStrings, NOT_DECODED } from '../../../runtime/storage/decoded-strings.js';

test('a full cache gives up the strings that nobody reads, and keeps the others', () => {
  const [busy, idle] = [newDecodedStrings(4096), newDecodedStrings(4096)];
  busy.keep(7, 'busy');
  idle.keep(7, 'idle');
  while (newDecodedStrings(4096) !== NOT_DECODED);
  expect(idle.strings[7]).toBe('idle');
  let refusals = 0;
  for (; refusals < 100_000 && newDecodedStrings(4096) === NOT_DECODED; refusals++) busy.isUsed = true;
  expect(refusals).toBeLessThan(20_000);
  expect(idle.strings).toEqual([]);
  expect(busy.strings[7]).toBe('busy');
});
