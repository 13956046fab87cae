import type { Environment } from '../../catalog/dependencies.js';
import { fail, SqlError, SqlState } from '../../types/errors.js';
import { BYTES, exporterOf, importerOf, type Fit, type Importer, type SqlType, type Value } from '../../types/index.js';

/** The JavaScript of a user's type. */
export interface Codec {
  encode(value: unknown): string | Uint8Array;
  decode(encoded: string | Uint8Array): unknown;
}

export type ToHost = (value: Value) => unknown;

const unchanged: ToHost = (value) => value;

/** Turns the engine's values into the program's and back. */
export class ValueMarshaller {
  private readonly decimals: 'string' | 'number';
  private readonly codecOf: (type: SqlType) => unknown;

  constructor(decimals: 'string' | 'number', codecOf: (type: SqlType) => unknown) {
    this.decimals = decimals;
    this.codecOf = codecOf;
  }

  /** The binder makes its own, which notes each type that it meets as a provider. */
  static of({ externals, catalog }: Environment): ValueMarshaller {
    return new ValueMarshaller(externals.decimals, (type) => externals.codec(type, catalog));
  }

  /** For values that aren't NULL. Absent if they are held as the program gets them. */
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

  toHost(type: SqlType): ToHost {
    const exporter = this.exporter(type);
    return exporter ? (value) => (value === null ? null : exporter(value)) : unchanged;
  }

  importer(type: SqlType, fit: Fit = 'round'): Importer {
    if (!type.user) return importerOf(type, fit);
    const fromBytes = importerOf(BYTES, fit);
    return (value, what) => {
      if (value === null || value === undefined) return fromBytes(value, what);
      const encoded = this.withCodec(type, (codec) => codec.encode(value));
      return typeof encoded === 'string'
        ? `t${encoded}`
        : `b${fromBytes(encoded, `the encoding of ${what}`) ?? fail(SqlState.WRONG_JAVASCRIPT_TYPE, `${what} was encoded as null`)}`;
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

export function messageOf(thrown: unknown): string {
  if (thrown instanceof Error) return thrown.message;
  return typeof thrown === 'object' && thrown !== null ? 'an object was thrown' : String(thrown);
}
