// Tokens, as the lexer passes them to the parser. A rule of the grammar matches a token either by its text, as in
// `"SELECT"`, or by one of its classes, as in `%name`.

/** The classes of token, as bits. A token may be in several classes. */
export const classes = {
  /** Any word, reserved or not, or a quoted name. The value of a word, name, alias or callee is a `Name`. */
  word: 1,
  /** A word that may name a table or column. */
  name: 2,
  /** A name that may be an alias without AS. */
  alias: 4,
  /** A name that may be called as a function with ordinary arguments. */
  callee: 8,
  /** Any literal. The value of a literal, number or string is a `Literal`. */
  literal: 16,
  number: 32,
  string: 64,
  parameter: 128,
  /** A parenthesized list of literals. Its value is an array of expressions. */
  row: 256,
  /** A `--DERBY-PROPERTIES` comment. Its value is an `Overrides`. */
  overrides: 512,
  /** The DAY of `INTERVAL '3' DAY`. Its value is a `Name`. */
  unit: 1024,
  /** The lists of literals that follow VALUES, each with its comma. Its value is an array of such arrays. */
  rows: 2048,
  end: 4096,
} as const;

/** Everything that the parser can test about a token. Kinds are interned, so they can be compared with `===`. */
export interface TokenKind {
  readonly id: number;
  /** The keyword or symbol. It is empty for other tokens, such as names and numbers. */
  readonly text: string;
  readonly classes: number;
}

export interface Token {
  kind: TokenKind;
  readonly value: unknown;
  readonly at: number;
  readonly end: number;
}

const kinds = new Map<string, TokenKind>();

/** Returns the one TokenKind that has this text and these classes. */
export function kindOf(text: string, classes: number): TokenKind {
  const key = `${classes} ${text}`;
  let kind = kinds.get(key);
  if (!kind) {
    kind = { id: kinds.size, text, classes };
    kinds.set(key, kind);
  }
  return kind;
}

// The classes of a word, from the most reserved to the least. keywords.ts says which words are which.
export const RESERVED = classes.word;
export const ALIAS_NEEDS_AS = RESERVED | classes.name | classes.callee;
export const UNRESERVED = ALIAS_NEEDS_AS | classes.alias;

export const NAME = kindOf('', UNRESERVED);
export const NUMBER = kindOf('', classes.literal | classes.number);
export const STRING = kindOf('', classes.literal | classes.string);
export const BINARY = kindOf('', classes.literal);
export const PARAMETER = kindOf('', classes.parameter);
export const ROW = kindOf('', classes.row);
export const ROWS = kindOf('', classes.rows);
export const OVERRIDES = kindOf('', classes.overrides);
export const END = kindOf('', classes.end);
