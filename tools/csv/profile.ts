// Type inference for one column, by elimination. A column starts with every format as a candidate, and each value
// removes those that it doesn't fit. A column with no candidate left is text. inference.ts turns the result into a
// type.
import { isIsoDate, readDateTime, readTime } from './dates.js';
import { isCode, NumberRange, plainScale, readNumber } from './numbers.js';
import type { Batch } from './records.js';
import { breaksSyntax, isAmount, isBinary, looksMissing, looksTyped, readBoolean } from './values.js';

/**
 * The formats that a value may have, as bits. POINT and COMMA are numbers with that decimal mark. DMY and MDY are dates
 * with the day or the month first.
 */
export const BOOLEAN = 1;
export const POINT = 2;
export const COMMA = 4;
export const DMY = 8;
export const MDY = 16;
export const TIME = 32;
export const BINARY = 64;
const ANY = 127;

/** A value to quote in a message, with its line. */
export interface Example {
  readonly line: number;
  readonly text: string;
}

/** A text column is examined for this many more values, to see whether the user may have expected another type. */
const TEXT_SAMPLE = 1000;

/** What is known of a column from the values seen so far. */
export class ColumnProfile {
  /** The formats that fit every value so far, or 0 if the column is text. */
  formats = ANY;
  /** The number of values seen, not counting NULLs and empty strings. */
  count = 0;
  readonly ranges = { point: new NumberRange(), comma: new NumberRange() };
  hasTime = false;
  hasDecimalComma = false;
  /** The first value whose meaning depends on the decimal mark, or on the order of day and month. */
  firstAmbiguous: Example | undefined;
  /** The first date with a year of two digits. */
  shortYear: Example | undefined;
  /** The value that ruled out the last format. */
  firstMismatch: Example | undefined;
  /** The column's first value. */
  first: Example | undefined;
  /** The first value that has quotes for no reason but to mark it as text, in a file where quotes mean that. */
  firstQuoted: Example | undefined;
  private hasUnquoted = false;
  /** Of the values from `firstMismatch` on: how many there are, and how many are words or stand for a missing value. */
  private readonly sinceMismatch = { count: 0, words: 0, missing: 0 };
  /** Digits of one length, such as postal codes, sort the same as text and as numbers. */
  private isAllDigits = true;
  private isFixedWidth = true;

  /**
   * `isDeclared` means that the column's type is given. Then 007 is a number, and a value that fits no format is left
   * for the conversion to report.
   */
  constructor(
    private readonly column: number,
    private readonly quotesMeanText: boolean,
    private readonly isDeclared: boolean,
  ) {}

  /** Whether the values would have another type, but are all quoted to say that they are text. */
  get isQuotedText(): boolean {
    return this.formats !== 0 && !!this.firstQuoted && !this.hasUnquoted;
  }

  /** Whether a text column mostly holds numbers, dates or the like, which sort in another order as text. */
  get isMostlyTyped(): boolean {
    const { words, missing } = this.sinceMismatch;
    const typed = this.count - words - missing;
    return typed > 0 && typed >= words && !(this.isAllDigits && this.isFixedWidth);
  }

  observe(batch: Batch): void {
    const { column, sinceMismatch } = this;
    const { rows, lines } = batch;
    for (let row = 0; row < rows.length && sinceMismatch.count < TEXT_SAMPLE; row++) {
      const field = rows[row][column];
      if (!field) continue;
      if (this.count++ === 0) this.first = { line: lines[row], text: field };
      else if (field.length !== this.first!.text.length) this.isFixedWidth = false;
      const isQuoted = batch.isQuoted(row, column);
      const text = isQuoted ? field.trim() : field;
      if (!isQuoted) this.hasUnquoted = true;
      else if (!this.firstQuoted && this.quotesMeanText && !this.isDeclared && !breaksSyntax(text)) {
        this.firstQuoted = { line: lines[row], text: field };
      }
      const formats = this.formats && this.formatsOf(text, lines[row]);
      if (formats === 0) {
        this.firstMismatch ??= { line: lines[row], text: field };
        this.observeText(text);
      }
      if (formats !== 0 || !this.isDeclared) this.formats = formats;
    }
  }

  private observeText(text: string): void {
    const { sinceMismatch } = this;
    sinceMismatch.count++;
    if (!/^\d+$/.test(text)) this.isAllDigits = false;
    if (looksMissing(text)) sinceMismatch.missing++;
    else if (!looksTyped(text) && !/^-?0\d*\.?\d+$/.test(text) && !isAmount(text)) sinceMismatch.words++;
  }

  /** Returns those of the remaining formats that also fit this value. */
  private formatsOf(text: string, line: number): number {
    const { formats } = this;
    const numberFormats = formats & (POINT | COMMA) ? this.asNumber(text, line) : 0;
    if (numberFormats) return formats & numberFormats;
    const dateFormats = formats & (DMY | MDY) ? this.asDateTime(text, line) : 0;
    if (dateFormats) return formats & dateFormats;
    if (formats & BOOLEAN && readBoolean(text) !== undefined) return BOOLEAN;
    if (formats & TIME && readTime(text)) return TIME;
    return formats & BINARY && isBinary(text) ? BINARY : 0;
  }

  private asNumber(text: string, line: number): number {
    const { point, comma } = this.ranges;
    const scale = plainScale(text);
    if (scale === 0) {
      point.addPlain(text, 0);
      comma.addPlain(text, 0);
      return POINT | COMMA;
    }
    // With exactly three digits after the point, as in 1.234, the point may also separate thousands.
    if (scale > 0 && (scale !== 3 || !(this.formats & COMMA))) {
      point.addPlain(text, scale);
      return POINT;
    }
    if (!this.isDeclared && isCode(text)) return 0;
    const byPoint = this.formats & POINT ? readNumber(text, 'point') : undefined;
    const byComma = this.formats & COMMA ? readNumber(text, 'comma') : undefined;
    if (byPoint) point.add(byPoint);
    if (byComma) comma.add(byComma);
    if (byComma && !byPoint && text.includes(',')) this.hasDecimalComma = true;
    if (byComma && byPoint !== byComma) this.firstAmbiguous ??= { line, text };
    return (byPoint ? POINT : 0) | (byComma ? COMMA : 0);
  }

  private asDateTime(text: string, line: number): number {
    if (isIsoDate(text)) return DMY | MDY;
    const dayFirst = readDateTime(text, 'dmy', true);
    const monthFirst = dayFirst === text ? text : readDateTime(text, 'mdy', true);
    const dateTime = dayFirst ?? monthFirst;
    if (!dateTime) return 0;
    if (dateTime.length > 10) this.hasTime = true;
    if (dayFirst !== monthFirst) this.firstAmbiguous ??= { line, text };
    // The year is short unless four digits come before any colon. After a colon they would be a fraction or a zone.
    if (!this.shortYear && !/^[^:]*\d{4}/.test(text)) this.shortYear = { line, text };
    return (dayFirst ? DMY : 0) | (monthFirst ? MDY : 0);
  }
}
