# Tests the forms of INSERT, UPDATE, DELETE and TRUNCATE.

# A statement never sees its own writes.
> CREATE TABLE t (id INT PRIMARY KEY, v INT DEFAULT 7)
> INSERT INTO t VALUES (1, 10), (2, DEFAULT), (3, NULL)
3 rows changed
> INSERT INTO t SELECT id + 3, (SELECT COUNT(*) FROM t) FROM t RETURNING *
4 | 3
5 | 3
6 | 3
> UPDATE t SET id = id + 1
6 rows changed
> UPDATE t SET v = (SELECT SUM(v) FROM t) WHERE id > 5 RETURNING id, v
6 | 26
7 | 26
> DELETE FROM t WHERE id > (SELECT MIN(id) FROM t) AND id - 1 IN (SELECT id FROM t) AND id > 4
3 rows changed
> UPDATE t SET id = v, v = id WHERE v IS NOT NULL
2 rows changed
> INSERT INTO t VALUES (20, (SELECT COUNT(*) FROM t)), (21, (SELECT COUNT(*) FROM t)) RETURNING v
3
3
> DELETE FROM t WHERE id >= 20 RETURNING id * 2
40
42
> UPDATE t SET v = DEFAULT WHERE id = 4
1 row changed
> SELECT * FROM t ORDER BY id
4 | 7
7 | 3
10 | 2

# A failure in the last row undoes the first.
> INSERT INTO t VALUES (30, 0), (4, 0)
error 23505
> UPDATE t SET v = 10 / (id - 10)
error 22012
> SELECT SUM(id), SUM(v) FROM t
21 | 12

# UPDATE … FROM changes a row once, however many rows match it.
> UPDATE t SET v = v + d.n FROM (VALUES (4, 1), (4, 1), (7, 5)) AS d (id, n) WHERE d.id = t.id
2 rows changed
> SELECT v FROM t ORDER BY id
8
8
2

# ON CONFLICT
> INSERT INTO t VALUES (4, 0), (5, 0), (5, 1) ON CONFLICT DO NOTHING RETURNING *
5 | 0
> INSERT INTO t VALUES (4, 100), (6, 100) ON CONFLICT (id) DO UPDATE SET v = t.v + excluded.v RETURNING *
4 | 108
6 | 100
> INSERT INTO t VALUES (4, 1) ON CONFLICT (id) DO UPDATE SET v = excluded.v WHERE t.v < 0
0 rows changed
> INSERT INTO t VALUES (8, 1), (8, 2) ON CONFLICT (id) DO UPDATE SET v = excluded.v
error 21000
> INSERT INTO t VALUES (4, 1) ON CONFLICT (id) DO UPDATE SET id = 5
error 23505
> INSERT INTO t SELECT id + 1, v FROM t ON CONFLICT (id) DO UPDATE SET v = excluded.v
5 rows changed
> SELECT * FROM t ORDER BY id
4 | 108
5 | 108
6 | 0
7 | 100
8 | 8
10 | 2
11 | 2

# TRUNCATE rolls back.
> BEGIN
> TRUNCATE TABLE t
> INSERT INTO t (id) VALUES 4
1 row changed
> ROLLBACK
> SELECT COUNT(*) FROM t
7
