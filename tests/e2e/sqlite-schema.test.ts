// `bowler import` on what a SQLite database can hold: its types, names, constraints, indexes and views.
import { expect, test } from 'vitest';
import { expectWarnings, imported, sqliteWorkspace } from './sqlite-support.js';

const bytes = (text: string) => new Uint8Array(Buffer.from(text, 'latin1'));

test('values that suit their declarations keep them, without a warning', () => {
  const { rows, types, warnings } = imported(`
    CREATE TABLE t (i INTEGER, r REAL, b BOOLEAN, d DATE, ts DATETIME, tm TIME, m DECIMAL(10,2), n NUMERIC, v VARCHAR(2), j JSON, x);
    INSERT INTO t VALUES
      (9223372036854775807, 0.1 + 0.2, 1, '2024-02-29', '2024-02-29 13:05:00.25', '13:05:00', 19.99, 3, 'longer ', char(65279) || '{}', 5),
      (-9223372036854775808, 5e-324, 0, NULL, '0001-01-01 00:00:00', NULL, -7, 2.5, '007', NULL, NULL);
    CREATE TABLE s (k TEXT, n INT, a ANY, PRIMARY KEY (k, n DESC)) STRICT, WITHOUT ROWID;
    INSERT INTO s VALUES ('k', 1, '01');`);
  expect(warnings).toEqual([]);
  expect(types('t').join(' ')).toBe(
    'BIGINT DOUBLE BOOLEAN DATE TIMESTAMP TIME DECIMAL(10,2) DOUBLE VARCHAR VARCHAR BIGINT',
  );
  expect(rows('SELECT * FROM t')).toEqual([
    [
      2n ** 63n - 1n,
      0.1 + 0.2,
      true,
      '2024-02-29',
      '2024-02-29 13:05:00.25',
      '13:05:00',
      '19.99',
      3,
      'longer ',
      '\ufeff{}',
      5,
    ],
    [-(2n ** 63n), 5e-324, false, null, '0001-01-01 00:00:00', null, '-7.00', 2.5, '007', null, null],
  ]);
  expect(rows('SELECT * FROM s')).toEqual([['k', 1, '01']]);
});

test("a column whose values don't suit its declaration gets a type that holds them, and is named", () => {
  const cases: [declaration: string, values: string, expected: unknown[]][] = [
    ['INTEGER', "1, ''", ['1', '']],
    ['INTEGER', '1, 2.5', [1, 2.5]],
    ['INTEGER', '9007199254740993, 0.5', ['9007199254740993', '0.5']],
    ['REAL', '1, -1e999', ['1.0', '-Inf']],
    ['BOOLEAN', '1, 2', [1, 2]],
    ['BOOLEAN', "'t', 'f'", ['t', 'f']],
    ['DECIMAL(5,2)', '1.005, 1', [1.005, 1]],
    ['DECIMAL(5,2)', '1000, 1', [1000, 1]],
    ['DATE', "'2023-02-29', '2024-01-01'", ['2023-02-29', '2024-01-01']],
    ['DATE', "'2024-01-01 10:00:00', NULL", ['2024-01-01 10:00:00', null]],
    ['DATETIME', '1700000000000, 0', [1700000000000, 0]],
    ['DATETIME', "'2024-01-01T10:00:00.500Z', '2024-01-02'", ['2024-01-01 10:00:00.5', '2024-01-02 00:00:00']],
    ['DATETIME', "'2024-01-01 10:00:00+02:00', NULL", ['2024-01-01 10:00:00+02:00', null]],
    ['DATETIME', "'2024-01-01 10:00:00.1234567', NULL", ['2024-01-01 10:00:00.1234567', null]],
    ['TEXT', "CAST(x'e9' AS TEXT), 'a'", [bytes('\xe9'), bytes('a')]],
    ['', "x'00', 12", [bytes('\0'), bytes('12')]],
  ];
  const script = cases.map(
    ([type, values], at) =>
      `CREATE TABLE t${at} (c ${type}); INSERT INTO t${at} VALUES (${values.replace(', ', '), (')});`,
  );
  const { rows, warnings } = imported(script.join('\n'));
  expect(cases.map((_, at) => rows(`SELECT c FROM t${at}`).flat())).toEqual(cases.map(([, , expected]) => expected));
  expectWarnings(warnings, ...cases.map((_, at) => new RegExp(`^The column t${at}\\.c .*becomes`)));
});

