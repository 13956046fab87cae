// Random queries on the parcels, each with its answer as plain JavaScript computes it.
import type { Random } from '../../runtime/storage/random.js';
import { COLUMNS, type Cell, type Parcel } from './parcels.js';

export interface Query {
  readonly sql: string;
  readonly args?: Cell[];
  readonly rows: Cell[][];
  readonly isOrdered?: boolean;
}

type Maker = (random: Random, parcels: Parcel[]) => Query;

const NAMES = Object.keys(COLUMNS);
const ORDERED = NAMES.filter((name) => name !== 'fragile');
const SUMMED = ['depot', 'sender', 'barcode', 'account', 'amount'];

const some = (random: Random, most: number): string[] => [
  ...new Set(Array.from({ length: 1 + random.below(most) }, () => random.pick(NAMES))),
];
const keyOf = (parcel: Parcel, names: string[]): string =>
  names.map((name) => (parcel[name] === null ? '\x01' : String(parcel[name]))).join('\x02');

function groupsOf(parcels: Parcel[], names: string[]): Parcel[][] {
  const groups = new Map<string, Parcel[]>();
  for (const parcel of parcels) {
    const key = keyOf(parcel, names);
    if (!groups.get(key)?.push(parcel)) groups.set(key, [parcel]);
  }
  return [...groups.values()];
}

function aggregateOf(random: Random): [string, (group: Parcel[]) => Cell] {
  const of = (name: string, fold: (values: Cell[]) => Cell) => (group: Parcel[]) =>
    fold(group.map((parcel) => parcel[name]).filter((value) => value !== null));
  const [any, ordered, summed] = [random.pick(NAMES), random.pick(ORDERED), random.pick(SUMMED)];
  const best = (wins: (a: Cell, b: Cell) => boolean) => (values: Cell[]) =>
    values.reduce((kept, value) => (kept === null || wins(value, kept) ? value : kept), null);
  const sum = (values: Cell[]) => (values.length === 0 ? null : values.reduce((a: bigint, b) => a + BigInt(b!), 0n));
  return random.pick<[string, (group: Parcel[]) => Cell]>([
    [`COUNT(DISTINCT ${any})`, of(any, (values) => new Set(values).size)],
    [
      `MIN(${ordered})`,
      of(
        ordered,
        best((a, b) => a! < b!),
      ),
    ],
    [
      `MAX(${ordered})`,
      of(
        ordered,
        best((a, b) => a! > b!),
      ),
    ],
    // The sum of a BIGINT must be one too, so an average stands in for it.
    summed === 'barcode' || summed === 'account'
      ? [`AVG(${summed})`, of(summed, (values) => (values.length === 0 ? null : Number(sum(values)) / values.length))]
      : [`SUM(${summed})`, of(summed, sum)],
    ['SUM(depot * 3 - id)', (group) => sum(group.map(({ depot, id }) => (depot as number) * 3 - (id as number)))],
    [
      'MAX(LENGTH(label))',
      (group) => group.reduce((most, { label }) => Math.max(most, [...(label as string)].length), 0),
    ],
  ]);
}

const grouping: Maker = (random, parcels) => {
  const keys = random.chance(0.3) ? [] : some(random, 4);
  const aggregates = [aggregateOf(random), aggregateOf(random), aggregateOf(random)];
  const list = [...keys, 'COUNT(*)', ...aggregates.map(([sql]) => sql)];
  return {
    sql: `SELECT ${list} FROM parcels ${keys.length > 0 ? `GROUP BY ${keys}` : ''}`,
    rows: groupsOf(parcels, keys).map((group) => [
      ...keys.map((key) => group[0][key]),
      group.length,
      ...aggregates.map(([, fold]) => fold(group)),
    ]),
  };
};

/** Grouping by 64-bit keys with so many values that their slots are prefetched. */
const groupingWide: Maker = (random, parcels) => {
  const keys = random.pick([['barcode'], ['barcode', 'sender']]);
  return {
    sql: `SELECT ${keys}, COUNT(*) FROM parcels GROUP BY ${keys}`,
    rows: groupsOf(parcels, keys).map((group) => [...keys.map((key) => group[0][key]), group.length]),
  };
};

