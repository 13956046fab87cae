import { isQuoted } from '../build/names.js';
import type { Name } from '../tree/index.js';
import { classes, END, GUARDED, kindOf, NAME, RESERVED, type Token } from './tokens.js';

const AFTER_CURRENT = new Set(['DATE', 'TIME', 'TIMESTAMP', 'SCHEMA', 'SQLID', 'USER', 'ROLE']);
const TRIM_SIDES = new Set(['LEADING', 'TRAILING', 'BOTH']);
const INTERVAL_UNIT = /^(?:YEAR|QUARTER|MONTH|WEEK|DAY|HOUR|MINUTE|SECOND|MILLISECOND|MICROSECOND)S?$/;
const UNIT = kindOf('', classes.unit);

/**
 * Takes a soft keyword for a keyword in the few phrases where it could be read as a name too. `SELECT CURRENT DATE` is
 * not the column `current` under the alias `date`, yet both words stay good names elsewhere.
 */
export function reserveInContext(tokens: readonly Token[]): void {
  let afterCase = false;
  let afterFrom = false;
  for (let i = 0; i < tokens.length - 1; i++) {
    const token = tokens[i];
    const next = tokens[i + 1];
    switch (token.kind.text) {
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
        // `LATERAL f(a)` is no table with an alias and its column.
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
        if (!endsAlias(next)) restrict(token, GUARDED);
        break;
      case 'TRIM':
        if (next.kind.text === '(' && TRIM_SIDES.has(tokens[i + 2].kind.text)) reserveSide(tokens, i + 2);
        break;
      case 'INTERVAL':
        markUnit(tokens, next.kind.text === '-' || next.kind.text === '+' ? i + 2 : i + 1);
        break;
    }
  }
}

function restrict(token: Token, allowed: number): void {
  token.kind = kindOf(token.kind.text, allowed);
}

function endsAlias({ kind }: Token): boolean {
  return kind === END || kind.classes === RESERVED || kind.text === ',' || kind.text === ')' || kind.text === ';';
}

function reserveSide(tokens: readonly Token[], side: number): void {
  if (tokens[side + 1].kind.text !== ')') restrict(tokens[side], RESERVED);
}

function markUnit(tokens: readonly Token[], amount: number): void {
  if (!(tokens[amount].kind.classes & (classes.number | classes.string | classes.parameter))) return;
  const unit = tokens[amount + 1];
  if (unit.kind !== NAME) return;
  const name = unit.value as Name;
  if (!isQuoted(name) && INTERVAL_UNIT.test(name.key)) unit.kind = UNIT;
}
