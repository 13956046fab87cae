// The queries that postgres.test.ts dumps as views, to compare their rows in Bowler and in PostgreSQL.

/** Queries over the shop, most of which would fail or give other rows if PostgreSQL got their text as it is. */
export const QUERIES: Readonly<Record<string, string>> = {
  'decimal quotients': 'SELECT pay / 3, (pay) / (0.7) * 2, 2.0 / 3, id / 2, -id % 3, pay % 2, 5. / 2 FROM people',
  'the digits of quotients':
    'SELECT pay / 7 * 7000, ROUND(pay / 7, 9), pay / 70000000 > 0, 1.0 / 3 || name FROM people',
  'padding in a VARCHAR': `SELECT COALESCE(code, 'none') = 'A', code || '' IN ('A', 'Z'), 'A' IN (SELECT '' || code FROM people),
    CASE COALESCE(code, '') WHEN 'A' THEN 1 END, NULLIF(CAST(code AS TEXT), 'A') FROM people`,
  'rounded timestamps': `SELECT CAST(seen AS TIMESTAMP(0)), CAST('2020-01-01 10:00:00.66' AS TIMESTAMP(1)) FROM people`,
  floats: 'SELECT score / 3, 1E0 / 3, CAST(score AS REAL) * 3, SQRT(pay), FLOOR(pay), POWER(id, 2) FROM people',
  rounding: 'SELECT ROUND(score), ROUND(pay, 1), TRUNC(score / 3, 2), SIGN(pay), ABSVAL(score), MOD(id, 2) FROM people',
  casts: `SELECT CAST(pay AS INT), CAST(score AS SMALLINT), INTEGER(pay), pay::VARCHAR(10), CAST(name AS CHAR(2)),
    CAST(born AS VARCHAR(10)), CAST(seen AS DATE), CAST(seen AS TIME), CAST('12.7' AS INT), CAST(id AS BOOLEAN),
    CAST(score AS DECIMAL(5,0)), CAST(NULL AS DATE) FROM people`,
  aggregates: `SELECT team, COUNT(*), COUNT(DISTINCT code), SUM(id) / 2, AVG(id), AVG(pay), MIN(name), MAX(name),
    MAX(pay > 10), STRING_AGG(name, '/' ORDER BY name), SUM(pay) FILTER (WHERE id > 1) FROM people GROUP BY team`,
  'grouping by alias and position': `SELECT YEAR(born) / 10 AS decade, pay > 5, COUNT(*) + team FROM people
    GROUP BY decade, 2, team HAVING AVG(id) + team > 0`,
  rollup: 'SELECT team, code, GROUPING(team), SUM(pay) FROM people GROUP BY ROLLUP (team, code)',
  'the order of strings': "SELECT name, name < 'a', name BETWEEN 'A' AND 'Z', GREATEST(name, 'b') FROM people",
  'sorting with a limit': 'SELECT name AS n FROM people ORDER BY n OFFSET 1 ROW FETCH FIRST 2 ROWS ONLY',
  'sorting by what is not selected': 'SELECT id FROM people ORDER BY name DESC LIMIT 2',
  'sorting distinct rows': 'SELECT DISTINCT name FROM people ORDER BY people.name LIMIT 3',
  'sorting a union': 'SELECT name FROM people UNION SELECT name FROM teams ORDER BY 1 LIMIT 4',
  padding: `SELECT code || '|', LENGTH(code), code = 'A', code = 'A' || ' ', code LIKE 'A', code LIKE 'A %', UPPER(code),
    COALESCE(code, name) || '|', name = 'Éva', code IN ('A ', 'Z') FROM people`,
  like: "SELECT name LIKE '%\\', name LIKE '%!_%' ESCAPE '!', name NOT ILIKE 'B%' FROM people",
  strings: `SELECT UCASE(name), SUBSTR(name, 2), SUBSTRING(name FROM 0 FOR 3), LOCATE('a', name), POSITION('o' IN name),
    TRIM(name), TRIM(LEADING 'a' FROM name), REPLACE(name, 'o', '0'), LPAD(name, 6, '*'), LEFT(name, id), name || id || pay,
    CONCAT(code, pay, NULL), ENDS_WITH(name, 'o'), 'it''s' FROM people`,
  dates: `SELECT born + 1, born + id, born - DATE '1980-01-01', born + INTERVAL '1' MONTH, born > '31.12.1989',
    seen - INTERVAL '1 year 2 hours', INTERVAL '2' DAY + born, MONTH(born), SECOND(seen), EXTRACT(DOW FROM born),
    DATE_TRUNC('month', born), seen < '2024-01-01-00.00.01', born < CURRENT_DATE FROM people`,
  choices: `SELECT CASE team WHEN 10, 30 THEN 1 WHEN IS NULL THEN 2.5 END, CASE WHEN pay > 5 THEN born ELSE '01/02/2003' END,
    COALESCE(pay, 0), NULLIF(team, 10), team IS DISTINCT FROM 10, NOT (pay > 5) IS UNKNOWN, (team, name) < (10, 'a'),
    team NOT IN (20, 30), - -id FROM people`,
  joins: `SELECT * FROM teams t FULL JOIN (people p CROSS JOIN archive."order") ON p.team = t.id AND pay / 3 > 1`,
  'natural joins': 'SELECT * FROM (SELECT id AS team, captain FROM teams) NATURAL LEFT JOIN staff',
  subqueries: `SELECT name, (SELECT AVG(pay) / t.id FROM people WHERE team = t.id) FROM teams t
    WHERE EXISTS (SELECT * FROM people WHERE name < t.name) OR id NOT IN (SELECT team FROM people) OR name > ALL (SELECT name FROM people)`,
  lateral: `SELECT t.name, top.* FROM teams t,
    LATERAL (SELECT pay / t.id AS share FROM people WHERE team = t.id ORDER BY pay LIMIT 1) top`,
  windows: `SELECT RANK() OVER (ORDER BY name), AVG(pay) OVER w, LAG(pay, 1, 0) OVER (PARTITION BY team ORDER BY id),
    NTILE(2) OVER (ORDER BY id) FROM people WINDOW w AS (ORDER BY id ROWS BETWEEN 1 PRECEDING AND CURRENT ROW)`,
  recursion: `WITH RECURSIVE seed AS (SELECT name FROM teams WHERE id = 10),
    grown (n, word) AS (SELECT 1, name FROM seed UNION ALL SELECT n + 1, word || 'x' FROM grown WHERE n < 4)
    SELECT n / 3.0, word FROM grown`,
  values:
    "SELECT * FROM (VALUES (1, NULL, X'00FF'), (2.5, DATE '2020-01-01', NULL), (3, '02/03/2021', NULL)) AS v (a, b, c)",
  'values without parentheses': 'VALUES 1, 2, 3',
  'set operations': 'SELECT NULL AS a UNION ALL SELECT NULL UNION ALL (SELECT team FROM people EXCEPT SELECT 20)',
  series: 'SELECT n * n FROM generate_series(1, 9, 4) AS g (n)',
  'a series without a list of columns': 'SELECT * FROM generate_series(1, 3) g, generate_series(1, 2)',
  'stars over subqueries': 'SELECT * FROM (SELECT name, pay / 3 FROM people) p ORDER BY name LIMIT 2',
  'unnamed columns beside a table': 'SELECT * FROM teams, (SELECT COUNT(*), 2 + 1 FROM people) p, (VALUES (1, 2)) v',
  'names in another case': `WITH "low" AS (SELECT id AS "Key" FROM people)
    SELECT l.key AS "Total" FROM LOW AS l ORDER BY total DESC LIMIT 2`,
  'parentheses and comments': `SELECT ((pay) + (1)) / (3), (((id))) -- why not
    * 2.5 / 7, -(pay) / 3 FROM people /* nothing */ WHERE (name) > ('B')`,
  'strings in the branches of a union': `SELECT code, born FROM people UNION ALL SELECT 'abcdef', '01/02/2003'
    UNION ALL SELECT name, seen FROM people`,
  'a fixed string among the rows of a query': `SELECT code IN (SELECT 'A' || ' '), 'A ' IN (SELECT code FROM people),
    name IN (SELECT CAST(name AS CHAR(9)) FROM people), '02/29/2000' IN (SELECT born FROM people) FROM people`,
  'small and mixed numbers': `SELECT CAST(id AS SMALLINT) * 20000, pay + score, CAST(pay AS REAL) = pay, MOD(pay, 2),
    COALESCE(team, pay), GREATEST(id, pay), NULLIF(pay, 20), CAST(pay > 5 AS INT), 1 + NULL, id IN (1, 2.0, 3E0) FROM people`,
  times: `SELECT CAST(seen AS TIME) + INTERVAL '90' MINUTE, HOUR(TIME '10:11:12'), born + INTERVAL '3' HOUR, born = seen,
    seen + INTERVAL '1' QUARTER, EXTRACT(EPOCH FROM born), WEEK(born), CAST(born AS TIMESTAMP), 'on ' || born FROM people`,
  intervals: `SELECT seen + INTERVAL '-1 2:00:00', seen + INTERVAL '-1 +2:00', seen - INTERVAL '1 2:00',
    seen + INTERVAL '-1 day 2 hours', seen + INTERVAL 'P1DT2H', born + INTERVAL '-2 quarters' FROM people`,
  'deep correlation': `SELECT (SELECT MAX((SELECT SUM(q.pay) / (p.id + t.id) FROM people q WHERE q.id <= p.id))
    FROM people p WHERE p.team = t.id) FROM teams t GROUP BY t.id`,
  'windows over groups': `SELECT team, SUM(pay) / SUM(SUM(pay)) OVER (), MIN(MIN(name)) OVER (ORDER BY team), 'x' AS tag
    FROM people GROUP BY team, tag`,
  'DISTINCT ON': 'SELECT DISTINCT ON (LOWER(name)) name, pay FROM people ORDER BY LOWER(name), pay DESC',
  'DISTINCT ON an output': 'SELECT DISTINCT ON (people.code) code AS c, id FROM people ORDER BY c, id',
  'WITH TIES': 'SELECT name FROM people ORDER BY team OFFSET 1 ROW FETCH FIRST 1 ROW WITH TIES',
  'GROUPING SETS':
    'SELECT team, name, COUNT(*) FROM people GROUP BY DISTINCT GROUPING SETS ((team, name), team, (), ())',
  'a grouped key': 'SELECT t.name, COUNT(p.id) FROM teams t LEFT JOIN people p ON p.team = t.id GROUP BY t.id',
  'GROUPS and EXCLUDE': 'SELECT id, SUM(pay) OVER (ORDER BY team GROUPS 1 PRECEDING EXCLUDE TIES) FROM people',
  statistics: `SELECT PERCENTILE_CONT(0.25) WITHIN GROUP (ORDER BY score), PERCENTILE_DISC(0.5) WITHIN GROUP (ORDER BY name DESC),
    MODE() WITHIN GROUP (ORDER BY team), MEDIAN(pay), ROUND(CORR(pay, score), 9), REGR_COUNT(pay, score), BIT_XOR(id) FROM people`,
  'sorting by a grouped string': 'SELECT name, COUNT(*) FROM people GROUP BY name ORDER BY name, COUNT(*) LIMIT 2',
};

