// LIKE and ILIKE. A pattern is compiled into a matcher function, with fast paths for the shapes `abc`, `abc%`, `%abc`
// and `%abc%`. No regular expression is used, so no pattern can take exponential time. The planner uses `likePrefix`
// and `prefixEnd` to turn `LIKE 'abc%'` into a range of an index.

import { infixSyntax } from './behaviour.js';
import { SqlState, fail } from './errors.js';
import type { Operation, WorkMeter } from './operation.js';
import { lengthOf, quote, widthAt } from './text.js';
import { BOOLEAN, TEXT } from './types.js';

/** Without a meter, as in constant folding, a match that takes long gives up with an error. */
export type Matcher = (text: string, meter?: WorkMeter) => boolean;

/** V8 searches for a string of up to this length in linear time. */
const MAX_NEEDLE_LENGTH = 250;
/** A search reports its work whenever it has made about this many comparisons. */
const STEPS_PER_REPORT = 1024;
const STEPS_PER_ROW = 8;
const MAX_UNMETERED_STEPS = 1 << 20;

/** The part of a pattern between two `%`, split at each `_`. The pattern `a_b%c` has the pieces `[a, b]` and `[c]`. */
type Piece = readonly string[];

function parsePattern(pattern: string, escape: string | undefined): Piece[] {
  if (escape !== undefined && lengthOf(escape) !== 1) {
    fail(SqlState.INVALID_ESCAPE_CHARACTER, `The ESCAPE of a LIKE must be one character, not ${quote(escape)}.`);
  }
  const pieces: string[][] = [];
  let piece: string[] = [];
  let literal = '';
  let escaped = false;
  for (const character of pattern) {
    const isWildcard = character === '%' || character === '_';
    if (escaped) {
      if (!isWildcard && character !== escape) break;
      literal += character;
      escaped = false;
    } else if (character === escape) escaped = true;
    else if (!isWildcard) literal += character;
    else {
      piece.push(literal);
      literal = '';
      if (character === '_') continue;
      pieces.push(piece);
      piece = [];
    }
  }
  if (escaped)
    fail(
      SqlState.INVALID_ESCAPE_SEQUENCE,
      `In the pattern ${quote(pattern)}, '${escape}' must be followed by '%', '_' or itself.`,
    );
  return [...pieces, [...piece, literal]];
}

/** Lower case for ILIKE. Unlike `toLowerCase`, it maps each code point to exactly one, whatever its neighbours are. */
function foldCase(text: string): string {
  const lower = (text.includes('İ') ? text.replaceAll('İ', 'i') : text).toLowerCase();
  return lower.includes('ς') ? lower.replaceAll('ς', 'σ') : lower;
}

/** The code units that fold to a letter whose upper case they are not, such as the Kelvin sign, which folds to `k`. */
const IRREGULAR_CAPITALS = 'İςϴẞ\u2126\u212a\u212bǅǈǋǲ';

/** Returns every code unit that ILIKE takes for this one, which is folded already and is no surrogate. */
export function unitsFoldingTo(folded: string): number[] {
  // Greek letters with a subscript iota have a title case eight or nine places on, and an upper case of two letters.
  const titleCases = [8, 9].map((distance) => String.fromCharCode(folded.charCodeAt(0) + distance));
  const candidates = new Set([folded, folded.toUpperCase(), ...IRREGULAR_CAPITALS, ...titleCases]);
  return [...candidates]
    .filter((unit) => unit.length === 1 && foldCase(unit) === folded)
    .map((unit) => unit.charCodeAt(0));
}

/**
 * Compiles a pattern. The matcher takes the first match of each piece and never backtracks to an earlier piece, so its
 * time is at most the length of the text times that of the pattern.
 */
export function compileLike(pattern: string, escape: string | undefined, ignoreCase: boolean): Matcher {
  const pieces = parsePattern(pattern, escape);
  if (!ignoreCase) return matcherOf(pieces);
  const matches = matcherOf(pieces.map((piece) => piece.map(foldCase)));
  return (text, meter) => matches(foldCase(text), meter);
}

function matcherOf(pieces: readonly Piece[]): Matcher {
  if (pieces.some((piece) => piece.length > 1 || piece[0].length > MAX_NEEDLE_LENGTH)) return generalMatcher(pieces);
  const prefix = pieces[0][0];
  if (pieces.length === 1) return (text) => text === prefix;
  const suffix = pieces[pieces.length - 1][0];
  const inner = pieces.slice(1, -1).flatMap(([literal]) => literal || []);
  if (inner.length === 0 && suffix === '') return (text) => text.startsWith(prefix);
  if (inner.length === 0 && prefix === '') return (text) => text.endsWith(suffix);
  if (inner.length === 1 && prefix === '' && suffix === '') {
    const [needle] = inner;
    return (text) => text.includes(needle);
  }
  return (text) => {
    if (prefix !== '' && !text.startsWith(prefix)) return false;
    let at = prefix.length;
    for (let index = 0; index < inner.length; index++) {
      at = text.indexOf(inner[index], at);
      if (at < 0) return false;
      at += inner[index].length;
    }
    return suffix === '' || (at <= text.length - suffix.length && text.endsWith(suffix));
  };
}

