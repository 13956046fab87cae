# Tests conditions that guard an expression which can fail, such as a division, against the optimizer's rewrites.

# No rewrite raises an error that the query as written would not.
> CREATE TABLE t (id INT PRIMARY KEY, n INT, word VARCHAR(10))
> INSERT INTO t VALUES (1, 0, 'none'), (2, 5, '5'), (3, 2147483647, '7')
3 rows changed
> CREATE TABLE safe (id INT PRIMARY KEY)
> INSERT INTO safe VALUES (2)
1 row changed
> CREATE TABLE nothing_yet (id INT)

> SELECT CASE WHEN id > 9 THEN 1 / 0 ELSE id END FROM t ORDER BY 1
1
2
3
> SELECT COALESCE(id, 1 / 0), CASE WHEN FALSE THEN CAST('x' AS INT) END FROM safe
2 | NULL
> SELECT 1 / 0 FROM nothing_yet
no rows
> SELECT id FROM nothing_yet WHERE id = 1 / 0
no rows
> SELECT id FROM t WHERE n <> 0 AND 10 / n = 2
2
> SELECT id FROM t WHERE n = 0 OR 10 / n = 2 ORDER BY 1
1
2
> SELECT id FROM t WHERE (n <> 0 AND 10 / n = 2) OR (id = 3 AND 10 / n = 2)
2
> SELECT id FROM t WHERE n < 100 AND n + 1 = 6
2

# A condition doesn't move below the filter, join or grouping that guards it.
> SELECT id FROM (SELECT id, CAST(word AS INT) AS number FROM t WHERE word <> 'none') v WHERE number = 5
2
> SELECT id FROM (SELECT t.id, n FROM t JOIN safe ON safe.id = t.id) v WHERE 10 / n = 2
2
> SELECT id FROM (SELECT t.id, n FROM t JOIN safe ON safe.id = t.id) v WHERE n + 1 = 6
2
> SELECT id FROM (SELECT id, n * 2 AS twice FROM t WHERE id IN (SELECT id FROM safe)) v WHERE twice = 10
2
> SELECT n FROM (SELECT n FROM t GROUP BY n HAVING MIN(id) = 2) v WHERE 10 / n = 2 AND n + 1 = 6
5
> SELECT n FROM (SELECT n FROM t EXCEPT SELECT n FROM t WHERE id <> 2) v WHERE 10 / n = 2 AND n + 1 = 6
5
> SELECT id FROM safe s WHERE EXISTS (SELECT 1 FROM t WHERE t.id = s.id AND 10 / n = 2)
2
> SELECT id FROM safe s WHERE EXISTS (SELECT 1 FROM t WHERE t.id = s.id AND n + 1 = 6)
2
> SELECT (SELECT SUM(10 / n) FROM t WHERE t.id = s.id), (SELECT MAX(n + 1) FROM t WHERE t.id = s.id) FROM safe s
2 | 6

# A subquery that no row gets to is not run.
> SELECT CASE WHEN id = 2 THEN 0 ELSE (SELECT n FROM t) END FROM safe
0
> SELECT id FROM nothing_yet WHERE id = (SELECT n FROM t)
no rows
> WITH unused AS (SELECT SUM(10 / n) FROM t) SELECT id FROM safe
2
> SELECT id FROM safe WHERE EXISTS (SELECT 1 / 0 FROM t)
2

> SELECT 10 / n FROM t
error 22012

# Dividing a string reads it as a number first, which can fail whatever the divisor.
> CREATE TABLE kinds (id INT PRIMARY KEY, is_number BOOLEAN)
> INSERT INTO kinds VALUES (1, FALSE), (2, TRUE), (3, TRUE)
3 rows changed
> SELECT word FROM t JOIN kinds USING (id) WHERE is_number AND word / 2 > 2
7
