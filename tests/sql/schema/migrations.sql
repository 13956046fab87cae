# The DDL of everyday migrations: replacing views, converting columns, renaming, comments and TRUNCATE.
> CREATE TABLE items (id INT PRIMARY KEY, code TEXT NOT NULL, price TEXT DEFAULT '0', CONSTRAINT filled CHECK (code <> ''))
> INSERT INTO items VALUES (1, 'a', '$10'), (2, 'b', '$25')
2 rows changed

# A replaced view keeps its columns, and may add more. Its dependents see the new query.
> CREATE OR REPLACE VIEW v AS SELECT id FROM items
> CREATE VIEW w AS SELECT * FROM v
> CREATE OR REPLACE VIEW v AS SELECT nullif(id, 1) AS id, code FROM items
> SELECT id, id IS NULL FROM w
NULL | true
2 | false
> CREATE OR REPLACE VIEW v AS SELECT id FROM items
error 42P16
> CREATE OR REPLACE VIEW v AS SELECT id AS other, code FROM items
error 42P16
> CREATE OR REPLACE VIEW v AS SELECT code AS id, code FROM items
error 42P16
> CREATE OR REPLACE VIEW v AS SELECT id, 'x' AS code FROM w
error 42P16
> CREATE OR REPLACE VIEW items AS SELECT 1 AS id
error X0Y16
> ALTER VIEW v RENAME TO u
error X0Y23
> ALTER VIEW w RENAME TO u
> DROP VIEW u, v

# USING computes the new values from the old row, and they must meet the constraints.
> ALTER TABLE items ALTER price TYPE INT
error 22018
> ALTER TABLE items ALTER price TYPE INT USING substr(price, 2)::INT * id
> ALTER TABLE items ALTER id TYPE BIGINT USING 7
error 23505
> ALTER TABLE items ALTER code TYPE TEXT USING NULL
error X0Y57
> ALTER TABLE items ALTER code TYPE TEXT USING ''
error X0Y59
> ALTER TABLE items ALTER code TYPE TEXT USING (SELECT 'x')
error 0A000
> ALTER TABLE items ALTER id TYPE INT USING price, ALTER price TYPE INT USING id
error 0A000
> ALTER TABLE items ALTER code TYPE TEXT USING upper(code)
> SELECT * FROM items
1 | A | 10
2 | B | 50

# A key and its index have one name.
> ALTER TABLE items RENAME CONSTRAINT filled TO has_code
> ALTER TABLE items RENAME CONSTRAINT items_pkey TO has_code
error X0Y32
> ALTER TABLE items RENAME CONSTRAINT gone TO other
error 42X86
> ALTER INDEX items_pkey RENAME TO by_id
> ALTER INDEX IF EXISTS gone RENAME TO other
> SELECT constraint_name FROM information_schema.table_constraints
by_id
has_code
> SELECT index_name FROM sys.sysindexes
by_id
> INSERT INTO items VALUES (1, 'z', 1) ON CONFLICT ON CONSTRAINT by_id DO NOTHING
0 rows changed

# A foreign key can refer to a unique index, unless that is partial.
> CREATE UNIQUE INDEX some_codes ON items (code) WHERE id > 0
> CREATE TABLE lines (n SERIAL, code TEXT REFERENCES items (code))
error X0Y44
> CREATE UNIQUE INDEX codes ON items (code)
> CREATE TABLE lines (n SERIAL, code TEXT REFERENCES items (code) ON UPDATE CASCADE)
> INSERT INTO lines (code) VALUES ('A')
1 row changed
> INSERT INTO lines (code) VALUES ('Z')
error 23503
> UPDATE items SET code = 'C' WHERE id = 1
1 row changed
> SELECT * FROM lines
1 | C
> SELECT unique_constraint_name FROM information_schema.referential_constraints
codes
> DROP INDEX codes
error X0Y25

