// Recognizes numbers as spreadsheets write them, with a decimal point or comma, thousands separators or an accountant's
// minus, and finds the narrowest SQL type that holds a column of them exactly.
//
// A "plain" number, such as -12.50, has only digits, a minus and a point, in at most 15 characters. Nearly every number
// is plain, so those have fast paths that use no regular expression.

export type DecimalMark = 'point' | 'comma';

/** Matches a sign, a whole part (bare, in groups of three, or in Indian grouping), a fraction and an exponent. */
const numberPattern = (mark: string, group: string) =>
  new RegExp(
    `^([-+\\u2212]?)(\\d*|[1-9]\\d{0,2}(?:[${group}\\u00a0\\u202f'’]\\d{3})+|[1-9]\\d?(?:${group}\\d\\d)+${group}\\d{3}(?=${mark}))` +
      `(?:${mark}(\\d+))?([eE][-+]?\\d{1,3})?$`,
  );
const NUMBER_PATTERNS = { point: numberPattern('\\.', ','), comma: numberPattern(',', '\\.') };
/**
 * Negative amounts such as "(1.50)" and "1.50-". A fraction is required: "(1)" is more often a note, and "5-" a grade.
 */
const ACCOUNTANTS_MINUS = /^\((\d.*[.,]\d+)\)$|^(\d.*[.,]\d+)-$/;
/** Spaces between thousands. A fraction is required, because "555 123 456" is more often a telephone number. */
const SPACED = /^-?\d{1,3}( \d{3})+[.,]\d+$/;
/** Codes that would lose something as numbers: 007, a telephone number, an IP address. */
const CODE = /^[-+\u2212]?0\d|^\+\d{7,}$|^[12]?\d?\d(\.[0-2]\d\d){3}$/;

/**
 * Rewrites a number as SQL spells it, so `1.234,5` becomes `1234.5`. Returns `undefined` if the text is not a number.
 */
export function readNumber(text: string, mark: DecimalMark): string | undefined {
  text = toHalfWidth(text);
  const negative = ACCOUNTANTS_MINUS.exec(text);
  if (negative) text = `-${negative[1] ?? negative[2]}`;
  const match = NUMBER_PATTERNS[mark].exec(SPACED.test(text) ? text.replaceAll(' ', '') : text);
  if (!match) return undefined;
  const [, sign, whole, fraction, exponent = ''] = match;
  if (!whole && !fraction) return undefined;
  const digits = whole.replace(/\D/g, '') || '0';
  const minus = sign && sign !== '+' ? '-' : '';
  const mantissa = fraction ? `${digits}.${fraction}` : digits;
  return minus + mantissa + exponent.toLowerCase();
}

export function isCode(text: string): boolean {
  return CODE.test(toHalfWidth(text));
}

/** Replaces the full-width digits and signs of East Asian keyboards with ASCII ones. */
function toHalfWidth(text: string): string {
  return text.replace(/[\uff0b-\uff19]/g, (character) => character.normalize('NFKC'));
}

/**
 * Counts the digits after the point of a plain number. Returns -1 for any other text, and for a leading zero, as in
 * 007.
 */
export function plainScale(text: string): number {
  const { length } = text;
  const start = text.charCodeAt(0) === 45 ? 1 : 0;
  if (length === start || length > 15) return -1;
  let point = length;
  for (let at = start; at < length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 48 && code <= 57) continue;
    if (code !== 46 || point < length || at === start || at === length - 1) return -1;
    point = at;
  }
  if (text.charCodeAt(start) === 48 && point > start + 1) return -1;
  return point === length ? 0 : length - point - 1;
}

/**
 * Returns the value of a plain number with at most `places` digits after the point, and otherwise `undefined`. It is
 * several times faster than `Number` and just as exact, because both operands of its one division are exact.
 */
export function plainValue(text: string, places: number): number | undefined {
  const { length } = text;
  const start = text.charCodeAt(0) === 45 ? 1 : 0;
  if (length === start || length > 15) return undefined;
  // `unit` is 0 until the point (whose code is that of '0' minus 2) is seen, and then the power of ten to divide by.
  let digits = 0;
  let unit = 0;
  for (let at = start; at < length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit >= 0 && digit <= 9) {
      digits = digits * 10 + digit;
      unit *= 10;
    } else if (digit === -2 && unit === 0 && at < length - 1 && length - at - 1 <= places) unit = 1;
    else return undefined;
  }
  const value = unit === 0 ? digits : digits / unit;
  return start === 1 ? 0 - value : value;
}

/** Tracks the digits and scale of a column's numbers, to find the narrowest type that holds them all exactly. */
export class NumberRange {
  private wholeDigits = 0;
  private scale = 0;
  private bits = 32;
  private hasExponent = false;
  private fitsDouble = true;

  /** Adds a plain number, whose scale `plainScale` gave. */
  addPlain(text: string, scale: number): void {
    const digits = text.length - (scale && scale + 1) - (text.charCodeAt(0) === 45 ? 1 : 0);
    if (digits > this.wholeDigits) this.wholeDigits = digits;
    if (scale > this.scale) this.scale = scale;
    if (digits > 9 && this.bits === 32 && (+text | 0) !== +text) this.bits = 64;
  }

  /** Adds a number as `readNumber` returns it. */
  add(number: string): void {
    const [mantissa, exponent] = number.split('e');
    const [whole, fraction = ''] = mantissa.replace('-', '').split('.');
    this.fitsDouble &&= survivesAsDouble(number, whole + fraction);
    this.hasExponent ||= exponent !== undefined;
    this.wholeDigits = Math.max(this.wholeDigits, whole.length);
    this.scale = Math.max(this.scale, fraction.length);
    if (fraction || exponent || whole.length < 10 || whole.length > 19) return;
    this.bits = Math.max(this.bits, integerBits(BigInt(mantissa)));
  }

  /** The SQL type, or `undefined` if none holds every number exactly. */
  get type(): string | undefined {
    const digits = this.wholeDigits + this.scale;
    if (this.hasExponent || digits > 38) return this.fitsDouble ? 'DOUBLE' : undefined;
    if (this.scale === 0 && digits <= 19 && this.bits <= 64) return this.bits === 32 ? 'INTEGER' : 'BIGINT';
    // The precision is rounded up, to leave room for rows that are added later.
    return `DECIMAL(${digits <= 18 ? 18 : 38},${this.scale})`;
  }
}

function integerBits(value: bigint): number {
  if (BigInt.asIntN(32, value) === value) return 32;
  return BigInt.asIntN(64, value) === value ? 64 : 128;
}

/** Whether converting the number to a double and back keeps all its significant digits. */
function survivesAsDouble(number: string, digits: string): boolean {
  const significant = digits.replace(/^0+/, '').replace(/0+$/, '');
  const value = Math.abs(Number(number));
  if (significant === '') return true;
  if (value === 0 || value === Infinity || significant.length > 100) return false;
  const spellings = [value.toExponential(), value.toExponential(significant.length - 1)];
  return spellings.some((spelled) => spelled.replace(/\.|e.*/g, '') === significant);
}
