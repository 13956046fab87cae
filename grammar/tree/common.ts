import type { SqlType } from '../../runtime/types/types.js';

/** A stretch of the statement's text, in code units: `text.slice(at, end)`. */
export interface Span {
  readonly at: number;
  readonly end: number;
}

export interface Name extends Span {
  /** As written, without its quotes. */
  readonly text: string;
  /** What it matches: `text` if it was quoted, else its upper case. */
  readonly key: string;
}

export interface QualifiedName extends Span {
  readonly schema?: Name;
  readonly name: Name;
}

/** A built-in type with its defaults filled in and its bounds checked, or the name of a user's type. */
export type TypeSpec =
  | ({ readonly kind: 'BuiltIn'; readonly type: SqlType } & Span)
  | ({ readonly kind: 'Named'; readonly name: QualifiedName } & Span);

/** The pairs of a `--DERBY-PROPERTIES` comment, with keys and values as written. */
export interface Overrides extends Span {
  readonly pairs: readonly (readonly [key: string, value: string])[];
}
