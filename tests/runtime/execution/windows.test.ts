// Tests the window functions and their frames directly, without SQL.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { WindowRows, aggregateOverWindow, resolveWindowFunction } from '../../../runtime/execution/operators/window.js';
import type { Frame, FrameEdge, WindowCall } from '../../../runtime/execution/operators/window.js';
import { resolveAggregate } from '../../../runtime/functions/aggregates.js';
import { BIGINT, INTEGER, TEXT, type Aggregation, type Value } from '../../../runtime/types/index.js';
import { SEEDED } from '../types/evaluate.js';

interface Row {
  readonly part: number;
  readonly key: number | null;
  readonly value: number | null;
  readonly keep: boolean;
}

const WHOLE: Frame = { unit: 'ROWS', start: 'UNBOUNDED PRECEDING', end: 'UNBOUNDED FOLLOWING', descending: false };
const MIDDLE: FrameEdge[] = ['PRECEDING', 'CURRENT ROW', 'FOLLOWING'];

const scenario = fc.record({
  rows: fc.array(
    fc.record({ part: fc.nat(1), key: fc.option(fc.nat(8)), value: fc.option(fc.nat(99)), keep: fc.boolean() }),
    { maxLength: 24, size: 'max' },
  ),
  frame: fc.record({
    unit: fc.constantFrom('ROWS', 'RANGE', 'GROUPS'),
    exclude: fc.constantFrom(undefined, undefined, 'CURRENT ROW', 'GROUP', 'TIES'),
    start: fc.constantFrom<FrameEdge>('UNBOUNDED PRECEDING', ...MIDDLE),
    end: fc.constantFrom<FrameEdge>('UNBOUNDED FOLLOWING', ...MIDDLE),
    descending: fc.boolean(),
  }),
  startOffset: fc.nat(4),
  endOffset: fc.nat(4),
  nullPlace: fc.constantFrom(-1000, 1000),
});

type Scenario = typeof scenario extends fc.Arbitrary<infer Drawn> ? Drawn : never;

/** Sorts a scenario's rows, and finds each one's frame by testing every other row. */
function model({ rows, frame, startOffset, endOffset, nullPlace }: Scenario) {
  const direction = frame.descending ? -1 : 1;
  const place = ({ key }: Row) => (key === null ? nullPlace : direction * key);
  const order = [...rows.keys()].sort((a, b) => rows[a].part - rows[b].part || place(rows[a]) - place(rows[b]));
  const groupsBefore = (row: Row) =>
    new Set(rows.filter((other) => other.part === row.part && place(other) < place(row)).map(place)).size;
  const coordinate = (row: number) =>
    ({ ROWS: order.indexOf(row), RANGE: place(rows[row]), GROUPS: groupsBefore(rows[row]) })[frame.unit];
  const isExcluded = (row: number, other: number) => {
    if (!frame.exclude || rows[row].key !== rows[other].key) return false;
    return frame.exclude === 'GROUP' || (row === other) === (frame.exclude === 'CURRENT ROW');
  };
  const reach = (edge: FrameEdge, offset: number) =>
    edge === 'CURRENT ROW'
      ? 0
      : (edge.startsWith('UNBOUNDED') ? Infinity : offset) * (edge.endsWith('PRECEDING') ? -1 : 1);
  const frames = rows.map(({ part, key }, row) => {
    const scale = frame.unit === 'RANGE' && key === null ? 0 : 1;
    const low = coordinate(row) + reach(frame.start, startOffset * scale);
    const high = coordinate(row) + reach(frame.end, endOffset * scale);
    const inFrame = (other: number) =>
      rows[other].part === part && coordinate(other) >= low && coordinate(other) <= high;
    return order.filter((other) => inFrame(other) && !isExcluded(row, other)).map((other) => rows[other]);
  });
  const same = (field: keyof Row) => (a: number, b: number) => rows[a][field] === rows[b][field];
  const window = new WindowRows(order, same('part'), same('key'), () => {});
  const call: WindowCall = { args: [rows.map((row) => row.value)], frame, startOffset, endOffset };
  return { frames, window, call: { ...call, rangeKey: rows.map((row) => row.key) } };
}

const sum = resolveAggregate('SUM', [INTEGER])!;
const userSum: Aggregation = {
  ...sum,
  create: () => {
    const inner = sum.create();
    return { add: (value) => inner.add(value), result: () => inner.result() };
  },
};