/** The least and the greatest string of the whole table, which rule out pages as they are found. */
const bounding: Maker = (random, parcels) => {
  const name = random.pick(['label', 'route']);
  const sorted = parcels.flatMap((parcel) => parcel[name] ?? []).sort();
  return { sql: `SELECT MIN(${name}), MAX(${name}) FROM parcels`, rows: [[sorted[0], sorted.at(-1)!]] };
};

/** A random ORDER BY that ends with `id`, and its comparator. */
function orderOf(random: Random): [string, (a: Parcel, b: Parcel) => number] {
  const keys = [...some(random, 3), 'id'].map((name) => ({
    name,
    down: random.chance(0.5),
    first: random.chance(0.5),
  }));
  const compare = (a: Parcel, b: Parcel): number => {
    for (const { name, down, first } of keys) {
      if (a[name] === b[name]) continue;
      if (a[name] === null || b[name] === null) return (a[name] === null) === first ? -1 : 1;
      return a[name] < b[name] === down ? 1 : -1;
    }
    return 0;
  };
  return [
    keys.map(({ name, down, first }) => `${name} ${down ? 'DESC' : ''} NULLS ${first ? 'FIRST' : 'LAST'}`).join(),
    compare,
  ];
}

const sorting: Maker = (random, parcels) => {
  const [order, compare] = orderOf(random);
  const [count, offset] = random.pick([
    [10, 0],
    [10, 0],
    [30, 4000],
    [5, 20_000],
    [3000, 0],
    [null, 0],
  ]);
  const sorted = parcels.toSorted(compare).slice(offset!, count === null ? undefined : offset! + count);
  return {
    sql: `SELECT id FROM parcels ORDER BY ${order} ${count === null ? '' : 'LIMIT ? OFFSET ?'}`,
    args: count === null ? [] : [count, offset],
    rows: sorted.map(({ id }) => [id]),
    isOrdered: true,
  };
};

const ranking: Maker = (random, parcels) => {
  const keys = some(random, 2);
  const [order, compare] = orderOf(random);
  return {
    sql: `SELECT id, n FROM (SELECT id, ROW_NUMBER() OVER (PARTITION BY ${keys} ORDER BY ${order}) n FROM parcels) p WHERE n <= 2`,
    rows: groupsOf(parcels, keys).flatMap((group) =>
      group
        .sort(compare)
        .slice(0, 2)
        .map(({ id }, at) => [id, at + 1]),
    ),
  };
};

const OPERATORS: Record<string, (a: Cell, b: Cell) => boolean> = {
  '=': (a, b) => a === b,
  '<>': (a, b) => a !== b,
  '<': (a, b) => a! < b!,
  '<=': (a, b) => a! <= b!,
  '>': (a, b) => a! > b!,
  '>=': (a, b) => a! >= b!,
};

const comparing: Maker = (random, parcels) => {
  const name = random.pick(['barcode', 'account', 'amount', 'label', 'route']);
  const [operator, test] = random.pick(Object.entries(OPERATORS));
  const value = random.pick(parcels.filter((parcel) => parcel[name] !== null))[name];
  const other = typeof value === 'bigint' && random.chance(0.3) ? 'barcode' : undefined;
  const isLiteral = typeof value === 'bigint' && random.chance(0.5);
  return {
    sql: `SELECT id FROM parcels WHERE ${name} ${operator} ${other ?? (isLiteral ? value : '?')}`,
    args: other || isLiteral ? [] : [value],
    rows: parcels
      .filter((parcel) => parcel[name] !== null && test(parcel[name], other ? parcel[other] : value))
      .map(({ id }) => [id]),
  };
};

