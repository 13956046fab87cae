// Splits the template of TO_CHAR, TO_DATE, TO_TIMESTAMP or TO_NUMBER into its patterns and its plain text.

import { SqlState, fail } from '../../types/errors.js';

/** A pattern such as `FMDDth`, or one character of plain text. */
export interface Piece {
  /** The pattern in upper case, without its modifiers. It is empty for plain text. */
  readonly pattern: string;
  /** The pattern as it was written, or the character. */
  readonly text: string;
  readonly isQuoted?: boolean;
  /** Set by the prefix FM, which drops padding. */
  readonly isCompact?: boolean;
  /** The suffix `TH` or `th`, which makes a number an ordinal. */
  readonly ordinal?: string;
}

/** This bounds the work for one value. */
const MAX_TEMPLATE_LENGTH = 10_000;

/** `patterns` is sticky, and has the groups `name` and perhaps `prefix` and `suffix`. */
export function splitTemplate(template: string, patterns: RegExp): Piece[] {
  if (template.length > MAX_TEMPLATE_LENGTH)
    fail(SqlState.SIZE_LIMIT_EXCEEDED, `A template cannot have more than ${MAX_TEMPLATE_LENGTH} characters.`);
  const pieces: Piece[] = [];
  let isQuoted = false;
  for (let at = 0; at < template.length;) {
    patterns.lastIndex = at;
    const groups = isQuoted ? undefined : patterns.exec(template)?.groups;
    if (groups) {
      const { prefix, name, suffix } = groups;
      pieces.push({ pattern: name.toUpperCase(), text: name, isCompact: prefix !== undefined, ordinal: suffix });
      at = patterns.lastIndex;
    } else if (template[at] === '"') {
      isQuoted = !isQuoted;
      at++;
    } else {
      if (template[at] === '\\' && at + 1 < template.length && (isQuoted || template[at + 1] === '"')) at++;
      const text = String.fromCodePoint(template.codePointAt(at)!);
      pieces.push({ pattern: '', text, isQuoted });
      at += text.length;
    }
  }
  return pieces;
}

const DATETIME_NAMES = `A.D. A.M. AD AM B.C. BC CC DAY DDD DD DY D FF[1-6] FX HH24 HH12 HH IDDD ID IW IYYY IYY IY I J MI MM MONTH
  MON MS OF P.M. PM Q RM SSSSS SSSS SS TZH TZM TZ US WW W Y,YYY YYYY YYY YY Y`;

let datetimePatterns: RegExp | undefined;

/** Splits a template for dates and times, whose patterns are all in upper case or all in lower, but for some names. */
export function splitDatetimeTemplate(template: string): Piece[] {
  if (!datetimePatterns) {
    const upper = DATETIME_NAMES.replaceAll('.', '\\.').replace(/\s+/g, '|');
    const names = `Day|Dy|Month|Mon|${upper}|${upper.toLowerCase()}`;
    datetimePatterns = new RegExp(`(?<prefix>FM|fm|TM|tm)?(?<name>${names})(?:(?<suffix>TH|th)|SP)?`, 'y');
  }
  return splitTemplate(template, datetimePatterns);
}

/** The `st`, `nd`, `rd` or `th` after some digits, in the case of `spelling`. */
export function ordinalSuffix(digits: string, spelling: string): string {
  const suffix = (digits.at(-2) === '1' ? undefined : ['th', 'st', 'nd', 'rd'][Number(digits.at(-1))]) ?? 'th';
  return spelling === 'TH' ? suffix.toUpperCase() : suffix;
}

export const WEEKDAY_NAMES = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];

/** A number from 1 to 3999 in Roman numerals. */
export function romanNumeral(value: number): string {
  const shapes = ['', 'a', 'aa', 'aaa', 'ab', 'b', 'ba', 'baa', 'baaa', 'ac'];
  const place = (digit: number, letters: string): string =>
    shapes[Math.floor(digit) % 10].replace(/./g, (shape) => letters['abc'.indexOf(shape)]);
  return place(value / 1000, 'M') + place(value / 100, 'CDM') + place(value / 10, 'XLC') + place(value, 'IVX');
}