test('odd and reserved names survive', () => {
  const { rows, warnings, outcome } = imported(`
    CREATE TABLE [order] ("select" INTEGER PRIMARY KEY, \`a b\` TEXT UNIQUE, 'q"''; --' INT CHECK ([q"'; --] > 0), "é" INT, "É" INT,
      __proto__ TEXT, "1" INT, "" INT, key TEXT, user TEXT DEFAULT "nobody", rowid TEXT);
    INSERT INTO [order] VALUES (1, 'x', 2, 3, 4, 'p', 5, 6, 'k', 'u', 'r');
    CREATE TABLE "a.b" (camelCase INT REFERENCES "ORDER" ("SELECT"));
    CREATE INDEX "group" ON "a.b" (CAMELCASE);
    CREATE VIEW "from" AS SELECT [a b], o.user, KEY FROM "Order" o;`);
  expectWarnings(warnings, /no name is named unnamed/);
  expect(
    rows(`SELECT "select", "a b", "q""'; --", "é", "É", "__proto__", "1", unnamed, key, "user", rowid FROM "order"`),
  ).toEqual([[1, 'x', 2, 3, 4, 'p', 5, 6, 'k', 'u', 'r']]);
  expect(rows('SELECT * FROM "from"')).toEqual([['x', 'u', 'k']]);
  expect(outcome('INSERT INTO "a.b" (camelcase) VALUES (9)')).toBe('23503');
});

test('automatic ids go on where SQLite would', () => {
  const { rows, outcome, warnings } = imported(`
    CREATE TABLE a (id INTEGER PRIMARY KEY AUTOINCREMENT, n INT); INSERT INTO a VALUES (1, 0), (50, 0); DELETE FROM a WHERE id = 50;
    CREATE TABLE b (id integer, n INT, CONSTRAINT pk PRIMARY KEY (id)); INSERT INTO b VALUES (7, 0);
    CREATE TABLE c (id INTEGER NOT NULL, n INT, CONSTRAINT pk PRIMARY KEY ("id" AUTOINCREMENT));
    CREATE TABLE manual (id INTEGER PRIMARY KEY, n INT) WITHOUT ROWID;
    CREATE TABLE spent (id INTEGER PRIMARY KEY); INSERT INTO spent VALUES (9223372036854775807);`);
  expect(['a', 'b', 'c'].map((table) => rows(`INSERT INTO ${table} (n) VALUES (1) RETURNING id`)[0][0])).toEqual([
    51, 8, 1,
  ]);
  expect(outcome('INSERT INTO manual (n) VALUES (1)')).toBe('23502');
  expectWarnings(warnings, /spent.id gets no automatic ids/);
});

