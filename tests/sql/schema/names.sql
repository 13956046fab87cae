# Tests renaming and dropping objects, and what that does to the objects that refer to them.

> CREATE TABLE shop.p (id INT PRIMARY KEY)
> CREATE TABLE c (p INT REFERENCES shop.p ON DELETE CASCADE)
> CREATE INDEX by_p ON c (p DESC)
> CREATE SYNONYM parents FOR shop.p
> INSERT INTO parents VALUES 1, 2
2 rows changed
> INSERT INTO c VALUES 1, 2
2 rows changed

# A foreign key follows a renamed table. A synonym is only a name.
> RENAME TABLE shop.p TO q
> SELECT * FROM parents
error 42X05
> DELETE FROM shop.q WHERE id = 1
1 row changed
> SELECT * FROM c
2
> RENAME INDEX by_p TO by_parent
> DROP INDEX by_p
error 42X65
> DROP INDEX by_parent
> CREATE SYNONYM p1 FOR p2
> CREATE SYNONYM p2 FOR p1
error 42916

# A view means the same in any schema.
> CREATE VIEW v AS SELECT * FROM c
> CREATE TABLE shop.c (other TEXT)
> SET SCHEMA shop
> SELECT * FROM app.v
2
> SET SCHEMA app

# Dropping everything rolls back.
> DROP SCHEMA shop RESTRICT
error X0Y54
> BEGIN
> DROP SCHEMA shop CASCADE
> INSERT INTO c VALUES 9
1 row changed
> DROP TABLE c CASCADE
> CREATE TABLE v (z INT)
> ROLLBACK
> INSERT INTO c VALUES 9
error 23503
> SELECT * FROM v, shop.q
2 | 2

# A statement with several steps is undone as a whole.
> ALTER TABLE c ADD COLUMN a INT, ADD COLUMN a INT
error X0Y32
> CREATE TABLE copy AS SELECT 1 / (p - 2) AS n FROM c
error 22012
> CREATE TABLE copy AS SELECT * FROM c
> SELECT * FROM copy
2

# A new column doesn't hide the alias that a view groups by.
> CREATE TABLE sales (amount INT)
> INSERT INTO sales VALUES 11, 12, 25
3 rows changed
> CREATE VIEW bands AS SELECT COUNT(*) AS n, amount / 10 AS band FROM sales GROUP BY band
> ALTER TABLE sales ADD COLUMN band INT
> SELECT * FROM bands ORDER BY band
2 | 1
1 | 2

# A view's subquery may reuse the alias of a table whose column it reads.
> CREATE VIEW shifted AS SELECT (SELECT n + amount FROM (VALUES 100) x (n)) AS total FROM sales x
> SELECT MAX(total) FROM shifted
125
