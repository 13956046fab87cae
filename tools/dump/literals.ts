// Writes stored values as Bowler SQL literals that read back exactly, for the INSERT statements of a dump.
import type { SchemaColumn } from '../../engine/index.js';
import { hexSlices, quoteText, textSlices, toHex, type Cell } from './source.js';

/** A lone surrogate cannot be encoded in UTF-8. */
export const UNWRITABLE = /(\p{Surrogate})/u;
/** Also control characters other than tab and line feed, which editors, terminals and version control may alter. */
const FRAGILE = /((?![\n\t])[\p{Cc}\p{Surrogate}])/u;
/** Beyond this many pieces, only the unwritable characters are spelled out, to keep the expression short. */
const MAX_PIECES = 1000;

/** Quotes text, and spells each fragile character as a call: `'a' || CHR(13) || 'b'`. */
function textLiteral(text: string): string {
  if (!FRAGILE.test(text)) return quoteText(text);
  const pieces = text.split(FRAGILE);
  return (pieces.length > MAX_PIECES ? text.split(UNWRITABLE) : pieces)
    .flatMap((piece, at) => {
      // `split` puts what its pattern captured at the odd positions.
      if (at % 2 === 1) return `CHR(${piece.charCodeAt(0)})`;
      return piece === '' ? [] : quoteText(piece);
    })
    .join(' || ');
}

/**
 * Yields the literal of a large value in pieces. Text stays one string, except where a lone surrogate interrupts it.
 */
export function* largeLiteral(value: string | Uint8Array, column: SchemaColumn): Generator<string> {
  if (column.typeName === 'USER') yield 'CAST(';
  if (typeof value === 'string') {
    yield "'";
    for (const slice of textSlices(value)) {
      yield slice.replaceAll("'", "''").replace(/\p{Surrogate}/gu, (half) => `' || CHR(${half.charCodeAt(0)}) || '`);
    }
  } else {
    yield "X'";
    yield* hexSlices(value);
  }
  yield column.typeName === 'USER' ? `' AS ${column.sqlType})` : "'";
}

/** Always writes an exponent, because a number without one is a DECIMAL. */
function floatLiteral(value: number): string {
  const text = String(value);
  return text.includes('e') ? text.toUpperCase() : `${text}E0`;
}

/** Returns a short decimal that rounds to the same REAL, such as 0.1 for 0.10000000149011612. */
function shortestReal(value: number): number {
  for (let digits = 6; digits <= 9; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return shorter;
  }
  return value;
}

/** Returns a function that writes a column's non-null values, as `rowsOf` reads them, as literals. */
export function literalWriter(column: SchemaColumn): (value: NonNullable<Cell>) => string {
  switch (column.typeName) {
    case 'SMALLINT':
    case 'INTEGER':
    case 'BIGINT':
    case 'DECIMAL':
      return String;
    case 'DOUBLE':
      return (value) => floatLiteral(value as number);
    case 'REAL':
      return (value) => floatLiteral(shortestReal(value as number));
    case 'BOOLEAN':
      return (value) => (value ? 'TRUE' : 'FALSE');
    case 'CHAR':
    case 'VARCHAR':
    case 'LONG VARCHAR':
    case 'CLOB':
    case 'CITEXT':
    case 'TIMESTAMPTZ':
    case 'INTERVAL':
    case 'UUID':
    case 'ENUM':
    case 'DATE':
    case 'TIME':
    case 'TIMESTAMP':
    case 'JSON':
    case 'JSONB':
    case 'ARRAY':
      return (value) => textLiteral(value as string);
    case 'BINARY':
    case 'VARBINARY':
    case 'LONG VARBINARY':
    case 'BLOB':
      return (value) => `X'${toHex(value as Uint8Array)}'`;
    case 'USER':
      return (value) => `CAST(${textLiteral(value as string)} AS ${column.sqlType})`;
    case 'NULL':
      return () => 'NULL';
  }
}
