// TO_CHAR and TO_NUMBER by a numeric template such as `FM9,990.00`, as PostgreSQL has them in the C locale.

import { SqlState, fail } from '../../types/errors.js';
import { quote } from '../../types/text.js';
import type { Exact } from '../../types/types.js';
import { ordinalSuffix, romanNumeral, splitTemplate, type Piece } from './template.js';

const PATTERNS = /(?<name>[,.09BCDGLVbcdglv]|EEEE|FM|MI|PL|PR|RN|SG|SP|S|TH|eeee|fm|mi|pl|pr|rn|sg|sp|s|th)/y;

const isDigit = ({ pattern }: Piece): boolean => pattern === '9' || pattern === '0';
const isPoint = ({ pattern }: Piece): boolean => pattern === '.' || pattern === 'D';

/** A number that is rounded to `scale` places, without its point. */
export type Rounder = (scale: number) => Exact;

export class NumberTemplate {
  /** The places before the point, and after it. */
  readonly whole: number;
  readonly scale: number;
  private readonly pieces: readonly Piece[];
  /** The digits and the point. */
  private readonly places: readonly Piece[];
  private readonly patterns: ReadonlySet<string>;
  /** The places after V, by whose power of ten the number is multiplied. */
  readonly shift: number;
  /** Whether S comes after the digits. */
  private readonly signTrails: boolean;

  constructor(private readonly template: string) {
    const pieces = splitTemplate(template, PATTERNS);
    const digitsAfter = (at: number): number => (at < 0 ? 0 : pieces.slice(at).filter(isDigit).length);
    const indexOf = (wanted: string): number => pieces.findIndex(({ pattern }) => pattern === wanted);
    this.pieces = pieces;
    this.places = pieces.filter((piece) => isDigit(piece) || isPoint(piece));
    this.patterns = new Set(pieces.map(({ pattern }) => pattern));
    this.scale = digitsAfter(pieces.findIndex(isPoint));
    this.whole = digitsAfter(0) - this.scale;
    this.shift = digitsAfter(indexOf('V'));
    this.signTrails = pieces.slice(0, Math.max(0, indexOf('S'))).filter(isDigit).length >= this.whole;
    const points = pieces.filter(isPoint).length;
    if (points > 1 || (points > 0 && this.has('V'))) this.refuse('it has more than one point or V');
    const signs = pieces.filter(({ pattern }) => /^(?:S|SG|MI|PL|PR)$/.test(pattern)).length;
    if (signs > 1 && (this.has('S') || this.has('PR'))) this.refuse('S and PR go with no other sign');
    if (digitsAfter(indexOf('PR')) + digitsAfter(indexOf('EEEE')) > 0) this.refuse('a digit comes after PR or EEEE');
    if (this.has('EEEE') && (signs > 0 || this.has('FM') || this.has('V') || this.has('RN')))
      this.refuse('EEEE goes only with digits and a point');
  }

