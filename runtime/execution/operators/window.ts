// The window functions: ROW_NUMBER, the ranks, NTILE, LAG, LEAD, the functions that pick a value from the frame, and
// aggregates with OVER. The binder resolves a call here. Generated code (codegen/operators/window.ts) sorts the rows
// and calls `evaluate`, which computes the function for all of them at once.
import { fail, SqlState } from '../../types/errors.js';
import { commonType } from '../../types/common-type.js';
import type { Aggregation } from '../../types/operation.js';
import { BIGINT, DOUBLE, INTEGER, isInteger, type SqlType, type Value } from '../../types/types.js';
import { aggregateFrames } from './window-aggregates.js';
import { framesOf, gapsOf, keepsItself, type WindowCall, type WindowRows } from './window-frames.js';

export { WindowRows, type Frame, type FrameEdge, type WindowCall } from './window-frames.js';

/** A window function, resolved for particular types. */
export interface WindowFunction {
  readonly name: string;
  readonly params: readonly SqlType[];
  readonly result: SqlType;
  readonly nullable: boolean;
  /** Returns a value for each buffer row. */
  evaluate(rows: WindowRows, call: WindowCall): Value[];
}

/** Resolves a function for these argument types, or returns undefined if they don't fit. */
type Definition = (args: readonly SqlType[]) => Omit<WindowFunction, 'name'> | undefined;

/**
 * Computes the value at position `at`, in the partition from `first` up to `end`. It is called for each position in
 * turn.
 */
type Compute = (at: number, first: number, end: number) => Value;

function column(rows: WindowRows, compute: Compute): Value[] {
  const { order } = rows;
  const results = rows.newColumn();
  rows.eachPartition((first, end) => {
    for (let at = first; at < end; at++) results[order[at]] = compute(at, first, end);
  });
  return results;
}

function ranking(result: SqlType, prepare: (rows: WindowRows) => Compute): Definition {
  const evaluate = (rows: WindowRows) => column(rows, prepare(rows));
  return (args) => (args.length === 0 ? { params: [], result, nullable: false, evaluate } : undefined);
}

function rank(rows: WindowRows): Compute {
  const peers = rows.firstPeers();
  return (at, first) => peers[at] - first + 1;
}

function denseRank(rows: WindowRows): Compute {
  const peers = rows.firstPeers();
  let current = 0;
  return (at, first) => {
    if (at === first) current = 1;
    else if (peers[at] === at) current++;
    return current;
  };
}

function percentRank(rows: WindowRows): Compute {
  const peers = rows.firstPeers();
  return (at, first, end) => (peers[at] - first) / Math.max(end - first - 1, 1);
}

function cumulativeDistribution(rows: WindowRows): Compute {
  const ends = rows.peerEnds();
  return (at, first, end) => (ends[at] - first) / (end - first);
}

const isCount = (type: SqlType): boolean => isInteger(type) || type.name === 'NULL';
const typed = (type: SqlType): SqlType => (type.name === 'NULL' ? INTEGER : type);

/** NTILE. If the rows don't divide evenly, the first buckets get one row more. */
function buckets(rows: WindowRows, { args: [counts] }: WindowCall): Value[] {
  return column(rows, (at, first, end) => {
    const given = counts[rows.order[first]];
    if (given === null) return null;
    const count = Number(given);
    if (count < 1) fail(SqlState.ARGUMENT_BELOW_ONE, `NTILE needs at least one bucket, not ${given}.`);
    const size = Math.floor((end - first) / count);
    const larger = (end - first) % count;
    const index = at - first;
    return 1 + Math.floor(index < larger * (size + 1) ? index / (size + 1) : (index - larger) / size);
  });
}

const ntile: Definition = (args) =>
  args.length === 1 && isCount(args[0])
    ? { params: [BIGINT], result: INTEGER, nullable: true, evaluate: buckets }
    : undefined;

