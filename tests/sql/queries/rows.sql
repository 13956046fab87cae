# Rows of values in BETWEEN, ORDER BY, DISTINCT ON and COUNT(DISTINCT …), and EXISTS without a select list.
> CREATE TABLE visits (id INT, page CITEXT, who INT)
> INSERT INTO visits VALUES (1, 'a', 1), (2, 'A', 1), (3, 'a', NULL), (4, NULL, 2), (5, NULL, 2), (6, NULL, NULL), (7, 'b', 1)
7 rows changed
> SELECT COUNT(DISTINCT (page, who)), COUNT(DISTINCT (who, id % 2)) FILTER (WHERE id < 6), COUNT(DISTINCT page) FROM visits
5 | 5 | 2
> SELECT who, COUNT(DISTINCT ROW(page, id > 4)) FROM visits GROUP BY who ORDER BY who
1 | 2
2 | 2
NULL | 2
> SELECT COUNT(DISTINCT (page, who)) FROM visits WHERE id = 0
0
> SELECT COUNT(DISTINCT (NULLIF(n % 7, 0), CAST(n % 1000 AS TEXT))) FROM GENERATE_SERIES(1, 30000) n
7000
> SELECT id FROM visits ORDER BY (who, id) DESC LIMIT 3
6
3
5
> SELECT DISTINCT ON ((page, who)) id FROM visits ORDER BY (page, who), id DESC
2
3
7
5
6
> SELECT id FROM visits WHERE (who, id) BETWEEN (1, 2) AND (2, 4) ORDER BY id
2
4
7
> SELECT id FROM visits WHERE (who, id) NOT BETWEEN (1, 2) AND (2, 4) ORDER BY id
1
5
> SELECT id FROM visits WHERE (who, id) BETWEEN 1 AND (2, 4)
error 42X58

> CREATE VIEW repeated AS SELECT id FROM visits v WHERE EXISTS (SELECT FROM visits WHERE page = v.page AND id < v.id LIMIT 1)
> SELECT id FROM repeated ORDER BY id
2
3
> SELECT FROM visits
error 42X01

# COUNT(t.*) counts a row whose columns are all NULL, but not one that an outer join found missing.
> CREATE TABLE shelves (id INT PRIMARY KEY)
> CREATE TABLE crates (shelf INT, weight INT)
> INSERT INTO shelves VALUES (1), (2)
2 rows changed
> INSERT INTO crates VALUES (1, NULL), (1, 5), (NULL, NULL)
3 rows changed
> SELECT COUNT(crates.*) FROM crates
3
> CREATE VIEW loads AS SELECT id, COUNT(c.*) AS n FROM shelves LEFT JOIN crates c ON shelf = id GROUP BY id
> SELECT * FROM loads ORDER BY id
1 | 2
2 | 0
> SELECT COUNT(s.*), COUNT(c./* all */*), COUNT(*) FROM shelves s FULL JOIN crates c ON shelf = id
3 | 3 | 4
> SELECT DISTINCT COUNT(c.*) OVER () FROM shelves LEFT JOIN (SELECT * FROM crates) c ON shelf = id
2
