# Tests temporary tables, both declared and created.

> DECLARE GLOBAL TEMPORARY TABLE scratch (n INT) NOT LOGGED
> DECLARE GLOBAL TEMPORARY TABLE SESSION.kept (n INT) ON COMMIT PRESERVE ROWS NOT LOGGED
> CREATE TABLE t (n INT)
> CREATE VIEW v AS SELECT * FROM t
> CREATE TEMPORARY TABLE t (n INT PRIMARY KEY)
> BEGIN
> INSERT INTO SESSION.scratch VALUES 1, 2
2 rows changed
> INSERT INTO SESSION.kept SELECT * FROM SESSION.scratch
2 rows changed
> INSERT INTO t VALUES 1
1 row changed
> COMMIT

# A created one hides a table of its name, but not from a view.
> SELECT (SELECT COUNT(*) FROM SESSION.scratch), (SELECT COUNT(*) FROM SESSION.kept), (SELECT COUNT(*) FROM t), (SELECT COUNT(*) FROM v)
0 | 2 | 1 | 0
> BEGIN
> DROP TABLE t
> ROLLBACK
> INSERT INTO t VALUES 1
error 23505

# Nothing that lasts can rely on one, and no row can outlast its parent.
> CREATE VIEW w AS SELECT * FROM SESSION.kept
error XCL51
> CREATE TABLE child (n INT REFERENCES t)
error X0Y46
> CREATE TEMPORARY TABLE brief (n INT PRIMARY KEY) ON COMMIT DELETE ROWS
> CREATE TEMPORARY TABLE lasting (n INT REFERENCES brief)
error X0Y46
