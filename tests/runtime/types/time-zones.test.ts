// Tests time zones against `Intl`, and the text and order of instants and intervals, on random values.
import { expect, test } from 'vitest';
import { toExact } from '../../../runtime/types/exact.js';
import { readInterval } from '../../../runtime/types/interval-input.js';
import * as intervals from '../../../runtime/types/interval-value.js';
import { findZone, UTC } from '../../../runtime/types/time-zones.js';
import { readInstant } from '../../../runtime/types/timestamptz-parse.js';
import { formatInstant } from '../../../runtime/types/timestamptz.js';
import { formatTimestamp } from '../../../runtime/types/datetime-format.js';
import { Random } from '../storage/random.js';

const ZONES = ['Europe/Oslo', 'America/Sao_Paulo', 'Australia/Lord_Howe', 'Pacific/Apia', 'Africa/Casablanca'];

test.each(ZONES)('%s agrees with Intl, and its text and local times lead back', (timeZone) => {
  const random = new Random(1);
  const zone = findZone(timeZone)!;
  const clock = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
  for (let run = 0; run < 500; run++) {
    const year = random.pick([1600, 1890, 2005, 2005, 9900]) + random.below(30);
    const millis = Date.UTC(year, 0, random.below(365), 0, 0, random.below(86_400));
    const instant = toExact(BigInt(millis) * 1000n);
    const local = zone.toLocal(instant);
    expect(formatTimestamp(local)).toBe(clock.format(millis));
    expect(readInstant(formatInstant(instant, zone), UTC)).toBe(instant);
    expect(zone.toLocal(zone.toInstant(local))).toBe(local);
    expect(zone.toInstant(local) >= instant).toBe(true);
  }
});

test('an offset changes at the very microsecond', () => {
  const zone = findZone('Europe/Oslo')!;
  const change = Date.UTC(2024, 2, 31, 1) * 1000;
  expect([zone.offsetAt(change - 1), zone.offsetAt(change)]).toEqual([3600, 7200]);
});

const DAY = 86_400_000_000n;
const PARTS = [0, 1, -1, 12, 30, -30, 31, 360, 2 ** 31 - 1, -(2 ** 31)];
const MICROS = [0n, 1n, -1n, 1_500_000n, DAY, -DAY, DAY - 1n, 30n * DAY, 2n ** 53n, 2n ** 63n - 1n, -(2n ** 63n)];

test.each([1, 2, 3])('intervals keep their parts, their text and their order, seed %i', (seed) => {
  const random = new Random(seed);
  const next = (): { value: string; length: bigint } => {
    const [months, days, micros] = [random.pick(PARTS), random.pick(PARTS), random.pick(MICROS)];
    const value = intervals.packInterval(months, days, toExact(micros));
    expect(intervals.unpackInterval(value)).toEqual({ months, days, micros: toExact(micros) });
    expect(readInterval(intervals.formatInterval(value))).toBe(value);
    return { value, length: BigInt(months * 30 + days) * DAY + micros };
  };
  for (let run = 0; run < 500; run++) {
    const [a, b] = [next(), next()];
    const [first, second] = [intervals.intervalKey(a.value), intervals.intervalKey(b.value)];
    expect([first < second, first === second]).toEqual([a.length < b.length, a.length === b.length]);
    expect(intervals.intervalKey(first)).toBe(first);
  }
});
