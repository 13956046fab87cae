// The JSON and JSONB types. Both hold text. A JSON value is the text that it was given, once checked, and has no order. A
// JSONB value is PostgreSQL's normal form of it (json-tree.ts), and compares by a key (json-key.ts).

import type { Behaviour, Conversion } from './behaviour.js';
import { SqlState, fail } from './errors.js';
import { nullOrRefuse, refuse, type Importer } from './importers.js';
import { jsonbKey } from './json-key.js';
import { checkJson, normalizeJson, type JsonRefusal } from './json-parse.js';
import { kindOfJson, type JsonKind } from './json-scan.js';
import { serializeJson } from './json-serialize.js';
import { numericTypeToSql, type SqlType } from './sql-type.js';
import { textToExact, textToFloat } from './text-parsers.js';
import { quote } from './text.js';
import type { TypeDefinition } from './type-behaviour.js';

export const isJson = ({ name }: SqlType): boolean => name === 'JSON' || name === 'JSONB';

const parseValue = (text: string): unknown => JSON.parse(text);

function jsonType(name: 'JSON' | 'JSONB', read: (text: string, refuse?: JsonRefusal) => string): TypeDefinition {
  const importer: Importer = (value, what) => {
    if (value === null || value === undefined) return nullOrRefuse(value, what, name);
    const text = typeof value === 'string' ? value : serializeJson(value, what);
    return read(text, (sqlState, _, reason) => refuse(sqlState, text, what, reason));
  };
  const implementation = (text: string): string => read(text);
  return {
    family: 'json',
    precedence: 0,
    padded: false,
    representation: () => 'string',
    sqlName: () => name,
    fromText: () => ({ name: name === 'JSON' ? 'parseJson' : 'parseJsonb', fails: 'domain', implementation }),
    toText: () => String,
    maxTextLength: () => 0,
    toLiteral: (value: string) => `${name} '${value.replaceAll("'", "''")}'`,
    fromJavaScript: () => importer,
    toJavaScript: () => parseValue,
  };
}

/** The cast of a JSONB scalar of one kind, which converts its text. */
function scalarCast(kind: JsonKind, to: SqlType, { implementation }: Pick<Behaviour, 'implementation'>): Behaviour {
  const refuseKind = (value: string): never =>
    fail(
      SqlState.INVALID_ARGUMENT_VALUE,
      `The JSONB ${kindOfJson(value)} ${quote(value)} cannot be cast to ${numericTypeToSql(to)}.`,
    );
  return {
    name: 'fromJsonb',
    fails: 'domain',
    implementation: (value: string) => (kindOfJson(value) === kind ? implementation(value) : refuseKind(value)),
  };
}

function castJsonb(from: SqlType, to: SqlType, isExplicit: boolean): Conversion {
  if (from.name === 'JSON')
    return { name: 'parseJsonb', fails: 'domain', implementation: (text: string) => normalizeJson(text) };
  // This is a call, so that the planner doesn't take its result for the column, whose index has another order.
  if (to.name === 'JSON') return { name: 'sameText', implementation: String };
  if (!isExplicit) return undefined;
  switch (to.name) {
    case 'BOOLEAN':
      return scalarCast('boolean', to, { implementation: (text: string) => text === 'true' });
    case 'SMALLINT':
    case 'INTEGER':
    case 'BIGINT':
    case 'DECIMAL':
      return scalarCast('number', to, textToExact(to, 'round'));
    case 'REAL':
    case 'DOUBLE':
      return scalarCast('number', to, textToFloat(to));
    default:
      return undefined;
  }
}

export const jsonDefinition: TypeDefinition = { ...jsonType('JSON', checkJson), isOrdered: () => false };

export const jsonbDefinition: TypeDefinition = {
  ...jsonType('JSONB', normalizeJson),
  toKey: () => jsonbKey,
  cast: castJsonb,
};
