// A table with a column of each kind that generated code has a fast path for, and the same rows as JavaScript objects.
import type { Database } from '../../../engine/node.js';
import { Random } from '../../runtime/storage/random.js';

export type Cell = null | boolean | number | bigint | string;
export type Parcel = Record<string, Cell>;

const SYLLABLES = ['ka', 'Ko', 'mi', 'STRA', 'ße', 'é', 'É', ' ', '/', '%', '_', 'ÿÿÿÿ'];
const WIDE_SYLLABLES = ['да', 'ДО', 'Σ', 'ς', '\u212a', '😀', '\ud83d', '東'];
const EDGES = [
  2n ** 63n - 1n,
  -(2n ** 63n),
  2n ** 53n,
  -(2n ** 53n),
  2n ** 53n - 1n,
  2n ** 31n,
  -(2n ** 31n),
  -(2n ** 30n) - 1n,
];

function text(random: Random, wideShare: number): string {
  const syllables = random.chance(wideShare) ? [...SYLLABLES, ...WIDE_SYLLABLES] : SYLLABLES;
  return Array.from({ length: random.pick([0, 1, 3, 9, 20, 40]) }, () => random.pick(syllables)).join('');
}

const orNull = (random: Random, value: Cell): Cell => (random.chance(0.05) ? null : value);

/** Each column's type, and the maker of its value in a row. Exact numbers are all bigints here. */
export const COLUMNS: Record<string, [string, (random: Random, row: number) => Cell]> = {
  id: ['INT NOT NULL', (_, row) => row],
  depot: ['SMALLINT NOT NULL', (random) => random.below(9) - 4],
  sender: ['INT', (random) => orNull(random, Math.imul(random.below(60_000), 0x9e3779b1))],
  // Neighbouring values have the same nearest double.
  barcode: ['BIGINT NOT NULL', (random) => BigInt(random.below(2000) - 1000) * 2n ** 52n + BigInt(random.below(50))],
  account: [
    'BIGINT',
    (random, row) =>
      orNull(random, row > 20_000 && random.chance(0.1) ? random.pick(EDGES) : BigInt(random.below(3000) - 5)),
  ],
  amount: [
    'DECIMAL(30, 0)',
    (random) => orNull(random, BigInt(random.below(7) - 3) * 2n ** 64n + BigInt(random.below(9))),
  ],
  weight: ['DOUBLE', (random) => orNull(random, random.pick([0.5, 1, 2 ** 40]) * (random.below(400) - 99))],
  fragile: ['BOOLEAN', (random) => orNull(random, random.chance(0.3))],
  town: ['TEXT', (random) => orNull(random, random.pick(['Oslo', 'Bergen', '', 'Тверь', 'Oslo ']))],
  // A string that recurs is in the dictionary at first, and later in pages of both widths.
  label: [
    'TEXT NOT NULL',
    (random, row) => (random.chance(0.2) ? random.pick(SYLLABLES) : text(random, (row >> 11) % 2 ? 0.3 : 0)),
  ],
  route: [
    'TEXT',
    (random, row) =>
      orNull(random, `https://depot.example/${row >> 9}/${text(random, row % 5000 === 0 ? 1 : 0)}${row}`),
  ],
};

/** Creates and fills `parcels`, with some rows deleted and some rewritten. Returns the rows that are left. */
export function createParcels(db: Database, count: number): Parcel[] {
  const random = new Random(17);
  const columns = Object.entries(COLUMNS);
  const make = (row: number): Parcel =>
    Object.fromEntries(columns.map(([name, [, value]]) => [name, value(random, row)]));
  const parcels = Array.from({ length: count }, (_, row) => make(row));
  db.exec(`CREATE TABLE parcels (${columns.map(([name, [type]]) => `${name} ${type}`)}, PRIMARY KEY (id))`);
  const insert = db.prepare(`INSERT INTO parcels VALUES (${columns.map(() => '?')})`);
  const update = db.prepare('UPDATE parcels SET label = ?, route = ? WHERE id = ?');
  db.transaction(() => {
    for (const parcel of parcels) insert.run(Object.values(parcel));
    for (const parcel of parcels.filter(() => random.chance(0.03))) {
      const { label, route } = make(parcel.id as number);
      Object.assign(parcel, { label, route });
      update.run(label, route, parcel.id);
    }
    db.exec('DELETE FROM parcels WHERE id % 97 = 3');
  })();
  return parcels.filter(({ id }) => (id as number) % 97 !== 3);
}