test('defaults, checks and generated columns work as they did, or are named', () => {
  const { rows, outcome, warnings } = imported(`
    CREATE TABLE t (
      id INTEGER PRIMARY KEY, on_sale BOOLEAN NOT NULL DEFAULT '1' CHECK (on_sale IN (0, 1)), qty INT DEFAULT '3' CHECK (qty),
      price DECIMAL(6,2) DEFAULT -1.5, label TEXT DEFAULT 0, state TEXT DEFAULT pending, data BLOB DEFAULT '',
      made DATETIME DEFAULT CURRENT_TIMESTAMP, iso TEXT DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ', 'now')),
      epoch INT DEFAULT (strftime('%s', 'now')), day TEXT DEFAULT (date('now')),
      token TEXT DEFAULT (lower(hex(randomblob(5)))), fine DECIMAL(4,1) DEFAULT 1.25, odd INT DEFAULT 1.5, never DATE DEFAULT '0000-00-00',
      twice INT GENERATED ALWAYS AS (qty * 2) STORED, more AS (twice + 1), loud TEXT AS (upper(state)), j AS (json_quote(qty)),
      CHECK (state LIKE 'P%' AND length(state) < 9) CONSTRAINT valid CHECK (json_valid(label)), CHECK (qty < 100));
    PRAGMA ignore_check_constraints = ON;
    INSERT INTO t (qty, state, never, data, odd, fine) VALUES (500, 'pé', NULL, NULL, NULL, NULL);`);
  expectWarnings(
    warnings,
    /t.j keeps its values .*json_quote/,
    /t.loud keeps its values .*other values/,
    /default 1.25 of t.fine is left out/,
    /default 1.5 of t.odd is left out/,
    /default '0000-00-00' of t.never is left out/,
    /check \(json_valid\(label\)\) of t is left out/,
    /check \(qty < 100\) of t is left out/,
  );
  expect(rows('SELECT twice, more, loud, j FROM t')).toEqual([[1000, 1001, 'Pé', '500']]);
  const [row] = rows(
    'INSERT INTO t (id) VALUES (2) RETURNING on_sale, qty, price, label, state, data, more, made, iso, epoch, day',
  );
  expect(row.slice(0, 7)).toEqual([true, 3, '-1.50', '0', 'pending', bytes(''), 7]);
  const [made, iso, epoch, day] = row.slice(7) as [string, string, number, string];
  expect(new Date(iso).toISOString()).toBe(iso);
  expect([made, epoch, day]).toEqual([
    iso.slice(0, 19).replace('T', ' '),
    Math.floor(Date.parse(iso) / 1000),
    iso.slice(0, 10),
  ]);
  expect(rows('SELECT token FROM t WHERE id = 2')).toEqual([[expect.stringMatching(/^[0-9a-f]{10}$/)]]);
  expect(outcome('INSERT INTO t (id, qty) VALUES (3, 0)')).toBe('23513');
  expect(outcome("INSERT INTO t (id, state) VALUES (3, 'done')")).toBe('23513');
});

test('foreign keys may be circular, and one that the rows violate is named', () => {
  const { rows, outcome, warnings } = imported(`
    CREATE TABLE staff (id INTEGER PRIMARY KEY, boss REFERENCES staff ON DELETE CASCADE, team NUMERIC REFERENCES teams DEFERRABLE INITIALLY DEFERRED);
    CREATE TABLE teams (id INTEGER PRIMARY KEY, lead INT, code TEXT, FOREIGN KEY (lead) REFERENCES staff (id) ON DELETE SET NULL);
    CREATE UNIQUE INDEX teams_code ON teams (code);
    CREATE TABLE kits (code REFERENCES teams (code) ON UPDATE CASCADE);
    CREATE TABLE pairs (a INT, b TEXT, PRIMARY KEY (a, b)); CREATE TABLE uses (b TEXT, a INT, FOREIGN KEY (b, a) REFERENCES pairs (b, a));
    CREATE TABLE orphans (who INT REFERENCES staff, what INT REFERENCES dropped);
    INSERT INTO staff VALUES (1, 2, 1), (2, NULL, 1); INSERT INTO teams VALUES (1, 1, 'a'); INSERT INTO kits VALUES ('a');
    INSERT INTO orphans VALUES (99, 1);`);
  expectWarnings(
    warnings,
    /staff.team is declared NUMERIC but becomes BIGINT/,
    /foreign key of orphans \(who\) to staff is left out.*99/,
    /orphans \(what\) to dropped is left out/,
  );
  expect(rows('SELECT * FROM orphans')).toEqual([[99, 1]]);
  expect(outcome("INSERT INTO uses VALUES ('x', 1)")).toBe('23503');
  expect(outcome("BEGIN; INSERT INTO staff VALUES (3, NULL, 2); INSERT INTO teams VALUES (2, 3, 'b'); COMMIT")).toBe(
    'ok',
  );
  expect(outcome("DELETE FROM staff WHERE id = 2; UPDATE teams SET code = 'z' WHERE id = 1")).toBe('ok');
  expect(rows('SELECT lead, (SELECT COUNT(*) FROM staff), (SELECT code FROM kits) FROM teams WHERE id = 1')).toEqual([
    [null, 1, 'z'],
  ]);
});

