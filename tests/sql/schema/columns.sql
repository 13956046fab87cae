# Tests adding, changing, renaming and dropping columns with ALTER TABLE.

> CREATE TABLE t (id INT PRIMARY KEY, name VARCHAR(3), price DECIMAL(5, 2) UNIQUE)
> CREATE TABLE log (name VARCHAR(20))
> CREATE TRIGGER copy AFTER INSERT ON t REFERENCING NEW AS n FOR EACH ROW INSERT INTO log VALUES (n.name)
> CREATE VIEW v AS SELECT * FROM t
> CREATE VIEW w AS SELECT name FROM v
> INSERT INTO t VALUES (1, 'abc', 1.21), (2, NULL, 1.24)
2 rows changed

# A trigger and views carry a widened column's longer values.
> ALTER TABLE t ALTER COLUMN name SET DATA TYPE VARCHAR(10)
> INSERT INTO t VALUES (3, 'abcdefgh', 2)
1 row changed
> SELECT MAX(w.name), MAX(log.name) FROM w, log
abcdefgh | abcdefgh

# A type that the rows don't fit is refused.
> ALTER TABLE t ALTER COLUMN name SET DATA TYPE VARCHAR(4)
error 22001
> ALTER TABLE t ALTER COLUMN price SET DATA TYPE DECIMAL(5, 1)
error 23505
> ALTER TABLE t ALTER COLUMN price SET DATA TYPE DECIMAL(8, 3)
> SELECT id, price FROM v WHERE price = 1.24
2 | 1.240

# New columns are filled in, and change no stored text's meaning.
> ALTER TABLE t ADD COLUMN must INT NOT NULL
error 42601
> ALTER TABLE t ADD COLUMN n INT NOT NULL DEFAULT 4
> ALTER TABLE t ADD COLUMN total GENERATED ALWAYS AS (n * id)
> ALTER TABLE t ADD COLUMN serial INT GENERATED ALWAYS AS IDENTITY
> ALTER TABLE log ADD COLUMN extra INT
> ALTER TABLE t ALTER COLUMN n SET DEFAULT 5
> INSERT INTO t (id) VALUES 4 RETURNING *
4 | NULL | NULL | 5 | 20 | 4
> SELECT * FROM v WHERE id = 1
1 | abc | 1.210
> CREATE TABLE l (k INT, a INT)
> CREATE TABLE r (k INT, b INT)
> INSERT INTO l VALUES (1, 2)
1 row changed
> INSERT INTO r VALUES (1, 3)
1 row changed
> CREATE VIEW joined AS SELECT * FROM l NATURAL JOIN r
> CREATE VIEW nested AS SELECT a FROM l WHERE EXISTS (SELECT * FROM r WHERE b > a)
> ALTER TABLE r ADD COLUMN a INT DEFAULT 9
> SELECT * FROM joined, nested
1 | 2 | 3 | 2

# A renamed column stays in its checks and generated columns.
> ALTER TABLE t ADD CHECK (n < 10)
> RENAME COLUMN t.n TO m
> UPDATE t SET m = 10
error 23513
> UPDATE t SET m = 6 WHERE id = 2 RETURNING total
12

# A dropped column's values don't come back with its name.
> ALTER TABLE t DROP COLUMN m RESTRICT
error X0Y25
> ALTER TABLE t DROP COLUMN m CASCADE
> ALTER TABLE t ADD COLUMN m INT
> SELECT * FROM t WHERE id = 2
2 | NULL | 1.240 | 2 | NULL

# Nullability
> ALTER TABLE t ALTER COLUMN id NULL
error 42Z20
> ALTER TABLE l ALTER COLUMN a NOT NULL
> CREATE VIEW blanks AS SELECT COUNT(*) - COUNT(a) AS n FROM l
> INSERT INTO l VALUES (2, NULL)
error 23502
> ALTER TABLE l ALTER COLUMN a NULL
> INSERT INTO l VALUES (2, NULL)
1 row changed
> SELECT * FROM blanks
1

# A new type can break a check: a CHAR loses its padding as a VARCHAR.
> CREATE TABLE codes (code CHAR(3) CHECK (LENGTH(code) = 3))
> INSERT INTO codes VALUES 'a'
1 row changed
> ALTER TABLE codes ALTER COLUMN code SET DATA TYPE VARCHAR(3)
error X0Y59
> UPDATE codes SET code = 'abc'
1 row changed
> ALTER TABLE codes ALTER COLUMN code SET DATA TYPE VARCHAR(3)
