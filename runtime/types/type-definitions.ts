// The table of SQL types. Each entry says how a type is represented, how it is written in SQL, and how its values
// convert from and to text and JavaScript. types.ts has the functions through which other code reads the table.
//
// To add a type, add its name to `TypeName`: the type checker then asks for its entry here, and for a case in each
// switch over all types. Numbers, strings and datetimes convert among themselves by the rules of casts.ts and
// common-type.ts. Any other type converts to and from text, and names any further casts in its own entry.

import { arrayDefinition } from './array-type.js';
import { formatBytea, parseBytea } from './bytes.js';
import { roundTimestamp } from './calendar.js';
import { formatDate, formatTime, formatTimestamp, timestampToText } from './datetime-format.js';
import { parseDate, parseTime, parseTimestamp } from './datetime-parse.js';
import { enumDefinition } from './enums.js';
import { decimalExporter } from './exporters.js';
import { roundingFirst } from './guard-digits.js';
import {
  bytesImporter,
  dateImporter,
  decimalImporter,
  doubleImporter,
  importBigint,
  importBoolean,
  importInteger,
  importSmallint,
  importTime,
  importUnchecked,
  realImporter,
  textImporter,
  timestampImporter,
} from './importers.js';
import type { Fit, Importer } from './importers.js';
import { jsonbDefinition, jsonDefinition } from './json.js';
import { intervalDefinition } from './interval-type.js';
import { formatDecimal, shortestReal } from './number-text.js';
import { MAX_SAFE_DIGITS } from './powers.js';
import { wholeDigits } from './ranges.js';
import { declaredScale, declaredType, numericTypeToSql } from './sql-type.js';
import type { Exact, Representation, SqlType, TypeName, Value } from './sql-type.js';
import { parseBoolean, textToExact, textToFloat } from './text-parsers.js';
import { bytesToHex, trimBlanks, unpackBytes } from './text.js';
import { timestamptzDefinition } from './timestamptz.js';
import type { TypeDefinition } from './type-behaviour.js';
import { uuidDefinition } from './uuid.js';

const none = (): undefined => undefined;
const plainName = ({ name }: SqlType): string => name;
const lengthSuffix = ({ precision }: SqlType): string => (precision > 0 ? `(${precision})` : '');
const nameWithLength = (type: SqlType): string => type.name + lengthSuffix(type);

const lowerCase = (text: string): string => text.toLowerCase();

const booleanLiteral = (value: boolean): string => (value ? 'TRUE' : 'FALSE');
const stringLiteral = (value: string): string => `'${value.replaceAll("'", "''")}'`;

/** The literal always has an exponent, because a number without one would be read as a DECIMAL. */
function floatLiteral(value: number): string {
  const text = String(value);
  return text.includes('e') ? text.toUpperCase() : `${text}E0`;
}

/** The literal of a value whose SQL type doesn't say what kind of JavaScript value it is. */
function untypedLiteral(value: NonNullable<Value>): string {
  if (typeof value === 'boolean') return booleanLiteral(value);
  return typeof value === 'string' ? stringLiteral(value) : `${value}`;
}

function integerType(precedence: number, representation: Representation, importer: Importer): TypeDefinition {
  return {
    family: 'integer',
    precedence,
    padded: false,
    representation: () => representation,
    sqlName: numericTypeToSql,
    fromText: (type) => textToExact(type, 'truncate'),
    toText: () => String,
    // The digits and a sign.
    maxTextLength: (type) => wholeDigits(type) + 1,
    toLiteral: String,
    fromJavaScript: () => importer,
    toJavaScript: none,
  };
}

/** `shortest` gives the double with the fewest digits that stands for a value of the type. */
function approximateType(
  precedence: number,
  importerFor: (fit: Fit) => Importer,
  shortest?: (value: number) => number,
): TypeDefinition {
  return {
    family: 'approximate',
    precedence,
    padded: false,
    representation: () => 'float',
    sqlName: numericTypeToSql,
    fromText: textToFloat,
    toText: () => (shortest ? (value: number) => String(shortest(value)) : String),
    maxTextLength: () => '-0.0000012345678901234567'.length,
    toLiteral: (value: number) => floatLiteral(shortest ? shortest(value) : value),
    fromJavaScript: (_, fit) => importerFor(fit),
    toJavaScript: none,
  };
}

