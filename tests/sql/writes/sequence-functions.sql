# NEXTVAL and its kin, ALTER SEQUENCE, changes to identities, and OVERRIDING.
> CREATE SEQUENCE s START 10 INCREMENT 5 MAXVALUE 100 CACHE 1
> SELECT currval('s')
error 55000
> SELECT lastval()
error 55000
> SELECT nextval('s'), nextval('APP."S"'::regclass), currval('s'), lastval()
10 | 15 | 15 | 15
> SELECT setval('s', 50), currval('s'), nextval('s')
50 | 50 | 55
> SELECT setval('s', 70, FALSE), currval('s'), pg_catalog.nextval('s')
70 | 55 | 70
> SELECT setval('s', NULL), nextval(NULL), nextval('s')
NULL | NULL | 75
> SELECT setval('s', 101)
error 22003
> SELECT nextval('gone')
error 42X94
> SELECT nextval('a.b.c')
error 42X01
> SELECT nextval(name) FROM (VALUES 's') v (name)
error 0A000

# A changed sequence goes on from its last value.
> ALTER SEQUENCE s INCREMENT BY 1 NO MAXVALUE
> SELECT currval('s'), nextval('s')
75 | 76
> ALTER SEQUENCE s MAXVALUE 20
error 22003
> ALTER SEQUENCE s START WITH 3 RESTART
> ALTER SEQUENCE IF EXISTS gone RESTART
> ALTER SEQUENCE s RENAME TO tickets

# A default depends on its sequence, whatever the current schema is.
> CREATE TABLE visits (n INT DEFAULT nextval('tickets'::regclass), CHECK (n > 0))
> SET SCHEMA session
> INSERT INTO app.visits DEFAULT VALUES RETURNING n
3
> SET SCHEMA app
> DROP SEQUENCE tickets
error X0Y25
> ALTER SEQUENCE tickets RENAME TO other
error X0Y25
> ALTER TABLE visits ADD CHECK (n < nextval('tickets'))
error 42Y39

# An identity's counter has the name that PostgreSQL gives its sequence.
> CREATE TABLE line_items (item_id INT GENERATED ALWAYS AS IDENTITY, note TEXT)
> INSERT INTO line_items (note) VALUES ('a'), ('b')
2 rows changed
> SELECT pg_get_serial_sequence('line_items', 'item_id'), pg_get_serial_sequence('line_items', 'note')
APP.line_items_item_id_seq | NULL
> SELECT currval('line_items_item_id_seq'), lastval(), currval('tickets')
2 | 2 | 3
> INSERT INTO line_items VALUES (40, 'c')
error 42Z23
> INSERT INTO line_items OVERRIDING SYSTEM VALUE VALUES (40, 'c'), (DEFAULT, 'd') RETURNING item_id
40
3
> SELECT setval(pg_get_serial_sequence('line_items', 'item_id'), max(item_id)) FROM line_items
40
> INSERT INTO line_items OVERRIDING USER VALUE VALUES (1, 'e') RETURNING item_id
41
> INSERT INTO line_items OVERRIDING USER VALUE SELECT * FROM line_items WHERE note = 'a' RETURNING item_id
42
> MERGE INTO line_items USING (VALUES 99) v (n) ON item_id = n
    WHEN NOT MATCHED THEN INSERT OVERRIDING SYSTEM VALUE VALUES (n, 'f') RETURNING item_id
99
> ALTER SEQUENCE line_items_item_id_seq RESTART WITH 500
> CREATE TRIGGER copied AFTER INSERT ON visits INSERT INTO line_items OVERRIDING USER VALUE VALUES (0, 'g')
> INSERT INTO visits VALUES (1)
1 row changed
> SELECT max(item_id) FROM line_items
500

# An identity or a generation can be dropped, and an identity added.
> CREATE TABLE plain (id INT NOT NULL, twice GENERATED ALWAYS AS (id * 2))
> ALTER TABLE plain ALTER id ADD GENERATED ALWAYS AS IDENTITY (START WITH 4)
> INSERT INTO plain DEFAULT VALUES
1 row changed
> ALTER TABLE plain ALTER id DROP IDENTITY, ALTER twice DROP EXPRESSION
> ALTER TABLE plain ALTER id DROP IDENTITY
error 42Z29
> ALTER TABLE plain ALTER id DROP IDENTITY IF EXISTS
> INSERT INTO plain VALUES (1, 1)
1 row changed
> SELECT * FROM plain
4 | 8
1 | 1
