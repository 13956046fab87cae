// Contextual keywords. Most keywords are also valid names, which would make a few phrases ambiguous: `SELECT CURRENT
// DATE` could be the column `current` with the alias `date`. This pass finds those phrases in the tokens, and reserves
// the word there only. tokenize.ts runs it as its last step.

import { isQuoted } from '../build/names.js';
import type { Name } from '../tree/index.js';
import { classes, END, ALIAS_NEEDS_AS, kindOf, NAME, RESERVED, type Token } from './tokens.js';

const AFTER_CURRENT = new Set(['DATE', 'TIME', 'TIMESTAMP', 'SCHEMA', 'SQLID', 'USER', 'ROLE']);
const TRIM_SIDES = new Set(['LEADING', 'TRAILING', 'BOTH']);
const INTERVAL_UNIT = /^(?:YEAR|QUARTER|MONTH|WEEK|DAY|HOUR|MINUTE|SECOND|MILLISECOND|MICROSECOND)S?$/;
/** The length of `::TIMESTAMP(3) WITH TIME ZONE`. */
const MAX_TYPE_TOKENS = 8;
const UNIT = kindOf('', classes.unit);

/** Changes the kind of each token that must be a keyword where it stands. */
export function reserveInContext(tokens: readonly Token[]): void {
  let afterCase = false;
  let afterFrom = false;
  for (let i = 0; i < tokens.length - 1; i++) {
    const token = tokens[i];
    const next = tokens[i + 1];
    switch (token.kind.text) {
      case 'ARRAY':
        if (next.kind.text === '[' && tokens[i - 1]?.kind.text !== '.') restrict(token, RESERVED);
        // `SELECT a::INT array` has an alias.
        else if (next.kind.text !== '(' && followsCastSuffix(tokens, i)) token.kind = NAME;
        break;
      case 'CASE':
        afterCase = true;
        break;
      case 'WHEN':
      case 'THEN':
        if (afterCase) restrict(token, RESERVED);
        break;
      case 'FROM':
      case 'USING':
        afterFrom = true;
        break;
      case 'LATERAL':
        // `LATERAL f(a)` is a call of `f`, not a table named `lateral` with the alias `f` and the column `a`.
        if (afterFrom && next.kind.classes & classes.alias && tokens[i + 2].kind.text === '(')
          restrict(token, RESERVED);
        break;
      case 'CURRENT':
        if (AFTER_CURRENT.has(next.kind.text)) restrict(token, RESERVED);
        break;
      case 'NEXT':
        if (next.kind.text === 'VALUE' && tokens[i + 2].kind.text === 'FOR') restrict(token, RESERVED);
        break;
      case 'OFFSET':
        // `SELECT a offset FROM t` has an alias, but `FROM t OFFSET 5` doesn't.
        if (!endsAlias(next)) restrict(token, ALIAS_NEEDS_AS);
        break;
      case 'TRIM':
        if (next.kind.text === '(' && TRIM_SIDES.has(tokens[i + 2].kind.text)) reserveTrimSide(tokens, i + 2);
        break;
      case 'INTERVAL':
        // `INTERVAL '1 day'` has a rule of its own, so it must not be read as a typed literal too.
        if (next.kind.classes & classes.string) restrict(token, token.kind.classes & ~classes.callee);
        markIntervalUnit(tokens, next.kind.text === '-' || next.kind.text === '+' ? i + 2 : i + 1);
        if (i > 0 && precedesType(tokens[i - 1])) markUnits(tokens, i + 1);
        break;
    }
  }
}

/** Limits a word to the token classes in `allowed`. */
function restrict(token: Token, allowed: number): void {
  token.kind = kindOf(token.kind.text, allowed);
}

/** Whether the tokens before the one at `index` are `::` and a type. */
function followsCastSuffix(tokens: readonly Token[], index: number): boolean {
  let depth = 0;
  for (let at = index - 1; at >= Math.max(0, index - MAX_TYPE_TOKENS); at--) {
    const { text } = tokens[at].kind;
    if (text === ')') depth++;
    else if (text === '(') depth--;
    if (depth < 0 || (depth === 0 && (text === ',' || text === 'AS'))) return false;
    if (text === '::') return depth === 0;
  }
  return false;
}

/** Whether a token can come directly after an alias. */
function endsAlias({ kind }: Token): boolean {
  return kind === END || kind.classes === RESERVED || kind.text === ',' || kind.text === ')' || kind.text === ';';
}

/** Reserves the LEADING of `TRIM(LEADING …)`, except in `TRIM(leading)`, where it names a column. */
function reserveTrimSide(tokens: readonly Token[], side: number): void {
  if (tokens[side + 1].kind.text !== ')') restrict(tokens[side], RESERVED);
}

/** Marks the DAY of `INTERVAL 3 DAY` as a unit, so that it isn't read as an alias. `amount` is the index of the 3. */
function markIntervalUnit(tokens: readonly Token[], amount: number): void {
  if (!(tokens[amount].kind.classes & (classes.number | classes.string | classes.parameter))) return;
  markUnits(tokens, amount + 1);
}

/** Whether INTERVAL is a type after this token. In `SELECT interval day`, it is a column with an alias. */
function precedesType({ kind }: Token): boolean {
  return kind.text === '::' || kind.text === 'AS' || (kind.classes & classes.alias) !== 0;
}

/** Marks the units of `DAY` or `DAY TO SECOND`, if that is what starts at `first`. */
function markUnits(tokens: readonly Token[], first: number): void {
  const unit = tokens[first];
  if (unit.kind !== NAME) return;
  const name = unit.value as Name;
  if (isQuoted(name) || !INTERVAL_UNIT.test(name.key)) return;
  unit.kind = UNIT;
  if (tokens[first + 1].kind.text === 'TO' && tokens[first - 1].kind.text !== 'TO') markUnits(tokens, first + 2);
}
