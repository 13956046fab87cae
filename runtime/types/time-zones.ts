// Time zones: the conversions between an instant and the time that a zone's clocks show, and the lookup of a zone by its
// name. The rules of a named zone come from `Intl`, which takes microseconds to answer, so its offsets are cached.
//
// An offset is in seconds east of Greenwich. A local time is a TIMESTAMP, and an instant a TIMESTAMPTZ.

import { checkTimestamp } from './calendar.js';
import { SqlState, fail } from './errors.js';
import { addExact } from './exact.js';
import type { Exact } from './sql-type.js';
import { quote } from './text.js';
import { abbreviatedOffset, intlAbbreviation, ZONES_BY_ABBREVIATION } from './zone-abbreviations.js';

const SECONDS_PER_DAY = 86_400;

function secondsOf(timestamp: Exact): number {
  if (typeof timestamp === 'number') return Math.floor(timestamp / 1e6);
  return Number((timestamp < 0n ? timestamp - 999_999n : timestamp) / 1_000_000n);
}

export abstract class TimeZone {
  constructor(readonly name: string) {}

  /** The offset at a number of seconds since 1970. */
  abstract offsetAtSecond(second: number): number;

  /** The zone's short name at an instant, such as CEST. */
  abstract abbreviationAt(instant: Exact): string;

  offsetAt(instant: Exact): number {
    return this.offsetAtSecond(secondsOf(instant));
  }

  toLocal(instant: Exact): Exact {
    return checkTimestamp(addExact(instant, this.offsetAt(instant) * 1e6));
  }

  /**
   * As in PostgreSQL, a time that the clocks skip is read with the offset from before the change, and one that they show
   * twice with the offset from after it.
   */
  toInstant(local: Exact): Exact {
    const second = secondsOf(local);
    const before = this.offsetAtSecond(second - SECONDS_PER_DAY);
    const after = this.offsetAtSecond(second + SECONDS_PER_DAY);
    const offset = before === after || this.offsetAtSecond(second - after) === after ? after : before;
    return checkTimestamp(addExact(local, 0 - offset * 1e6));
  }
}

class FixedZone extends TimeZone {
  constructor(
    name: string,
    private readonly offset: number,
    private readonly abbreviation: string,
  ) {
    super(name);
  }

  offsetAtSecond(): number {
    return this.offset;
  }

  abbreviationAt(): string {
    return this.abbreviation;
  }
}

/** A zone's offsets during one period: `before` up to the second `change`, and `after` from then on. */
interface Period {
  readonly before: number;
  readonly change: number;
  readonly after: number;
}

/** About six days, in which no zone has changed its offset twice. */
const PERIOD_SECONDS = 2 ** 19;
const MAX_PERIODS = 2 ** 15;
const INTL_OFFSET = /GMT(?:([+\u2212-])(\d+)(?::(\d+))?(?::(\d+))?)?$/;

class NamedZone extends TimeZone {
  private readonly periods = new Map<number, Period>();
  private readonly abbreviations = new Map<string, string>();

  constructor(
    name: string,
    private readonly format: Intl.DateTimeFormat,
  ) {
    super(name);
  }

  offsetAtSecond(second: number): number {
    const number = Math.floor(second / PERIOD_SECONDS) | 0;
    const period = this.periods.get(number) ?? this.loadPeriod(number);
    return second < period.change ? period.before : period.after;
  }

  abbreviationAt(instant: Exact): string {
    const second = secondsOf(instant);
    const offset = this.offsetAtSecond(second);
    const key = `${Math.floor(second / (365 * SECONDS_PER_DAY))} ${offset}`;
    let abbreviation = this.abbreviations.get(key);
    if (abbreviation === undefined) {
      abbreviation = intlAbbreviation(this.name, second, offset) ?? formatOffset(offset).replaceAll(':', '');
      this.abbreviations.set(key, abbreviation);
    }
    return abbreviation;
  }

  /** Finds the second at which the offset changes, if it does, by bisection. */
  private loadPeriod(number: number): Period {
    let low = number * PERIOD_SECONDS;
    let high = low + PERIOD_SECONDS;
    const before = this.periods.get(number - 1)?.after ?? this.askIntl(low);
    const after = this.periods.get(number + 1)?.before ?? this.askIntl(high);
    while (before !== after && high - low > 1) {
      const middle = (low + high) / 2;
      if (this.askIntl(middle) === before) low = middle;
      else high = middle;
    }
    if (this.periods.size >= MAX_PERIODS) this.periods.clear();
    const period = { before, change: high, after };
    this.periods.set(number, period);
    return period;
  }

  private askIntl(second: number): number {
    const [, sign = '+', hours, minutes, seconds] = INTL_OFFSET.exec(this.format.format(second * 1000))!;
    return offsetOf(sign, hours, minutes, seconds);
  }
}

