// The functions that build JSON and JSONB values from SQL values: TO_JSON, JSON_BUILD_OBJECT and their kin.

import { isArray } from '../../types/array-values.js';
import { SqlState, fail } from '../../types/errors.js';
import { elementsOf, membersOf } from '../../types/json-scan.js';
import { quoteJson } from '../../types/json-tree.js';
import type { Operation } from '../../types/operation.js';
import { BOOLEAN, JSON_TEXT, JSONB, TEXT, type SqlType, type Value } from '../../types/types.js';
import { DOMAIN, byFirstType, oneOf, signature, typeOr, type Definition, type FunctionTable } from '../definition.js';
import { enclose, encoderOf, finisherOf, keyEncoderOf, type Encoder } from './encoding.js';
import type { Path } from './members.js';
import { decodePath, forBothTypes, requireKind, TEXTS } from './signatures.js';

/** What PostgreSQL puts between the items of a value that is asked for as "pretty". */
const LINE_BREAK = ',\n ';

const areDefined = (encoders: (Encoder | undefined)[]): encoders is Encoder[] => encoders.every(Boolean);

function toJson(result: SqlType): Definition {
  return byFirstType(TEXT, (type) => {
    const encode = encoderOf(type);
    const finish = type.name === result.name ? String : finisherOf(result, [type]);
    return encode && signature([type], result, (value: Value) => finish(encode(value)), DOMAIN);
  });
}

const arrayToJson = byFirstType(TEXTS, (type) => {
  const encode = isArray(type) ? encoderOf(type) : undefined;
  if (!encode) return undefined;
  const finish = finisherOf(JSON_TEXT, [type]);
  const implementation = (array: Value, isPretty = false): string =>
    finish(isPretty ? enclose('[', [...elementsOf(encode(array))], LINE_BREAK, ']') : encode(array));
  return signature([type, BOOLEAN], JSON_TEXT, implementation, { ...DOMAIN, optional: 1 });
});

/** The binder has already turned the row into JSON, by `rowOperation`. */
const rowToJson = byFirstType(JSON_TEXT, (type) => {
  if (type.name !== 'JSON') return undefined;
  const implementation = (row: string, isPretty = false): string => {
    requireKind(row, 'object', 'ROW_TO_JSON');
    if (!isPretty) return row;
    const members = [...membersOf(row)].map(([key, value]) => `${quoteJson(key)}:${value}`);
    return enclose('{', members, LINE_BREAK, '}');
  };
  return signature([type, BOOLEAN], JSON_TEXT, implementation, { ...DOMAIN, optional: 1 });
});

/** The operation that makes a JSON object of a row's values. Returns undefined if one of the types has no JSON form. */
export function rowOperation(labels: readonly string[], params: readonly SqlType[]): Operation | undefined {
  const encoders = params.map(encoderOf);
  if (!areDefined(encoders)) return undefined;
  const keys = labels.map((label) => `${quoteJson(label)}:`);
  const finish = finisherOf(JSON_TEXT, params);
  return {
    name: 'rowToJson',
    params,
    result: JSON_TEXT,
    acceptsNull: true,
    fails: 'overflow',
    // The labels are shown so that rows which differ only in those have different fingerprints.
    toSql: (values) => `ROW(${values.map((value, at) => `${value} AS ${quoteJson(labels[at])}`).join(', ')})`,
    implementation(...values: Value[]) {
      const members = values.map((value, at) => keys[at] + encoders[at](value));
      return finish(enclose('{', members, ',', '}'));
    },
  };
}

function buildArray(result: SqlType): Definition {
  return (args) => {
    const params = args.map((arg) => typeOr(arg, TEXT));
    const encoders = params.map(encoderOf);
    if (!areDefined(encoders)) return undefined;
    const finish = finisherOf(result, params);
    const implementation = (...values: Value[]): string => {
      const elements = values.map((value, at) => encoders[at](value));
      return finish(enclose('[', elements, ', ', ']'));
    };
    return { params, result, implementation, acceptsNull: true, fails: 'domain' };
  };
}

function buildObject(result: SqlType): Definition {
  return (args) => {
    const params = args.map((arg) => typeOr(arg, TEXT));
    const encoders = params.map((type, at) =>
      at % 2 === 0 ? keyEncoderOf(type, `Argument ${at + 1} of ${result.name}_BUILD_OBJECT`) : encoderOf(type),
    );
    if (args.length % 2 !== 0 || !areDefined(encoders)) return undefined;
    const finish = finisherOf(result, params);
    const implementation = (...values: Value[]): string => {
      const members: string[] = [];
      for (let at = 0; at < values.length; at += 2)
        members.push(`${encoders[at](values[at])} : ${encoders[at + 1](values[at + 1])}`);
      return finish(enclose('{', members, ', ', '}'));
    };
    return { params, result, implementation, acceptsNull: true, fails: 'domain' };
  };
}

/** JSON_OBJECT, of one array in which keys and values alternate, or of an array of each. */
function objectOfTexts(result: SqlType): Definition {
  const name = `${result.name}_OBJECT`;
  const encodeKey = keyEncoderOf(TEXT, `A key of ${name}`)!;
  const encodeValue = encoderOf(TEXT)!;
  const finish = finisherOf(result, []);
  const build = (keys: Path, values: Path): string => {
    if (keys.length !== values.length)
      fail(SqlState.INVALID_ARGUMENT_VALUE, `${name} is given ${keys.length} keys but ${values.length} values.`);
    const members = keys.map((key, at) => `${encodeKey(key)} : ${encodeValue(values[at])}`);
    return finish(enclose('{', members, ', ', '}'));
  };
  const everyOther = (array: string, first: number): Path => decodePath(array).filter((_, at) => at % 2 === first);
  return oneOf(
    signature([TEXTS], result, (pairs) => build(everyOther(pairs, 0), everyOther(pairs, 1)), DOMAIN),
    signature([TEXTS, TEXTS], result, (keys, values) => build(decodePath(keys), decodePath(values)), DOMAIN),
  );
}

export const jsonBuilders: FunctionTable = {
  TO_JSON: toJson(JSON_TEXT),
  TO_JSONB: toJson(JSONB),
  ARRAY_TO_JSON: arrayToJson,
  ROW_TO_JSON: rowToJson,
  ...forBothTypes((type) => ({
    BUILD_ARRAY: buildArray(type),
    BUILD_OBJECT: buildObject(type),
    OBJECT: objectOfTexts(type),
  })),
};
