// The casts whose target is a character or binary string, for casts.ts. They enforce the target's maximum length, and
// pad a CHAR(n) with blanks.

import type { Behaviour, Conversion } from './behaviour.js';
import { SqlState, fail } from './errors.js';
import { bytesToHex, fitToLength, padBlanks, quote, sliceText } from './text.js';
import { isBinary, isPadded, maxTextLength, formatterOf, TEXT, typeToSql, type SqlType } from './types.js';

function tooLong(text: string, type: SqlType): never {
  const shown = isBinary(type) ? `X${quote(bytesToHex(text.slice(0, 50)))}` : quote(text);
  return fail(SqlState.STRING_TRUNCATION, `The value ${shown} is too long for ${typeToSql(type)}.`);
}

/**
 * The cast between two character types or two binary types. A value that is too long is cut if `truncate` is set, as
 * for an explicit CAST. Otherwise it is an error, unless only blanks would be lost.
 */
export function resize(from: SqlType, to: SqlType, truncate: boolean): Conversion {
  const length = to.precision;
  const fits = length === 0 || (from.precision > 0 && from.precision <= length);
  if (!isPadded(to)) {
    if (fits) return 'same';
    if (truncate) {
      const implementation = (text: string) => (text.length <= length ? text : sliceText(text, 0, length));
      return { name: 'truncate', implementation };
    }
    const implementation = (text: string) => fitToLength(text, length) ?? tooLong(text, to);
    return { name: 'fit', fails: 'domain', implementation };
  }
  if (fits) return { name: 'pad', implementation: (text: string) => padBlanks(text, length) };
  if (truncate) {
    return { name: 'truncate', implementation: (text: string) => padBlanks(sliceText(text, 0, length), length) };
  }
  const implementation = (text: string) => padBlanks(fitToLength(text, length) ?? tooLong(text, to), length);
  return { name: 'fit', fails: 'domain', implementation };
}

/** The cast of a number, BOOLEAN or datetime to a string. Text that is too long is an error, and is never cut. */
export function castToText(from: SqlType, to: SqlType, format = formatterOf(from)): Conversion {
  if (!format) return undefined;
  const length = to.precision;
  if (length === 0) return { name: 'toText', implementation: format };
  const padTo = isPadded(to) ? length : 0;
  return {
    name: 'toText',
    fails: (maxTextLength(from) || Infinity) > length ? 'domain' : undefined,
    implementation: (value: unknown) => {
      const text = format(value);
      return text.length > length ? tooLong(text, to) : text.padEnd(padTo);
    },
  };
}

/** The explicit cast of a type like UUID to a string with a length. As in PostgreSQL, it cuts text that is too long. */
export function cutToText(from: SqlType, to: SqlType): Behaviour {
  const format = formatterOf(from)!;
  const { implementation: cut } = resize(TEXT, to, true) as Behaviour;
  return { name: 'cutToText', implementation: (value: unknown) => cut(format(value)) };
}
