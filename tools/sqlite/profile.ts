// Sums up the values of one column in constant space. In SQLite any column may hold any value, so only this tells which
// of Bowler's types can hold them all. types.ts makes the choice.
import { isValidDate } from '../csv/dates.js';
import type { SqliteValue } from './source/readers.js';

const DATETIME =
  /^(\d{4})-(\d\d)-(\d\d)(?:[ T]((?:[01]\d|2[0-3]):[0-5]\d)(?:(:[0-5]\d)(?:\.(\d{1,6})0*)?)?(?:Z| ?\+00(?::?00)?| UTC)?)?$/;
const TIME = /^([01]\d|2[0-3]):[0-5]\d:[0-5]\d$/;
const DATE_LENGTH = 10;

export class ColumnProfile {
  nulls = 0;
  integers = 0;
  reals = 0;
  texts = 0;
  blobs = 0;
  /** The extremes of the integers, and of 0. */
  minInteger = 0n;
  maxInteger = 0n;
  hasInfinity = false;
  /** Whether some integer would change if it became a double. */
  hasWideInteger = false;
  /** The most digits that a real has before and after its point. Counted only for a DECIMAL. */
  wholeDigits = 0;
  scale = 0;
  /** How many of the texts are dates, timestamps and times. Counted only if the declared type suggests one. */
  dates = 0;
  timestamps = 0;
  times = 0;
  firstText?: string;
  /** The first text that is no date or time, and the first that a TIMESTAMP spells otherwise. */
  firstOtherText?: string;
  firstRespelled?: string;

  constructor(private readonly expected: 'decimal' | 'datetime' | 'other') {}

  get count(): number {
    return this.integers + this.reals + this.texts + this.blobs;
  }

  observe(value: SqliteValue): void {
    if (value === null) this.nulls++;
    else if (typeof value === 'bigint') this.observeInteger(value);
    else if (typeof value === 'number') this.observeReal(value);
    else if (typeof value === 'string') this.observeText(value);
    else this.blobs++;
  }

  private observeInteger(value: bigint): void {
    this.integers++;
    if (value < this.minInteger) this.minInteger = value;
    if (value > this.maxInteger) this.maxInteger = value;
    if (!Number.isSafeInteger(Number(value))) this.hasWideInteger = true;
  }

  private observeReal(value: number): void {
    this.reals++;
    if (!Number.isFinite(value)) this.hasInfinity = true;
    else if (this.expected === 'decimal') {
      const [mantissa, exponent] = Math.abs(value).toExponential().split('e');
      const wholeDigits = Number(exponent) + 1;
      this.wholeDigits = Math.max(this.wholeDigits, wholeDigits);
      this.scale = Math.max(this.scale, mantissa.replace('.', '').length - wholeDigits);
    }
  }

  private observeText(value: string): void {
    this.texts++;
    this.firstText ??= value;
    if (this.expected !== 'datetime' || this.firstOtherText !== undefined) return;
    const timestamp = timestampOf(value);
    if (timestamp) {
      if (value.length === DATE_LENGTH) this.dates++;
      else this.timestamps++;
      if (timestamp !== value) this.firstRespelled ??= value;
    } else if (TIME.test(value)) this.times++;
    else this.firstOtherText = value;
  }
}

/**
 * Returns a date, or a date and time, as Bowler spells that TIMESTAMP. Returns undefined for any other text, and for one
 * of which a TIMESTAMP would lose something: an offset from UTC, or a fraction finer than a microsecond.
 */
export function timestampOf(text: string): string | undefined {
  const match = DATETIME.exec(text);
  if (!match) return undefined;
  const [, year, month, day, minutes = '00:00', seconds = ':00', digits = ''] = match;
  if (!isValidDate(Number(year), Number(month), Number(day))) return undefined;
  const fraction = digits.replace(/0+$/, '');
  return `${year}-${month}-${day} ${minutes}${seconds}${fraction && '.'}${fraction}`;
}
