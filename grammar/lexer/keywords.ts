import { ruleSet } from '../rules/rules.generated.js';
import { classes, FREE, GUARDED, kindOf, NAME, RESERVED, type TokenKind } from './tokens.js';

const set = (words: string): ReadonlySet<string> => new Set(words.split(/\s+/));

const literals = set('FALSE NULL TRUE');

/** Names only in quotes, after a dot, or after the AS of a select item. */
const reserved = set(`ALL AND ANY AS BETWEEN CASE CAST CHECK COLUMN CONSTRAINT CURRENT_DATE CURRENT_ROLE CURRENT_SCHEMA
  CURRENT_TIME CURRENT_TIMESTAMP CURRENT_USER DEFAULT DISTINCT ELSE EXCEPT EXISTS FALSE FOR FOREIGN FROM GROUP HAVING
  ILIKE IN INTERSECT INTO IS JOIN LIKE NOT NULL ON OR ORDER PRIMARY SELECT SESSION_USER SOME TABLE TRUE UNION
  UNIQUE USING VALUES WHERE WITH`);

/** Good names, but aliases only after AS: each could as well continue the statement, or begin the next. */
const guarded = set(`CREATE CROSS DELETE DROP END ESCAPE FETCH FULL INNER INOUT INSERT LEFT LIMIT LONG NATURAL OUT OUTER
  PRECISION RETURNING RIGHT SET UPDATE VARYING`);

const grammarWords = ruleSet.terminals.filter((terminal) => /^"\w/.test(terminal)).map((word) => word.slice(1));

/** Every word that the grammar knows, in upper case and in order. */
export const keywords: readonly string[] = [...new Set([...grammarWords, ...reserved, ...guarded])].sort();

const kinds = new Map<string, TokenKind | undefined>(keywords.map((word) => [word, undefined]));

/** The kind of an unquoted word, given in upper case. */
export function kindOfWord(word: string): TokenKind {
  let kind = kinds.get(word);
  if (kind) return kind;
  if (!kinds.has(word)) return NAME;
  kinds.set(word, (kind = kindOf(word, classesOf(word))));
  return kind;
}

function classesOf(word: string): number {
  if (literals.has(word)) return classes.literal;
  if (reserved.has(word)) return RESERVED;
  if (guarded.has(word)) return GUARDED;
  // As ordinary calls, `POSITION(a IN (b))` would test a list, and `LATERAL ((…))` would be a table function.
  return word === 'POSITION' || word === 'LATERAL' ? FREE & ~classes.callee : FREE;
}

/** Whether a word, in any case, needs quotes to name a table or column. */
export function isReserved(word: string): boolean {
  return reserved.has(word.toUpperCase());
}

/** The SQL for a name that matches exactly `text`. */
export function quoteName(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}
