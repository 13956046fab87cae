import type { Behaviour, Conversion } from './behaviour.js';
import { numberToNumber } from './number-casts.js';
import type { Operation } from './operation.js';
import { castToText, resize } from './text-casts.js';
import { dateOfTimestamp, midnightOf, timeOfTimestamp, todayAt } from './timestamps.js';
import { TYPE_DEFINITIONS } from './type-definitions.js';
import { isBinary, isCharacter, isInteger, isNumeric, sameType, typeToSql, type SqlType } from './types.js';

/** `assign` stores into a column, and `implicit` converts an operand. Both allow less than a CAST. */
export type CastMode = 'explicit' | 'assign' | 'implicit';

/** `same` if the held value needs neither a change nor a check, and `undefined` if the cast is not allowed. */
export function resolveCast(from: SqlType, to: SqlType, mode: CastMode): Operation | 'same' | undefined {
  if (from.name === 'NULL' || sameType(from, to)) return 'same';
  const behaviour = conversion(from, to, mode === 'explicit');
  return typeof behaviour === 'object' ? castOperation(from, to, behaviour) : behaviour;
}

export function castOperation(from: SqlType, to: SqlType, behaviour: Behaviour): Operation {
  // Long VALUES lists make one for each cell, and a leading spread is many times slower.
  return { params: [from], result: to, toSql: ([value]) => `CAST(${value} AS ${typeToSql(to)})`, ...behaviour };
}

function conversion(from: SqlType, to: SqlType, explicit: boolean): Conversion {
  if (isNumeric(from) && isNumeric(to)) return numberToNumber(from, to);
  if ((isCharacter(from) && isCharacter(to)) || (isBinary(from) && isBinary(to))) return resize(from, to, explicit);
  if (isCharacter(to)) return explicit || !isNumeric(from) ? castToText(from, to) : undefined;
  if (isCharacter(from)) return fromText(to, explicit);
  if (from.name === 'DATE' && to.name === 'TIMESTAMP') return { name: 'midnightOf', implementation: midnightOf };
  return explicit ? explicitOnly(from, to) : undefined;
}

function fromText(to: SqlType, explicit: boolean): Conversion {
  // A string becomes a number only by an explicit CAST.
  if (!explicit && isNumeric(to)) return undefined;
  return TYPE_DEFINITIONS[to.name].fromText(to);
}

function explicitOnly(from: SqlType, to: SqlType): Conversion {
  if (from.name === 'TIMESTAMP' && to.name === 'DATE') return { name: 'dateOf', implementation: dateOfTimestamp };
  if (from.name === 'TIMESTAMP' && to.name === 'TIME') return { name: 'timeOf', implementation: timeOfTimestamp };
  if (from.name === 'TIME' && to.name === 'TIMESTAMP')
    return { name: 'todayAt', volatile: true, implementation: todayAt };
  if (from.name === 'BOOLEAN' && isInteger(to)) return { name: 'toInteger', implementation: Number };
  if (isInteger(from) && to.name === 'BOOLEAN') return { name: 'toBoolean', implementation: Boolean };
  return undefined;
}
