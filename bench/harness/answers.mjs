/** Rows as arrays of JSON values, free of each driver's choice of column names, big integers, booleans and dates. */
export const plainRows = (rows) => rows.map((row) => Object.values(row).map(plainValue));

function plainValue(value) {
  if (typeof value === 'bigint' || typeof value === 'boolean') return Number(value);
  if (value instanceof Date)
    return value
      .toISOString()
      .replace(/T00:00:00\.000Z|(\.000)?Z/, '')
      .replace('T', ' ');
  return value ?? null;
}

/**
 * Returns a `{ status, reason }` for each engine that disagrees with the most common answer. Of answers that are
 * equally common a peer's wins, so Bowler never vouches for itself.
 */
export function findWrongAnswers(replies, { unordered }) {
  const answers = Object.entries(replies)
    .filter(([, reply]) => reply.rows)
    .map(([engine, { rows }]) => ({ engine, rows: unordered ? sortRows(rows) : rows }));
  const votes = (answer) =>
    answers.filter((other) => !difference(other.rows, answer.rows)).length - (answer.engine === 'bowler' ? 0.5 : 0);
  const [reference] = answers.toSorted((a, b) => votes(b) - votes(a));

  const wrong = {};
  for (const { engine, rows } of answers) {
    const found = difference(rows, reference.rows);
    if (found) wrong[engine] = { status: 'wrong answer', reason: `${found} as in ${reference.engine}` };
  }
  return wrong;
}

function difference(actual, expected) {
  if (actual.length !== expected.length) return `${actual.length} rows, not ${expected.length}`;
  const at = actual.findIndex((row, index) => !sameRow(row, expected[index]));
  return at < 0 ? undefined : `row ${at + 1} is ${JSON.stringify(actual[at])}, not ${JSON.stringify(expected[at])}`;
}

const sameRow = (a, b) => a.length === b.length && a.every((value, column) => sameValue(value, b[column]));

const isNumeric = (value) => typeof value === 'number' || /^-?\d+(\.\d+)?$/.test(value);

/** Decimals arrive as text or as floats, and quotients with as few as six places. */
function sameValue(a, b) {
  if (a === b) return true;
  return isNumeric(a) && isNumeric(b) && Math.abs(a - b) <= 1e-6 + Math.abs(b) * 1e-11;
}

function sortRows(rows) {
  const keyOf = (row) => JSON.stringify(row.map((value) => (isNumeric(value) ? Number(value).toFixed(4) : value)));
  return rows
    .map((row) => ({ row, key: keyOf(row) }))
    .sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)))
    .map(({ row }) => row);
}
