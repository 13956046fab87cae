# INSERT, UPDATE and DELETE inside WITH.
> CREATE TABLE inbox (id INT PRIMARY KEY, note TEXT, n INT CHECK (n < 100))
> CREATE TABLE archive (id INT PRIMARY KEY, note TEXT)
> INSERT INTO inbox VALUES (1, 'a', 1), (2, 'b', 2), (3, 'c', 3), (4, 'd', 4)
4 rows changed
> WITH moved AS (DELETE FROM inbox WHERE id < 2 RETURNING id, note) INSERT INTO archive SELECT * FROM moved RETURNING *
1 | a
> WITH added (k, "Mixed") AS (INSERT INTO inbox VALUES (5, 'e', 5) RETURNING id, UPPER(note)) SELECT k, "Mixed" FROM added
5 | E

# All parts read the tables as they were when the statement began.
> WITH raised AS (UPDATE inbox SET n = n + 10 RETURNING id, n)
  SELECT id, inbox.n, raised.n FROM inbox JOIN raised USING (id) ORDER BY id
2 | 2 | 12
3 | 3 | 13
4 | 4 | 14
5 | 5 | 15
> WITH gone AS (DELETE FROM archive), added AS (INSERT INTO inbox SELECT id, note, 0 FROM archive RETURNING id)
  SELECT (SELECT COUNT(*) FROM archive), (SELECT COUNT(*) FROM inbox), (SELECT note FROM inbox WHERE id = 1), id FROM added
1 | 4 | NULL | 1
> SELECT (SELECT COUNT(*) FROM archive), (SELECT COUNT(*) FROM inbox)
0 | 5

# A write runs once and to its end, whether it is read never, in part or twice.
> WITH raised AS (UPDATE inbox SET n = n + 1 RETURNING n) SELECT 1 FROM raised LIMIT 0
no rows
> WITH raised AS (UPDATE inbox SET n = n + 1 RETURNING n) SELECT COUNT(*) FROM raised a, raised b
25
> WITH raised AS (UPDATE inbox SET n = n + 1) SELECT 1 WHERE FALSE
no rows
> SELECT id, n FROM inbox ORDER BY id
1 | 3
2 | 15
3 | 16
4 | 17
5 | 18

# So does a query that several parts read.
> CREATE SEQUENCE tickets START WITH 100
> WITH drawn AS (SELECT NEXT VALUE FOR tickets AS id),
    one AS (INSERT INTO inbox (id) SELECT id FROM drawn RETURNING id),
    other AS (INSERT INTO archive (id) SELECT id FROM drawn RETURNING id)
  SELECT * FROM drawn, one, other
100 | 100 | 100

# The first part to reach a row changes it, and the others pass it over.
> WITH first AS (UPDATE inbox SET n = 50 WHERE id = 2 RETURNING id),
    second AS (DELETE FROM inbox WHERE id IN (2, 100) RETURNING id)
  SELECT 'updated', id FROM first UNION ALL SELECT 'deleted', id FROM second ORDER BY 2
updated | 2
deleted | 100
> WITH gone AS (DELETE FROM inbox WHERE id = 5 RETURNING id) UPDATE inbox SET n = 0 WHERE id = 5 RETURNING id
no rows
> WITH put AS (INSERT INTO inbox VALUES (3, 'x', 7) ON CONFLICT (id) DO UPDATE SET n = excluded.n RETURNING id)
  UPDATE inbox SET n = n + 1 WHERE id IN (SELECT id FROM put) RETURNING id
no rows
> WITH raised AS (UPDATE inbox SET n = 8 WHERE id = 3)
  INSERT INTO inbox VALUES (3, 'x', 9) ON CONFLICT (id) DO UPDATE SET n = excluded.n
error 21000
> SELECT id, n FROM inbox ORDER BY id
1 | 3
2 | 50
3 | 7
4 | 17

# Get or create.
> WITH added AS (INSERT INTO archive VALUES (7, 'new') ON CONFLICT DO NOTHING RETURNING note)
  SELECT note FROM added UNION ALL SELECT note FROM archive WHERE id = 7
