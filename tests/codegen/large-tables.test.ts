// Tests the paths that generated code takes only for large tables, against answers computed in JavaScript.
import { beforeAll, expect, test } from 'vitest';
import { Database } from '../../engine/node.js';

const WIDE = 2n ** 60n;

function stockOf(at: number): number | bigint | null {
  if (at % 13 === 0) return null;
  return at % 5 === 0 ? WIDE + BigInt(at) : at;
}

const shops = Array.from({ length: 3000 }, (_, at) => ({
  id: at * 37 - 5000,
  town: at % 11 === 0 ? null : `town ${at % 7}`,
  stock: stockOf(at),
  open: at % 3 === 0,
}));
const sales = Array.from({ length: 210_000 }, (_, id) => ({
  id,
  shop: id % 101 === 0 ? null : ((id * 7919) % 3100) * 37 - 5000,
  item: id % 17 === 0 ? null : (id * 31) % 5003,
  note: `a note that is never the same, ${id}`,
  cost: id % 1000 === 0 ? WIDE : id,
}));
const shopOf = new Map(shops.map((shop) => [shop.id, shop]));
const db = new Database();

beforeAll(() => {
  db.exec(`
    CREATE TABLE shops (id INT PRIMARY KEY, town TEXT, stock BIGINT, open BOOLEAN NOT NULL);
    CREATE TABLE sales (id INT PRIMARY KEY, shop INT, item INT, note TEXT NOT NULL, cost BIGINT NOT NULL)`);
  const [shop, sale] = ['shops VALUES (?, ?, ?, ?)', 'sales VALUES (?, ?, ?, ?, ?)'].map((rest) =>
    db.prepare(`INSERT INTO ${rest}`),
  );
  db.transaction(() => {
    for (const row of shops) shop.run(Object.values(row));
    for (const row of sales) sale.run(Object.values(row));
  })();
  db.exec('CREATE INDEX sales_shop ON sales (shop)');
});

const linesOf = (rows: unknown[][]) => rows.map((row) => row.map(String).join('|')).sort();
const answer = (sql: string, from = db) => linesOf(from.prepare(sql).raw().all());

function grouped<Row>(rows: Row[], keyOf: (row: Row) => unknown[], fold: (group: Row[]) => unknown[]): string[] {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const key = String(keyOf(row));
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(row);
  }
  return linesOf([...groups.values()].map((group) => [...keyOf(group[0]), ...fold(group)]));
}

const distinct = (values: unknown[]) => [...new Set(values)].filter((value) => value !== null);

test("a build side's strings, NULLs and wide numbers reach every match", () => {
  const sql = 'SELECT town, stock, open, COUNT(*) FROM sales LEFT JOIN shops ON shops.id = shop GROUP BY 1, 2, 3';
  const inner = sql.replace('LEFT ', '');
  const joined = sales.map(({ shop }) => shopOf.get(shop!));
  const expected = (rows: typeof joined) =>
    grouped(
      rows,
      (shop) => [shop?.town ?? null, shop?.stock ?? null, shop?.open ?? null],
      (group) => [group.length],
    );
  expect(db.explain(inner).code).toContain('.gather(');
  expect(answer(inner)).toEqual(expected(joined.filter(Boolean)));
  expect(answer(sql)).toEqual(expected(joined));
});

test('rows found through an index are read from the right segments', () => {
  const sql =
    'SELECT s.id, item, note, cost FROM shops JOIN sales s ON shop = shops.id WHERE stock BETWEEN 100 AND 130';
  const isWanted = (stock: unknown) => typeof stock === 'number' && stock >= 100 && stock <= 130;
  const rows = sales.filter(({ shop }) => isWanted(shopOf.get(shop!)?.stock));
  expect(db.explain(sql).code).toContain('??=');
  expect(answer(sql)).toEqual(linesOf(rows.map(({ id, item, note, cost }) => [id, item, note, cost])));

  const fork = db.fork().exec('UPDATE sales SET item = NULL, cost = 1');
  expect(answer(sql, fork)).toEqual(linesOf(rows.map(({ id, note }) => [id, null, note, 1])));
});

test('DISTINCT aggregates hold for values that the statistics did not expect', () => {
  const sql = `SELECT id % 4, COUNT(DISTINCT shop), COUNT(DISTINCT item), SUM(DISTINCT item), COUNT(DISTINCT cost)
    FROM sales GROUP BY id % 4`;
  const expected = (rows: typeof sales) =>
    grouped(
      rows,
      ({ id }) => [id % 4],
      (group) => {
        const items = distinct(group.map(({ item }) => item)) as number[];
        const [places, costs] = [group.map(({ shop }) => shop), group.map(({ cost }) => cost)].map(distinct);
        return [places.length, items.length, items.reduce((sum, item) => sum + item), costs.length];
      },
    );
  expect(answer(sql)).toEqual(expected(sales));

  const fork = db.fork().exec('UPDATE sales SET shop = -2147483648 + id, item = 2147483647 - id WHERE id < 50');
  const moved = sales.map((row) =>
    row.id < 50 ? { ...row, shop: -(2 ** 31) + row.id, item: 2 ** 31 - 1 - row.id } : row,
  );
  expect(answer(sql, fork)).toEqual(expected(moved));
});