type StringTypeOptions = Pick<TypeDefinition, 'precedence' | 'padded' | 'sqlName'>;

function characterType({ precedence, padded, sqlName }: StringTypeOptions): TypeDefinition {
  return {
    family: 'character',
    precedence,
    padded,
    representation: () => 'string',
    sqlName,
    fromText: none,
    toText: () => String,
    maxTextLength: (type) => type.precision,
    toLiteral: stringLiteral,
    fromJavaScript: (type, fit) => textImporter(type.precision, padded, sqlName(type), fit),
    toJavaScript: none,
  };
}

function binaryType({ precedence, padded, sqlName }: StringTypeOptions): TypeDefinition {
  return {
    family: 'binary',
    precedence,
    padded,
    representation: () => 'string',
    sqlName,
    fromText: none,
    toText: none,
    maxTextLength: () => 0,
    toLiteral: (value: string) => `X'${bytesToHex(value)}'`,
    fromJavaScript: (type) => bytesImporter(type.precision, padded, sqlName(type)),
    toJavaScript: () => unpackBytes,
    // Only the casts to BYTEA and TEXT exist, which Derby cannot write. It refuses those to its own types.
    cast(from, to, explicit) {
      if (!explicit || to.precision > 0) return undefined;
      if (to.name === 'VARCHAR') return { name: 'formatBytea', fails: 'overflow', implementation: formatBytea };
      const readsText = to.name === 'VARBINARY' && TYPE_DEFINITIONS[from.name].family === 'character';
      return readsText ? { name: 'parseBytea', fails: 'domain', implementation: parseBytea } : undefined;
    },
  };
}

