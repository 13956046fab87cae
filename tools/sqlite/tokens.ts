// A lexer for SQLite's dialect, which Bowler's own lexer refuses. It nests the tokens by their parentheses, so that the
// code that reads a definition can step over a whole list or expression at once.
import { keywords, quoteName } from '../../engine/node.js';
import { Untranslatable } from './error.js';

export interface Token {
  /** A `word` is unquoted, a `name` is quoted, and a `group` is a pair of parentheses with all that is in them. */
  readonly kind: 'word' | 'name' | 'string' | 'blob' | 'number' | 'symbol' | 'group';
  /** The token as it was written. */
  readonly text: string;
  /** A name or string without its quotes. For other tokens, the same as `text`. */
  readonly value: string;
  readonly children: readonly Token[];
}

const PATTERNS = {
  space: /[ \t\r\n\f\ufeff]+|--[^\n]*|\/\*[^]*?(?:\*\/|$)/,
  blob: /[xX]'[^']*'/,
  string: /'[^']*(?:''[^']*)*'/,
  name: /"[^"]*(?:""[^"]*)*"|`[^`]*(?:``[^`]*)*`|\[[^\]]*\]/,
  number: /0[xX][\da-fA-F]+|(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/,
  word: /[\w\x80-\uffff][\w$\x80-\uffff]*/,
  symbol: /->>|->|\|\||<<|>>|<=|>=|<>|!=|==|[^]/,
};
const TOKEN = new RegExp(
  Object.entries(PATTERNS)
    .map(([kind, { source }]) => `(?<${kind}>${source})`)
    .join('|'),
  'g',
);
const KINDS = Object.keys(PATTERNS) as (keyof typeof PATTERNS)[];

export function tokenize(sql: string): Token[] {
  const enclosing: { start: number; tokens: Token[] }[] = [];
  let tokens: Token[] = [];
  for (const { 0: text, groups, index } of sql.matchAll(TOKEN)) {
    const kind = KINDS.find((candidate) => groups![candidate] !== undefined)!;
    if (kind === 'space') continue;
    if (text === '(') {
      enclosing.push({ start: index, tokens });
      tokens = [];
    } else if (text === ')' && enclosing.length > 0) {
      const outer = enclosing.pop()!;
      const whole = sql.slice(outer.start, index + 1);
      outer.tokens.push({ kind: 'group', text: whole, value: whole, children: tokens });
      tokens = outer.tokens;
    } else {
      tokens.push({ kind, text, value: kind === 'name' || kind === 'string' ? unquote(text) : text, children: [] });
    }
  }
  return enclosing[0]?.tokens ?? tokens;
}

function unquote(text: string): string {
  const inside = text.slice(1, -1);
  return text[0] === '[' ? inside : inside.replaceAll(text[0].repeat(2), text[0]);
}

/** Returns the key by which SQLite compares names: it ignores the case of ASCII letters only. */
export function fold(name: string): string {
  return name.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}

/** Returns a keyword in upper case, or a symbol. Any other token gives the empty string. */
export function keywordOf(token: Token | undefined): string {
  return token?.kind === 'word' || token?.kind === 'symbol' ? fold(token.text) : '';
}

export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const items: Token[][] = [[]];
  for (const token of tokens) {
    if (keywordOf(token) === ',') items.push([]);
    else items.at(-1)!.push(token);
  }
  return tokens.length === 0 ? [] : items;
}

/** Returns the tokens at every depth, without the groups themselves. */
export function flatten(tokens: readonly Token[]): Token[] {
  return tokens.flatMap((token) => (token.kind === 'group' ? flatten(token.children) : token));
}

/** Spells a name for Bowler. A plain name gets no quotes, so that it behaves as if the user had typed it. */
export function bowlerName(name: string): string {
  return /^[a-z]\w*$/i.test(name) && !keywords.includes(name.toUpperCase()) ? name : quoteName(name);
}

export function quoteString(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** A position in a list of tokens, for a recursive descent parser. */
export class TokenCursor {
  at = 0;

  constructor(readonly tokens: readonly Token[]) {}

  get isDone(): boolean {
    return this.at >= this.tokens.length;
  }

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.at + ahead];
  }

  next(): Token {
    if (this.isDone) this.fail();
    return this.tokens[this.at++];
  }

  /** Steps over the first of the phrases that comes next, and returns it. A phrase is keywords with blanks between. */
  accept(...phrases: string[]): string | undefined {
    const found = phrases.find((phrase) => phrase.split(' ').every((word, at) => keywordOf(this.peek(at)) === word));
    if (found) this.at += found.split(' ').length;
    return found;
  }

  expect(phrase: string): void {
    if (!this.accept(phrase)) this.fail();
  }

  /** Steps over a pair of parentheses, if one comes next, and returns what is in it. */
  acceptGroup(): readonly Token[] | undefined {
    return this.peek()?.kind === 'group' ? this.next().children : undefined;
  }

  fail(): never {
    throw new Untranslatable(`Bowler has no equivalent of the syntax at ${this.peek()?.text ?? 'its end'}`);
  }
}
