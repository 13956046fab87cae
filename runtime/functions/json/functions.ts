// The scalar functions that read, test and change JSON and JSONB values. Those that build values are in building.ts.

import { normalizeJson, parseJsonb } from '../../types/json-parse.js';
import { countElements, jsonAt, kindOfJson, skipSpace, textAt } from '../../types/json-scan.js';
import { writeJsonb } from '../../types/json-tree.js';
import { BOOLEAN, INTEGER, JSON_TEXT, JSONB, TEXT, type SqlType } from '../../types/types.js';
import { DOMAIN, signature, type Definition, type FunctionTable } from '../definition.js';
import { jsonBuilders } from './building.js';
import { withInserted, withoutNulls, withValueAt, withValueOrNullAt } from './changes.js';
import { findPath, hasKey, hasKeys, memberFinder } from './members.js';
import { jsonPathFunctions } from './path-functions.js';
import { decodePath, forBothTypes, requireKind, TEXTS } from './signatures.js';

/** JSON_EXTRACT_PATH and its kin, which take each step as an argument. */
function extractPath(type: SqlType, result: SqlType, read: typeof jsonAt): Definition {
  const find = memberFinder(type);
  const implementation = (text: string, ...steps: string[]) => read(text, findPath(text, steps, find));
  return (args) => {
    if (args.length < 2) return undefined;
    const params = args.map((_, at) => (at === 0 ? type : TEXT));
    return signature(params, result, implementation, { returnsNull: true })(args);
  };
}

function arrayLength(type: SqlType): Definition {
  const name = `${type.name}_ARRAY_LENGTH`;
  const implementation = (text: string) => countElements(requireKind(text, 'array', name), skipSpace(text, 0));
  return signature([type], INTEGER, implementation, DOMAIN);
}

const set = (text: string, path: string, value: string, creates = true): string =>
  withValueAt(text, decodePath(path), value, creates);

const insert = (text: string, path: string, value: string, after = false): string =>
  withInserted(text, decodePath(path), value, after);

function setLax(
  text: string | null,
  path: string | null,
  value: string | null,
  creates: boolean | null = true,
  treatment: string | null = 'use_json_null',
): string | null {
  if (text === null || path === null || creates === null) return null;
  return withValueOrNullAt(text, decodePath(path), value, creates, treatment);
}

export const jsonFunctions: FunctionTable = {
  ...jsonBuilders,
  ...jsonPathFunctions,
  ...forBothTypes((type) => ({
    TYPEOF: signature([type], TEXT, kindOfJson),
    ARRAY_LENGTH: arrayLength(type),
    EXTRACT_PATH: extractPath(type, type, jsonAt),
    EXTRACT_PATH_TEXT: extractPath(type, TEXT, textAt),
  })),
  JSON_STRIP_NULLS: signature([JSON_TEXT], JSON_TEXT, withoutNulls),
  JSONB_STRIP_NULLS: signature([JSONB], JSONB, (text) => normalizeJson(withoutNulls(text))),
  JSONB_PRETTY: signature([JSONB], TEXT, (text) => writeJsonb(parseJsonb(text), 'indented'), { fails: 'overflow' }),
  JSONB_EXISTS: signature([JSONB, TEXT], BOOLEAN, hasKey),
  JSONB_EXISTS_ANY: signature([JSONB, TEXTS], BOOLEAN, (text, keys) => hasKeys(text, decodePath(keys), 'some')),
  JSONB_EXISTS_ALL: signature([JSONB, TEXTS], BOOLEAN, (text, keys) => hasKeys(text, decodePath(keys), 'every')),
  JSONB_SET: signature([JSONB, TEXTS, JSONB, BOOLEAN], JSONB, set, { ...DOMAIN, optional: 1 }),
  JSONB_INSERT: signature([JSONB, TEXTS, JSONB, BOOLEAN], JSONB, insert, { ...DOMAIN, optional: 1 }),
  JSONB_SET_LAX: signature([JSONB, TEXTS, JSONB, BOOLEAN, TEXT], JSONB, setLax, {
    ...DOMAIN,
    optional: 2,
    acceptsNull: true,
    returnsNull: true,
  }),
};
