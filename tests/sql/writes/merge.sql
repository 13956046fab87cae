# Tests the MERGE statement.

> CREATE TABLE stock (id INT PRIMARY KEY, n INT CHECK (n >= 0), note TEXT DEFAULT 'new')
> INSERT INTO stock VALUES (1, 5, 'a'), (2, 5, 'b'), (3, 5, 'c')
3 rows changed

# The first clause that fits wins.
> MERGE INTO stock s USING (VALUES (1, -5), (2, 1), (3, 100), (4, 2), (5, -1), (6, 200)) AS d (id, n) ON s.id = d.id
  WHEN MATCHED AND s.n + d.n = 0 THEN DELETE
  WHEN MATCHED AND d.n > 50 THEN UPDATE SET note = 'bulk'
  WHEN MATCHED THEN UPDATE SET n = s.n + d.n
  WHEN NOT MATCHED AND d.n > 50 THEN INSERT VALUES (d.id, 50, 'capped')
  WHEN NOT MATCHED AND d.n > 0 THEN INSERT (id, n) VALUES (d.id, d.n)
5 rows changed
> SELECT * FROM stock ORDER BY id
2 | 6 | b
3 | 5 | bulk
4 | 2 | new
6 | 50 | capped

# A row hit twice is an error, and so are two inserts of one key: the second doesn't see the first.
> MERGE INTO stock s USING (VALUES 2, 2) AS d (id) ON s.id = d.id WHEN MATCHED THEN UPDATE SET n = 0
error 21000
> MERGE INTO stock s USING (VALUES 9, 9) AS d (id) ON s.id = d.id
  WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT (id) VALUES (d.id)
error 23505
> SELECT SUM(n), COUNT(*) FROM stock
63 | 4

# A statement trigger fires once, however many clauses have its event.
> CREATE TABLE log (at INT GENERATED ALWAYS AS IDENTITY, what TEXT)
> CREATE TRIGGER early BEFORE UPDATE ON stock INSERT INTO log (what) VALUES 'before'
> CREATE TRIGGER noted AFTER UPDATE OF note ON stock REFERENCING NEW TABLE AS n
  INSERT INTO log (what) SELECT 'notes ' || CAST(COUNT(*) AS TEXT) FROM n
> CREATE TRIGGER late AFTER UPDATE ON stock REFERENCING NEW TABLE AS n
  INSERT INTO log (what) SELECT 'ids ' || CAST(SUM(id) AS TEXT) FROM n
> MERGE INTO stock s USING (VALUES 2, 3, 4) AS d (id) ON s.id = d.id
  WHEN MATCHED AND d.id = 2 THEN UPDATE SET n = 1
  WHEN MATCHED THEN UPDATE SET note = 'x'
3 rows changed
> SELECT what FROM log ORDER BY at
before
notes 2
ids 9

# A row that the statement moves to another parent doesn't go with its old one.
> CREATE TABLE tree (id INT PRIMARY KEY, parent INT REFERENCES tree ON DELETE CASCADE)
> INSERT INTO tree VALUES (1, NULL), (2, 1), (3, 2), (4, 2)
4 rows changed
> MERGE INTO tree t USING (VALUES 2, 3) AS d (id) ON t.id = d.id
  WHEN MATCHED AND t.id = 2 THEN DELETE
  WHEN MATCHED THEN UPDATE SET parent = 1
2 rows changed
> SELECT * FROM tree ORDER BY id
1 | NULL
3 | 1
