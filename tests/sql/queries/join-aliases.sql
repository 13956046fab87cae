# An alias on a join in parentheses.
> CREATE TABLE a (id INT PRIMARY KEY, x TEXT)
> CREATE TABLE b (id INT PRIMARY KEY, y INT NOT NULL)
> INSERT INTO a VALUES (1, 'one'), (2, 'two')
2 rows changed
> INSERT INTO b VALUES (2, 20), (3, 30)
2 rows changed
> SELECT j.x, y, j.* FROM (a JOIN b ON a.id = b.id) AS j
two | 20 | 2 | two | 2 | 20
> SELECT j.id, j.* FROM (a FULL JOIN b USING (id)) j ORDER BY 1
1 | 1 | one | NULL
2 | 2 | two | 20
3 | 3 | NULL | 30
> SELECT p, q, j.id, y FROM ((a CROSS JOIN b)) j (p, q) WHERE p = 1 ORDER BY y
1 | one | 2 | 20
1 | one | 3 | 30
> SELECT k.* FROM ((a NATURAL JOIN b) j (n) JOIN a ON a.id < j.n) k
2 | two | 20 | 1 | one
> SELECT a.id, TO_JSON(j) FROM a LEFT JOIN (a LEFT JOIN b USING (id)) j ON j.id = a.id - 1 ORDER BY 1
1 | NULL
2 | {"id":1,"x":"one","y":null}
> SELECT x FROM (a JOIN b USING (id)) LIMIT 1
two
# The alias hides the tables inside.
> SELECT a.x FROM (a JOIN b USING (id)) j
error 42X04
> SELECT j.id FROM (a JOIN b ON a.id = b.id) j
error 42X03
> SELECT 1 FROM (a JOIN b USING (id)) j (p, q, r, s)
error 42X32
> SELECT 1 FROM (a JOIN b USING (id)) j, a j
error 42X09
# The key of one table says nothing of the other's columns.
> SELECT s FROM (a CROSS JOIN a a2) j (p, q, r, s) GROUP BY p
error 42Y36
> SELECT y FROM (a CROSS JOIN b) j (p) GROUP BY p
error 42Y36
# A view keeps its meaning when the tables gain columns.
> CREATE VIEW every_column (c1, c2, c3, c4) AS SELECT * FROM (a JOIN b ON a.id = b.id) j
> CREATE VIEW renamed AS SELECT n, y, TO_JSON(j) AS doc FROM (a NATURAL JOIN b) j (n)
> CREATE VIEW sideways AS SELECT a.id, j.g FROM a, (b JOIN GENERATE_SERIES(1, a.id) g ON b.id = 2) j
> ALTER TABLE a ADD COLUMN y INT
> SELECT * FROM every_column
2 | two | 2 | 20
> SELECT * FROM renamed
2 | 20 | {"n":2,"x":"two","y":20}
> SELECT * FROM sideways ORDER BY 1, 2
1 | 1
2 | 1
2 | 2
> UPDATE a SET y = j.q FROM (b JOIN b b2 USING (id)) j (p, q) WHERE j.p = a.id RETURNING a.id, a.y
2 | 20