const matching: Maker = (random, parcels) => {
  const name = random.pick(['label', 'route']);
  const letters = [
    ...(random.pick(parcels.filter((parcel) => (parcel[name] as string | null)?.length))[name] as string),
  ];
  const length = random.pick([1, 2, 3, 5, 9, 26]);
  const from = random.below(letters.length);
  const [start, middle, end] = [
    letters.slice(0, length),
    letters.slice(from, from + length),
    letters.slice(-length),
  ].map((part) => part.join(''));
  const pattern = random.pick([
    `${start}%`,
    `%${middle}%`,
    `%${middle}%`,
    `%${end}`,
    `${start}%${end}`,
    `_%${middle}%${end}`,
  ]);
  const ignoresCase = random.chance(0.4);
  const fold = (text: string) => (ignoresCase ? text.toLowerCase().replaceAll('ς', 'σ') : text);
  // Without the `u` flag, a lone surrogate in the pattern matches half of a pair, as it does in SQL.
  const source = fold(pattern).replace(
    /[.%_]/g,
    (token) => ({ '.': '\\.', '%': '.*' })[token] ?? '(?:\\ud83d\\ude00|(?!\\ud83d\\ude00).)',
  );
  const model = new RegExp(`^${source}$`);
  const isLiteral = !/[\ud800-\udfff]/.test(pattern) && random.chance(0.5);
  return {
    sql: `SELECT id FROM parcels WHERE ${name} ${ignoresCase ? 'ILIKE' : 'LIKE'} ${isLiteral ? `'${pattern}'` : '?'}`,
    args: isLiteral ? [] : [pattern],
    rows: parcels
      .filter((parcel) => parcel[name] !== null && model.test(fold(parcel[name] as string)))
      .map(({ id }) => [id]),
  };
};

const joining: Maker = (random, parcels) => {
  const keys = [
    ...new Set([
      random.pick(['sender', 'barcode', 'account', 'route']),
      ...(random.chance(0.6) ? [] : some(random, 2)),
    ]),
  ];
  const every = random.pick([1, 50]);
  const built = parcels.filter(
    (parcel) => (parcel.id as number) % every === 0 && keys.every((key) => parcel[key] !== null),
  );
  const counts = new Map(groupsOf(built, keys).map((group) => [keyOf(group[0], keys), group.length]));
  const matches = parcels.map((parcel) => counts.get(keyOf(parcel, keys)) ?? 0);
  const on = `${keys.map((key) => `a.${key} = b.${key}`).join(' AND ')} AND b.id % ${every} = 0`;
  return random.chance(0.5)
    ? { sql: `SELECT COUNT(*) FROM parcels a JOIN parcels b ON ${on}`, rows: [[matches.reduce((a, b) => a + b)]] }
    : {
        sql: `SELECT COUNT(*) FROM parcels a WHERE NOT EXISTS (SELECT 1 FROM parcels b WHERE ${on})`,
        rows: [[matches.filter((count) => count === 0).length]],
      };
};

const subtracting: Maker = (random, parcels) => {
  const keys = some(random, 3);
  const taken = new Set(parcels.filter(({ depot }) => depot === 0).map((parcel) => keyOf(parcel, keys)));
  const left = groupsOf(parcels, keys).filter(([parcel]) => !taken.has(keyOf(parcel, keys)));
  return {
    sql: `SELECT ${keys} FROM parcels EXCEPT SELECT ${keys} FROM parcels WHERE depot = 0`,
    rows: left.map(([parcel]) => keys.map((key) => parcel[key])),
  };
};

/** Each kind of query, with how many of it to try, and the calls that its generated code must have between them. */
export const KINDS: Record<string, [Maker, number, string[]]> = {
  grouping: [
    grouping,
    16,
    ['TupleIds', 'addStored(', 'touchStored(', 'addWords(', 'offerExtreme(', 'subtotal', 'lengthAt('],
  ],
  'grouping by wide keys': [groupingWide, 4, ['addLong(', 'touchLong(', '.touch(']],
  bounding: [bounding, 3, ['mayReach(']],
  sorting: [sorting, 24, ['residualAt(', 'mayReach(', '.set(']],
  ranking: [ranking, 8, ['residualAt(', 'sortTopN(']],
  comparing: [comparing, 40, ['mayReach(', 'Nearest']],
  matching: [matching, 60, ['LikeScanner']],
  joining: [joining, 20, ['findAsInt(', 'findStored(', 'TupleIds', '.joining(']],
  subtracting: [subtracting, 6, ['TupleIds']],
};
