// TIMEZONE(zone, value), which `value AT TIME ZONE zone` also stands for. It turns an instant into the time that the zone's
// clocks show, and such a time into an instant.

import { SqlState, fail } from '../types/errors.js';
import { formatInterval, unpackInterval } from '../types/interval-value.js';
import { zoneAtOffset, zoneNamed, type TimeZone } from '../types/time-zones.js';
import { INTERVAL, TEXT, TIMESTAMP, TIMESTAMPTZ, type Exact } from '../types/types.js';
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

export const zoneFunctions: FunctionTable = { TIMEZONE: timezone };
