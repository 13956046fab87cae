// The keywords, and how far each is reserved. A reserved word needs quotes to be a name. A few more words need AS to be
// an alias. Every other keyword is a valid name, and is a keyword only where a rule of the grammar asks for it.

import { ruleSet } from '../rules/rules.generated.js';
import { classes, UNRESERVED, ALIAS_NEEDS_AS, kindOf, NAME, RESERVED, type TokenKind } from './tokens.js';

const wordSet = (words: string): ReadonlySet<string> => new Set(words.split(/\s+/));

const literals = wordSet('FALSE NULL TRUE');

/** These words are names only in quotes, after a dot, or after the AS of a select item. */
const reserved =
  wordSet(`ALL AND ANY AS BETWEEN CASE CAST CHECK COLUMN CONSTRAINT CURRENT_DATE CURRENT_ROLE CURRENT_SCHEMA
  CURRENT_TIME CURRENT_TIMESTAMP CURRENT_USER DEFAULT DISTINCT ELSE EXCEPT EXISTS FALSE FOR FOREIGN FROM GROUP HAVING
  ILIKE IN INTERSECT INTO IS JOIN LIKE NOT NULL ON OR ORDER PRIMARY SELECT SESSION_USER SOME TABLE TRUE UNION
  UNIQUE USING VALUES WHERE WITH`);

/**
 * These words are valid names, but are aliases only after AS. In `FROM a LEFT JOIN b`, for example, LEFT must not be
 * taken for the alias of `a`.
 */
const aliasNeedsAs =
  wordSet(`CREATE CROSS DELETE DROP END ESCAPE FETCH FULL INNER INOUT INSERT LEFT LIMIT LONG NATURAL OUT OUTER
  PRECISION RETURNING RIGHT SET UPDATE VARYING`);

const grammarWords = ruleSet.terminals.filter((terminal) => /^"\w/.test(terminal)).map((word) => word.slice(1));

/** Every word that the grammar knows, in upper case and sorted. */
export const keywords: readonly string[] = [...new Set([...grammarWords, ...reserved, ...aliasNeedsAs])].sort();

/** The token kind of each keyword, which is filled in on first use. */
const kinds = new Map<string, TokenKind | undefined>(keywords.map((word) => [word, undefined]));

/** Returns the token kind of an unquoted word, which must be in upper case. */
export function kindOfWord(word: string): TokenKind {
  let kind = kinds.get(word);
  if (kind) return kind;
  if (!kinds.has(word)) return NAME;
  kind = kindOf(word, classesOf(word));
  kinds.set(word, kind);
  return kind;
}

function classesOf(word: string): number {
  if (literals.has(word)) return classes.literal;
  if (reserved.has(word)) return RESERVED;
  if (aliasNeedsAs.has(word)) return ALIAS_NEEDS_AS;
  // These two can't name a function. Otherwise `POSITION(a IN (b))` could be a call with an IN predicate as its
  // argument, and `LATERAL ((…))` a call of a table function.
  return word === 'POSITION' || word === 'LATERAL' ? UNRESERVED & ~classes.callee : UNRESERVED;
}

/** Whether a word, in any case, needs quotes to name a table or column. */
export function isReserved(word: string): boolean {
  return reserved.has(word.toUpperCase());
}

/** Returns `text` as a quoted SQL name, which matches exactly that text. */
export function quoteName(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}
