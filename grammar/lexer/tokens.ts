/** The classes of token that the rules name as `%class`. A token may be in several. */
export const classes = {
  /** Any word, reserved or not, or a quoted name. Its value, like that of the next three, is a `Name`. */
  word: 1,
  /** What may name a table or column. */
  name: 2,
  /** A name that may be an alias without AS. */
  alias: 4,
  /** A name that may be called with ordinary arguments. */
  callee: 8,
  /** Its value, like that of the next two, is a `Literal`. */
  literal: 16,
  number: 32,
  string: 64,
  parameter: 128,
  /** A parenthesized list of literals. Its value is an array of expressions. */
  row: 256,
  overrides: 512,
  /** The DAY of `INTERVAL '3' DAY`. Its value is a `Name`. */
  unit: 1024,
  /** The lists of literals that follow VALUES, each with its comma. Its value is an array of such arrays. */
  rows: 2048,
  end: 4096,
} as const;

/** All that the parser can tell about a token. There is one object for each kind. */
export interface TokenKind {
  readonly id: number;
  /** The keyword or symbol, or empty. */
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

export function kindOf(text: string, classes: number): TokenKind {
  const key = `${classes} ${text}`;
  let kind = kinds.get(key);
  if (!kind) kinds.set(key, (kind = { id: kinds.size, text, classes }));
  return kind;
}

export const RESERVED = classes.word;
export const GUARDED = RESERVED | classes.name | classes.callee;
export const FREE = GUARDED | classes.alias;

export const NAME = kindOf('', FREE);
export const NUMBER = kindOf('', classes.literal | classes.number);
export const STRING = kindOf('', classes.literal | classes.string);
export const BINARY = kindOf('', classes.literal);
export const PARAMETER = kindOf('', classes.parameter);
export const ROW = kindOf('', classes.row);
export const ROWS = kindOf('', classes.rows);
export const OVERRIDES = kindOf('', classes.overrides);
export const END = kindOf('', classes.end);