/** An abbreviation whose offset follows a zone. A time that the clocks skip is read with the offset from after the change. */
class ChangingAbbreviation extends TimeZone {
  constructor(
    name: string,
    private readonly zone: TimeZone,
  ) {
    super(name);
  }

  offsetAtSecond(second: number): number {
    return this.zone.offsetAtSecond(second);
  }

  abbreviationAt(): string {
    return this.name;
  }

  override toInstant(local: Exact): Exact {
    return checkTimestamp(addExact(local, 0 - this.offsetAt(this.zone.toInstant(local)) * 1e6));
  }
}

export const UTC: TimeZone = new FixedZone('UTC', 0, 'UTC');

/** The offset for a sign and the digits of its fields. */
export function offsetOf(sign: string, hours = '0', minutes = '0', seconds = '0'): number {
  const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return sign === '+' ? size : 0 - size;
}

/** Formats an offset as `+02`, `-03:30` or `+00:53:28`. */
export function formatOffset(offset: number): string {
  const size = Math.abs(offset);
  const fields = [Math.floor(size / 3600), Math.floor(size / 60) % 60, size % 60];
  while (fields.length > 1 && fields.at(-1) === 0) fields.pop();
  return (offset < 0 ? '-' : '+') + fields.map((field) => String(field).padStart(2, '0')).join(':');
}

/** The zone that always has this offset. Its name is the POSIX form that PostgreSQL shows. */
export function zoneAtOffset(offset: number): TimeZone {
  if (!(Math.abs(offset) < SECONDS_PER_DAY))
    fail(SqlState.INVALID_ARGUMENT_VALUE, `A time zone cannot be ${offset / 3600} hours from UTC.`);
  const abbreviation = formatOffset(offset);
  return new FixedZone(`<${abbreviation}>${formatOffset(0 - offset)}`, offset, abbreviation);
}

/** POSIX's form, such as `UTC+3` or `<-03>+03`, whose offset counts westward. */
const POSIX_ZONE = /^(?:<([\w:+-]*)>|([A-Z]*))([+-]?)(\d\d?)(?::([0-5]?\d)(?::([0-5]?\d))?)?$/;
const UTC_NAMES = /^(?:ETC\/)?(?:UTC|UCT|GMT|ZULU|UNIVERSAL)$/;
/** `Intl` also takes abbreviations such as BST for zones, and not in their usual meanings. Only these name zones. */
const SHORT_ZONE_NAMES = /^(?:[CEMW]ET|[EHM]ST|PRC|RO[CK]|GB|NZ)$/;
const MAX_ZONES = 1000;

/** The zones that have been used, by their names in upper case. */
const zones = new Map<string, TimeZone>();

function loadZone(name: string, key: string): TimeZone | undefined {
  if (UTC_NAMES.test(key)) return key === 'UTC' ? UTC : new FixedZone(name, 0, key.endsWith('GMT') ? 'GMT' : 'UTC');
  const posix = POSIX_ZONE.exec(key);
  if (posix) {
    const [, bracketed, letters, sign, hours, minutes, seconds] = posix;
    const offset = offsetOf(sign === '-' ? '+' : '-', hours, minutes, seconds);
    return Number(hours) < 24 ? new FixedZone(key, offset, bracketed ?? letters) : undefined;
  }
  if (!/^[A-Z]/.test(key) || (key.length <= 3 && !SHORT_ZONE_NAMES.test(key))) return undefined;
  try {
    const format = new Intl.DateTimeFormat('en-US', { timeZone: name, year: 'numeric', timeZoneName: 'longOffset' });
    const canonical = format.resolvedOptions().timeZone;
    return new NamedZone(canonical.toUpperCase() === key ? canonical : name, format);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Finds a zone by a name such as `Europe/Oslo`, in any case, or by POSIX's form. */
export function findZone(name: string): TimeZone | undefined {
  const key = name.toUpperCase();
  const known = zones.get(key);
  if (known) return known;
  const zone = loadZone(name, key);
  if (zones.size >= MAX_ZONES) zones.clear();
  if (zone) zones.set(key, zone);
  return zone;
}

export function unknownZone(name: string, at?: number): never {
  return fail(SqlState.INVALID_ARGUMENT_VALUE, `There is no time zone ${quote(name)}.`, at);
}

/** The zone that a value or AT TIME ZONE names. There an abbreviation such as CET or PDT is a fixed offset. */
export function zoneNamed(name: string): TimeZone {
  const key = name.toUpperCase();
  const offset = abbreviatedOffset(key);
  if (offset !== undefined) return new FixedZone(key, offset, key);
  const followed = ZONES_BY_ABBREVIATION.get(key);
  const zone = findZone(followed ?? name) ?? unknownZone(name);
  return followed ? new ChangingAbbreviation(key, zone) : zone;
}