/** The matcher for a pattern with `_` or a long literal. The first and last pieces are anchored to the ends of the text. */
function generalMatcher(pieces: readonly Piece[]): Matcher {
  const first = pieces[0];
  if (pieces.length === 1) return (text) => matchAt(text, 0, first) === text.length;
  const inner = pieces.slice(1, -1);
  const last = pieces[pieces.length - 1];
  const lastLength = lengthOf(last.join('_'));
  return (text, meter) => {
    let at = matchAt(text, 0, first);
    for (let index = 0; index < inner.length && at >= 0; index++) at = search(text, at, inner[index], meter);
    if (at < 0) return false;
    let start = text.length;
    // Step back from the end by as many code points as the last piece matches.
    for (let count = 0; count < lastLength; count++) start -= start >= 2 ? widthAt(text, start - 2) : 1;
    return start >= at && matchAt(text, start, last) === text.length;
  };
}

/** Matches a piece at exactly the offset `at`. Returns the offset where the match ends, or -1. */
function matchAt(text: string, at: number, piece: Piece): number {
  for (let index = 0; index < piece.length; index++) {
    if (index > 0) {
      if (at >= text.length) return -1;
      at += widthAt(text, at);
    }
    if (!text.startsWith(piece[index], at)) return -1;
    at += piece[index].length;
  }
  return at;
}

/** Finds a piece's first match at or after the offset `at`. Returns the offset where the match ends, or -1. */
function search(text: string, at: number, piece: Piece, meter: WorkMeter | undefined): number {
  const needle = piece[0].slice(0, MAX_NEEDLE_LENGTH);
  let stepsPerAttempt = 0;
  for (const literal of piece) stepsPerAttempt += literal.length + 1;
  for (let steps = 0; at <= text.length; at += widthAt(text, at)) {
    at = text.indexOf(needle, at);
    if (at < 0) break;
    const end = matchAt(text, at, piece);
    if (end >= 0) return end;
    steps += Math.min(stepsPerAttempt, text.length - at);
    if (meter && steps > STEPS_PER_REPORT) {
      meter.accountWork(Math.ceil(steps / STEPS_PER_ROW));
      steps = 0;
    } else if (steps > MAX_UNMETERED_STEPS)
      fail(SqlState.STATEMENT_TOO_COMPLEX, 'The LIKE takes too long to be evaluated while the statement is compiled');
  }
  return -1;
}

/** The literals that every match of a pattern has, each of which may be empty. */
export interface LikeLiterals {
  readonly prefix: string;
  readonly suffix: string;
  /** A literal that is somewhere in the text, or with ILIKE in its `foldCase`. */
  readonly needle: string;
  /** Whether any text that has them matches, as with `abc%`, `%abc` and `%abc%`. */
  readonly areSufficient: boolean;
}

export function likeLiterals(pattern: string, escape: string | undefined, ignoreCase: boolean): LikeLiterals {
  const pieces = parsePattern(pattern, escape);
  const literals = pieces.flat();
  const prefix = ignoreCase ? '' : literals[0];
  const suffix = ignoreCase ? '' : literals[literals.length - 1];
  const inner = ignoreCase ? literals.map(foldCase) : literals.slice(1, -1);
  const needle = inner.reduce((best, literal) => (literal.length > best.length ? literal : best), '');
  const isSimple = pieces.length > 1 && literals.length === pieces.length && literals.filter(Boolean).length <= 1;
  const isAnchored = literals[0] !== '' || literals[literals.length - 1] !== '';
  return { prefix, suffix, needle, areSufficient: isSimple && !(ignoreCase && isAnchored) };
}

/**
 * The operation for a pattern that is not a constant. Its arguments are the text, the pattern and, if `hasEscape`, the
 * escape character. It compiles the pattern again only when that differs from the previous row's.
 */
export function resolveLike(ignoreCase: boolean, hasEscape: boolean): Operation {
  let lastPattern: string | undefined;
  let lastEscape: string | undefined;
  let matches: Matcher;
  const like = (text: string, pattern: string, meter?: WorkMeter, escape?: string): boolean => {
    if (pattern !== lastPattern || escape !== lastEscape) {
      matches = compileLike(pattern, escape, ignoreCase);
      lastPattern = pattern;
      lastEscape = escape;
    }
    return matches(text, meter);
  };
  const keyword = ignoreCase ? 'ILIKE' : 'LIKE';
  const shared = { name: keyword.toLowerCase(), result: BOOLEAN, isMetered: true, ...infixSyntax(keyword) };
  if (!hasEscape) return { ...shared, params: [TEXT, TEXT], implementation: like, like: { ignoreCase } };
  return {
    ...shared,
    params: [TEXT, TEXT, TEXT],
    acceptsNull: true,
    returnsNull: true,
    fails: 'domain',
    implementation: (text: string | null, pattern: string | null, escape: string | null, meter?: WorkMeter) => {
      if (escape === null) fail(SqlState.NULL_ESCAPE_CHARACTER, 'The ESCAPE of a LIKE cannot be NULL.');
      return text === null || pattern === null ? null : like(text, pattern, meter, escape);
    },
    toSql: ([a, b, escape]) => `(${a} ${keyword} ${b} ESCAPE ${escape})`,
  };
}

/** The text before a pattern's first wildcard, which every match starts with. */
export function likePrefix(pattern: string, escape: string | undefined): string {
  return parsePattern(pattern, escape)[0][0];
}

/** The least string that is greater than all that start with `prefix`, or `null` if none is: `abc` gives `abd`. */
export function prefixEnd(prefix: string): string | null {
  let last = prefix.length - 1;
  while (last >= 0 && prefix.charCodeAt(last) === 0xffff) last--;
  return last < 0 ? null : prefix.slice(0, last) + String.fromCharCode(prefix.charCodeAt(last) + 1);
}
