// Checks the engines' answers against each other, by majority vote, so that no wrong answer is timed. worker.ts
// normalizes each engine's rows, and race.ts compares them.
import type { Row } from '../engines/engine.js';
import { isGap, type Gap } from '../report/results.js';

/** A row as an array of JSON values. */
export type PlainRow = unknown[];

interface Answer {
  engine: string;
  rows: PlainRow[];
}

/** Removes what differs between drivers: column names, and the types of big integers, booleans, bytes and dates. */
export const plainRows = (rows: Row[]): PlainRow[] => rows.map((row) => Object.values(row).map(plainValue));

function plainValue(value: unknown): unknown {
  // As a number, a 64-bit id would lose its last digits.
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value === 'boolean') return Number(value);
  if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString('hex')}'`;
  if (value instanceof Date)
    return value
      .toISOString()
      .replace(/T00:00:00\.000Z|(\.000)?Z/, '')
      .replace('T', ' ');
  // A peer's Date doesn't say whether it is a DATE or a TIMESTAMP at midnight, so neither has a time of day here.
  if (typeof value === 'string') return value.replace(/^(\d{4}-\d\d-\d\d) 00:00:00$/, '$1');
  return value ?? null;
}

/**
 * Returns a gap for each engine that disagrees with the most common answer. Of answers that are equally common, a
 * peer's wins, so Bowler never vouches for itself.
 */
export function findWrongAnswers(
  replies: Record<string, { rows?: PlainRow[] } | Gap>,
  { unordered }: { unordered?: boolean },
): Record<string, Gap> {
  const answers: Answer[] = [];
  for (const [engine, reply] of Object.entries(replies)) {
    if (!isGap(reply) && reply.rows) answers.push({ engine, rows: unordered ? sortRows(reply.rows) : reply.rows });
  }
  const votes = (answer: Answer) => {
    const agreeing = answers.filter((other) => !difference(other.rows, answer.rows)).length;
    return answer.engine === 'bowler' ? agreeing - 0.5 : agreeing;
  };
  const [reference] = answers.toSorted((a, b) => votes(b) - votes(a));

  const wrong: Record<string, Gap> = {};
  for (const { engine, rows } of answers) {
    const found = difference(rows, reference.rows);
    if (found) wrong[engine] = { status: 'wrong answer', reason: `${found} as in ${reference.engine}` };
  }
  return wrong;
}

/** Describes the first difference between two answers, if there is one. */
function difference(actual: PlainRow[], expected: PlainRow[]): string | undefined {
  if (actual.length !== expected.length) return `${actual.length} rows, not ${expected.length}`;
  const at = actual.findIndex((row, index) => !sameRow(row, expected[index]));
  return at < 0 ? undefined : `row ${at + 1} is ${JSON.stringify(actual[at])}, not ${JSON.stringify(expected[at])}`;
}

const sameRow = (a: PlainRow, b: PlainRow) =>
  a.length === b.length && a.every((value, column) => sameValue(value, b[column]));

const isNumeric = (value: unknown) => typeof value === 'number' || /^-?\d+(\.\d+)?$/.test(String(value));

const isIntegerText = (value: unknown) => typeof value === 'string' && /^-?\d+$/.test(value);

/**
 * Numbers need only be close: a decimal may arrive as text or as a float, and a quotient with only six places. Two
 * integers that both kept all their digits must be equal.
 */
function sameValue(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (isIntegerText(a) && isIntegerText(b)) return false;
  if (!isNumeric(a) || !isNumeric(b)) return false;
  return Math.abs(Number(a) - Number(b)) <= 1e-6 + Math.abs(Number(b)) * 1e-11;
}

/** Sorts by rounded numbers, so that answers that are merely close get the same order. */
function sortRows(rows: PlainRow[]): PlainRow[] {
  const keyOf = (row: PlainRow) =>
    JSON.stringify(row.map((value) => (isNumeric(value) ? Number(value).toFixed(4) : value)));
  return rows
    .map((row) => ({ row, key: keyOf(row) }))
    .sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)))
    .map(({ row }) => row);
}
