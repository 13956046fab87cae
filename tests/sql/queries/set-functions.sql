# Set-returning functions in a select list, and the clauses of a function in FROM.
> CREATE TABLE packs (id INT PRIMARY KEY, size INT)
> INSERT INTO packs VALUES (1, 2), (2, 0), (3, 3), (4, NULL)
4 rows changed
> SELECT id, GENERATE_SERIES(1, size) * 10 FROM packs
1 | 10
1 | 20
3 | 10
3 | 20
3 | 30
> SELECT id, GENERATE_SERIES(2, 1, -1) FROM packs WHERE size > 0 ORDER BY id DESC
3 | 2
3 | 1
1 | 2
1 | 1
> SELECT GENERATE_SERIES(1, 1000000000) LIMIT 2
1
2
> SELECT EXISTS (SELECT GENERATE_SERIES(1, size)) FROM packs ORDER BY id
true
false
true
false
> SELECT id FROM packs WHERE 3 IN (SELECT GENERATE_SERIES(1, size))
3

# Several run in lockstep, and one in another's arguments runs first.
> SELECT GENERATE_SERIES(1, 3), GENERATE_SERIES(7, 8)
1 | 7
2 | 8
3 | NULL
> SELECT GENERATE_SERIES(1, GENERATE_SERIES(1, 2)), GENERATE_SERIES(5, 7)
1 | 5
1 | 6
2 | 6

# They run after grouping and windows, unless GROUP BY uses them, and before DISTINCT, ORDER BY and LIMIT.
> SELECT COUNT(*), GENERATE_SERIES(2, MAX(size)) FROM packs
4 | 2
4 | 3
> SELECT COUNT(*) OVER (), GENERATE_SERIES(1, size) FROM packs WHERE id < 3
2 | 1
2 | 2
> SELECT GENERATE_SERIES(1, size) AS n, COUNT(*) FROM packs GROUP BY n ORDER BY n
1 | 2
2 | 2
3 | 1
> SELECT GENERATE_SERIES(1, size) + 1, SUM(id) FROM packs GROUP BY GENERATE_SERIES(1, size) ORDER BY 1
2 | 4
3 | 4
4 | 3
> SELECT GENERATE_SERIES(3, size) FROM packs GROUP BY id
3
> SELECT DISTINCT GENERATE_SERIES(1, size) FROM packs ORDER BY 1 DESC LIMIT 2
3
2
> SELECT DISTINCT ON (id % 2) id, GENERATE_SERIES(1, 2) FROM packs ORDER BY id % 2, id
2 | 1
2 | 2
1 | 1
1 | 2
> SELECT DISTINCT ON (n) id, GENERATE_SERIES(1, size) AS n FROM packs ORDER BY n, id
1 | 1
1 | 2
3 | 3
> SELECT GENERATE_SERIES(1, size) FROM packs GROUP BY id % 2
error 42Y36
> SELECT GENERATE_SERIES(1, COUNT(*)) FROM packs GROUP BY 1
error 42Y26

# A function sees only the rows that the joins and filters leave.
> SELECT GENERATE_SERIES(0, 4, a.size) FROM packs a JOIN packs b ON b.id = a.id + 1 WHERE b.size = 0
0
2
4
> CREATE VIEW items AS SELECT id, GENERATE_SERIES(1, size) AS n FROM packs
> SELECT packs.id, n FROM packs LEFT JOIN items ON items.id = packs.id AND n > 1 ORDER BY 1, 2
1 | 2
2 | NULL
3 | 2
3 | 3
4 | NULL
> INSERT INTO packs VALUES (GENERATE_SERIES(5, 6), 1) RETURNING *
5 | 1
6 | 1
> VALUES (GENERATE_SERIES(1, 2), 'x')
1 | x
2 | x

> SELECT id FROM packs WHERE id = GENERATE_SERIES(1, 2)
error 0A000
> SELECT SUM(GENERATE_SERIES(1, 2))
error 0A000
> SELECT id FROM packs GROUP BY id HAVING GENERATE_SERIES(1, 2) = 1
error 0A000
> SELECT SUM(GENERATE_SERIES(1, 2)) OVER ()
error 0A000
> SELECT CASE WHEN id > 1 THEN GENERATE_SERIES(1, 2) END FROM packs
error 0A000
> SELECT COALESCE(GENERATE_SERIES(1, 2), 0)
error 0A000
> UPDATE packs SET size = GENERATE_SERIES(1, 2)
error 0A000

# In FROM, a function's arguments see the tables to its left, and its rows may be numbered.
> SELECT id, n, ordinality FROM packs, GENERATE_SERIES(size, 2, -1) WITH ORDINALITY AS n ORDER BY 1, 3
1 | 2 | 1
3 | 3 | 1
3 | 2 | 2
> SELECT id, t.* FROM packs LEFT JOIN GENERATE_SERIES(3, size) WITH ORDINALITY t (n, place) ON TRUE WHERE id IN (2, 3) ORDER BY 1
2 | NULL | NULL
3 | 3 | 1
> SELECT * FROM GENERATE_SERIES(8, 9) WITH ORDINALITY t (n)
8 | 1
9 | 2
> SELECT t, n FROM GENERATE_SERIES(1, 1) t (n)
1 | 1
> SELECT half FROM packs, ABS(size / 2) AS half WHERE id = 3
1
> SELECT * FROM GENERATE_SERIES(1, 1) t (a, b)
error 42X32
> SELECT * FROM GENERATE_SERIES(1, 1) AS t (a INT)
error 42X01

# Functions of JSON, with one column, with several, and with those that the query declares.
> CREATE TABLE docs (id INT, doc JSONB)
> INSERT INTO docs VALUES (1, '[{"a": 1, "b": [5, 6]}, {"a": 2, "b": []}]'), (2, '{"a": 3}')
2 rows changed
> SELECT id, JSONB_ARRAY_ELEMENTS(doc) ->> 'a' FROM docs WHERE JSONB_TYPEOF(doc) = 'array'
1 | 1
1 | 2
> SELECT JSONB_ARRAY_ELEMENTS_TEXT(JSONB_ARRAY_ELEMENTS(doc) -> 'b') FROM docs WHERE id = 1
5
6
> SELECT e ->> 'a', n FROM docs, JSONB_ARRAY_ELEMENTS(doc) WITH ORDINALITY AS t (e, n) WHERE id = 1
1 | 1
2 | 2
> SELECT t.a + 1, "B" FROM docs, JSONB_TO_RECORDSET(doc) AS t (a INT, "B" TEXT) WHERE id = 1
2 | NULL
3 | NULL
> SELECT a FROM docs, JSONB_TO_RECORD(doc) AS (a DECIMAL(3, 1)) WHERE id = 2
3.0
> SELECT * FROM JSONB_TO_RECORD('{}') AS t (a INT, a INT)
error 42X33
> SELECT * FROM JSONB_EACH('{}') AS t (k TEXT, v JSONB)
error 42X01
> SELECT JSONB_EACH(doc) FROM docs
error 42ZB4
