// Grammar actions and helpers for names, such as `t` and `app."Orders"`.

import type { Call, Expression, Literal, Name, QualifiedName, Span } from '../tree/index.js';

/** Whether a name was written in quotes, in which case its span is longer than its text. */
export const isQuoted = (name: Name): boolean => name.end - name.at !== name.text.length;

export function unqualified(_: Span, name: Name): QualifiedName {
  return { schema: undefined, name, at: name.at, end: name.end };
}

export function qualified(_: Span, schema: Name, name: Name): QualifiedName {
  return { schema, name, at: schema.at, end: name.end };
}

/** Builds a name from a string, as in `SET SCHEMA 'app'`. It matches exactly, like a quoted name. */
export function fromString({ at, end }: Span, { text }: Literal): Name {
  return { text, key: text, at, end };
}

/** Returns `word` if `name` is that word without quotes, and otherwise `name`. It tells `NONE` from `"NONE"`. */
export function wordOr<Word extends string, Other extends string = never>(
  word: Word,
  name: Name | Other,
): Word | Name | Other {
  return typeof name !== 'string' && name.key === word && !isQuoted(name) ? word : name;
}

/** Builds the call that some syntax stands for. It names the schema of the built-in functions, so no user's function wins. */
export function systemCall({ at, end }: Span, word: string, args: readonly Expression[]): Call {
  const nameOf = (text: string): Name => ({ text, key: text, at, end: at });
  return { kind: 'Call', name: { schema: nameOf('SYSFUN'), name: nameOf(word), at, end: at }, args, at, end };
}
