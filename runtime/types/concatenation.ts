import { convertingArgument, infixed } from './behaviour.js';
import { dominantType } from './common-type.js';
import type { Operation } from './operation.js';
import { checkLength } from './text.js';
import { TEXT, isBinary, isCharacter, spellerOf, sqlType, type SqlType } from './types.js';

/** Past this, a declared length says nothing that the limit on all strings doesn't. */
const MAX_DECLARED_LENGTH = 2 ** 28;

function concatenate(a: string, b: string): string {
  checkLength(a.length + b.length);
  return a + b;
}

export function resolveConcatenation(a: SqlType, b: SqlType): Operation | undefined {
  if ((isCharacter(a) && isCharacter(b)) || (isBinary(a) && isBinary(b))) return ofStrings(a, b);
  if (!isCharacter(a) && !isCharacter(b)) return undefined;
  const [position, other] = isCharacter(a) ? [1, b] : [0, a];
  const spell = spellerOf(other);
  return spell && convertingArgument(ofStrings(TEXT, TEXT), position, other, spell);
}

function ofStrings(a: SqlType, b: SqlType): Operation {
  const length = a.precision + b.precision;
  const bounded = a.precision > 0 && b.precision > 0 && length <= MAX_DECLARED_LENGTH;
  return {
    name: 'concatenate',
    params: [a, b],
    result: sqlType(dominantType(a, b).name, bounded ? length : 0),
    fails: bounded ? undefined : 'overflow',
    implementation: concatenate,
    ...infixed('||'),
  };
}
