// Recognizes dates and times in their common spellings, such as `31.01.2024`, `Jan 31, 2024` and `2:30 pm`, and
// rewrites them in ISO 8601. Both type inference and conversion use it.

/** Whether the day or the month comes first in a date such as 01/02/2024. */
export type DateOrder = 'dmy' | 'mdy';

export const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
export const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)(?!\d)/;
const YEAR_FIRST_CJK = /^(\d{4})(年)(\d\d?)月(\d\d?)日/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)/;
const DAY_AND_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[- /]([a-z]{3,9})\.?,?[- /](\d{4}|\d\d)(?![\d:])/i;
const NAME_AND_DAY = /^([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})(?!\d)/i;
const CLOCK =
  /^(\d\d?):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,6})0*)?)?(?:\s?([ap])\.?m\.?)?(?: ?(z|utc|gmt|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?))?$/i;

/**
 * Whether the text is a valid date such as 2024-02-29. Most dates are, so this fast path uses no regular expression.
 */
export function isIsoDate(text: string): boolean {
  if (text.length !== 10 || text.charCodeAt(4) !== 45 || text.charCodeAt(7) !== 45) return false;
  return isValidDate(twoDigits(text, 0) * 100 + twoDigits(text, 2), twoDigits(text, 5), twoDigits(text, 8));
}

/** Reads two digits. Anything else gives a number so negative that the date is invalid. */
function twoDigits(text: string, at: number): number {
  const tens = text.charCodeAt(at) - 48;
  const ones = text.charCodeAt(at + 1) - 48;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : -10_000;
}

export function isValidDate(year: number, month: number, day: number): boolean {
  if (year < 1 || month < 1 || month > 12 || day < 1) return false;
  if (month === 2 && day === 29) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return day <= MONTH_LENGTHS[month - 1];
}

const ISO_CLOCK = /^[ T](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,6})?Z?$/;

/**
 * Rewrites a date, with an optional time and zone, in ISO 8601. Returns `undefined` if the text is not a date. A
 * two-digit year is accepted only if `shortYears` is set, and means a year from 1969 to 2068.
 */
export function readDateTime(text: string, order: DateOrder, shortYears: boolean): string | undefined {
  if (isIsoDate(text.slice(0, 10)) && (text.length === 10 || ISO_CLOCK.test(text.slice(10)))) return text;
  text = text.replace(WEEKDAY, '');
  const parts = dateParts(text, order);
  if (!parts || (parts.year.length === 2 && !shortYears)) return undefined;
  const { month, day, length } = parts;
  let year = +parts.year;
  if (parts.year.length === 2) year += year < 69 ? 2000 : 1900;
  if (!isValidDate(year, month, day)) return undefined;
  const date = `${padded(year, 4)}-${padded(month)}-${padded(day)}`;
  if (length === text.length) return date;
  const gap = /^(?:T|,? +)/i.exec(text.slice(length));
  const clock = gap && readClock(text.slice(length + gap[0].length));
  return clock ? `${date} ${clock}` : undefined;
}

/** Splits the date at the start of `text` into its parts. `length` is the number of characters that the date takes. */
function dateParts(text: string, order: DateOrder) {
  const parts = ([{ length }]: string[], year: string, month: number, day: string) => ({
    year,
    month,
    day: +day,
    length,
  });
  let match = YEAR_FIRST.exec(text) ?? YEAR_FIRST_CJK.exec(text);
  if (match) return parts(match, match[1], +match[3], match[4]);
  match = YEAR_LAST.exec(text);
  if (match) {
    return order === 'dmy' ? parts(match, match[4], +match[3], match[1]) : parts(match, match[4], +match[1], match[3]);
  }
  match = DAY_AND_NAME.exec(text);
  if (match) return parts(match, match[3], monthOf(match[2]), match[1]);
  match = NAME_AND_DAY.exec(text);
  return match ? parts(match, match[3], monthOf(match[1]), match[2]) : undefined;
}

const monthOf = (name: string) => MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
const padded = (value: number, width = 2) => String(value).padStart(width, '0');

/** Rewrites a time of day as 24-hour `hh:mm:ss`, followed by its fraction and zone if it has them. */
function readClock(text: string): string | undefined {
  const match = CLOCK.exec(text);
  if (!match) return undefined;
  const [, hours, minutes, seconds = '00', fraction, meridiem, zone = ''] = match;
  let hour = +hours;
  if (meridiem) {
    if (hour < 1 || hour > 12) return undefined;
    hour = (hour % 12) + (meridiem.toLowerCase() === 'p' ? 12 : 0);
  }
  if (hour > 23) return undefined;
  const exactSeconds = fraction ? `${seconds}.${fraction}` : seconds;
  const offset = /^[a-z]/i.test(zone) ? 'Z' : zone;
  return `${padded(hour)}:${minutes}:${exactSeconds}${offset}`;
}

/** Reads a time of day for a TIME column, which holds neither a fraction nor a zone. */
export function readTime(text: string): string | undefined {
  const clock = readClock(text);
  return clock?.length === 8 ? clock : undefined;
}
