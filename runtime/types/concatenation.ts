// The `||` operator: its result type and its implementation. arithmetic.ts calls it along with the other operators.

import { convertingArgument, infixSyntax } from './behaviour.js';
import { dominantType } from './common-type.js';
import type { Operation } from './operation.js';
import { checkLength } from './text.js';
import { TEXT, isBinary, isCharacter, formatterOf, sqlType, type SqlType } from './types.js';

/** A result type that would be longer than this, the limit on every string, is given no maximum length. */
const MAX_DECLARED_LENGTH = 2 ** 28;

function concatenate(a: string, b: string): string {
  checkLength(a.length + b.length);
  return a + b;
}

/** Resolves `a || b`. If only one operand is a character string, the other is converted to text: `'a' || 1`. */
export function resolveConcatenation(a: SqlType, b: SqlType): Operation | undefined {
  if ((isCharacter(a) && isCharacter(b)) || (isBinary(a) && isBinary(b))) return ofStrings(a, b);
  if (!isCharacter(a) && !isCharacter(b)) return undefined;
  const [position, other] = isCharacter(a) ? [1, b] : [0, a];
  const format = formatterOf(other);
  return format && convertingArgument(ofStrings(TEXT, TEXT), position, other, format);
}

function ofStrings(a: SqlType, b: SqlType): Operation {
  const { name } = dominantType(a, b);
  const length = a.precision + b.precision;
  const bounded = a.precision > 0 && b.precision > 0 && length <= MAX_DECLARED_LENGTH;
  return {
    name: 'concatenate',
    params: [a, b],
    result: sqlType(name === 'CITEXT' ? 'VARCHAR' : name, bounded ? length : 0),
    fails: bounded ? undefined : 'overflow',
    implementation: concatenate,
    ...infixSyntax('||'),
  };
}
