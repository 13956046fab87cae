// The parts of the syntax tree that all kinds of statement share: spans, names, types and optimizer overrides.

import type { SqlType } from '../../runtime/types/types.js';

/** Where a node stands in the statement's text, in UTF-16 code units: `text.slice(at, end)`. */
export interface Span {
  readonly at: number;
  readonly end: number;
}

export interface Name extends Span {
  /** The name as written, without its quotes. */
  readonly text: string;
  /** The form in which the name is looked up: `text` if it was quoted, and otherwise `text` in upper case. */
  readonly key: string;
}

export interface QualifiedName extends Span {
  readonly schema?: Name;
  readonly name: Name;
}

/** A built-in type with its defaults filled in and its bounds checked, or the name of a user's type. */
export type TypeSpec =
  | ({ readonly kind: 'BuiltIn'; readonly type: SqlType } & Span)
  | ({ readonly kind: 'Named'; readonly name: QualifiedName; readonly isArray?: boolean } & Span);

/** Optimizer overrides (hints): the pairs of a `--DERBY-PROPERTIES` comment, with keys and values as written. */
export interface Overrides extends Span {
  readonly pairs: readonly (readonly [key: string, value: string])[];
}