test('each rule that a key or index loses is named', () => {
  const { outcome, warnings } = imported(`
    CREATE TABLE t (k TEXT PRIMARY KEY, mail TEXT COLLATE NOCASE UNIQUE ON CONFLICT REPLACE, a INT, b INT, gone INT, UNIQUE (k));
    INSERT INTO t VALUES (NULL, 'x', 1, 1, 1), (NULL, 'y', 1, 2, NULL);
    CREATE UNIQUE INDEX live ON t (a) WHERE gone IS NULL;
    CREATE UNIQUE INDEX sparse ON t (b) WHERE b IS NOT NULL;
    CREATE UNIQUE INDEX lowered ON t (lower(mail));
    CREATE UNIQUE INDEX odd ON t (a) WHERE printf('%x', b) = '2';
    CREATE UNIQUE INDEX printed ON t (printf('%x', b) DESC);
    CREATE INDEX t_k_key ON t (k COLLATE NOCASE, a DESC, a);
    PRAGMA user_version = 12;`);
  expectWarnings(
    warnings,
    /t.mail loses COLLATE NOCASE/,
    /index odd of t loses WHERE .*no longer unique/,
    /unique index printed of t is left out/,
    /index t_k_key of t loses COLLATE NOCASE/,
    /primary key of t \(k\) becomes a unique key/,
    /ON CONFLICT REPLACE/,
    /user_version, which is 12/,
  );
  for (const values of [
    '(a) VALUES (1)',
    "(mail) VALUES ('X')",
    '(b) VALUES (2)',
    "(mail) VALUES ('x')",
    "(k) VALUES ('a'), ('a')",
  ]) {
    expect(outcome(`INSERT INTO t ${values}`)).toBe('23505');
  }
  expect(outcome('INSERT INTO t (a, gone) VALUES (1, 1)')).toBe('ok');
});

test("a virtual table's data is kept, and its index is not", () => {
  const { rows, warnings, summary } = imported(`
    CREATE VIRTUAL TABLE five USING fts5 (title, body UNINDEXED, tokenize = 'porter'); INSERT INTO five (rowid, title, body) VALUES (4, 'a', 'b');
    CREATE VIRTUAL TABLE four USING fts4 (body TEXT); INSERT INTO four VALUES ('c');
    CREATE VIRTUAL TABLE outside USING fts5 (title, content = five);
    CREATE VIRTUAL TABLE boxes USING rtree (id, x0, x1);`);
  expectWarnings(
    warnings,
    /five .* ordinary table/,
    /four .* ordinary table/,
    /outside .* left out/,
    /boxes \(rtree\) is left out.*boxes_node/,
  );
  expect(rows('SELECT five.rowid, title, five.body, four.body FROM five, four')).toEqual([[4, 'a', 'b', 'c']]);
  expect(summary).toContain('5 tables');
});

test("a user's table is kept even if its name is like that of a full-text index's", () => {
  const { rows, summary } = imported(`
    CREATE VIRTUAL TABLE site USING fts4 (body, languageid="lang"); INSERT INTO site (body, lang) VALUES ('a', 3);
    CREATE TABLE site_config (k, v); INSERT INTO site_config VALUES ('theme', 'dark');
    CREATE TABLE site_data (n INT); INSERT INTO site_data VALUES (1);
    CREATE VIRTUAL TABLE game USING fts5 (body, columnsize = 0);
    CREATE TABLE game_stat (n INT); INSERT INTO game_stat VALUES (2);
    CREATE TABLE game_docsize (n INT); INSERT INTO game_docsize VALUES (4);`);
  expect(summary).toContain('6 tables');
  expect(
    rows('SELECT lang, v, a.n, b.n, c.n FROM site, site_config, site_data a, game_stat b, game_docsize c'),
  ).toEqual([[3, 'dark', 1, 2, 4]]);
});

