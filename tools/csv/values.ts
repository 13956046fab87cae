import { readMoment, readTime } from './dates.js';
import { isCode, readNumber } from './numbers.js';

export const SEPARATORS = ['\t', ';', ',', '|'];

/** NULL where an empty field won't do: a row of nothing but empty fields is a blank one. */
export const NULL_MARK = '\\N';

export function readBoolean(text: string): boolean | undefined {
  const word = text.length <= 5 && text.toLowerCase();
  return word === 'true' ? true : word === 'false' ? false : undefined;
}

export function isBinary(text: string): boolean {
  return text.length % 2 === 0 && /^\\x[\da-f]*$/i.test(text);
}

/** A value as text, the same in every format. */
export function spell(value: unknown): string {
  if (value instanceof Uint8Array)
    return `\\x${Buffer.from(value.buffer, value.byteOffset, value.length).toString('hex')}`;
  if (typeof value !== 'object') return String(value);
  return JSON.stringify(value, (_, member: unknown) => (typeof member === 'bigint' ? String(member) : member));
}

/** Whether the text could be taken for a value of another type. */
export function looksTyped(text: string): boolean {
  if (!/[\d\uff10-\uff19]/.test(text)) return readBoolean(text) !== undefined || isBinary(text);
  if (text.length > 64) return isBinary(text) || /^[-+\d.,eE]+$/.test(text);
  if ((readNumber(text, 'point') ?? readNumber(text, 'comma')) !== undefined) return !isCode(text);
  return !!(readMoment(text, 'dmy', true) ?? readMoment(text, 'mdy', true) ?? readTime(text)) || isBinary(text);
}

/** Whether a field with this text must be in quotes under some separator. */
export function breaksSyntax(text: string): boolean {
  return /[\t;,|"\r\n]/.test(text);
}

/** Whether the text would read back as something else without quotes. */
export function needsQuotes(text: string): boolean {
  return text === '' || text === NULL_MARK || breaksSyntax(text) || text !== text.trim() || looksTyped(text);
}

/** Text that starts with apostrophes counts too, so that taking one off always restores what was written. */
const FORMULA = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/;

/** With an apostrophe in front, if a spreadsheet would run it. */
export function guardFormula(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

export function unguardFormula(text: string): string {
  return text.charCodeAt(0) === 39 && FORMULA.test(text) ? text.slice(1) : text;
}
