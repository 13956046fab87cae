// Finds how a column spells its numbers, and spells new ones in the same way: after `1.200,50` and `(3,00)`, -4500 is
// `(4.500,00)`. form.ts keeps the style, and spelling.ts applies it.
import type { DecimalMark } from '../numbers.js';

export interface NumberStyle {
  /** The fewest digits that a value has after the decimal mark. */
  readonly places: number;
  /** The fewest digits before it, if the column fills its numbers up with zeros, as in `007`. */
  readonly width?: number;
  /** The thousands separator. */
  readonly group?: string;
  /** The text before and after a negative number. */
  readonly minus?: readonly [string, string];
}

const MARKS = { point: '.', comma: ',' };

/** Returns the style of a column's first values, or `undefined` if none of them is a number without an exponent. */
export function numberStyleOf(texts: readonly string[], decimal: DecimalMark): NumberStyle | undefined {
  const pattern = new RegExp(`^([-+(\\u2212]?)(\\d[^${MARKS[decimal]}eE)-]*)(?:[${MARKS[decimal]}](\\d+))?([-)]?)$`);
  const numbers = texts.flatMap((text) => {
    const match = pattern.exec(text);
    return match ? { before: match[1], whole: match[2], fraction: match[3] ?? '', after: match[4] } : [];
  });
  if (numbers.length === 0) return undefined;
  const wholes = numbers.map(({ whole }) => whole);
  const width = wholes.find((whole) => /^0\d/.test(whole))?.length;
  const negative = numbers.find(({ before, after }) => before + after !== '' && before !== '+');
  return {
    places: Math.min(...numbers.map(({ fraction }) => fraction.length)),
    width: wholes.every(({ length }) => length >= (width ?? 0)) ? width : undefined,
    group: wholes.some((whole) => /\d{4}/.test(whole)) ? undefined : /\D/.exec(wholes.join(''))?.[0],
    minus: negative && [negative.before, negative.after],
  };
}

/** Lists the spellings of a number that SQL spells as `plain`, the closest to the style first. */
export function numberSpellings(plain: string, decimal: DecimalMark, style: NumberStyle | undefined): string[] {
  const mark = MARKS[decimal];
  const unstyled = plain.replace('.', mark);
  const match = /^(-?)(\d+)(?:\.(\d+))?$/.exec(plain);
  if (!style || !match) return [unstyled];
  const [, sign, whole, fraction = ''] = match;
  const { places, width = 0, group = '', minus = ['-', ''] } = style;
  const grouped = whole.padStart(width, '0').replace(/\B(?=(\d{3})+$)/g, group);
  const digits = fraction.replace(/0+$/, '').padEnd(places, '0');
  const size = digits ? grouped + mark + digits : grouped;
  return [sign ? minus.join(size) : size, sign + size, unstyled];
}
