// Converts between the engine's internal values and the JavaScript values that a program sees, for parameters, result
// rows and the arguments of routines. It adds user-defined types, with their codecs, to the conversions of the built-in
// types. An importer converts inward, and an exporter outward.
import type { Environment } from '../../catalog/dependencies.js';
import { decodeArray } from '../../types/array-values.js';
import { listImporter } from '../../types/array-lists.js';
import { fail, SqlError, SqlState } from '../../types/errors.js';
import { inTimeZone, sessionZone } from '../../types/session-zone.js';
import type { TimeZone } from '../../types/time-zones.js';
import {
  BYTES,
  exporterOf,
  formatterOf,
  importerOf,
  type Fit,
  type Importer,
  type SqlType,
  type Value,
} from '../../types/index.js';
import { isJson } from '../../types/json.js';
import { JsonText } from './json-text.js';

/** The functions that a user supplies to store the values of a user-defined type. */
export interface Codec {
  encode(value: unknown): string | Uint8Array;
  decode(encoded: string | Uint8Array): unknown;
}

export type ToHost = (value: Value) => unknown;

const unchanged: ToHost = (value) => value;

/** Hands out the converters for each type, under one database's options. */
export class ValueMarshaller {
  private readonly decimals: 'string' | 'number';
  private readonly codecOf: (type: SqlType) => unknown;
  /** The zone of a timestamp that comes in without one. */
  private readonly timeZone: TimeZone;

  constructor(decimals: 'string' | 'number', codecOf: (type: SqlType) => unknown, timeZone = sessionZone()) {
    this.timeZone = timeZone;
    this.decimals = decimals;
    this.codecOf = codecOf;
  }

  /** The marshaller for an environment. The binder builds its own instead, which records each type as a dependency. */
  static of({ externals, catalog, timeZone }: Environment): ValueMarshaller {
    return new ValueMarshaller(externals.decimals, (type) => externals.codec(type, catalog), timeZone);
  }

  /** Returns the outward converter for values that aren't NULL, or undefined if they need no conversion. */
  exporter(type: SqlType): ToHost | undefined {
    if (!type.user) return exporterOf(type, this.decimals);
    const toBytes = exporterOf(BYTES, this.decimals)!;
    // The first character says whether `encode` gave text or bytes.
    return (value) =>
      this.withCodec(type, (codec) => {
        const encoded = (value as string).slice(1);
        return codec.decode((value as string)[0] === 't' ? encoded : (toBytes(encoded) as Uint8Array));
      });
  }

  /** Like `exporter`, but JSON is left as text, also in an array, and an instant is written in the session's zone. */
  verbatimExporter(type: SqlType): ToHost | undefined {
    if (type.name === 'TIMESTAMPTZ') return inTimeZone(this.timeZone, () => formatterOf(type));
    if (!isJson(type.element ?? type)) return this.exporter(type);
    const wrap: ToHost = (text) => (text === null ? null : new JsonText(text as string));
    return type.element ? (array) => decodeArray(array as string).map(wrap) : wrap;
  }

  /** Like `exporter`, but the converter accepts NULL, and there always is one. */
  toHost(type: SqlType): ToHost {
    const exporter = this.exporter(type);
    return exporter ? (value) => (value === null ? null : exporter(value)) : unchanged;
  }

  /**
   * Returns the inward converter, which also checks the value. `fit` says what to do with one that the type can't hold.
   */
  importer(type: SqlType, fit: Fit | 'list' = 'round'): Importer {
    if (fit === 'list') return inTimeZone(this.timeZone, () => listImporter(type));
    if (!type.user) return inTimeZone(this.timeZone, () => importerOf(type, fit));
    const fromBytes = importerOf(BYTES, fit);
    return (value, what) => {
      if (value === null || value === undefined) return fromBytes(value, what);
      const encoded = this.withCodec(type, (codec) => codec.encode(value));
      if (typeof encoded === 'string') return `t${encoded}`;
      const bytes = fromBytes(encoded, `the encoding of ${what}`);
      if (bytes === null) fail(SqlState.WRONG_JAVASCRIPT_TYPE, `${what} was encoded as null`);
      return `b${bytes}`;
    };
  }

  private withCodec<Result>(type: SqlType, use: (codec: Codec) => Result): Result {
    const codec = this.codecOf(type) as Codec;
    try {
      return use(codec);
    } catch (cause) {
      throw new SqlError(SqlState.ROUTINE_FAILED, `Type ${type.user!.label} failed: ${messageOf(cause)}`, { cause });
    }
  }
}

/**
 * Describes something that user code has thrown. An object that is not an Error is not converted: that could throw
 * again.
 */
export function messageOf(thrown: unknown): string {
  if (thrown instanceof Error) return thrown.message;
  return typeof thrown === 'object' && thrown !== null ? 'an object was thrown' : String(thrown);
}
