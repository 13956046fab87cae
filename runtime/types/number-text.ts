// Converts numbers from and to decimal text without losing digits. Literals, casts, parameters and ROUND use it.
// Parsing takes a scale and gives an unscaled integer, with a note of what was cut off, so that the caller can round,
// truncate or refuse: `'1.239'` at scale 2 is 123, with a rest of half or more.

import { MAX_SAFE_DIGITS, POWERS_OF_TEN, bigPowerOfTen, negateExact, toExact } from './powers.js';
import type { Exact } from './sql-type.js';

/** A number that was parsed up to some scale. */
export interface ParsedNumber {
  readonly negative: boolean;
  /** The digits that were kept, as an unscaled integer without a sign. */
  readonly magnitude: Exact;
  /** The digits that were cut off, compared with half a unit of the last place that was kept. */
  readonly rest: 'none' | 'below half' | 'half or more';
}

const MINUS = 45;
const POINT = 46;
const ZERO = 48;

const NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;
/** A longer number is clamped to this length. It is still out of every exact type's range, and `1e999999` is cheap. */
const MAX_DIGITS = 160;

/** Parses a number, which may have a sign, a point and an exponent. Returns `undefined` for any other text. */
export function readNumber(text: string, scale: number): ParsedNumber | undefined {
  return readPlain(text, scale) ?? readGeneral(text.trim(), scale);
}

/** The fast path: up to 15 digits, no exponent, and nothing to cut off. Returns `undefined` for any other text. */
function readPlain(text: string, scale: number): ParsedNumber | undefined {
  const negative = text.charCodeAt(0) === MINUS;
  let magnitude = 0;
  let digits = 0;
  let point = -1;
  for (let at = negative ? 1 : 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (digit >= 0 && digit <= 9) {
      magnitude = magnitude * 10 + digit;
      digits++;
    } else if (digit === POINT - ZERO && point < 0) point = digits;
    else return undefined;
  }
  const shift = point < 0 ? scale : scale - (digits - point);
  if (digits === 0 || shift < 0 || digits + shift > MAX_SAFE_DIGITS) return undefined;
  return { negative, magnitude: magnitude * POWERS_OF_TEN[shift], rest: 'none' };
}

function readGeneral(text: string, scale: number): ParsedNumber | undefined {
  const match = NUMBER.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const negative = sign === '-';
  const digits = (whole + fraction).replace(/^0+/, '');
  if (digits === '') return { negative, magnitude: 0, rest: 'none' };
  const kept = digits.length - fraction.length + Number(exponent) + scale;
  if (kept > MAX_DIGITS) return { negative, magnitude: bigPowerOfTen(MAX_DIGITS), rest: 'none' };
  if (kept < 0) return { negative, magnitude: 0, rest: 'below half' };
  const head = digits.slice(0, kept).padEnd(kept, '0');
  const tail = digits.slice(kept);
  return { negative, magnitude: kept <= MAX_SAFE_DIGITS ? Number(head) : toExact(BigInt(head)), rest: restOf(tail) };
}

function restOf(cutDigits: string): ParsedNumber['rest'] {
  if (cutDigits >= '5') return 'half or more';
  return /[1-9]/.test(cutDigits) ? 'below half' : 'none';
}

/** The unscaled value, truncated toward zero. */
export function truncated({ negative, magnitude }: ParsedNumber): Exact {
  return negative ? negateExact(magnitude) : magnitude;
}

/** The unscaled value, rounded half away from zero. */
export function rounded(parsed: ParsedNumber): Exact {
  if (parsed.rest !== 'half or more') return truncated(parsed);
  const magnitude = toExact(BigInt(parsed.magnitude) + 1n);
  return parsed.negative ? negateExact(magnitude) : magnitude;
}

/** Parses the shortest decimal form of a finite float, so that 1.005 counts as 1.005 and not as 1.00499…. */
export function readFloat(value: number, scale: number): ParsedNumber {
  return readNumber(String(value), scale) as ParsedNumber;
}

/** Rounds the shortest decimal form of a finite float to `scale`, half away from zero. The result is unscaled. */
export function roundFloat(value: number, scale: number): Exact {
  const scaled = value * POWERS_OF_TEN[scale];
  const nearest = Math.round(scaled);
  // The multiplication's rounding error is far below 0.01 here, so only a value near a tie needs the slow path.
  if (Math.abs(scaled - nearest) < 0.49 && Math.abs(scaled) < 1e13) return nearest + 0;
  return rounded(readFloat(value, scale));
}

/** Parses a number in SQL's syntax as a float, which may be infinite. Returns NaN for any other text. */
export function parseFloatText(text: string): number {
  const trimmed = text.trim();
  return NUMBER.test(trimmed) ? Number(trimmed) : NaN;
}

/** Whether a number has a digit other than 0 before its exponent. If so, and it parses as 0, it has underflowed. */
export function hasNonZeroDigit(text: string): boolean {
  return /^[^eE1-9]*[1-9]/.test(text);
}

/** Formats an unscaled value with exactly `scale` digits after the point: 150 at scale 2 is `1.50`. */
export function formatDecimal(value: Exact, scale: number): string {
  if (scale === 0) return `${value}`;
  if (typeof value === 'number' && scale <= 9) {
    const unit = POWERS_OF_TEN[scale];
    const magnitude = Math.abs(value);
    const whole = Math.floor(magnitude / unit);
    // Adding `unit` preserves the fraction's leading zeros, and its 1 is then sliced off.
    const fraction = `${(magnitude - whole * unit + unit) | 0}`.slice(1);
    return value < 0 ? `-${whole}.${fraction}` : `${whole}.${fraction}`;
  }
  const digits = `${value < 0 ? -value : value}`.padStart(scale + 1, '0');
  return `${value < 0 ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

const CENTS = Array.from({ length: 100 }, (_, cents) => (cents < 10 ? `.0${cents}` : `.${cents}`));

/** A faster `formatDecimal` for scale 2, which money usually has. */
export function formatCents(value: Exact): string {
  if (typeof value !== 'number') return formatDecimal(value, 2);
  const magnitude = Math.abs(value);
  const whole = Math.floor(magnitude / 100);
  const text = whole + CENTS[(magnitude - whole * 100) | 0];
  return value < 0 ? `-${text}` : text;
}

/** The double that is nearest to an unscaled value. */
export function decimalToDouble(value: Exact, scale: number): number {
  return typeof value === 'number' && scale <= 22 ? value / POWERS_OF_TEN[scale] : Number(`${value}e-${scale}`);
}

/** The double with the fewest digits that rounds to this REAL: 1.1 for 1.100000023841858. */
export function shortestReal(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
  return Number(value.toPrecision(9));
}
