// The functions that make an instant or take a zone. TIMEZONE(zone, value), which `value AT TIME ZONE zone` also stands
// for, turns an instant into the time that the zone's clocks show, and such a time into an instant.

import { SqlState, fail } from '../types/errors.js';
import { formatInterval, unpackInterval } from '../types/interval-value.js';
import { sessionZone } from '../types/session-zone.js';
import { offsetOf, unknownZone, zoneAtOffset, zoneNamed, type TimeZone } from '../types/time-zones.js';
import { timestampFromMillis } from '../types/timestamps.js';
import { DOUBLE, INTEGER, INTERVAL, TEXT, TIMESTAMP, TIMESTAMPTZ, type Exact } from '../types/types.js';
import { makeTimestamp } from './datetime.js';
import { DOMAIN, signature, type Definition, type FunctionTable } from './definition.js';
import { rememberingLast } from './memo.js';

/** The zone that is an interval ahead of UTC. */
export function zoneOfInterval(value: string): TimeZone {
  const { months, days, micros } = unpackInterval(value);
  if (months !== 0 || days !== 0)
    fail(SqlState.INVALID_ARGUMENT_VALUE, `The time zone '${formatInterval(value)}' must not have months or days.`);
  return zoneAtOffset(Math.trunc(Number(micros) / 1e6) + 0);
}

const timezone: Definition = (args) => {
  if (args.length !== 2) return undefined;
  const isOffset = args[0].type.name === 'INTERVAL';
  const zoneType = isOffset ? INTERVAL : TEXT;
  const zoneOf = rememberingLast(isOffset ? zoneOfInterval : zoneNamed);
  if (args[1].type.name === 'TIMESTAMP') {
    const toInstant = (zone: string, local: Exact): Exact => zoneOf(zone).toInstant(local);
    return signature([zoneType, TIMESTAMP], TIMESTAMPTZ, toInstant, DOMAIN)(args);
  }
  const toLocal = (zone: string, instant: Exact): Exact => zoneOf(zone).toLocal(instant);
  return signature([zoneType, TIMESTAMPTZ], TIMESTAMP, toLocal, DOMAIN)(args);
};

/** In MAKE_TIMESTAMPTZ, as in a timestamp's text, a bare offset such as `+02:00` counts eastward. */
function zoneOrOffset(name: string): TimeZone {
  const offset = /^([+-])(\d\d?)(?::?([0-5]\d)(?::([0-5]\d))?)?$/.exec(name);
  if (offset && Number(offset[2]) <= 15) return zoneAtOffset(offsetOf(offset[1], offset[2], offset[3], offset[4]));
  return /^[\d+-]/.test(name) ? unknownZone(name) : zoneNamed(name);
}

const makeTimestamptz: Definition = (args) => {
  const own = sessionZone();
  const zoneOf = rememberingLast(zoneOrOffset);
  const make = (
    year: number,
    month: number,
    day: number,
    hour: number,
    minute: number,
    second: number,
    zone?: string,
  ) => (zone === undefined ? own : zoneOf(zone)).toInstant(makeTimestamp(year, month, day, hour, minute, second));
  const params = [INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, DOUBLE, TEXT];
  const overload = signature(params, TIMESTAMPTZ, make, { optional: 1, ...DOMAIN })(args);
  return overload && { ...overload, readsTimeZone: args.length < params.length };
};

export const zoneFunctions: FunctionTable = {
  TIMEZONE: timezone,
  MAKE_TIMESTAMPTZ: makeTimestamptz,
  CLOCK_TIMESTAMP: signature([], TIMESTAMPTZ, () => timestampFromMillis(Date.now()), { volatile: true }),
};
