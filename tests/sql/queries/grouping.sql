# Tests aggregates, GROUP BY, HAVING and grouping sets.

> CREATE TABLE teams (id INT PRIMARY KEY, team VARCHAR(10) NOT NULL)
> INSERT INTO teams VALUES (1, 'red'), (2, 'blue'), (3, 'empty')
3 rows changed
> CREATE TABLE users (name VARCHAR(10) PRIMARY KEY, id INT, score INT)
> INSERT INTO users VALUES ('Ada', 1, 30), ('Bo', 1, 10), ('Cy', 2, 30), ('Di', 2, NULL), ('Ed', NULL, 5)
5 rows changed

# NULLs make one group, and aggregates skip them.
> SELECT id, COUNT(*), COUNT(score), SUM(score), AVG(score), MIN(name), MAX(score) FROM users GROUP BY id ORDER BY id
1 | 2 | 2 | 40 | 20 | Ada | 30
2 | 2 | 1 | 30 | 30 | Cy | 30
NULL | 1 | 1 | 5 | 5 | Ed | 5
> SELECT COUNT(*), SUM(score), MIN(name), AVG(score) FROM users WHERE id > 9
0 | NULL | NULL | NULL
> SELECT id, COUNT(*) FROM users WHERE id > 9 GROUP BY id
no rows
> SELECT DISTINCT score FROM users ORDER BY score
5
10
30
NULL
> SELECT COUNT(DISTINCT score), SUM(DISTINCT score), COUNT(DISTINCT id), SUM(score) FILTER (WHERE id = 1) FROM users
3 | 45 | 2 | 40
> SELECT id, STRING_AGG(name, '+' ORDER BY name DESC), BOOL_AND(score > 20), BOOL_OR(score > 20) FROM users GROUP BY id ORDER BY 1
1 | Bo+Ada | false | true
2 | Di+Cy | true | true
NULL | Ed | false | false
> SELECT VAR_POP(score), VAR_SAMP(score), STDDEV_POP(score) FROM users WHERE id = 1
100 | 200 | 10

# HAVING alone makes one group.
> SELECT id FROM users GROUP BY id HAVING COUNT(*) > 1 AND MIN(score) < 20
1
> SELECT 1 FROM users HAVING COUNT(*) > 4
1
> SELECT 1 FROM users HAVING COUNT(*) > 5
no rows

# A key may be an expression, an alias or a position. A column of FROM wins over an alias.
> SELECT score / 20 + 1, COUNT(*) FROM users GROUP BY score / 20 ORDER BY 1
1 | 2
2 | 2
NULL | 1
> SELECT score > 20 AS high, COUNT(*) FROM users GROUP BY high ORDER BY high
false | 2
true | 2
NULL | 1
> SELECT id, COUNT(*) FROM users GROUP BY 1 ORDER BY COUNT(*), 1
NULL | 1
1 | 2
2 | 2
> SELECT score / 20 AS score, COUNT(*) FROM users GROUP BY score ORDER BY 1
0 | 1
0 | 1
1 | 2
NULL | 1

# GROUPING tells a total from a NULL key. The grand total is there even without rows.
> SELECT id, GROUPING(id), SUM(score) FROM users GROUP BY ROLLUP (id) ORDER BY 2, 1
1 | 0 | 40
2 | 0 | 30
NULL | 0 | 5
NULL | 1 | 75
> SELECT id, score, COUNT(*) FROM users WHERE id = 1 GROUP BY CUBE (id, score) ORDER BY 1, 2
1 | 10 | 1
1 | 30 | 1
1 | NULL | 2
NULL | 10 | 1
NULL | 30 | 1
NULL | NULL | 2
> SELECT id, COUNT(*) FROM users WHERE id > 9 GROUP BY ROLLUP (id)
NULL | 0
> SELECT * FROM (SELECT id, COUNT(*) AS n FROM users GROUP BY ROLLUP (id)) totals WHERE id IS NULL ORDER BY n
NULL | 1
NULL | 5

> SELECT name FROM users GROUP BY id
error 42Y36
> SELECT name, COUNT(*) FROM users
error 42Y35
> SELECT name FROM users WHERE COUNT(*) > 1
error 42903
> SELECT MAX(COUNT(*)) FROM users
error 42Y33
> SELECT DISTINCT id FROM users ORDER BY score
error 42879

# In the row of totals, a key is NULL even if its expression never is.
> SELECT COALESCE(a, 0) + 1 AS n FROM (VALUES 1, NULL) t (a) GROUP BY ROLLUP (COALESCE(a, 0)) ORDER BY n
1
2
NULL
> SELECT * FROM (SELECT COALESCE(a, 0) + 1 AS n, COUNT(*) FROM (VALUES 1, NULL) t (a) GROUP BY ROLLUP (COALESCE(a, 0))) WHERE n IS NULL
NULL | 2
> SELECT a IS NOT NULL, (SELECT n IS NULL FROM (SELECT a IS NULL AS n)) FROM (VALUES 1, NULL) t (a) GROUP BY CUBE (a IS NULL) ORDER BY 1 DESC
NULL | true
true | false
false | false
