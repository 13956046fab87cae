// Finds the bound of a RANGE frame whose offset is an INTERVAL, for window-frames.ts.
import { fail, SqlState } from '../../types/errors.js';
import type { Exact, SqlType, Value } from '../../types/index.js';
import { shiftTimestamp } from '../../types/interval-arithmetic.js';
import { formatInterval, shiftIntervalKey, signOfInterval, unpackInterval } from '../../types/interval-value.js';
import { sessionZone } from '../../types/session-zone.js';
import { UTC } from '../../types/time-zones.js';

/** Checks an offset, and returns the function that moves a key up or down by it. */
export type FrameShift = (offset: Value | undefined) => (key: never, up: boolean) => Exact | string;

/** The shift for keys that are timestamps, or the comparison keys of intervals. */
export function intervalShift(type: SqlType): FrameShift {
  const zone = type.name === 'TIMESTAMPTZ' ? sessionZone() : UTC;
  return (offset) => {
    if (typeof offset !== 'string' || signOfInterval(offset) < 0) {
      const shown = typeof offset === 'string' ? formatInterval(offset) : 'NULL';
      fail(SqlState.NEGATIVE_ARGUMENT, `A window frame's offset must be zero or more, not ${shown}.`);
    }
    if (type.name === 'INTERVAL') return (key: string, up) => shiftIntervalKey(key, offset, up ? 1 : -1);
    const interval = unpackInterval(offset);
    return (key: Exact, up) => shiftTimestamp(key, interval, up ? 1 : -1, zone);
  };
}
