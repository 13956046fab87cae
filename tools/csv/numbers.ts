export type DecimalMark = 'point' | 'comma';

const spelling = (mark: string, group: string) =>
  new RegExp(
    `^([-+\\u2212]?)(\\d*|[1-9]\\d{0,2}(?:[${group}\\u00a0\\u202f'’]\\d{3})+|[1-9]\\d?(?:${group}\\d\\d)+${group}\\d{3}(?=${mark}))` +
      `(?:${mark}(\\d+))?([eE][-+]?\\d{1,3})?$`,
  );
const SPELLINGS = { point: spelling('\\.', ','), comma: spelling(',', '\\.') };
/** Only with a fraction: "(1)" is more often a note, and "5-" a grade. */
const ACCOUNTANTS_MINUS = /^\((\d.*[.,]\d+)\)$|^(\d.*[.,]\d+)-$/;
/** Spaces between thousands, only with a fraction: "555 123 456" is more often a telephone number. */
const SPACED = /^-?\d{1,3}( \d{3})+[.,]\d+$/;
/** Codes that would lose something as numbers: 007, a telephone number, an IP address. */
const CODE = /^[-+\u2212]?0\d|^\+\d{7,}$|^[12]?\d?\d(\.[0-2]\d\d){3}$/;

/** A number as SQL spells it, with no groups and a decimal point, or `undefined` if the text is none. */
export function readNumber(text: string, mark: DecimalMark): string | undefined {
  text = narrowed(text);
  const owed = ACCOUNTANTS_MINUS.exec(text);
  if (owed) text = `-${owed[1] ?? owed[2]}`;
  const match = SPELLINGS[mark].exec(SPACED.test(text) ? text.replaceAll(' ', '') : text);
  if (!match) return undefined;
  const [, sign, whole, fraction, exponent = ''] = match;
  if (!whole && !fraction) return undefined;
  const digits = whole.replace(/\D/g, '') || '0';
  return `${sign && sign !== '+' ? '-' : ''}${digits}${fraction ? `.${fraction}` : ''}${exponent.toLowerCase()}`;
}

export function isCode(text: string): boolean {
  return CODE.test(narrowed(text));
}

/** East Asian keyboards type digits and signs of full width. */
function narrowed(text: string): string {
  return text.replace(/[\uff0b-\uff19]/g, (character) => character.normalize('NFKC'));
}

/**
 * The digits after the point of a number such as -12.50 that has at most 15 characters and no leading zero, or -1 for any
 * other text. Nearly every number is one, and a float holds it exactly enough.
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
 * The value of such a number if it has no more than `places` after the point, and else `undefined`. It is several times
 * faster than `Number`, and as exact: both sides of its division are.
 */
export function plainValue(text: string, places: number): number | undefined {
  const { length } = text;
  const start = text.charCodeAt(0) === 45 ? 1 : 0;
  if (length === start || length > 15) return undefined;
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

/** The narrowest type that holds a column's numbers exactly. */
export class NumberRange {
  private wholeDigits = 0;
  private scale = 0;
  private bits = 32;
  private hasExponent = false;
  private fitsDouble = true;

  addPlain(text: string, scale: number): void {
    const digits = text.length - (scale && scale + 1) - (text.charCodeAt(0) === 45 ? 1 : 0);
    if (digits > this.wholeDigits) this.wholeDigits = digits;
    if (scale > this.scale) this.scale = scale;
    if (digits > 9 && this.bits === 32 && (+text | 0) !== +text) this.bits = 64;
  }

  /** Takes what `readNumber` gives. */
  add(number: string): void {
    const [mantissa, exponent] = number.split('e');
    const [whole, fraction = ''] = mantissa.replace('-', '').split('.');
    this.fitsDouble &&= survivesAsDouble(number, whole + fraction);
    this.hasExponent ||= exponent !== undefined;
    this.wholeDigits = Math.max(this.wholeDigits, whole.length);
    this.scale = Math.max(this.scale, fraction.length);
    if (fraction || exponent || whole.length < 10 || whole.length > 19) return;
    const value = BigInt(mantissa);
    this.bits = Math.max(
      this.bits,
      BigInt.asIntN(32, value) === value ? 32 : BigInt.asIntN(64, value) === value ? 64 : 128,
    );
  }

  /** `undefined` if no type does. */
  get type(): string | undefined {
    const digits = this.wholeDigits + this.scale;
    if (this.hasExponent || digits > 38) return this.fitsDouble ? 'DOUBLE' : undefined;
    if (this.scale === 0 && digits <= 19 && this.bits <= 64) return this.bits === 32 ? 'INTEGER' : 'BIGINT';
    // With room to spare, for the rows that are added later.
    return `DECIMAL(${digits <= 18 ? 18 : 38},${this.scale})`;
  }
}

function survivesAsDouble(number: string, digits: string): boolean {
  const significant = digits.replace(/^0+/, '').replace(/0+$/, '');
  const value = Math.abs(Number(number));
  if (significant === '') return true;
  if (value === 0 || value === Infinity || significant.length > 100) return false;
  const spellings = [value.toExponential(), value.toExponential(significant.length - 1)];
  return spellings.some((spelled) => spelled.replace(/\.|e.*/g, '') === significant);
}
