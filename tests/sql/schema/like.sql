# Tests CREATE TABLE … (LIKE …), and the refusal of temporary views.

> CREATE TYPE mood AS ENUM ('sad', 'glad')
> CREATE SEQUENCE tickets START WITH 100
> CREATE TABLE parent (n INT PRIMARY KEY)
> CREATE TABLE src (gone INT, id INT GENERATED ALWAYS AS IDENTITY (START WITH 10 INCREMENT BY 5) PRIMARY KEY, email VARCHAR(9) NOT NULL, qty INT DEFAULT 2 CONSTRAINT positive CHECK (src.qty > 0), twice INT GENERATED ALWAYS AS (qty * 2), feeling mood DEFAULT 'glad', ticket INT DEFAULT nextval('tickets'), p INT REFERENCES parent, UNIQUE (ticket) INITIALLY DEFERRED)
> ALTER TABLE src DROP COLUMN gone
> CREATE UNIQUE INDEX by_email ON src (lower(email)) WHERE qty < 50
> CREATE INDEX by_qty ON src (qty DESC NULLS LAST, p) INCLUDE (email)
> COMMENT ON TABLE src IS 'table'
> COMMENT ON COLUMN src.qty IS 'column'
> COMMENT ON CONSTRAINT positive ON src IS 'check'
> COMMENT ON INDEX by_qty IS 'index'
> INSERT INTO src (email) VALUES 'a'
1 row changed

# Without options it copies only names, types and NOT NULL.
> CREATE TABLE bare (LIKE src)
> INSERT INTO bare (email) VALUES 'a'
error 23502
> INSERT INTO bare (id, email) VALUES (1, 'far too long')
error 22001
> INSERT INTO bare (id, email, qty, twice, p) VALUES (1, 'a', -1, 7, 9), (1, 'a', -1, 7, 9)
2 rows changed
> SELECT * FROM bare
1 | a | -1 | 7 | NULL | NULL | 9
1 | a | -1 | 7 | NULL | NULL | 9

# The copy has its own counter, shares the sequence, and has no foreign key.
> CREATE TABLE whole (before INT, LIKE src INCLUDING ALL, boss INT REFERENCES whole)
> INSERT INTO whole (email, p) VALUES ('a', 9)
1 row changed
> INSERT INTO whole (email, qty, boss) VALUES ('A', 50, 10)
1 row changed
> SELECT * FROM whole ORDER BY id
NULL | 10 | a | 2 | 4 | glad | 101 | 9 | NULL
NULL | 15 | A | 50 | 100 | glad | 102 | NULL | 10
> INSERT INTO whole (email) VALUES 'A'
error 23505
> INSERT INTO whole (email, qty) VALUES ('b', 0)
error 23513
> INSERT INTO whole (email, boss) VALUES ('b', 1)
error 23503
> INSERT INTO whole (id, email) VALUES (1, 'b')
error 42Z23
> SELECT constraint_name, constraint_type, initially_deferred FROM information_schema.table_constraints WHERE lower(table_name) = 'whole' ORDER BY 1
whole_boss_fkey | FOREIGN KEY | NO
whole_pkey | PRIMARY KEY | NO
whole_qty_check | CHECK | NO
whole_ticket_key | UNIQUE | YES
> SELECT object_name, column_name, comment FROM sys.syscomments ORDER BY 1, 2
by_qty | NULL | index
positive | NULL | check
src | qty | column
src | NULL | table
whole | qty | column
whole_qty_check | NULL | check
whole_qty_p_email_idx | NULL | index

# Each option copies its own property, and the last one to cover a property decides.
> CREATE TABLE some_of (LIKE src INCLUDING ALL EXCLUDING INDEXES EXCLUDING DEFAULTS EXCLUDING COMMENTS INCLUDING STORAGE)
> INSERT INTO some_of (email, qty) VALUES ('a', 3), ('a', 3)
2 rows changed
> SELECT * FROM some_of ORDER BY id
10 | a | 3 | 6 | NULL | NULL | NULL
15 | a | 3 | 6 | NULL | NULL | NULL
> CREATE TABLE keyed (LIKE src INCLUDING DEFAULTS EXCLUDING ALL INCLUDING INDEXES)
> INSERT INTO keyed (id, email, qty) VALUES (1, 'a', -1)
1 row changed
> INSERT INTO keyed (id, email) VALUES (1, 'b')
error 23505
> SELECT * FROM keyed
1 | a | -1 | NULL | NULL | NULL | NULL

# A check keeps its name where that is free.
> CREATE TABLE other.t (LIKE src INCLUDING CONSTRAINTS)
> ALTER TABLE other.t DROP CONSTRAINT positive

# A temporary table can copy the table that it hides, and be copied in turn.
> CREATE TEMP TABLE src (LIKE src INCLUDING ALL)
> INSERT INTO src (email) VALUES 'z'
1 row changed
> INSERT INTO src (email) VALUES 'Z'
error 23505
> CREATE TABLE lasting (LIKE src INCLUDING ALL)
> DROP TABLE src
> INSERT INTO lasting (email) VALUES 'y'
1 row changed
> SELECT id, email, twice, feeling FROM lasting
10 | y | 4 | glad

# A view gives nullable columns.
> CREATE VIEW v AS SELECT email, qty + 1 AS more FROM src
> CREATE TABLE of_view (LIKE v INCLUDING ALL, LIKE parent)
> INSERT INTO of_view (n) VALUES 1
1 row changed
> SELECT * FROM of_view
NULL | NULL | 1
> DROP VIEW v

# What is refused leaves no table behind.
> CREATE TABLE bad (LIKE missing)
error 42X05
> CREATE TABLE bad (LIKE bad)
error 42X05
> CREATE TABLE bad (LIKE src, qty INT)
error 42X12
> CREATE TABLE bad (LIKE src, LIKE src)
error 42X12
> CREATE TABLE bad (k INT PRIMARY KEY, LIKE src INCLUDING INDEXES)
error 42X90
> CREATE TABLE bad (LIKE src INCLUDING ROWS)
error 42X01
> SELECT * FROM bad
error 42X05
> CREATE TABLE IF NOT EXISTS bare (LIKE missing)

# The copy outlives its source, and depends on what its own expressions use.
> DROP TABLE src
> ALTER TABLE whole RENAME COLUMN qty TO amount
> INSERT INTO whole (email, amount) VALUES ('c', 4)
1 row changed
> SELECT email, twice FROM whole WHERE lower(email) = 'c' AND amount < 50
c | 8
> DROP SEQUENCE tickets
error X0Y25
> DROP TYPE mood
error X0Y25

# The words of the clause are not reserved.
> CREATE TABLE including (excluding INT, defaults INT, indexes INT, comments INT, storage INT)
> CREATE TABLE excluding (LIKE including INCLUDING COMMENTS)
> SELECT COUNT(comments) storage FROM excluding indexes
0

> CREATE TEMP VIEW w AS SELECT 1
error 0A000
> CREATE OR REPLACE TEMPORARY VIEW w (n) AS SELECT 1
error 0A000
