// What an entry in the table of types (type-definitions.ts) says about its type.

import type { Behaviour, Conversion } from './behaviour.js';
import type { DecimalFormat } from './exporters.js';
import type { Fit, Importer } from './importers.js';
import type { Representation, SqlType } from './sql-type.js';

/** Types of one family convert to each other and mostly accept the same operators. */
export type TypeFamily =
  | 'boolean'
  | 'integer'
  | 'decimal'
  | 'approximate'
  | 'character'
  | 'binary'
  | 'datetime'
  | 'instant'
  | 'interval'
  | 'uuid'
  | 'json'
  | 'array'
  | 'enum'
  | 'user'
  | 'untyped';

/** Turns a value that is not NULL into text. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type TextFormatter = (value: any) => string;

export type KeyFunction = (value: string) => string;

/**
 * All that is particular to one type. Each function takes the type with its length, precision and scale. The
 * conversions return the function that does the work, so that nothing is looked up for each row.
 */
export interface TypeDefinition {
  readonly family: TypeFamily;
  /**
   * Where two numeric, two character or two binary types meet, the result has the one with the higher precedence:
   * INTEGER + BIGINT is a BIGINT. It is 0 for the other types.
   */
  readonly precedence: number;
  /** Whether values are padded with blanks to the type's length. */
  readonly padded: boolean;
  readonly representation: (type: SqlType) => Representation;
  /** The type as it is written in SQL. */
  readonly sqlName: (type: SqlType) => string;
  /**
   * The cast from a character string, or `undefined` if there is none. A character type has none either, since
   * text-casts.ts only has to adjust the length.
   */
  readonly fromText: (type: SqlType) => Behaviour | undefined;
  /** The cast to a character string, or `undefined` if there is none. */
  readonly toText: (type: SqlType) => TextFormatter | undefined;
  /** The most characters that `toText` gives, or 0 if there is no limit or no such cast. */
  readonly maxTextLength: (type: SqlType) => number;
  /** A SQL literal for a value that is not NULL, such as `DATE '2024-02-29'`. */
  readonly toLiteral: (value: never, type: SqlType) => string;
  /** The conversion of a parameter, or of the result of a user's function. */
  readonly fromJavaScript: (type: SqlType, fit: Fit) => Importer;
  /** The conversion to what the API returns, or `undefined` if it returns the internal value. */
  readonly toJavaScript: (type: SqlType, decimals: DecimalFormat) => ((value: never) => unknown) | undefined;
  /** Whether values can be compared, sorted and grouped. The default is that they can. */
  readonly isOrdered?: (type: SqlType) => boolean;
  /**
   * The key function of a type whose own values, which must be strings, don't compare rightly with `===` and `<`. Keys do.
   * Indexes store keys, so a key must never change from one release to the next. The key of a key must be that key.
   */
  readonly toKey?: (type: SqlType) => KeyFunction | undefined;
  /** The casts in which this type is the source or the target, where it has rules of its own. They are tried first. */
  readonly cast?: (from: SqlType, to: SqlType, isExplicit: boolean, isAssignment?: boolean) => Conversion;
  /** The common type of this type and another, likewise. */
  readonly commonWith?: (own: SqlType, other: SqlType) => SqlType | undefined;
}
