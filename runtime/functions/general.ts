// The built-in functions that belong to no one family of types: GREATEST and LEAST, NUM_NULLS, PG_TYPEOF and the makers
// of UUIDs.

import { commonType } from '../types/common-type.js';
import { bytesToHex, packBytes } from '../types/text.js';
import {
  INTEGER,
  typeToSql,
  TEXT,
  UNTYPED,
  UUID,
  isBinary,
  isOrdered,
  keyFunctionOf,
  sqlType,
  type SqlType,
  type Value,
} from '../types/types.js';
import { signature, typeOr, type Definition, type FunctionTable } from './definition.js';

function greatest(...values: Value[]): Value {
  let best: Value = null;
  for (const value of values) if (value !== null && (best === null || value > best)) best = value;
  return best;
}

function least(...values: Value[]): Value {
  let best: Value = null;
  for (const value of values) if (value !== null && (best === null || value < best)) best = value;
  return best;
}

/** Defines GREATEST or LEAST, whose arguments are cast to their common type. They skip NULLs, as in PostgreSQL. */
function overCommonType(plain: typeof greatest): Definition {
  return (args) => {
    const common = args.reduce<SqlType | undefined>((type, next) => type && commonType(type, next.type), UNTYPED);
    if (!common || !isOrdered(common) || args.length === 0) return undefined;
    // Parameters alone are taken for text, whereas NULLs alone give a NULL that suits any type.
    const result = common.name === 'NULL' && args.some(({ constant }) => constant !== null) ? TEXT : common;
    const keyOf = keyFunctionOf(result);
    const byKey = (...values: (string | null)[]): Value => {
      const keys = values.map((value) => (value === null ? null : keyOf!(value)));
      return values[keys.indexOf(plain(...keys) as string | null)];
    };
    const implementation = keyOf ? byKey : plain;
    return { params: args.map(() => result), result, implementation, acceptsNull: true, returnsNull: true };
  };
}

/** Defines NUM_NULLS or NUM_NONNULLS. */
function counting(nulls: boolean): Definition {
  const implementation = (...values: Value[]): number => values.filter((value) => (value === null) === nulls).length;
  return (args) => {
    const params = args.map((argument) => typeOr(argument, TEXT));
    return args.length > 0 ? { params, result: INTEGER, implementation, acceptsNull: true } : undefined;
  };
}

/** PostgreSQL's names for the types that it doesn't just spell in lower case. */
const POSTGRES_NAMES: Partial<Record<string, string>> = {
  NULL: 'unknown',
  DECIMAL: 'numeric',
  DOUBLE: 'double precision',
  CHAR: 'character',
  'LONG VARCHAR': 'text',
  CLOB: 'text',
  TIME: 'time without time zone',
  TIMESTAMP: 'timestamp without time zone',
  TIMESTAMPTZ: 'timestamp with time zone',
};

function postgresName(type: SqlType): string {
  if (type.element) return `${postgresName(type.element)}[]`;
  if (isBinary(type)) return 'bytea';
  if (type.name === 'VARCHAR') return type.precision > 0 ? 'character varying' : 'text';
  return POSTGRES_NAMES[type.name] ?? typeToSql(type).toLowerCase();
}

const typeOf: Definition = (args) => {
  if (args.length !== 1) return undefined;
  const name = postgresName(args[0].type);
  const traits = { acceptsNull: true, dropsPadding: true, variant: name === 'unknown' ? 'UNKNOWN' : undefined };
  return { params: [typeOr(args[0], TEXT)], result: TEXT, implementation: () => name, ...traits };
};

/** A version 4 UUID. `crypto.randomUUID` is not used, because browsers offer it only to secure pages. */
function randomUuid(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  const hex = bytesToHex(packBytes(bytes));
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
}

export const generalFunctions: FunctionTable = {
  GREATEST: overCommonType(greatest),
  LEAST: overCommonType(least),
  NUM_NULLS: counting(true),
  NUM_NONNULLS: counting(false),
  PG_TYPEOF: typeOf,
  GEN_RANDOM_UUID: signature([], sqlType('VARCHAR', 36), randomUuid, { volatile: true }),
  UUID_GENERATE_V4: signature([], UUID, randomUuid, { volatile: true }),
};