test('a key is treated as unique only if no join or grouping repeats it', () => {
  const count = (from: string) => db.prepare(`SELECT COUNT(*) FROM ${from}`).pluck().get();
  const matched = sales.filter(({ shop }) => shopOf.has(shop!));
  const twice = '(SELECT id FROM shops, (VALUES 1, 2) AS v (n) ORDER BY n LIMIT 100000)';
  const pairs = '(SELECT shops.id, n FROM shops, (VALUES 1, 2, 3) AS v (n) GROUP BY shops.id, n)';
  expect(count(`sales JOIN ${twice} AS s ON s.id = shop`)).toBe(matched.length * 2);
  expect(count(`sales JOIN ${pairs} AS s ON s.id = shop`)).toBe(matched.length * 3);
  const perShop = '(SELECT shop, COUNT(*) AS sold FROM sales GROUP BY shop) AS p';
  const joinedTo = (others: string, key: string) =>
    `sales AS s JOIN (SELECT p.shop FROM ${others} JOIN ${perShop} ON ${key} = p.shop LIMIT 900000) AS j ON j.shop = s.shop`;
  expect(db.explain(`SELECT COUNT(*) FROM ${joinedTo('shops', 'id')}`).code).not.toContain('"all"');
  expect(count(joinedTo('shops', 'id'))).toBe(matched.length);
  expect(count(joinedTo(`${twice} AS t`, 'id'))).toBe(matched.length * 2);
  expect(count('sales WHERE NOT EXISTS (SELECT 1 FROM shops WHERE id = shop)')).toBe(sales.length - matched.length);
});

test('groups that are memoized by row id still merge rows with equal strings', () => {
  const fork = db.fork().exec(`
    CREATE TABLE items (id INT PRIMARY KEY, name TEXT);
    INSERT INTO items SELECT id, CASE WHEN id % 9 > 0 THEN 'item ' || CAST(id % 2000 AS TEXT) END FROM sales WHERE id < 4500`);
  const nameOf = ({ item }: (typeof sales)[number]) => [
    item !== null && item < 4500 && item % 9 > 0 ? `item ${item % 2000}` : null,
  ];
  const from = 'FROM sales LEFT JOIN items ON items.id = item';
  expect(fork.explain(`SELECT name, COUNT(*) ${from} GROUP BY name`).code).toContain('RowMemo');
  expect(answer(`SELECT name, COUNT(*) ${from} GROUP BY name`, fork)).toEqual(
    grouped(sales, nameOf, (group) => [group.length]),
  );
  expect(answer(`SELECT DISTINCT name ${from}`, fork)).toEqual(grouped(sales, nameOf, () => []));
});

test('a function of a repetitive string groups its values, NULL too', () => {
  const from = 'FROM sales JOIN shops ON shops.id = shop';
  const key = "COALESCE(NULLIF(SUBSTRING(UPPER(town) FROM 6), '3'), 'none')";
  const joined = sales.flatMap(({ shop }) => shopOf.get(shop!) ?? []);
  const keyOf = ({ town }: (typeof joined)[number]) => [town === null || town === 'town 3' ? 'none' : town.slice(5)];
  expect(answer(`SELECT ${key}, COUNT(*) ${from} GROUP BY 1`)).toEqual(
    grouped(joined, keyOf, (group) => [group.length]),
  );
  expect(answer(`SELECT DISTINCT NULLIF(town, 'town 3'), open ${from}`)).toEqual(
    grouped(
      joined,
      ({ town, open }) => [town === 'town 3' ? null : town, open],
      () => [],
    ),
  );
});

test('a group key that is computed from a string is right when it has a NULL test but is never NULL', () => {
  const plain = new Database(undefined, { disabledPasses: ['foldConstants'] }).exec(`
    CREATE TABLE words (id INT, word TEXT);
    INSERT INTO words SELECT n, CASE WHEN n % 2 = 0 THEN 'ab' END FROM GENERATE_SERIES(1, 20000) g (n)`);
  const key = 'COALESCE(LENGTH(word), 0, NULL)';
  expect(answer(`SELECT ${key}, COUNT(*) FROM words GROUP BY 1`, plain)).toEqual(['0|10000', '2|10000']);
  expect(answer(`SELECT DISTINCT ${key}, id % 2 FROM words`, plain)).toEqual(['0|1', '2|0']);
});

test('a string is found whether it is packed, loose or in the dictionary', () => {
  const fork = db.fork().exec(`UPDATE sales SET note = 'changed, and too long to be short' WHERE id = 70000`);
  const ids = (test: string, value: string | null) =>
    fork.prepare(`SELECT id FROM sales WHERE ${test} ? AND id % 70000 < 2`).pluck().all(value);
  for (const id of [0, 70_001, 140_000]) expect(ids('note =', sales[id].note)).toEqual([id]);
  expect(ids('note =', sales[70_000].note)).toEqual([]);
  expect(ids('note =', 'changed, and too long to be short')).toEqual([70_000]);
  expect(ids('note <>', sales[140_000].note)).toEqual([0, 1, 70_000, 70_001, 140_001]);
  expect(ids('note <>', null)).toEqual([]);
});