/** LAG and LEAD: `(value, distance?, default?)`. */
function neighbour(direction: 1 | -1): Definition {
  const evaluate = (rows: WindowRows, { args: [values, distances, defaults] }: WindowCall) =>
    column(rows, (at, first, end) => {
      const row = rows.order[at];
      const distance = distances ? distances[row] : 1;
      if (distance === null) return null;
      const target = at + direction * Number(distance);
      if (target >= first && target < end) return values[rows.order[target]];
      return defaults ? defaults[row] : null;
    });
  return (args) => {
    if (args.length < 1 || args.length > 3 || (args.length > 1 && !isCount(args[1]))) return undefined;
    const common = commonType(args[0], args[2] ?? args[0]);
    if (!common) return undefined;
    const result = typed(common);
    return { params: [result, BIGINT, result].slice(0, args.length), result, nullable: true, evaluate };
  };
}

/** A value from the frame. `pick` gets the frame's bounds and the second argument, and returns a position. */
function fromFrame(arity: 1 | 2, pick: (start: number, end: number, nth: Value) => number): Definition {
  const evaluate = (rows: WindowRows, call: WindowCall) => {
    const frames = framesOf(rows, call);
    const { starts, ends } = frames;
    const gaps = call.frame.exclude && gapsOf(rows, call, frames);
    const [values, nths] = call.args;
    return column(rows, (at) => {
      // `pick` counts positions as if the excluded rows weren't there.
      const kept = gaps && keepsItself(call.frame, gaps, at) ? 1 : 0;
      const excluded = gaps ? gaps.ends[at] - gaps.starts[at] - kept : 0;
      let target = pick(starts[at], ends[at] - excluded, nths ? nths[rows.order[at]] : null);
      if (target < starts[at] || target >= ends[at] - excluded) return null;
      if (gaps && target >= gaps.starts[at]) target = kept && target === gaps.starts[at] ? at : target + excluded;
      return values[rows.order[target]];
    });
  };
  return (args) => {
    if (args.length !== arity || !args.slice(1).every(isCount)) return undefined;
    const result = typed(args[0]);
    return { params: [result, BIGINT].slice(0, arity), result, nullable: true, evaluate };
  };
}

function nthPosition(start: number, end: number, nth: Value): number {
  if (nth === null) return end;
  return Number(nth) >= 1
    ? start + Number(nth) - 1
    : fail(SqlState.INVALID_NTH_VALUE_ARGUMENT, `NTH_VALUE counts from 1, so there is no row ${nth}.`);
}

const definitions = new Map<string, Definition>([
  ['ROW_NUMBER', ranking(BIGINT, () => (at, first) => at - first + 1)],
  ['RANK', ranking(BIGINT, rank)],
  ['DENSE_RANK', ranking(BIGINT, denseRank)],
  ['PERCENT_RANK', ranking(DOUBLE, percentRank)],
  ['CUME_DIST', ranking(DOUBLE, cumulativeDistribution)],
  ['NTILE', ntile],
  ['LAG', neighbour(-1)],
  ['LEAD', neighbour(1)],
  ['FIRST_VALUE', fromFrame(1, (start) => start)],
  ['LAST_VALUE', fromFrame(1, (_, end) => end - 1)],
  ['NTH_VALUE', fromFrame(2, nthPosition)],
]);

export const windowFunctionNames: readonly string[] = [...definitions.keys()];

/** Returns undefined if there is no such function, or if the arguments don't fit it. */
export function resolveWindowFunction(name: string, args: readonly SqlType[]): WindowFunction | undefined {
  const resolved = definitions.get(name)?.(args);
  return resolved && { name, ...resolved };
}

/** Makes a window function of an aggregate. */
export function aggregateOverWindow(aggregation: Aggregation): WindowFunction {
  const { name, params, result } = aggregation;
  const nullable = name !== 'COUNT' || aggregation.userDefined === true;
  return { name, params, result, nullable, evaluate: (rows, call) => aggregateFrames(aggregation, rows, call) };
}
