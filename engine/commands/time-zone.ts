// SET TIME ZONE: reads the setting as PostgreSQL does. transaction-control.ts stores the zone in the session.

import { fail, SqlState } from '../../runtime/types/errors.js';
import { parseIntervalValue } from '../../runtime/types/interval-type.js';
import { INTERVAL } from '../../runtime/types/index.js';
import { zoneOfInterval } from '../../runtime/functions/zones.js';
import { findZone, unknownZone, zoneAtOffset, type TimeZone } from '../../runtime/types/time-zones.js';

/** The zone for a setting: a name, a number of hours east of Greenwich, or an interval. */
export function zoneOfSetting(setting: unknown, at: number): TimeZone {
  if (typeof setting !== 'string') fail(SqlState.INVALID_ARGUMENT_VALUE, 'The time zone must be a string', at);
  if (/^[+-]?\d+(?:\.\d*)?$/.test(setting)) return zoneAtOffset(Math.round(Number(setting) * 3600) + 0);
  const interval = /^INTERVAL '(.*)'$/i.exec(setting);
  if (interval) return zoneOfInterval(parseIntervalValue(interval[1], INTERVAL, at));
  return findZone(setting) ?? unknownZone(setting, at);
}
