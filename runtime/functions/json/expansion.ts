// The set-returning functions that expand a JSON or JSONB value into rows, such as JSONB_EACH and JSON_TO_RECORDSET.

import { encodeArray, isArray } from '../../types/array-values.js';
import { resolveCast } from '../../types/casts.js';
import { SqlError } from '../../types/errors.js';
import { normalizeJson } from '../../types/json-parse.js';
import { elementsOf, membersOf, textAt } from '../../types/json-scan.js';
import { textToExact } from '../../types/text-parsers.js';
import { quote } from '../../types/text.js';
import { TEXT, isCharacter, isInteger, type SqlType, type Value } from '../../types/types.js';
import type { TableDefinition, TableFunctionTable, TableOverload } from '../table-definition.js';
import { jsonPathTableFunctions } from './path-functions.js';
import { forBothTypes, requireKind } from './signatures.js';

/** The planner's estimate for the members or elements of one value. */
const EXPECTED_ROWS = 10;

type Rows = Iterable<readonly Value[]>;

/** Converts a JSON value, given as its text. */
type Decoder = (json: string) => Value;

const asText: Decoder = (json) => textAt(json, 0);

/** Defines a function of one JSON value, which gives no rows for NULL. */
function expansion(type: SqlType, columns: TableOverload['columns'], expand: (text: string) => Rows): TableDefinition {
  const rows = (_: unknown, text: string | null): Rows => (text === null ? [] : expand(text));
  return (args) =>
    args.length === 1 && resolveCast(args[0].type, type, 'implicit')
      ? { params: [type], columns, rows, expectedRows: EXPECTED_ROWS }
      : undefined;
}

function each(type: SqlType, suffix: string, result: SqlType, decode: Decoder): TableDefinition {
  const columns = [
    { label: 'key', type: TEXT },
    { label: 'value', type: result },
  ];
  return expansion(type, columns, function* (text) {
    for (const [key, value] of membersOf(requireKind(text, 'object', type.name + suffix))) yield [key, decode(value)];
  });
}

function elements(type: SqlType, suffix: string, result: SqlType, decode: Decoder): TableDefinition {
  return expansion(type, [{ label: 'value', type: result }], function* (text) {
    for (const element of elementsOf(requireKind(text, 'array', type.name + suffix))) yield [decode(element)];
  });
}

function objectKeys(type: SqlType): TableDefinition {
  return expansion(type, [{ type: TEXT }], function* (text) {
    for (const [key] of membersOf(requireKind(text, 'object', `${type.name}_OBJECT_KEYS`))) yield [key];
  });
}

/** The conversion of a text to a column's type. Unlike a CAST, it cuts off neither a fraction nor the end of a string. */
function textDecoder(type: SqlType): ((text: string) => Value) | undefined {
  const cast = isInteger(type)
    ? textToExact(type, 'refuse')
    : resolveCast(TEXT, type, isCharacter(type) ? 'assign' : 'explicit');
  return cast === 'same' ? String : cast?.implementation;
}

function presentDecoder(type: SqlType): Decoder | undefined {
  if (type.name === 'JSON') return String;
  if (type.name === 'JSONB') return (json) => normalizeJson(json);
  const fromText = textDecoder(type);
  if (!fromText) return undefined;
  if (!isArray(type)) return (json) => fromText(textAt(json, 0)!);
  const decodeElement = decoderOf(type.element)!;
  return (json) =>
    json.startsWith('"')
      ? fromText(textAt(json, 0)!)
      : encodeArray(Array.from(elementsOf(requireKind(json, 'array', 'An array column')), decodeElement), type.element);
}

function decoderOf(type: SqlType): Decoder | undefined {
  const decode = presentDecoder(type);
  return decode && ((json) => (json === 'null' ? null : decode(json)));
}

/**
 * JSON_TO_RECORD, JSON_POPULATE_RECORD and their RECORDSET forms. Each declared column takes the member whose key is its
 * label. For POPULATE, the binder turns the first argument into the declared columns.
 */
function records(type: SqlType, verb: 'TO' | 'POPULATE', isSet: boolean): TableDefinition {
  const name = `${type.name}_${verb}_RECORD${isSet ? 'SET' : ''}`;
  return (args, declared) => {
    const decoders = declared?.map((column) => decoderOf(column.type));
    if (!declared || !decoders!.every(Boolean)) return undefined;
    const rowOf = (text: string): Value[] => {
      const members = new Map(membersOf(requireKind(text, 'object', name)));
      return declared.map(({ label }, at) => {
        try {
          return decoders![at]!(members.get(label) ?? 'null');
        } catch (error) {
          if (error instanceof SqlError) error.message = `${name} cannot read member ${quote(label)}. ${error.message}`;
          throw error;
        }
      });
    };
    const overload = expansion(type, declared, function* (text) {
      for (const element of elementsOf(requireKind(text, 'array', name))) yield rowOf(element);
    })(args);
    if (!overload || isSet) return overload;
    return { ...overload, expectedRows: 1, rows: (_, text: string | null) => [rowOf(text ?? '{}')] };
  };
}

const expansions = forBothTypes((type) => ({
  EACH: each(type, '_EACH', type, String),
  EACH_TEXT: each(type, '_EACH_TEXT', TEXT, asText),
  ARRAY_ELEMENTS: elements(type, '_ARRAY_ELEMENTS', type, String),
  ARRAY_ELEMENTS_TEXT: elements(type, '_ARRAY_ELEMENTS_TEXT', TEXT, asText),
  OBJECT_KEYS: objectKeys(type),
  TO_RECORD: records(type, 'TO', false),
  TO_RECORDSET: records(type, 'TO', true),
  POPULATE_RECORD: records(type, 'POPULATE', false),
  POPULATE_RECORDSET: records(type, 'POPULATE', true),
}));

export const jsonTableFunctions: TableFunctionTable = { ...expansions, ...jsonPathTableFunctions };
