# Several columns set at once, DELETE … USING, and the clauses of MERGE that write nothing or only defaults.
> CREATE TABLE stock (id INT PRIMARY KEY DEFAULT 9, low INT, high INT DEFAULT 5)
> CREATE TABLE counts (id INT, n INT)
> INSERT INTO stock VALUES (1, 0, 0), (2, 0, 0), (3, 0, 0)
3 rows changed
> INSERT INTO counts VALUES (1, 4), (1, 6), (2, 7)
3 rows changed
> UPDATE stock SET (low, high) = (SELECT MIN(n), MAX(n) + 1 FROM counts WHERE counts.id = stock.id) RETURNING *
1 | 4 | 7
2 | 7 | 8
3 | NULL | NULL
> UPDATE stock SET (low, high) = (SELECT n, n FROM counts WHERE counts.id = stock.id) WHERE id > 1 RETURNING *
2 | 7 | 7
3 | NULL | NULL
> UPDATE stock SET (low, high) = (SELECT n, n FROM counts WHERE counts.id = stock.id)
error 21000
> UPDATE stock SET (low, high) = (SELECT n FROM counts)
error 42802
> UPDATE stock SET (low, high) = (SELECT id, n FROM counts ORDER BY RANDOM() LIMIT 1)
error 0A000
> UPDATE stock SET (low) = ROW(1), (id, high) = ROW(id, DEFAULT) WHERE id = 3 RETURNING *
3 | 1 | 5
> INSERT INTO stock VALUES (3, 10, 20) ON CONFLICT (id) DO UPDATE SET (low, high) = (SELECT excluded.high, stock.low) RETURNING *
3 | 20 | 1

> MERGE INTO stock USING (VALUES (1, NULL), (2, TRUE), (7, TRUE), (8, FALSE)) v (id, skip) ON stock.id = v.id
  WHEN MATCHED AND skip THEN DO NOTHING
  WHEN NOT MATCHED AND skip THEN DO NOTHING
  WHEN MATCHED THEN UPDATE SET low = -1
  WHEN NOT MATCHED THEN INSERT DEFAULT VALUES
2 rows changed
> MERGE INTO stock USING counts ON stock.id = counts.id WHEN MATCHED THEN DO NOTHING
0 rows changed
> SELECT * FROM stock ORDER BY id
1 | -1 | 7
2 | 7 | 7
3 | 20 | 1
9 | NULL | 5
> DELETE FROM stock USING counts WHERE stock.id = counts.id AND n < 7 RETURNING stock.id
1
