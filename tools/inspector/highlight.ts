// A small JavaScript tokenizer that highlights generated code, in the inspector and in `bowler explain --code`.

export type TokenKind = 'comment' | 'string' | 'number' | 'keyword' | 'call' | 'plain';

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
}

const KEYWORDS = new Set(
  `break case catch class const continue default do else extends false finally for function if in instanceof let new
  null of return switch this throw true try typeof undefined void while yield`.split(/\s+/),
);

const TOKEN =
  /(\/\/.*)|("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')|(\d[\d.]*(?:e[+-]?\d+)?n?)|([\p{L}_$][\p{L}\d_$]*)|[^/"'\d\p{L}_$]+|./gsu;

/** Splits one line of generated code into tokens. No token spans lines, so each line can be handled alone. */
export function highlightLine(line: string): Token[] {
  return [...line.matchAll(TOKEN)].map(({ 0: text, 1: comment, 2: string, 3: number, 4: word, index }): Token => {
    if (comment) return { kind: 'comment', text };
    if (string) return { kind: 'string', text };
    if (number) return { kind: 'number', text };
    if (word && KEYWORDS.has(word) && line[index - 1] !== '.') return { kind: 'keyword', text };
    return { kind: word && line[index + text.length] === '(' ? 'call' : 'plain', text };
  });
}
