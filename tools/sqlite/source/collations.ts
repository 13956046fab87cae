// An application may register collations of its own, such as Android's LOCALIZED. A SQLite that lacks one refuses to
// create the table, or to scan it if it is WITHOUT ROWID. Reading all rows compares nothing, so any collation will do.
import { flatten, fold, keywordOf, tokenize, type Token } from '../tokens.js';

const BUILT_IN = ['BINARY', 'NOCASE', 'RTRIM'];

/** Returns a definition with BINARY in the place of each collation that is not built in. */
export function withKnownCollations(sql: string): string {
  if (!/\bCOLLATE\b/i.test(sql)) return sql;
  const isUnknown = (token: Token, previous: Token | undefined) =>
    keywordOf(previous) === 'COLLATE' && !BUILT_IN.includes(fold(token.value));
  const tokens = tokenize(sql);
  if (!flatten(tokens).some((token, at, all) => isUnknown(token, all[at - 1]))) return sql;

  function print(list: readonly Token[]): string {
    const texts = list.map((token, at) => {
      if (token.kind === 'group') return `(${print(token.children)})`;
      return isUnknown(token, list[at - 1]) ? 'BINARY' : token.text;
    });
    return texts.join(' ');
  }
  return print(tokens);
}
