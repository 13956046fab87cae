import type { Conversion } from './behaviour.js';
import { SqlState, fail } from './errors.js';
import { bytesToHex, cutBlanks, padBlanks, quote, sliceText } from './text.js';
import { isBinary, isPadded, maxTextLength, spellerOf, typeToSql, type SqlType } from './types.js';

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
export function castToText(from: SqlType, to: SqlType, spell = spellerOf(from)): Conversion {
  if (!spell) return undefined;
  const length = to.precision;
  if (length === 0) return { name: 'toText', implementation: spell };
  const padTo = isPadded(to) ? length : 0;
  return {
    name: 'toText',
    fails: maxTextLength(from) > length ? 'domain' : undefined,
    implementation: (value: unknown) => {
      const text = spell(value);
      return text.length > length ? tooLong(text, to) : text.padEnd(padTo);
    },
  };
}
