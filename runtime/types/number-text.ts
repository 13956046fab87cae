import { POWERS, bigPower, negateExact, toExact } from './powers.js';
import type { Exact } from './sql-type.js';

/** A number cut off at some scale. */
export interface ParsedNumber {
  readonly negative: boolean;
  /** Unscaled and without the sign. */
  readonly magnitude: Exact;
  /** What was cut off, against half a unit of the last place. */
  readonly rest: 'none' | 'below half' | 'half or more';
}

const NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;
/** Past every type's range, so that an absurd exponent costs nothing. */
const MAX_DIGITS = 120;

/** Reads any spelling of a number, or returns `undefined`. */
export function readNumber(text: string, scale: number): ParsedNumber | undefined {
  return readPlain(text, scale) ?? readGeneral(text.trim(), scale);
}

/** Only a short number without an exponent, of which nothing is cut off. */
function readPlain(text: string, scale: number): ParsedNumber | undefined {
  const negative = text.charCodeAt(0) === 45;
  let magnitude = 0;
  let digits = 0;
  let point = -1;
  for (let at = negative ? 1 : 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit >= 0 && digit <= 9) {
      magnitude = magnitude * 10 + digit;
      digits++;
    } else if (digit === -2 && point < 0) point = digits;
    else return undefined;
  }
  const shift = point < 0 ? scale : scale - (digits - point);
  if (digits === 0 || shift < 0 || digits + shift > 15) return undefined;
  return { negative, magnitude: magnitude * POWERS[shift], rest: 'none' };
}

function readGeneral(text: string, scale: number): ParsedNumber | undefined {
  const match = NUMBER.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const negative = sign === '-';
  const digits = (whole + fraction).replace(/^0+/, '');
  if (digits === '') return { negative, magnitude: 0, rest: 'none' };
  const kept = digits.length - fraction.length + Number(exponent) + scale;
  if (kept > MAX_DIGITS) return { negative, magnitude: bigPower(MAX_DIGITS), rest: 'none' };
  if (kept < 0) return { negative, magnitude: 0, rest: 'below half' };
  const head = digits.slice(0, kept).padEnd(kept, '0');
  const tail = digits.slice(kept);
  const rest = tail >= '5' ? 'half or more' : /[1-9]/.test(tail) ? 'below half' : 'none';
  return { negative, magnitude: kept <= 15 ? Number(head) : toExact(BigInt(head)), rest };
}

export function truncated({ negative, magnitude }: ParsedNumber): Exact {
  return negative ? negateExact(magnitude) : magnitude;
}

/** Half away from zero. */
export function rounded(reading: ParsedNumber): Exact {
  if (reading.rest !== 'half or more') return truncated(reading);
  const magnitude = toExact(BigInt(reading.magnitude) + 1n);
  return reading.negative ? negateExact(magnitude) : magnitude;
}

/** Reads a finite float as its shortest decimal spelling, so that 1.005 is not 1.00499…. */
export function readFloat(value: number, scale: number): ParsedNumber {
  return readNumber(String(value), scale) as ParsedNumber;
}

/** The unscaled value nearest to a finite float's shortest spelling, half away from zero. */
export function roundFloat(value: number, scale: number): Exact {
  const scaled = value * POWERS[scale];
  const nearest = Math.round(scaled);
  // The product's error is far below the margin, so only a near tie needs the digits.
  if (Math.abs(scaled - nearest) < 0.49 && Math.abs(scaled) < 1e13) return nearest + 0;
  return rounded(readFloat(value, scale));
}

/** Any spelling that SQL has for a number, as a float that may be infinite. NaN if it is none. */
export function parseFloatText(text: string): number {
  const trimmed = text.trim();
  return NUMBER.test(trimmed) ? Number(trimmed) : NaN;
}

/** Whether a number's spelling has a digit other than 0 before its exponent. */
export function hasNonZeroDigit(text: string): boolean {
  return /^[^eE1-9]*[1-9]/.test(text);
}

export function formatDecimal(value: Exact, scale: number): string {
  if (scale === 0) return `${value}`;
  if (typeof value === 'number' && scale <= 9) {
    const unit = POWERS[scale];
    const magnitude = Math.abs(value);
    const whole = Math.floor(magnitude / unit);
    const fraction = `${(magnitude - whole * unit + unit) | 0}`.slice(1);
    return value < 0 ? `-${whole}.${fraction}` : `${whole}.${fraction}`;
  }
  const digits = `${value < 0 ? -value : value}`.padStart(scale + 1, '0');
  return `${value < 0 ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

const CENTS = Array.from({ length: 100 }, (_, cents) => (cents < 10 ? `.0${cents}` : `.${cents}`));

/** `formatDecimal` for the scale that money has. */
export function formatCents(value: Exact): string {
  if (typeof value !== 'number') return formatDecimal(value, 2);
  const magnitude = Math.abs(value);
  const whole = Math.floor(magnitude / 100);
  const text = whole + CENTS[(magnitude - whole * 100) | 0];
  return value < 0 ? `-${text}` : text;
}

/** The nearest float. */
export function decimalToDouble(value: Exact, scale: number): number {
  return typeof value === 'number' && scale <= 22 ? value / POWERS[scale] : Number(`${value}e-${scale}`);
}

/** The double with the fewest digits that rounds to this REAL: 1.1 for 1.100000023841858. */
export function shortestReal(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
  return Number(value.toPrecision(9));
}