test.each([
  ...['COUNT', 'SUM', 'AVG', 'MIN', 'MAX', 'VAR_POP', 'BIT_XOR'].map(
    (name) => [name, resolveAggregate(name, [INTEGER])!] as const,
  ),
  ['STRING_AGG', resolveAggregate('STRING_AGG', [INTEGER, TEXT])!] as const,
  ['an aggregate that cannot merge', userSum] as const,
])('%s over any frame is that of its rows', (_, aggregation) => {
  const settled = (value: Value) => (typeof value === 'number' ? Number(value.toPrecision(9)) : value);
  const property = fc.property(scenario, (drawn) => {
    const { frames, window, call } = model(drawn);
    const args = [...call.args, drawn.rows.map((row) => `/${row.key}:`)].slice(0, aggregation.params.length);
    const filter = drawn.rows.map((row) => row.keep);
    const wanted = frames.map((frame) => {
      const accumulator = aggregation.create();
      for (const row of frame) if (row.keep && row.value !== null) accumulator.add(row.value, `/${row.key}:`);
      return accumulator.result();
    });
    const results = aggregateOverWindow(aggregation).evaluate(window, { ...call, args, filter });
    expect(results.map(settled)).toEqual(wanted.map(settled));
  });
  fc.assert(property, { ...SEEDED, numRuns: 200 });
});

test.each([
  ['FIRST_VALUE', 0],
  ['LAST_VALUE', -1],
])('%s is an end of the frame', (name, index) => {
  const property = fc.property(scenario, (drawn) => {
    const { frames, window, call } = model(drawn);
    const wanted = frames.map((frame) => frame.at(index)?.value ?? null);
    expect(resolveWindowFunction(name, [INTEGER])!.evaluate(window, call)).toEqual(wanted);
  });
  fc.assert(property, { ...SEEDED, numRuns: 200 });
});

test('NTH_VALUE counts only the rows that are in the frame', () => {
  const property = fc.property(scenario, fc.integer({ min: 1, max: 4 }), (drawn, nth) => {
    const { frames, window, call } = model(drawn);
    const args = [...call.args, drawn.rows.map(() => nth)];
    const results = resolveWindowFunction('NTH_VALUE', [INTEGER, INTEGER])!.evaluate(window, { ...call, args });
    expect(results).toEqual(frames.map((frame) => frame[nth - 1]?.value ?? null));
  });
  fc.assert(property, { ...SEEDED, numRuns: 200 });
});

function onePartition(keys: readonly Value[], spend: (work: number) => void = () => {}): WindowRows {
  const samePeers = (a: number, b: number) => keys[a] === keys[b];
  return new WindowRows([...keys.keys()], () => true, samePeers, spend);
}

const KEYS = [10, 20, 20, 30, 40];
const each = (value: Value) => KEYS.map(() => value);

test.each<[string, Value[][], Value[]]>([
  ['ROW_NUMBER', [], [1, 2, 3, 4, 5]],
  ['RANK', [], [1, 2, 2, 4, 5]],
  ['DENSE_RANK', [], [1, 2, 2, 3, 4]],
  ['PERCENT_RANK', [], [0, 0.25, 0.25, 0.75, 1]],
  ['CUME_DIST', [], [0.2, 0.6, 0.6, 0.8, 1]],
  ['NTILE', [each(3)], [1, 1, 2, 2, 3]],
  ['NTILE', [each(9)], [1, 2, 3, 4, 5]],
  ['LAG', [KEYS], [null, 10, 20, 20, 30]],
  ['LEAD', [KEYS, each(3), each(0)], [30, 40, 0, 0, 0]],
  ['NTH_VALUE', [KEYS, each(4)], each(30)],
])('%s', (name, args, wanted) => {
  const types = args.map(() => INTEGER);
  expect(resolveWindowFunction(name, types)!.evaluate(onePartition(KEYS), { args, frame: WHOLE })).toEqual(wanted);
});

test('a RANGE frame is exact past 2^53, and refuses a negative offset', () => {
  const keys = [2 ** 53 - 1, 2n ** 53n, 2n ** 53n + 1n, 2n ** 53n + 2n];
  const frame: Frame = { ...WHOLE, unit: 'RANGE', start: 'CURRENT ROW', end: 'FOLLOWING' };
  const count = aggregateOverWindow(resolveAggregate('COUNT', [BIGINT])!);
  const evaluate = (endOffset: Value) =>
    count.evaluate(onePartition(keys), { args: [keys], frame, endOffset, rangeKey: keys });
  expect(evaluate(2)).toEqual([3, 3, 2, 1]);
  expect(() => evaluate(-1)).toThrow('offset');
});

test('a wide sliding frame takes linear work', () => {
  const keys = Array.from({ length: 5000 }, (_, at) => at);
  let work = 0;
  const rows = onePartition(keys, (amount) => {
    work += amount;
  });
  const frame: Frame = { ...WHOLE, start: 'PRECEDING', end: 'FOLLOWING' };
  const min = aggregateOverWindow(resolveAggregate('MIN', [INTEGER])!);
  min.evaluate(rows, { args: [keys], frame, startOffset: 500, endOffset: 500 });
  expect(work).toBeLessThanOrEqual(2 * keys.length);
  work = 0;
  min.evaluate(rows, { args: [keys], frame: { ...WHOLE, exclude: 'CURRENT ROW' } });
  expect(work).toBeLessThanOrEqual(5 * keys.length);
});