test('long sorts keep NULLs, wide numbers and the order of ties', () => {
  const some = sales.slice(0, 20_000);
  const ids = (order: string) => db.prepare(`SELECT id FROM sales WHERE id < 20000 ORDER BY ${order}`).pluck().all();
  const sorted = (keyOf: (row: (typeof sales)[number]) => number | bigint | string) =>
    some.toSorted((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b))).map(({ id }) => id);
  expect(ids('item NULLS FIRST')).toEqual(sorted(({ item }) => item ?? -1));
  expect(ids('cost DESC')).toEqual(sorted(({ cost }) => -cost));
  expect(ids('item NULLS FIRST LIMIT 3000 OFFSET 4000')).toEqual(sorted(({ item }) => item ?? -1).slice(4000, 7000));
  expect(ids('note')).toEqual(sorted(({ note }) => note));
  expect(ids('CAST(id % 700 AS DOUBLE) / 8')).toEqual(sorted(({ id }) => id % 700));
});

test('strings are ordered alike whether they differ early, late or only in length', () => {
  const fork = db.fork().exec(`INSERT INTO sales (id, note, cost) VALUES (-1, 'a note', 0), (-2, '', 0), (-3, 'é', 0)`);
  const notes = [...sales.map(({ note }) => note), 'a note', '', 'é'].sort();
  const first = (sql: string, ...params: string[]) => fork.prepare(sql).pluck().all(params);
  expect(answer(`SELECT MIN(note), MAX(note) FROM sales WHERE id >= -1`, fork)).toEqual([`a note|${notes.at(-2)}`]);
  expect(first('SELECT note FROM sales ORDER BY note LIMIT 4')).toEqual(notes.slice(0, 4));
  expect(first('SELECT note FROM sales ORDER BY note DESC LIMIT 4')).toEqual(notes.slice(-4).reverse());
  for (const at of [0, 1, 2, 100_000]) {
    expect(first('SELECT COUNT(*) FROM sales WHERE note < ?', notes[at])).toEqual([at]);
    expect(first('SELECT COUNT(*) FROM sales WHERE ? >= note', notes[at])).toEqual([at + 1]);
  }
});

test('a number that is rescaled for a comparison stays exact beyond 2^53', () => {
  const count = (bound: string) => answer(`SELECT COUNT(*) FROM sales WHERE cost + id > CAST(id AS BIGINT) + ${bound}`);
  expect(count(`${WIDE - 1n}.999`)).toEqual(['210']);
  expect(count(`${WIDE}.001`)).toEqual(['0']);
  expect(count('209998.000000000001')).toEqual(['211']);
});

test('a scan orders stored strings by code unit, whatever form they are stored in', () => {
  // Runs of rows have dictionary words, one-byte text or two-byte text, among NULLs, empty strings and prefixes.
  const heads = [['same'], ['a', 'ab', 'é'], ['a', 'ÿ', 'Ā', '\uffff', '😀']];
  const texts = Array.from({ length: 60_000 }, (_, at) => {
    if (at % 50 < 2) return at % 50 === 0 ? null : '';
    const choices = heads[Math.floor(at / 5000) % 3];
    return choices.length === 1 ? choices[0] : choices[at % choices.length] + ((at * 7919) % 60_000);
  });
  const words = new Database().exec('CREATE TABLE words (word TEXT)');
  const insert = words.prepare('INSERT INTO words VALUES (?)');
  words.transaction(() => texts.forEach((text) => insert.run(text)))();
  const sorted = texts.filter((text) => text !== null).sort();
  const column = (sql: string, ...given: string[]) => {
    expect(words.explain(sql).code).toContain('.compare(');
    return words.prepare(sql).pluck().all(given);
  };
  expect(column('SELECT MIN(word) FROM words')).toEqual(['']);
  expect(column('SELECT MAX(word) FROM words')).toEqual(sorted.slice(-1));
  expect(column('SELECT word FROM words ORDER BY word DESC NULLS LAST LIMIT 9')).toEqual(sorted.slice(-9).reverse());
  expect(column('SELECT word FROM words ORDER BY word LIMIT 9 OFFSET 1195')).toEqual(sorted.slice(1195, 1204));
  for (const bound of ['', 'a', 'a1', 'ab5', 'same', 'ÿ', 'Ā3', '😀', sorted[40_000], sorted[5000]]) {
    const below = sorted.filter((text) => text < bound).length;
    expect(column('SELECT COUNT(*) FROM words WHERE word < ?', bound), bound).toEqual([below]);
    expect(column('SELECT COUNT(*) FROM words WHERE word >= ?', bound), bound).toEqual([sorted.length - below]);
  }
});
