import type { SchemaColumn } from '../../engine/index.js';
import { quoteText, toHex, type Cell } from './source.js';

/** Half of a surrogate pair has no UTF-8. */
const UNWRITABLE = /(\p{Surrogate})/u;
/** Editors, terminals and version control tamper with these too. */
const FRAGILE = /((?![\n\t])[\p{Cc}\p{Surrogate}])/u;
const MAX_PIECES = 1000;

function textLiteral(text: string): string {
  if (!FRAGILE.test(text)) return quoteText(text);
  const pieces = text.split(FRAGILE);
  return (pieces.length > MAX_PIECES ? text.split(UNWRITABLE) : pieces)
    .flatMap((piece, at) => (at % 2 === 1 ? `CHR(${piece.charCodeAt(0)})` : piece === '' ? [] : quoteText(piece)))
    .join(' || ');
}

/** With an exponent, since a number without one is a DECIMAL. */
function floatLiteral(value: number): string {
  const text = String(value);
  return text.includes('e') ? text.toUpperCase() : `${text}E0`;
}

function shortestReal(value: number): number {
  for (let digits = 6; digits <= 9; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return shorter;
  }
  return value;
}

/** Writes a column's values as SQL that stores the very same ones. */
export function literalWriter(column: SchemaColumn): (value: NonNullable<Cell>) => string {
  switch (column.typeName) {
    case 'DECIMAL':
      return String;
    case 'DOUBLE':
      return (value) => floatLiteral(value as number);
    case 'REAL':
      return (value) => floatLiteral(shortestReal(value as number));
    case 'BOOLEAN':
      return (value) => (value ? 'TRUE' : 'FALSE');
    case 'USER':
      return (value) => `CAST(${textLiteral(value as string)} AS ${column.sqlType})`;
    default:
      return (value) =>
        typeof value === 'string' ? textLiteral(value) : typeof value === 'object' ? `X'${toHex(value)}'` : `${value}`;
  }
}
