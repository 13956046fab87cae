import type { Behaviour, Conversion } from './behaviour.js';
import { parseDate, parseTime, parseTimestamp } from './datetime-parse.js';
import { MICROS_PER_DAY, dateOfTimestamp, multiplyExact, timeOfTimestamp } from './exact.js';
import { timestampFromMillis, timestampOf } from './exact.js';
import { notA, numberToNumber, textToNumber } from './number-casts.js';
import type { Operation } from './operation.js';
import { resize, spellAs } from './text-casts.js';
import { BOOLEAN, isBinary, isCharacter, isInteger, isNumeric, sameType, typeToSql } from './types.js';
import type { Exact, SqlType } from './types.js';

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
  if (isCharacter(to)) return explicit || !isNumeric(from) ? spellAs(from, to) : undefined;
  if (isCharacter(from)) return fromText(to, explicit);
  if (from.name === 'DATE' && to.name === 'TIMESTAMP') return { name: 'midnightOf', implementation: midnightOf };
  return explicit ? explicitOnly(from, to) : undefined;
}

function fromText(to: SqlType, explicit: boolean): Conversion {
  switch (to.name) {
    case 'BOOLEAN':
      return { name: 'parseBoolean', fails: 'domain', returnsNull: true, implementation: parseBoolean };
    case 'DATE':
      return { name: 'parseDate', fails: 'domain', implementation: parseDate };
    case 'TIME':
      return { name: 'parseTime', fails: 'domain', implementation: parseTime };
    case 'TIMESTAMP':
      return { name: 'parseTimestamp', fails: 'domain', implementation: parseTimestamp };
    default:
      return explicit && isNumeric(to) ? textToNumber(to) : undefined;
  }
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

export function midnightOf(date: number): Exact {
  return multiplyExact(date, MICROS_PER_DAY);
}

export function todayAt(time: number): Exact {
  return timestampOf(dateOfTimestamp(timestampFromMillis(Date.now())), time * 1e6);
}

function parseBoolean(text: string): boolean | null {
  const word = text.trim().toLowerCase();
  if (word === 'unknown') return null;
  return word === 'true' || (word !== 'false' && notA(text, BOOLEAN));
}