/** Queries of the table that `extendedTypes` makes. */
export const EXTENDED_QUERIES: Readonly<Record<string, string>> = {
  enums: `SELECT n, kind > '=1', kind IN ('z', 'NULL'), kind || '!', UPPER(kind), COALESCE(kind, 'z'), enum_range(kind),
    CASE WHEN n = 1 THEN kind ELSE 'z' END, RANK() OVER (ORDER BY kind), MAX(kind) OVER (), kind::TEXT::"DATE" FROM t`,
  citext: `SELECT n, email = 'ADA@example.com', email = UPPER(email), email LIKE 'ada%', LENGTH(email), email < 'a~' FROM t`,
  json: `SELECT n, doc -> 'b', doc ->> 'a', body -> 0, body #>> '{0}', body @> '[1]', body ? 'null', body || '[1]', body = 'null',
    jsonb_typeof(body), to_jsonb(kind), to_json('a'), jsonb_build_object('n', n, 'tags', tags), doc::JSONB, (doc ->> 'b')::DECIMAL(5,2),
    JSONB '{"a":1}' - 'a', jsonb_set('{"a":1}', '{a}', to_jsonb(n)) FROM t`,
  aggregates: `SELECT 1, array_agg(kind ORDER BY n), jsonb_agg(body ORDER BY n), jsonb_object_agg(n, email) FROM t`,
  arrays: `SELECT n, tags[3], tags[2:], tags @> ARRAY['a b'], tags && '{""}', tags || 'x'::TEXT, n = ANY (ARRAY[1, 2]), n <> ALL ('{3}'),
    kind = ANY (kinds), kind = ANY (ARRAY['z']), ARRAY[kind, 'z'], ARRAY[]::INT[], ARRAY['1', 2]::INT[], cardinality(tags), flags::TEXT,
    array_to_string(days, ','), array_position(kinds, 'z'), ARRAY(SELECT u.n FROM t u WHERE u.n < t.n ORDER BY 1), prices = '{}' FROM t`,
  expansions: `SELECT n, u.tag, u.at, e.value FROM t, unnest(tags) WITH ORDINALITY AS u (tag, at), jsonb_array_elements(body) AS e WHERE n = 1`,
  uuids: `SELECT n, id = '{a0eebc999c0b4ef8bb6d6bb9bd380a11}', id::TEXT, MIN(id) OVER () FROM t`,
};
