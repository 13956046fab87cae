import { fail, SqlState } from './errors.js';
import type { Conversion } from './behaviour.js';
import { formatDate, formatTime, timestampToText } from './datetime-format.js';
import { wholeDigits } from './exact.js';
import { formatDecimal, shortestReal } from './number-text.js';
import { bytesToHex, cutBlanks, padBlanks, quote, sliceText } from './text.js';
import { isApproximate, isBinary, isCharacter, typeToSql, type Exact, type SqlType } from './types.js';

/** Spells a value that is not NULL. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Speller = (value: any) => string;

/** Whether values are padded with blanks to the type's length. */
export const isPadded = ({ name }: SqlType): boolean => name === 'CHAR' || name === 'BINARY';

/** How a type's values read as text, if they do. */
export function spellerOf(type: SqlType): Speller | undefined {
  switch (type.name) {
    case 'DECIMAL':
      return (value: Exact) => formatDecimal(value, type.scale);
    case 'REAL':
      return (value: number) => String(shortestReal(value));
    case 'DATE':
      return formatDate;
    case 'TIME':
      return formatTime;
    case 'TIMESTAMP':
      return timestampToText;
    default:
      return isBinary(type) || type.name === 'USER' ? undefined : String;
  }
}

/** The most characters that a value can take as text, where 0 is unbounded. */
export function spelledLength(type: SqlType): number {
  if (isCharacter(type)) return type.precision;
  if (isApproximate(type)) return 25;
  switch (type.name) {
    case 'BOOLEAN':
      return 5;
    case 'DATE':
      return 10;
    case 'TIME':
      return 8;
    case 'TIMESTAMP':
      return 26;
    case 'DECIMAL':
      return Math.max(wholeDigits(type), 1) + type.scale + 2;
    default:
      return wholeDigits(type) + 1;
  }
}

function tooLong(text: string, type: SqlType): never {
  const shown = isBinary(type) ? `X${quote(bytesToHex(text.slice(0, 50)))}` : quote(text);
  return fail(SqlState.STRING_TRUNCATION, `The value ${shown} is too long for ${typeToSql(type)}.`);
}

/** Between character types, or between binary types. */
export function resize(from: SqlType, to: SqlType, truncate: boolean): Conversion {
  const length = to.precision;
  const fits = length === 0 || (from.precision > 0 && from.precision <= length);
  if (!isPadded(to)) {
    if (fits) return 'same';
    if (truncate) {
      const implementation = (text: string) => (text.length <= length ? text : sliceText(text, 0, length));
      return { name: 'truncate', implementation };
    }
    const implementation = (text: string) => cutBlanks(text, length) ?? tooLong(text, to);
    return { name: 'fit', fails: 'domain', implementation };
  }
  if (fits) return { name: 'pad', implementation: (text: string) => padBlanks(text, length) };
  if (truncate) {
    return { name: 'truncate', implementation: (text: string) => padBlanks(sliceText(text, 0, length), length) };
  }
  const implementation = (text: string) => padBlanks(cutBlanks(text, length) ?? tooLong(text, to), length);
  return { name: 'fit', fails: 'domain', implementation };
}

/** From a number, a truth value or a datetime, none of which may be cut short. */
export function spellAs(from: SqlType, to: SqlType, spell = spellerOf(from)): Conversion {
  if (!spell) return undefined;
  const length = to.precision;
  if (length === 0) return { name: 'toText', implementation: spell };
  const padTo = isPadded(to) ? length : 0;
  return {
    name: 'toText',
    fails: spelledLength(from) > length ? 'domain' : undefined,
    implementation: (value: unknown) => {
      const text = spell(value);
      return text.length > length ? tooLong(text, to) : text.padEnd(padTo);
    },
  };
}