# A unique index can become a constraint. NOT VALID doesn't put the check off.
> CREATE UNIQUE INDEX numbers ON lines (n)
> ALTER TABLE lines ADD PRIMARY KEY USING INDEX numbers
> ALTER TABLE items ADD UNIQUE USING INDEX some_codes
error 42Z9E
> ALTER TABLE lines ADD CONSTRAINT small CHECK (n < 1) NOT VALID
error X0Y59
> ALTER TABLE lines ADD CONSTRAINT small CHECK (n < 9) NOT VALID
> ALTER TABLE lines VALIDATE CONSTRAINT small
> SELECT index_name, constraint_type FROM sys.sysindexes WHERE table_name = 'lines'
lines_code_fkey | FOREIGN KEY
numbers | PRIMARY KEY
> CREATE TABLE notes (n INT REFERENCES lines)
> INSERT INTO notes VALUES (1)
1 row changed

# Comments follow renames, and NULL removes one.
> COMMENT ON TABLE items IS 'What''s for sale'
> COMMENT ON COLUMN app.items.price IS 'In cents'
> COMMENT ON COLUMN items.code IS 'Short'
> COMMENT ON COLUMN items.code IS NULL
> COMMENT ON CONSTRAINT has_code ON items IS 'Never empty'
> COMMENT ON INDEX codes IS 'For lines'
> COMMENT ON VIEW items IS 'Wrong kind'
error 42Y55
> COMMENT ON COLUMN items.gone IS 'No such column'
error 42X14
> ALTER TABLE items RENAME price TO cents
> SELECT object_type, object_name, column_name, comment FROM sys.syscomments
TABLE | items | NULL | What's for sale
TABLE | items | cents | In cents
CONSTRAINT | has_code | NULL | Never empty
INDEX | codes | NULL | For lines
> SELECT column_name, column_comment FROM information_schema.columns WHERE table_name = 'items'
id | NULL
code | NULL
cents | In cents

# TRUNCATE takes the tables that refer to these too, or refuses.
> TRUNCATE items, lines
error XCL48
> BEGIN
> TRUNCATE items, lines, notes
> SELECT count(*) FROM items
0
> ROLLBACK
> TRUNCATE lines RESTART IDENTITY CASCADE
> SELECT (SELECT count(*) FROM items), (SELECT count(*) FROM lines), (SELECT count(*) FROM notes)
2 | 0 | 0
> INSERT INTO lines DEFAULT VALUES RETURNING n
1

# Under MATCH FULL a key is all NULL or has a parent. A foreign key can be made deferrable.
> CREATE TABLE places (x INT, y INT, id SERIAL8, UNIQUE (x, y))
> INSERT INTO places (x, y) VALUES (1, 1), (2, NULL)
2 rows changed
> CREATE TABLE pins (x INT, y INT)
> INSERT INTO pins VALUES (1, 1), (NULL, NULL), (2, NULL)
3 rows changed
> ALTER TABLE pins ADD CONSTRAINT placed FOREIGN KEY (x, y) REFERENCES places (x, y) MATCH FULL
error X0Y45
> DELETE FROM pins WHERE x = 2
1 row changed
> ALTER TABLE pins ADD CONSTRAINT placed FOREIGN KEY (x, y) REFERENCES places (x, y) MATCH FULL
> UPDATE pins SET y = NULL
error 23503
> INSERT INTO pins VALUES (2, NULL)
error 23503
> ALTER TABLE pins ALTER CONSTRAINT placed DEFERRABLE INITIALLY DEFERRED
> ALTER TABLE places ALTER CONSTRAINT places_x_y_key DEFERRABLE
error 42Z9E
> BEGIN
> INSERT INTO pins VALUES (5, 5)
1 row changed
> ABORT

# A table moves to another schema with its indexes and constraints, unless a view names it.
> CREATE INDEX ON pins (abs(x))
> ALTER TABLE pins SET SCHEMA maps
error 42Y07
> CREATE SCHEMA maps
> CREATE VIEW all_pins AS SELECT * FROM pins
> ALTER TABLE pins SET SCHEMA maps
error X0Y23
> ALTER VIEW all_pins SET SCHEMA maps
> SELECT count(*) FROM maps.all_pins
2
> DROP VIEW maps.all_pins
> ALTER TABLE pins SET SCHEMA maps
> SELECT index_schema, index_name FROM sys.sysindexes WHERE table_name = 'pins'
maps | placed
maps | pins_abs_idx
> INSERT INTO maps.pins VALUES (1, NULL)
error 23516
