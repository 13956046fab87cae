# Tests triggers: when they fire, in what order, and what a failing one undoes.

> CREATE TABLE t (id INT PRIMARY KEY, v INT, w INT)
> CREATE TABLE log (at INT GENERATED ALWAYS AS IDENTITY, what TEXT, n INT CHECK (n < 100))
> INSERT INTO t VALUES (1, 1, 1), (2, 2, 2)
2 rows changed

# They fire in order of creation, BEFORE ones before any change and AFTER ones after all.
> CREATE TRIGGER z AFTER UPDATE ON t REFERENCING OLD TABLE AS o NEW TABLE AS n FOR EACH STATEMENT
  INSERT INTO log (what, n) SELECT 'gain', SUM(n.v - o.v) FROM o JOIN n ON o.id = n.id
> CREATE TRIGGER a AFTER UPDATE OF v ON t REFERENCING OLD AS o NEW AS n FOR EACH ROW WHEN (n.v > 11)
  BEGIN ATOMIC
    INSERT INTO log (what, n) VALUES ('old', o.v);
    INSERT INTO log (what, n) SELECT 'after', SUM(v) FROM t;
  END
> CREATE TRIGGER m NO CASCADE BEFORE UPDATE ON t INSERT INTO log (what, n) SELECT 'before', SUM(v) FROM t
> UPDATE t SET v = v + 10
2 rows changed
> DELETE FROM log RETURNING what, n
before | 3
gain | 20
old | 2
after | 23

# UPDATE OF fires for its columns only, and a statement trigger fires for no rows too.
> ALTER TRIGGER m DISABLE
> UPDATE t SET w = 0
2 rows changed
> UPDATE t SET v = 50 WHERE id = 9
0 rows changed
> SELECT what, n FROM log ORDER BY at
gain | 0
gain | NULL

# A failing action undoes the statement and the other actions, and nothing else.
> BEGIN
> DELETE FROM log
2 rows changed
> UPDATE t SET v = 55
error 23513
> COMMIT
> SELECT SUM(v), (SELECT COUNT(*) FROM log) FROM t
23 | 0
> ALTER TABLE t DISABLE TRIGGER ALL
> UPDATE t SET v = 55
2 rows changed
> ALTER TRIGGER m ENABLE
> UPDATE t SET v = 1
error 23513

# Triggers nest 16 deep.
> CREATE TABLE countdown (n INT)
> CREATE TRIGGER tick AFTER INSERT ON countdown REFERENCING NEW AS r FOR EACH ROW WHEN (r.n > 0) INSERT INTO countdown VALUES (r.n - 1)
> INSERT INTO countdown VALUES 16
1 row changed
> INSERT INTO countdown VALUES 17
error 54038
> SELECT COUNT(*) FROM countdown
17

# An upsert fires the triggers of what it does.
> CREATE TABLE u (id INT PRIMARY KEY, v INT)
> CREATE TRIGGER added AFTER INSERT ON u REFERENCING NEW AS r FOR EACH ROW INSERT INTO log (what, n) VALUES ('insert', r.v)
> CREATE TRIGGER changed AFTER UPDATE ON u REFERENCING OLD AS r FOR EACH ROW INSERT INTO log (what, n) VALUES ('update', r.v)
> INSERT INTO u VALUES (1, 5) ON CONFLICT (id) DO UPDATE SET v = excluded.v
1 row changed
> INSERT INTO u VALUES (1, 6) ON CONFLICT (id) DO UPDATE SET v = excluded.v
1 row changed
> SELECT what, n FROM log ORDER BY at
insert | 5
update | 5

# A BEFORE trigger can't change what the row's checks or generated columns were worked out from.
> CREATE TABLE spans (id INT PRIMARY KEY, lo INT, hi INT, note TEXT, CHECK (lo < hi))
> INSERT INTO spans VALUES (1, 1, 10, NULL)
1 row changed
> CREATE TRIGGER annotate BEFORE UPDATE OF lo ON spans UPDATE spans SET note = 'moved'
> UPDATE spans SET lo = 2
1 row changed
> CREATE TRIGGER squeeze BEFORE UPDATE OF lo ON spans FOR EACH ROW UPDATE spans SET hi = 3
> UPDATE spans SET lo = 5
error 27000
> INSERT INTO spans VALUES (1, 5, 6, NULL) ON CONFLICT (id) DO UPDATE SET lo = excluded.lo
error 27000
> SELECT * FROM spans
1 | 2 | 10 | moved
