// The rules for single values that the CSV reader and writer share, so that what is written reads back the same: when a
// field needs quotes, how NULL and binary values are spelled, and the guard against formula injection.
import { readDateTime, readTime } from './dates.js';
import { isCode, readNumber } from './numbers.js';

export const SEPARATORS = ['\t', ';', ',', '|'];

/** Stands for NULL where an empty field cannot: a row of only empty fields would be skipped as blank. */
export const NULL_MARK = '\\N';

export function readBoolean(text: string): boolean | undefined {
  const word = text.length <= 5 && text.toLowerCase();
  if (word === 'true') return true;
  return word === 'false' ? false : undefined;
}

/** Whether the text is hexadecimal bytes in PostgreSQL's spelling, such as `\x01ff`. */
export function isBinary(text: string): boolean {
  return text.length % 2 === 0 && /^\\x[\da-f]*$/i.test(text);
}

/** Writes a value as text. Every output format of the command uses this too. */
export function valueToText(value: unknown): string {
  if (ArrayBuffer.isView(value))
    return `\\x${Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('hex')}`;
  if (typeof value !== 'object') return String(value);
  return JSON.stringify(value, (_, member: unknown) => (typeof member === 'bigint' ? String(member) : member));
}

/** Whether the text could be read as a number, a date, a time, a boolean or bytes. */
export function looksTyped(text: string): boolean {
  if (!/[\d\uff10-\uff19]/.test(text)) return readBoolean(text) !== undefined || isBinary(text);
  if (text.length > 64) return isBinary(text) || /^[-+\d.,eE]+$/.test(text);
  if ((readNumber(text, 'point') ?? readNumber(text, 'comma')) !== undefined) return !isCode(text);
  return !!(readDateTime(text, 'dmy', true) ?? readDateTime(text, 'mdy', true) ?? readTime(text)) || isBinary(text);
}

/** Whether the text is one of the usual ways to say that a value is missing, such as `n/a` or a spreadsheet's error. */
export function looksMissing(text: string): boolean {
  return /^(#?n\/?a|n\.a\.|null|nil|none|nan|unknown|missing|tbd|[-–—]+|\.+|\?|\\N|#[\w/]+[!?])$/i.test(text);
}

/** Whether the text is a number with a currency sign or a percent sign, such as `$5` or `12,5 %`. */
export function isAmount(text: string): boolean {
  const number = text.replace(/\s?[\p{Sc}%]\s?/u, '');
  return number !== text && (readNumber(number, 'point') ?? readNumber(number, 'comma')) !== undefined;
}

/** Whether a field with this text must be in quotes under some separator. */
export function breaksSyntax(text: string): boolean {
  return /[\t;,|"\r\n]/.test(text);
}

/** Whether the text would read back as something else without quotes. */
export function needsQuotes(text: string): boolean {
  return text === '' || text === NULL_MARK || breaksSyntax(text) || text !== text.trim() || looksTyped(text);
}

/**
 * Text that a spreadsheet would run as a formula. Leading apostrophes match too, so that text which already has one
 * gets another, and removing one always restores the original.
 */
const FORMULA = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/;

/** Puts an apostrophe before text that a spreadsheet would run as a formula. */
export function guardFormula(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

/** Removes the apostrophe that `guardFormula` added. */
export function unguardFormula(text: string): string {
  return text.charCodeAt(0) === 39 && FORMULA.test(text) ? text.slice(1) : text;
}
