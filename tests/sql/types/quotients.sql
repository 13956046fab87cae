# Tests that a decimal quotient or average keeps its digits throughout a statement, and is rounded only as a result.

> SELECT 5.0 / 3, -5.0 / 3, 5.0 / -3, 1.0 / 8, 0.0 / 7, 1.00000000 / 6, 12.34 / 100
1.666667 | -1.666667 | -1.666667 | 0.125000 | 0.000000 | 0.16666667 | 0.123400
> SELECT ROUND(5.0 / 3, 6), TRUNC(5.0 / 3, 6), CAST(5.0 / 3 AS DECIMAL(22,20)), 1.0 / 7 * 7000000, CAST(1.0 / 3 AS DOUBLE)
1.666667 | 1.666666 | 1.66666666666666666667 | 1000000.000000 | 0.3333333333333333
> SELECT 1.0 / (1.0 / 700000000), 1.0 / 9000000000000000000000000 * 9000000000000000000000000
700000000.000000 | 1.000000
> SELECT 99999999999999999999999999999999.0 / 7, 1.0 / 3 * (1.0 / 3) * (1.0 / 3) * (1.0 / 3) * 81
14285714285714285714285714285714.142857 | 1.000000000000000000000000
> SELECT 99999999999999999999999999999999.0 / 0.3
error 22003
> SELECT 1.0 / 0
error 22012

# Equal quotients are equal whatever their operands' types.
> SELECT 1.0 / 3 = CAST(2 AS DECIMAL(38,4)) / CAST(6 AS DECIMAL(38,9)), 1.0 / 3 > 0.333333, 1.0 / 7000000 > 0, 1.0 / 4 IN (0.25, 1)
true | true | true | true

# As text, a quotient has its declared scale.
> SELECT CAST(5.0 / 3 AS VARCHAR(20)), 'x' || (5.0 / 3), CONCAT(5.0 / 3), ROUND(5.0 / 3, 1 + 1)
1.666667 | x1.666667 | 1.666667 | 1.670000

> CREATE TABLE parts (id INT PRIMARY KEY, cost DECIMAL(9,2), n INT, each DECIMAL(20,10) GENERATED ALWAYS AS (cost / n))
> INSERT INTO parts (id, cost, n) VALUES (1, 1, 3), (2, 2, 3), (3, 2, 6), (4, 0.01, 70000), (5, -1, 8), (6, NULL, 1)
6 rows changed
> SELECT id, cost / n, each, ROUND(cost / n, 2), CAST(cost / n AS INT), cost / n > 0, cost / n <= -0.125 FROM parts ORDER BY cost / n, id
5 | -0.125000 | -0.1250000000 | -0.13 | 0 | false | true
4 | 0.000000 | 0.0000001429 | 0.00 | 0 | true | false
1 | 0.333333 | 0.3333333333 | 0.33 | 0 | true | false
3 | 0.333333 | 0.3333333333 | 0.33 | 0 | true | false
2 | 0.666667 | 0.6666666667 | 0.67 | 0 | true | false
6 | NULL | NULL | NULL | NULL | NULL | NULL

# Through CASE, aggregates, windows, subqueries, set operations and views.
> SELECT SUM(cost / n), AVG(cost / n) * 9, MAX(CASE WHEN n > 0 THEN cost / n ELSE 0 END) * 3, COUNT(DISTINCT cost / n) FROM parts WHERE id < 4
1.333333 | 4.000000 | 2.000000 | 2
> SELECT AVG(cost), ROUND(AVG(cost), 9), AVG(cost) = SUM(cost) / COUNT(*), STRING_AGG(cost / n, ' ') FROM parts WHERE id < 4
1.666667 | 1.666666667 | true | 0.333333 0.666667 0.333333
> SELECT SUM(cost / n) OVER w, AVG(cost) OVER w * 3, LAG(cost / n, 1, 0) OVER w * 3 FROM parts WHERE id < 4 WINDOW w AS (ORDER BY id) ORDER BY id
0.333333 | 3.000000 | 0.000000
1.000000 | 4.500000 | 1.000000
1.333333 | 5.000000 | 2.000000
> SELECT ROUND(cost / n, 1), COUNT(*) FROM parts GROUP BY cost / n HAVING cost / n > 0.333333 ORDER BY 1
0.3 | 2
0.7 | 1
> SELECT id FROM parts WHERE each > (SELECT AVG(cost) / 5 FROM parts WHERE id < 4) OR cost = (SELECT AVG(cost) FROM parts WHERE id = 5) ORDER BY id
2
5
> SELECT q * 3 FROM (SELECT cost / n FROM parts WHERE id = 2 UNION SELECT 4.0 / 6 UNION SELECT 1) AS u (q) ORDER BY q
2.000000
3.000000
> WITH RECURSIVE r (n, x) AS (VALUES (0, 1.0) UNION ALL SELECT n + 1, x / 3 FROM r WHERE n < 20) SELECT MIN(x) * 3486784401 FROM r
1.000000
> CREATE VIEW unit_costs AS SELECT id, cost / n AS q FROM parts
> SELECT q, q * 70000 FROM unit_costs WHERE id = 4
0.000000 | 0.010000

# A table has only the declared digits.
> CREATE TABLE copies AS SELECT * FROM unit_costs
> SELECT q * 3 FROM copies WHERE id = 2
2.000001
> UPDATE copies SET q = q / 7 WHERE id = 2 RETURNING q, q / 9
0.095238 | 0.010582
> SELECT DISTINCT full_data_type FROM information_schema.columns WHERE UPPER(column_name) = 'Q'
DECIMAL(13,6)

# A correlated average, which is computed for all keys in one pass. Key 0 has only NULLs, and key 40 has no rows.
> CREATE TABLE bids AS SELECT n % 40 AS k, CAST(CASE WHEN n % 40 > 0 THEN n / 2000 * 5 END AS DECIMAL(9,2)) AS amount
  FROM GENERATE_SERIES(0, 5999) AS s (n)
> SELECT COUNT(a), MIN(a), MAX(a / 3) FROM (SELECT (SELECT AVG(amount) FROM bids WHERE k = n % 41) AS a FROM GENERATE_SERIES(1, 410) AS s (n))
390 | 5.000000 | 1.666667
