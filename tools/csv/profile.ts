import { isIsoDate, readMoment, readTime } from './dates.js';
import { isCode, NumberRange, plainScale, readNumber } from './numbers.js';
import type { Batch } from './records.js';
import { breaksSyntax, isBinary, looksTyped, readBoolean } from './values.js';

/** The ways to read a value, as bits. */
export const BOOLEAN = 1;
export const POINT = 2;
export const COMMA = 4;
export const DMY = 8;
export const MDY = 16;
export const TIME = 32;
export const BINARY = 64;
const ANY = 127;

export interface Example {
  readonly line: number;
  readonly text: string;
}

/** After this many words, a column is plainly text and no longer looked at. */
const ENOUGH_WORDS = 20;

/** What all the values of a column have in common. */
export class Profile {
  /** The readings that fit every value so far. None does for text. */
  readings = ANY;
  count = 0;
  readonly ranges = { point: new NumberRange(), comma: new NumberRange() };
  hasTime = false;
  hasDecimalComma = false;
  /** The first value that the decimal mark, or the order of day and month, makes a difference to. */
  twoWay: Example | undefined;
  /** The first date with a year of two digits. */
  shortYear: Example | undefined;
  /** The value that left no reading. */
  misfit: Example | undefined;
  /** Whether the quotes around a value say that the column is text. */
  isQuotedText = false;
  private words = 0;

  /** `isDeclared`: the column's type is given, so 007 is a number and a misfit is reported when it is converted. */
  constructor(
    private readonly column: number,
    private readonly quotesMeanText: boolean,
    private readonly isDeclared: boolean,
  ) {}

  /** Whether it is text only because of a few of its values. */
  get isMostlyTyped(): boolean {
    return this.words < ENOUGH_WORDS && this.words <= this.count / 2 && !this.isQuotedText;
  }

  observe(batch: Batch): void {
    const { column } = this;
    const { rows, lines } = batch;
    for (let row = 0; row < rows.length && this.words < ENOUGH_WORDS; row++) {
      const field = rows[row][column];
      if (!field) continue;
      this.count++;
      const isQuoted = batch.isQuoted(row, column);
      const text = isQuoted ? field.trim() : field;
      if (isQuoted && this.quotesMeanText && !this.isDeclared && !breaksSyntax(text)) {
        this.isQuotedText = true;
        this.readings = 0;
      }
      const readings = this.readings && this.readingsOf(text, lines[row]);
      if (readings === 0) {
        if (this.readings !== 0) this.misfit ??= { line: lines[row], text: field };
        if (!looksTyped(text)) this.words++;
      }
      if (readings !== 0 || !this.isDeclared) this.readings = readings;
    }
  }

  /** Those of the remaining readings that fit one more value. */
  private readingsOf(text: string, line: number): number {
    const { readings } = this;
    let found = 0;
    if (readings & (POINT | COMMA) && (found = this.asNumber(text, line))) return readings & found;
    if (readings & (DMY | MDY) && (found = this.asMoment(text, line))) return readings & found;
    if (readings & BOOLEAN && readBoolean(text) !== undefined) return BOOLEAN;
    if (readings & TIME && readTime(text)) return TIME;
    return readings & BINARY && isBinary(text) ? BINARY : 0;
  }

  private asNumber(text: string, line: number): number {
    const { point, comma } = this.ranges;
    const scale = plainScale(text);
    if (scale === 0) {
      point.addPlain(text, 0);
      comma.addPlain(text, 0);
      return POINT | COMMA;
    }
    if (scale > 0 && (scale !== 3 || !(this.readings & COMMA))) {
      point.addPlain(text, scale);
      return POINT;
    }
    if (!this.isDeclared && isCode(text)) return 0;
    const byPoint = this.readings & POINT ? readNumber(text, 'point') : undefined;
    const byComma = this.readings & COMMA ? readNumber(text, 'comma') : undefined;
    if (byPoint) point.add(byPoint);
    if (byComma) comma.add(byComma);
    if (byComma && !byPoint && text.includes(',')) this.hasDecimalComma = true;
    if (byComma && byPoint !== byComma) this.twoWay ??= { line, text };
    return (byPoint ? POINT : 0) | (byComma ? COMMA : 0);
  }

  private asMoment(text: string, line: number): number {
    if (isIsoDate(text)) return DMY | MDY;
    const dayFirst = readMoment(text, 'dmy', true);
    const monthFirst = dayFirst === text ? text : readMoment(text, 'mdy', true);
    const moment = dayFirst ?? monthFirst;
    if (!moment) return 0;
    if (moment.length > 10) this.hasTime = true;
    if (dayFirst !== monthFirst) this.twoWay ??= { line, text };
    // Four digits after a colon are a fraction or a zone.
    if (!this.shortYear && !/^[^:]*\d{4}/.test(text)) this.shortYear = { line, text };
    return (dayFirst ? DMY : 0) | (monthFirst ? MDY : 0);
  }
}
