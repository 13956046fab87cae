import type { Literal, Name, QualifiedName, Span } from '../tree/index.js';

export const isQuoted = (name: Name): boolean => name.end - name.at !== name.text.length;

export function unqualified(_: Span, name: Name): QualifiedName {
  return { schema: undefined, name, at: name.at, end: name.end };
}

export function qualified(_: Span, schema: Name, name: Name): QualifiedName {
  return { schema, name, at: schema.at, end: name.end };
}

/** A name given as a string matches exactly, like a quoted one. */
export function fromString({ at, end }: Span, { text }: Literal): Name {
  return { text, key: text, at, end };
}

/** `word`, if `name` is that word without quotes, or else `name`. */
export function wordOr<Word extends string, Other extends string = never>(
  word: Word,
  name: Name | Other,
): Word | Name | Other {
  return typeof name !== 'string' && name.key === word && !isQuoted(name) ? word : name;
}
