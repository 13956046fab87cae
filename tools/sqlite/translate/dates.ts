// SQLite's date functions, as Bowler's SQL. Each takes a time value and then modifiers, which must be literals here.
//
//   date(placed, 'start of month', '+7 days')   becomes   CAST(DATE_TRUNC('month', placed) + INTERVAL '7' DAY AS DATE)
//
// 'localtime' has no translation, because no result in Bowler depends on the machine's time zone.
import { quoteString } from '../tokens.js';
import { isNumeric, stringLiteral, typed, type Expression } from './values.js';

/** This modifier asks for milliseconds. In the place of the time value it also means 'now'. */
const isSubsecond = ({ literal = '' }: Expression) => /^subsec(ond)?$/i.test(literal);

/** Returns the TIMESTAMP that a function's arguments stand for, or undefined if they have no translation. */
function instantOf([value, ...modifiers]: readonly Expression[]): string | undefined {
  let instant: string;
  if (!value || value.literal?.toLowerCase() === 'now' || isSubsecond(value)) instant = 'CURRENT_TIMESTAMP';
  else if (modifiers[0]?.literal === 'unixepoch') instant = `TO_TIMESTAMP(${value.sql})`;
  else if (isNumeric(value.kind) || value.kind === 'time') return undefined;
  else instant = value.kind === 'timestamp' ? value.sql : `CAST(${value.sql} AS TIMESTAMP)`;

  for (const { literal = '' } of modifiers.filter((modifier) => !isSubsecond(modifier))) {
    const start = /^start of (day|month|year)$/i.exec(literal);
    const shift = /^([+-]?)(\d+) +(second|minute|hour|day|month|year)s?$/i.exec(literal);
    if (start) instant = `DATE_TRUNC('${start[1].toLowerCase()}', ${instant})`;
    else if (shift) instant = shifted(instant, `${shift[1] || '+'} INTERVAL '${shift[2]}'`, shift[3].toUpperCase());
    else if (literal !== 'unixepoch') return undefined;
  }
  return instant;
}

/** A month after 31 January is early March in SQLite, and the end of February in Bowler. So the days are added last. */
function shifted(instant: string, amount: string, unit: string): string {
  if (unit !== 'MONTH' && unit !== 'YEAR') return `(${instant} ${amount} ${unit})`;
  const days = `(DAY(${instant}) - 1)`;
  return `TIMESTAMPADD(SQL_TSI_DAY, ${days}, TIMESTAMPADD(SQL_TSI_DAY, -${days}, ${instant}) ${amount} ${unit})`;
}

const wholeSeconds = (instant: string) => `DATE_TRUNC('second', ${instant})`;
const epochOf = (instant: string) => `CAST(EXTRACT(EPOCH FROM ${wholeSeconds(instant)}) AS BIGINT)`;
const epochWithFraction = (instant: string) => `CAST(EXTRACT(EPOCH FROM ${instant}) AS DOUBLE)`;
const padded = (number: string, width: number) => `LPAD(CAST(${number} AS TEXT), ${width}, '0')`;
/** Cuts a field out of a timestamp's text, as in `2024-02-29 13:05:00`. */
const field = (start: number, length: number) => (instant: string) =>
  `SUBSTRING(CAST(${instant} AS TEXT) FROM ${start} FOR ${length})`;

const FORMATS: Readonly<Record<string, (instant: string) => string>> = {
  '%Y': field(1, 4),
  '%m': field(6, 2),
  '%d': field(9, 2),
  '%H': field(12, 2),
  '%M': field(15, 2),
  '%S': field(18, 2),
  '%F': field(1, 10),
  '%T': field(12, 8),
  '%f': (at) =>
    `${field(18, 2)(at)} || '.' || ${padded(`CAST(EXTRACT(MICROSECOND FROM ${at}) AS BIGINT) / 1000 % 1000`, 3)}`,
  '%j': (at) => padded(`CAST(EXTRACT(DOY FROM ${at}) AS INT)`, 3),
  '%w': (at) => padded(`CAST(EXTRACT(DOW FROM ${at}) AS INT)`, 1),
  '%s': (at) => `CAST(${epochOf(at)} AS TEXT)`,
  '%%': () => "'%'",
};

function strftime([format, ...args]: Expression[]): Expression | undefined {
  const instant = instantOf(args);
  if (!instant || !format.literal || args.some(isSubsecond)) return undefined;
  // This is text in SQLite, but is nearly always stored or computed with as a number.
  if (format.literal === '%s') return typed('integer', epochOf(instant));
  const pieces = format.literal.match(/%.?|[^%]+/gs)!;
  if (pieces.some((piece) => piece.startsWith('%') && !FORMATS[piece])) return undefined;
  const texts = pieces.map((piece) => (piece.startsWith('%') ? FORMATS[piece](instant) : quoteString(piece)));
  return typed('text', `(${texts.join(' || ')})`);
}

function ofInstant(kind: Expression['kind'], spell: (instant: string) => string) {
  return (args: Expression[]) => {
    const instant = instantOf(args);
    return instant === undefined ? undefined : typed(kind, spell(instant));
  };
}

/** With 'subsec', a function gives text with three decimal places in the `format`. */
function withSubseconds(format: string, translate: (args: Expression[]) => Expression | undefined) {
  return (args: Expression[]) => {
    if (!args.some(isSubsecond)) return translate(args);
    return strftime([stringLiteral(format), ...args.filter((arg) => !isSubsecond(arg))]);
  };
}

function unixepoch(args: Expression[]): Expression | undefined {
  if (!args.some(isSubsecond)) return ofInstant('integer', epochOf)(args);
  return ofInstant('real', (instant) => `(ROUND(${epochWithFraction(instant)} * 1000) / 1000)`)(args);
}

export const DATE_FUNCTIONS = {
  DATE: ofInstant('date', (instant) => `CAST(${instant} AS DATE)`),
  TIME: withSubseconds(
    '%H:%M:%f',
    ofInstant('time', (instant) => `CAST(${wholeSeconds(instant)} AS TIME)`),
  ),
  DATETIME: withSubseconds('%F %H:%M:%f', ofInstant('timestamp', wholeSeconds)),
  UNIXEPOCH: unixepoch,
  JULIANDAY: ofInstant('real', (instant) => `(${epochWithFraction(instant)} / 86400 + 2440587.5e0)`),
  STRFTIME: strftime,
};