new
> WITH added AS (INSERT INTO archive VALUES (7, 'newer') ON CONFLICT DO NOTHING RETURNING note)
  SELECT note FROM added UNION ALL SELECT note FROM archive WHERE id = 7
new

# An error in any part undoes them all.
> WITH gone AS (DELETE FROM archive RETURNING id) SELECT 1 / (id - 7) FROM gone
error 22012
> WITH gone AS (DELETE FROM archive) UPDATE inbox SET n = 100
error 23513
> WITH one AS (INSERT INTO archive VALUES (8, 'x')) INSERT INTO archive VALUES (8, 'y')
error 23505
> SELECT id FROM archive ORDER BY id
7
100

# Foreign keys are checked, cascades run and AFTER triggers fire when the last part has ended.
> CREATE TABLE orders (id INT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, who TEXT)
> CREATE TABLE lines (order_id INT REFERENCES orders ON DELETE CASCADE, item TEXT)
> CREATE TABLE audit (lines BIGINT)
> CREATE TRIGGER counted AFTER INSERT ON orders FOR EACH ROW INSERT INTO audit SELECT COUNT(*) FROM lines
> WITH placed AS (INSERT INTO orders (who) VALUES ('Ada') RETURNING id)
  INSERT INTO lines SELECT id, item FROM placed, (VALUES 'bat', 'ball') items (item)
> WITH early AS (INSERT INTO lines VALUES (2, 'cap')) INSERT INTO orders (who) VALUES ('Bo')
> WITH orphan AS (INSERT INTO lines VALUES (9, 'pad')) SELECT 1
error 23503
> SELECT lines FROM audit ORDER BY 1
2
3
> WITH gone AS (DELETE FROM orders WHERE id = 1) DELETE FROM lines WHERE item = 'bat' RETURNING item
bat
> WITH gone AS (DELETE FROM orders RETURNING id) UPDATE lines SET item = 'hat' RETURNING item
hat
> SELECT COUNT(*) FROM lines
0

# A trigger's action and a stored statement may have them, and so may a write to a temporary table.
> CREATE TRIGGER kept AFTER DELETE ON archive REFERENCING OLD AS o FOR EACH ROW
    WITH old_one AS (DELETE FROM inbox WHERE id = o.id - 6 RETURNING *) INSERT INTO audit SELECT n FROM old_one
> DELETE FROM archive WHERE id = 7
1 row changed
> CREATE STATEMENT sweep AS WITH gone AS (DELETE FROM audit RETURNING *) SELECT lines FROM gone ORDER BY 1
> EXECUTE STATEMENT sweep
2
3
3
> CREATE TEMPORARY TABLE scratch (n INT)
> WITH added AS (INSERT INTO scratch VALUES 1, 2 RETURNING n) SELECT SUM(n), (SELECT COUNT(*) FROM scratch) FROM added
3 | 0

# Only the statement's own WITH clause may write, and only RETURNING gives rows.
> WITH gone AS (DELETE FROM inbox) SELECT * FROM gone
error 0A000
> SELECT * FROM (WITH gone AS (DELETE FROM inbox RETURNING id) SELECT * FROM gone) v
error 0A000
> WITH a AS (WITH gone AS (DELETE FROM inbox RETURNING id) SELECT * FROM gone) SELECT * FROM a
error 0A000
> WITH a AS (WITH gone AS (DELETE FROM inbox RETURNING id) DELETE FROM archive) SELECT 1
error 0A000
> CREATE VIEW sweeping AS WITH gone AS (DELETE FROM inbox RETURNING id) SELECT * FROM gone
error 0A000
> WITH RECURSIVE more AS (INSERT INTO scratch SELECT n FROM more RETURNING n) SELECT 1
error 42836
> WITH gone AS (DELETE FROM inbox RETURNING id) SELECT * FROM gone FOR UPDATE
error 42Y90
> SELECT COUNT(*) FROM inbox
3
