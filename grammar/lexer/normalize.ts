import * as chars from './characters.js';

export interface ShapeLiteral {
  readonly form: 'number' | 'string';
  /** `text` and `at` are those of the `Literal` that the parser makes of this token, where it makes one. */
  readonly text: string;
  readonly at: number;
}

export interface NormalizedSql {
  readonly key: string;
  readonly literals: ShapeLiteral[];
}

const NUL = 0;

/**
 * Takes the numbers and strings out of a statement. Each leaves a marker in the key: a NUL, and then whatever decides
 * its type. A NUL of the text itself is doubled, so no text can forge a marker.
 *
 * @example
 * shapeOf('VALUES 7').key === shapeOf('VALUES 8').key; // but not that of 'VALUES 7.5'
 */
export function normalizeSql(sql: string): NormalizedSql {
  const literals: ShapeLiteral[] = [];
  let key = '';
  let copied = 0;
  // The last word of one letter, which may be the X of X'…' or the N of N'…'.
  let prefix = -2;
  for (let at = 0, end; at < sql.length; at = end) {
    const code = sql.charCodeAt(at);
    let marker: string | undefined;
    end = at + 1;
    if (code === 32) continue;
    if (chars.startsWord(code)) {
      end = chars.endOfWord(sql, at);
      if (end === at + 1) prefix = at;
    } else if (code === chars.QUOTE || code === chars.DOUBLE_QUOTE) {
      end = chars.endOfQuoted(sql, at);
      if (end === chars.UNCLOSED) break;
      const letter = prefix === at - 1 ? sql.charCodeAt(prefix) : NUL;
      if (code === chars.QUOTE && !chars.isLetter(letter, 'x')) {
        const text = chars.unquote(sql, at, end);
        literals.push({ form: 'string', text, at: chars.isLetter(letter, 'n') ? prefix : at });
        marker = '\0s';
      }
    } else if (chars.startsNumber(sql, at)) {
      const mantissa = chars.endOfMantissa(sql, at);
      end = chars.endOfExponent(sql, mantissa);
      const text = sql.slice(at, end);
      literals.push({ form: 'number', text, at });
      marker = end > mantissa ? '\0e' : exactMarker(text);
    } else if (code === chars.MINUS || code === chars.SLASH) {
      end = chars.endOfComment(sql, at);
      if (end === chars.UNCLOSED) break;
      if (end === at) end++;
    } else if (code === chars.DOLLAR) {
      end = chars.endOfDigits(sql, end);
    } else if (code === chars.COLON) {
      const next = chars.codeAt(sql, end);
      if (next === chars.COLON) end++;
      else if (chars.startsWord(next)) end = chars.endOfWord(sql, end);
    } else if (code === chars.DOT) {
      if (sql.startsWith('...', at)) end += 2;
    } else if (code === NUL) {
      marker = '\0\0';
    }
    if (marker !== undefined) {
      key += sql.slice(copied, at) + marker;
      copied = end;
    }
  }
  return { key: copied === 0 ? sql : key + sql.slice(copied), literals };
}

function exactMarker(text: string): string {
  const point = chars.endOfDigits(text, 0);
  if (point < text.length) return `\0d${point}.${text.length - point - 1};`;
  if (text.length < 10) return '\0i';
  const digits = text.replace(/^0+/, '');
  if (fits(digits, '2147483647')) return '\0i';
  return fits(digits, '9223372036854775807') ? '\0b' : `\0n${text.length};`;
}

function fits(digits: string, most: string): boolean {
  return digits.length < most.length || (digits.length === most.length && digits <= most);
}