export const TYPE_DEFINITIONS: Readonly<Record<TypeName, TypeDefinition>> = {
  BOOLEAN: {
    family: 'boolean',
    precedence: 0,
    padded: false,
    representation: () => 'boolean',
    sqlName: plainName,
    fromText: () => ({ name: 'parseBoolean', fails: 'domain', returnsNull: true, implementation: parseBoolean }),
    toText: () => String,
    maxTextLength: () => 'false'.length,
    toLiteral: booleanLiteral,
    fromJavaScript: () => importBoolean,
    toJavaScript: none,
  },

  SMALLINT: integerType(1, 'int', importSmallint),
  INTEGER: integerType(2, 'int', importInteger),
  BIGINT: integerType(3, 'exact', importBigint),
  DECIMAL: {
    family: 'decimal',
    precedence: 4,
    padded: false,
    representation: (type) => (type.precision <= MAX_SAFE_DIGITS ? 'float' : 'exact'),
    sqlName: numericTypeToSql,
    fromText: (type) => textToExact(type, 'round'),
    toText: (type) => roundingFirst(type, (value) => formatDecimal(value, declaredScale(type))),
    // At least one digit before the point, then the fraction, the point and a sign.
    maxTextLength: (type) => Math.max(wholeDigits(type), 1) + declaredScale(type) + 2,
    toLiteral: (value: Exact, type) => formatDecimal(value, type.scale),
    fromJavaScript: decimalImporter,
    toJavaScript: (type, decimals) => roundingFirst(type, decimalExporter(declaredType(type), decimals)),
  },
  REAL: approximateType(5, realImporter, shortestReal),
  DOUBLE: approximateType(6, doubleImporter),

  CHAR: characterType({ precedence: 1, padded: true, sqlName: nameWithLength }),
  VARCHAR: characterType({ precedence: 2, padded: false, sqlName: nameWithLength }),
  'LONG VARCHAR': characterType({ precedence: 3, padded: false, sqlName: plainName }),
  CLOB: characterType({ precedence: 4, padded: false, sqlName: nameWithLength }),
  CITEXT: {
    ...characterType({ precedence: 5, padded: false, sqlName: plainName }),
    toLiteral: (value: string) => `CITEXT ${stringLiteral(value)}`,
    toKey: () => lowerCase,
    // A cast that changes how a value compares is a call, so that the planner doesn't take its result for the column.
    cast(from, to) {
      const other = from.name === 'CITEXT' ? to : from;
      const keepsText = TYPE_DEFINITIONS[other.name].family === 'character' && to.precision === 0;
      return keepsText ? { name: 'sameText', implementation: other.name === 'CHAR' ? trimBlanks : String } : undefined;
    },
    commonWith: (own, other) => (TYPE_DEFINITIONS[other.name].family === 'character' ? own : undefined),
  },

  BINARY: binaryType({ precedence: 1, padded: true, sqlName: (type) => `CHAR${lengthSuffix(type)} FOR BIT DATA` }),
  VARBINARY: binaryType({
    precedence: 2,
    padded: false,
    sqlName: (type) => `VARCHAR${lengthSuffix(type)} FOR BIT DATA`,
  }),
  'LONG VARBINARY': binaryType({ precedence: 3, padded: false, sqlName: () => 'LONG VARCHAR FOR BIT DATA' }),
  BLOB: binaryType({ precedence: 4, padded: false, sqlName: nameWithLength }),

  DATE: {
    family: 'datetime',
    precedence: 0,
    padded: false,
    representation: () => 'int',
    sqlName: plainName,
    fromText: () => ({ name: 'parseDate', fails: 'domain', implementation: parseDate }),
    toText: () => formatDate,
    maxTextLength: () => 'yyyy-mm-dd'.length,
    toLiteral: (value: number) => `DATE '${formatDate(value)}'`,
    fromJavaScript: (_, fit) => dateImporter(fit),
    toJavaScript: () => formatDate,
  },
  TIME: {
    family: 'datetime',
    precedence: 0,
    padded: false,
    representation: () => 'int',
    sqlName: plainName,
    fromText: () => ({ name: 'parseTime', fails: 'domain', implementation: parseTime }),
    toText: () => formatTime,
    maxTextLength: () => 'hh:mm:ss'.length,
    toLiteral: (value: number) => `TIME '${formatTime(value)}'`,
    fromJavaScript: () => importTime,
    toJavaScript: () => formatTime,
  },
  TIMESTAMP: {
    family: 'datetime',
    precedence: 0,
    padded: false,
    representation: () => 'exact',
    sqlName: ({ name, fractionDigits }) => (fractionDigits === undefined ? name : `${name}(${fractionDigits})`),
    fromText: ({ fractionDigits }) => ({
      name: 'parseTimestamp',
      fails: 'domain',
      implementation:
        fractionDigits === undefined
          ? parseTimestamp
          : (text: string) => roundTimestamp(parseTimestamp(text), fractionDigits),
    }),
    toText: () => timestampToText,
    maxTextLength: () => 'yyyy-mm-dd hh:mm:ss.ffffff'.length,
    toLiteral: (value: Exact) => `TIMESTAMP '${formatTimestamp(value)}'`,
    fromJavaScript: timestampImporter,
    toJavaScript: () => formatTimestamp,
  },

  ENUM: enumDefinition,
  TIMESTAMPTZ: timestamptzDefinition,
  INTERVAL: intervalDefinition,

  UUID: uuidDefinition,
  JSON: jsonDefinition,
  JSONB: jsonbDefinition,

  ARRAY: arrayDefinition((element) => TYPE_DEFINITIONS[element.name]),

  // The engine encodes and decodes these values with the functions that were registered for the user-defined type.
  USER: {
    family: 'user',
    isOrdered: () => false,
    precedence: 0,
    padded: false,
    representation: () => 'string',
    sqlName: (type) => type.user?.label ?? 'USER',
    fromText: none,
    toText: none,
    maxTextLength: () => 0,
    toLiteral: untypedLiteral,
    fromJavaScript: () => importUnchecked,
    toJavaScript: none,
  },
  NULL: {
    family: 'untyped',
    precedence: 0,
    padded: false,
    representation: () => 'string',
    sqlName: plainName,
    fromText: none,
    toText: () => String,
    maxTextLength: () => 0,
    toLiteral: untypedLiteral,
    fromJavaScript: () => importUnchecked,
    toJavaScript: none,
  },
};