test('a chain of untyped foreign keys takes its type from its end', () => {
  const { types, warnings } = imported(`
    CREATE TABLE a (k REFERENCES b (k)); CREATE TABLE b (k UNIQUE REFERENCES c); CREATE TABLE c (k INTEGER PRIMARY KEY);`);
  expect(warnings).toEqual([]);
  expect(types('a')).toEqual(['BIGINT']);
});

test('a table without a name gets one that is free', () => {
  const { rows } = imported('CREATE TABLE "" (n INT); INSERT INTO "" VALUES (1); CREATE TABLE unnamed (n INT);');
  expect(rows('SELECT n FROM unnamed_')).toEqual([[1]]);
});

test('defaults keep their milliseconds, and a number in a text column is spelled as SQLite would store it', () => {
  const { rows, warnings } = imported(`
    CREATE TABLE t (
      n INT, rate TEXT DEFAULT 1.50, code TEXT DEFAULT 007,
      ms INTEGER DEFAULT (cast(unixepoch('2024-02-29 13:05:00.25', 'subsecond') * 1000 AS integer)),
      made TEXT DEFAULT (datetime('2024-02-29 13:05:00.25', 'subsec')), seen DATETIME DEFAULT (datetime('subsec')),
      epoch REAL DEFAULT (unixepoch('subsec')), prisma DATETIME DEFAULT CURRENT_TIMESTAMP);
    INSERT INTO t (ms, made, seen, epoch, prisma) VALUES (NULL, NULL, NULL, NULL, 1700000000000);`);
  expectWarnings(warnings, /t.prisma is declared DATETIME but becomes BIGINT/, /t.prisma .* the column holds numbers/);
  const [row] = rows('INSERT INTO t (n) VALUES (1) RETURNING rate, code, ms, made, seen, epoch');
  expect(row.slice(0, 4)).toEqual(['1.5', '7', 1709211900250, '2024-02-29 13:05:00.250']);
  expect(row[5]).toBe(Date.parse(`${row[4] as string}Z`) / 1000);
});

const SHOP = `
  CREATE TABLE people (id INTEGER PRIMARY KEY, name TEXT, active BOOLEAN, born DATE);
  CREATE TABLE sales (id INTEGER PRIMARY KEY, person INT, qty INT, price REAL, cost DECIMAL(6,2), at DATETIME, noted TEXT);
  INSERT INTO people VALUES (1, 'Ada', 1, '1990-01-31'), (2, 'bo', 0, NULL), (3, NULL, NULL, '2000-02-29');
  INSERT INTO sales VALUES (1, 1, 3, 2.5, 1.1, '2024-01-31 10:20:30', '2024-03-01T08:00:00Z'), (2, 1, 0, 4, 7, '2024-02-01 00:00:00', NULL),
    (3, 2, 7, NULL, NULL, NULL, '2024-03-02');`;

