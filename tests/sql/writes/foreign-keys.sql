# Tests foreign keys and their referential actions.

> CREATE TABLE p (a INT, b TEXT, v INT, PRIMARY KEY (a, b))
> CREATE TABLE cascades (a INT CHECK (a < 50), b TEXT, FOREIGN KEY (b, a) REFERENCES p (b, a) ON DELETE CASCADE ON UPDATE CASCADE)
> CREATE TABLE nulls (a INT, b TEXT, FOREIGN KEY (a, b) REFERENCES p ON DELETE SET NULL ON UPDATE SET NULL)
> CREATE TABLE defaults (a INT DEFAULT 0, b TEXT DEFAULT 'z', FOREIGN KEY (a, b) REFERENCES p ON DELETE SET DEFAULT ON UPDATE SET DEFAULT)
> CREATE VIEW children (kind, a, b) AS SELECT 'c', cascades.* FROM cascades UNION ALL SELECT 'd', defaults.* FROM defaults UNION ALL SELECT 'n', nulls.* FROM nulls
> INSERT INTO p VALUES (0, 'z', 0), (1, 'x', 0), (2, 'x', 0)
3 rows changed
> INSERT INTO cascades VALUES (1, 'x'), (2, 'x')
2 rows changed
> INSERT INTO nulls VALUES (1, 'x'), (9, NULL)
2 rows changed
> INSERT INTO defaults VALUES (2, 'x')
1 row changed
> INSERT INTO nulls VALUES (1, 'z')
error 23503

# A key that keeps its value sets nothing off. A cascaded row passes its own checks.
> UPDATE p SET a = a, v = 1
3 rows changed
> UPDATE p SET a = 50 WHERE a = 1
error 23513
> SELECT * FROM children ORDER BY 1, 2
c | 1 | x
c | 2 | x
d | 2 | x
n | 1 | x
n | 9 | NULL
> UPDATE p SET a = a + 1 WHERE b = 'x'
2 rows changed
> SELECT * FROM children ORDER BY 1, 2
c | 2 | x
c | 3 | x
d | 0 | z
n | 9 | NULL
n | NULL | NULL

# The default must have a parent too.
> DELETE FROM p
error 23503
> DELETE FROM p WHERE a = 2
1 row changed
> SELECT * FROM cascades
3 | x

# NO ACTION looks at the end of the statement, and RESTRICT at once.
> CREATE TABLE k (id INT PRIMARY KEY)
> CREATE TABLE lax (id INT REFERENCES k)
> INSERT INTO k VALUES 1, 2
2 rows changed
> INSERT INTO lax VALUES 1
1 row changed
> UPDATE k SET id = 3 - id
2 rows changed
> CREATE TABLE strict (id INT REFERENCES k ON UPDATE RESTRICT ON DELETE RESTRICT)
> INSERT INTO strict VALUES 2
1 row changed
> UPDATE k SET id = 3 - id
error 23503
> DELETE FROM k WHERE id = 2
error 23503

# A diamond reaches its last table twice, and fires its triggers once.
> CREATE TABLE top (id INT PRIMARY KEY)
> CREATE TABLE west (id INT PRIMARY KEY REFERENCES top ON DELETE CASCADE ON UPDATE CASCADE)
> CREATE TABLE east (id INT PRIMARY KEY REFERENCES top ON DELETE CASCADE ON UPDATE CASCADE)
> CREATE TABLE bottom (w INT REFERENCES west ON DELETE CASCADE ON UPDATE CASCADE, e INT REFERENCES east ON DELETE CASCADE ON UPDATE CASCADE)
> CREATE TABLE log (n INT)
> CREATE TRIGGER gone AFTER DELETE ON bottom REFERENCING OLD TABLE AS o INSERT INTO log SELECT COUNT(*) FROM o
> INSERT INTO top VALUES 1, 2
2 rows changed
> INSERT INTO west VALUES 1, 2
2 rows changed
> INSERT INTO east VALUES 1, 2
2 rows changed
> INSERT INTO bottom VALUES (1, 1), (1, 2), (2, 1), (2, 2)
4 rows changed
> UPDATE top SET id = id + 1
2 rows changed
> DELETE FROM top WHERE id = 2
1 row changed
> SELECT * FROM bottom, log
3 | 3 | 3

# Cycles, through two tables and through one.
> CREATE TABLE hen (id INT PRIMARY KEY)
> CREATE TABLE egg (id INT PRIMARY KEY REFERENCES hen ON DELETE CASCADE ON UPDATE CASCADE)
> INSERT INTO hen VALUES 1, 2
2 rows changed
> INSERT INTO egg VALUES 1, 2
2 rows changed
> ALTER TABLE hen ADD FOREIGN KEY (id) REFERENCES egg ON DELETE CASCADE ON UPDATE CASCADE
> UPDATE hen SET id = id + 1
2 rows changed
> DELETE FROM egg WHERE id = 2
1 row changed
> SELECT * FROM hen, egg
3 | 3
> CREATE TABLE ring (id INT PRIMARY KEY, nxt INT REFERENCES ring ON DELETE CASCADE ON UPDATE CASCADE)
> INSERT INTO ring VALUES (1, 2), (2, 3), (3, 1), (4, 4)
4 rows changed
> UPDATE ring SET id = id + 1
4 rows changed
> SELECT * FROM ring ORDER BY id
2 | 3
3 | 4
4 | 2
5 | 5
> DELETE FROM ring WHERE id = 3
1 row changed
> SELECT * FROM ring
5 | 5

# RESTRICT refuses a parent whose child goes in the same statement, whichever of them is stored first.
> CREATE TABLE twigs (id INT PRIMARY KEY, stem INT REFERENCES twigs ON DELETE RESTRICT)
> INSERT INTO twigs VALUES (2, 1), (1, NULL)
2 rows changed
> DELETE FROM twigs
error 23503
> DELETE FROM twigs WHERE id = 2
1 row changed
> DELETE FROM twigs
1 row changed