  write(round: Rounder, approximate: number): string {
    if (this.has('EEEE')) {
      const text = approximate.toExponential(Math.min(this.scale, 100)).replace(/(?<=e[+-])\d$/, '0$&');
      return approximate < 0 ? text : ` ${text}`;
    }
    const unscaled = round(this.scale + this.shift);
    const isNegative = unscaled < 0;
    const digits = String(unscaled)
      .replace('-', '')
      .padStart(this.scale + 1, '0');
    const cells = this.cellsOf(digits);
    const [before, after] = this.signsAround(isNegative);
    const firstShown = cells.findIndex((cell) => cell.trim() !== '');
    const blank = this.has('FM') ? '' : ' ';
    let text = '';
    let place = 0;
    for (const { pattern, text: written } of this.pieces) {
      if (pattern === '') text += written;
      else if (pattern === ',' || pattern === 'G') text += /[\d#]/.test(cells[place - 1] ?? '') ? ',' : blank;
      else if (pattern === 'L') text += ' ';
      else if (pattern === 'MI') text += isNegative ? '-' : blank;
      else if (pattern === 'PL') text += isNegative ? blank : '+';
      else if (pattern === 'SG') text += isNegative ? '-' : '+';
      else if (pattern === 'RN') text += this.roman(Number(round(0)), written);
      else if (pattern === 'TH')
        text += isNegative || /[.#]/.test(cells.join('')) ? '' : ordinalSuffix(digits, written);
      else if (/^[90.D]$/.test(pattern)) {
        text += (place === firstShown ? before : '') + cells[place] + (place === cells.length - 1 ? after : '');
        place++;
      }
    }
    return text;
  }

  /** Returns the number in a text, in plain digits. Each piece of the template takes at most one character. */
  read(text: string): string {
    if (this.has('RN') || this.has('EEEE'))
      fail(SqlState.FEATURE_NOT_SUPPORTED, `TO_NUMBER does not read RN or EEEE, as in ${quote(this.template)}.`);
    let digits = '';
    let isNegative = false;
    let hasLeadingSign = false;
    let at = 0;
    for (const piece of this.pieces) {
      const { pattern } = piece;
      if (at >= text.length) break;
      if (isDigit(piece) || isPoint(piece)) {
        if (text[at] === ' ') at++;
        // A sign may stand anywhere before the first digit, even after the point.
        const takesSign = digits === '' || (digits === '.' && isDigit(piece) && !hasLeadingSign);
        if (takesSign && (text[at] === '+' || text[at] === '-' || (text[at] === '<' && this.has('PR')))) {
          isNegative = text[at++] !== '+';
          hasLeadingSign = true;
        }
        const point = digits.indexOf('.');
        const isRead = /\d/.test(text[at] ?? '');
        if (isRead && (point < 0 || digits.length - point <= this.scale)) digits += text[at];
        if (text[at] === '.' && point < 0 && this.places.some(isPoint)) digits += '.';
        // A sign after the digits may come sooner than the template has it.
        if (isRead ? this.has('S') && text[at + 1] === '-' : this.has('MI') && text[at] === '-') isNegative = true;
        at++;
      } else if (pattern === '') at++;
      else if (pattern === ',' || pattern === 'G') at += text[at] === ',' ? 1 : 0;
      else if (/^(?:MI|PL|SG)$/.test(pattern) && /[+-]/.test(text[at])) isNegative = text[at++] === '-';
      else if (/^(?:MI|PL|SG|L|TH)$/.test(pattern)) {
        for (let left = pattern === 'TH' ? 2 : 1; left > 0 && /[^\d.,+-]/.test(text[at] ?? ''); left--) at++;
      }
    }
    if (!/\d/.test(digits))
      fail(SqlState.INVALID_TEXT_FOR_CAST, `${quote(text)} has no number where ${quote(this.template)} has one.`);
    return `${isNegative ? '-' : ''}${digits}`;
  }

  private has(pattern: string): boolean {
    return this.patterns.has(pattern);
  }

  /** What each digit and the point show. A number that is too long for them shows as `#`. */
  private cellsOf(digits: string): string[] {
    const { places, whole, scale } = this;
    if (digits.length > whole + scale) return places.map((piece) => (isPoint(piece) ? '.' : '#'));
    const isCompact = this.has('FM');
    const all = digits.padStart(whole + scale, '0');
    const patterns = places.filter(isDigit).map(({ pattern }) => pattern);
    const end = isCompact ? Math.max(whole, all.replace(/0+$/, '').length, patterns.lastIndexOf('0') + 1) : all.length;
    let start = whole + scale - digits.length;
    // A fraction is shown without the zero before its point, unless nothing would be left.
    if (scale > 0 && digits[0] === '0' && end > whole) start++;
    const firstZero = patterns.indexOf('0');
    if (firstZero >= 0) start = Math.min(start, firstZero);
    let at = -1;
    return places.map((piece) => {
      if (isPoint(piece)) return scale > 0 ? '.' : '';
      at++;
      if (at < start) return isCompact ? '' : ' ';
      return at < end ? all[at] : '';
    });
  }

  /** The signs that go directly before and after the digits. MI and SG have places of their own instead. */
  private signsAround(isNegative: boolean): [string, string] {
    const blank = this.has('FM') ? '' : ' ';
    if (this.has('MI') || this.has('SG')) return ['', ''];
    if (this.has('PR')) return isNegative ? ['<', '>'] : [blank, blank];
    if (!this.has('S')) return [isNegative ? '-' : blank, ''];
    const sign = isNegative ? '-' : '+';
    return this.signTrails ? ['', sign] : [sign, ''];
  }

  private roman(value: number, spelling: string): string {
    const numeral = value >= 1 && value <= 3999 ? romanNumeral(value) : '#'.repeat(15);
    return (spelling === 'RN' ? numeral : numeral.toLowerCase()).padStart(this.has('FM') ? 0 : 15);
  }

  private refuse(reason: string): never {
    return fail(SqlState.INVALID_ARGUMENT_VALUE, `${quote(this.template)} is not a valid numeric template: ${reason}.`);
  }
}