test("views in SQLite's dialect give SQLite's rows", () => {
  const queries = [
    "SELECT * FROM v1 WHERE name IS NOT 'bo'",
    'SELECT id, name FROM people WHERE active = 1 OR NOT active OR active IS NULL',
    "SELECT ifnull(name, \"none\") || '#' || id, iif(active, 'y', 'n'), active + 1, id == 2, name ISNULL, name NOTNULL, name NOT NULL FROM people",
    "SELECT id FROM people WHERE name LIKE 'a%' OR name GLOB 'b?' AND id NOT IN ()",
    "SELECT id FROM people WHERE name = 'BO' COLLATE NOCASE AND id BETWEEN '1' AND 0x10",
    'SELECT 7 / qty, qty % 2, qty / 2.0, cost / 3.0, qty IS TRUE, cost * qty * 1.1, round(price * 1.2345, 2), CAST(qty AS REAL) / 2, max(qty, price), -qty FROM sales',
    'SELECT p.name, count(s.id) n, total(price), sum(qty > 0), avg(qty) FROM people p LEFT JOIN sales s ON s.person = p.id GROUP BY p.id HAVING n < 5',
    "SELECT strftime('%Y-%m', at) AS month, sum(qty) FROM sales GROUP BY month",
    "SELECT date(at, '+1 month'), datetime(noted, 'start of month', '-1 day'), time(at), strftime('%s %j %w %f', at), julianday(at), date(qty, 'unixepoch') FROM sales",
    "SELECT substr(name, 2), substr(name, -1), substr(born, 1, 4), instr(name, 'd'), trim(name, 'A'), length(id), typeof(name), coalesce(born, 'unknown') FROM people",
    'SELECT name FROM people ORDER BY name LIMIT 1, 1',
    'SELECT id, rank() OVER (ORDER BY price), count(*) FILTER (WHERE qty) OVER w FROM sales WINDOW w AS (PARTITION BY person ORDER BY id ROWS 1 PRECEDING)',
    'WITH n (i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n WHERE i < 4) SELECT i FROM n UNION SELECT 9 INTERSECT SELECT qty FROM sales',
    'SELECT s.*, (SELECT name FROM people WHERE id = s.person) FROM main.sales s JOIN people USING (id), (SELECT 1) WHERE EXISTS (SELECT 1 FROM people q WHERE q.id = s.id)',
    "SELECT group_concat(DISTINCT person), CASE max(qty) WHEN 7 THEN 'seven' ELSE 'other' END FROM sales WHERE at >= '2024-01-01'",
    'SELECT round(qty) / 2, round(price, -1), round(price, qty - 2), floor(qty) / 2, ceil(price) / 2, sign(qty) FROM sales',
    'SELECT a.id, b.id FROM (people a JOIN sales b ON a.id = b.person)',
  ];
  const { sqlite, load } = sqliteWorkspace(
    SHOP + queries.map((query, at) => `CREATE VIEW v${at} AS ${query};`).join('\n'),
  );
  const { rows, warnings } = load();
  expect(warnings).toEqual([]);
  const spell = (value: unknown) => {
    if (value === null || value === '') return '';
    return Number.isNaN(Number(value)) ? value : Number(value).toPrecision(12);
  };
  queries.forEach((query, at) => {
    const expected = sqlite(`SELECT * FROM v${at};`)
      .slice(0, -1)
      .split('\n')
      .map((line) => line.split('|'));
    const [actualLines, expectedLines] = [rows(`SELECT * FROM v${at}`), expected].map((table) =>
      table.map((row) => row.map(spell).join('|')).sort(),
    );
    expect(actualLines, query).toEqual(expectedLines);
  });
});

test("a view that can't be translated, or would give other rows, is left out and named", () => {
  const { warnings, outcome, rows } = imported(`${SHOP}
    CREATE VIEW packed AS SELECT json_object('id', id) FROM people;
    CREATE VIEW above AS SELECT * FROM packed;
    CREATE VIEW bare AS SELECT id, max(qty) FROM sales;
    CREATE VIEW different AS SELECT upper('é');
    CREATE VIEW broken AS SELECT * FROM dropped;
    CREATE VIEW rounded AS SELECT round(price * 1.234, 2) FROM sales WHERE id = 1;
    CREATE VIEW on_top AS SELECT * FROM rounded;
    CREATE VIEW both AS SELECT round(price * 1.234, 2), upper('é') FROM sales;
    CREATE VIEW recent AS SELECT id FROM sales WHERE at < datetime('now', '-1 day');`);
  expectWarnings(
    warnings,
    /view packed is left out.*json_object/,
    /view above is left out.*packed/,
    /view bare is left out/,
    /view different is left out, because it gives other rows/,
    /view broken is left out.*dropped/,
    /view rounded gives other rows .* because round/,
    /view on_top gives other rows .* a view that it reads/,
    /view both is left out, because it gives other rows/,
    /view recent was not compared/,
  );
  expect(outcome('SELECT * FROM different')).toBe('42X05');
  expect(rows('SELECT * FROM rounded')).toEqual([[3.09]]);
  expect(rows('SELECT id FROM recent ORDER BY id')).toEqual([[1], [2]]);
});
