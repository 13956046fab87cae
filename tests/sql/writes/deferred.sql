# Tests deferred constraints, which are checked at COMMIT.

> CREATE TABLE p (id INT CONSTRAINT pk PRIMARY KEY DEFERRABLE, v INT CONSTRAINT positive CHECK (v > 0) INITIALLY DEFERRED)
> CREATE TABLE c (p INT CONSTRAINT fk REFERENCES p INITIALLY DEFERRED, u INT CONSTRAINT firm UNIQUE)
> BEGIN
> INSERT INTO c VALUES (1, NULL), (1, NULL)
2 rows changed
> INSERT INTO p VALUES (1, 0)
1 row changed
> INSERT INTO p VALUES (1, 1)
error 23505
> SET CONSTRAINTS firm DEFERRED
error X0Y91
> SET CONSTRAINTS pk DEFERRED
> INSERT INTO p VALUES (1, 1)
1 row changed
> SET CONSTRAINTS pk IMMEDIATE
error 23507
> DELETE FROM p WHERE v = 0
1 row changed
> COMMIT

# A failed COMMIT rolls its transaction back.
> BEGIN
> INSERT INTO p VALUES (2, 2)
1 row changed
> DELETE FROM p WHERE id = 1
1 row changed
> COMMIT
error 23516
> INSERT INTO p VALUES (3, 0)
error 23514
> SELECT * FROM p
1 | 1

# Rolling back to a savepoint brings a mended violation back.
> BEGIN
> UPDATE p SET v = 0
1 row changed
> SAVEPOINT broken
> UPDATE p SET v = 5
1 row changed
> SET CONSTRAINTS ALL IMMEDIATE
> ROLLBACK TO SAVEPOINT broken
> COMMIT
error 23514

# A violation outlasts changes to its table.
> BEGIN
> INSERT INTO c VALUES (7, 7)
1 row changed
> ALTER TABLE c ALTER COLUMN p SET DATA TYPE BIGINT
> RENAME TABLE c TO d
> VACUUM d
> COMMIT
error 23516

# Adding a constraint checks the rows that exist.
> ALTER TABLE c ADD UNIQUE (p)
error 23505
> ALTER TABLE c ADD CHECK (p > 1)
error X0Y59
> ALTER TABLE p ADD FOREIGN KEY (v) REFERENCES c (u)
error X0Y45
> ALTER TABLE c ALTER COLUMN u NOT NULL
error X0Y80
> DROP INDEX firm
error X0Y25
