# Tests common table expressions (WITH), both plain and recursive.

> CREATE TABLE teams (id INT PRIMARY KEY, team VARCHAR(10) NOT NULL)
> INSERT INTO teams VALUES (1, 'red'), (2, 'blue'), (3, 'empty')
3 rows changed
> CREATE TABLE users (name VARCHAR(10) PRIMARY KEY, id INT, score INT)
> INSERT INTO users VALUES ('Ada', 1, 30), ('Bo', 1, 10), ('Cy', 2, 30), ('Di', 2, NULL), ('Ed', NULL, 5)
5 rows changed

> WITH best (id, top) AS (SELECT id, MAX(score) FROM users GROUP BY id), named AS (SELECT team, top FROM best NATURAL JOIN teams)
  SELECT * FROM named WHERE top = (SELECT MAX(top) FROM best) ORDER BY team
blue | 30
red | 30

# It hides a table, but not from its own query.
> WITH teams AS (SELECT id + 10 AS id FROM teams) SELECT MIN(id) FROM teams
11
> WITH a AS (SELECT 1 AS n) SELECT n, (WITH a AS (SELECT 2 AS n) SELECT n FROM a) FROM a
1 | 2
> SELECT id, (WITH own AS (SELECT COUNT(*) AS n FROM users WHERE id = t.id) SELECT a.n + b.n FROM own a, own b) FROM teams t ORDER BY 1
1 | 4
2 | 4
3 | 0

# Every reference sees the same rows.
> WITH r AS (SELECT RANDOM() AS x) SELECT a.x = b.x FROM r a, r b
true

> WITH RECURSIVE f (n, a, b) AS (VALUES (1, 0, 1) UNION ALL SELECT n + 1, b, a + b FROM f WHERE n < 11) SELECT MAX(a) FROM f
55
> CREATE TABLE edges (a INT, b INT)
> INSERT INTO edges VALUES (1, 2), (2, 3), (3, 1), (4, 1)
4 rows changed
> WITH RECURSIVE walk (n, path) AS (SELECT 4, CAST('4' AS TEXT) UNION ALL
  SELECT b, path || '>' || b FROM walk JOIN edges ON a = n WHERE LENGTH(path) < 7) SELECT path FROM walk ORDER BY 1
4
4>1
4>1>2
4>1>2>3

# UNION ends a cycle, and LIMIT an endless recursion.
> WITH RECURSIVE reach (n) AS (VALUES (1) UNION SELECT b FROM reach, edges WHERE a = n) SELECT n FROM reach ORDER BY n
1
2
3
> WITH RECURSIVE up (n) AS (VALUES (1) UNION ALL SELECT n + 1 FROM up) SELECT n FROM up LIMIT 3
1
2
3
> WITH RECURSIVE up (n) AS (VALUES (1) UNION ALL SELECT n + 1 FROM up WHERE n < 5) SELECT n FROM up WHERE n = 4
4
> WITH RECURSIVE up (n) AS (SELECT n FROM up) SELECT n FROM up
error 42836
> WITH a AS (SELECT 1), a AS (SELECT 2) SELECT * FROM a
error 42X09
