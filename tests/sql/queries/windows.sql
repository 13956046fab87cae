# Tests window functions and their frames.

> CREATE TABLE teams (id INT PRIMARY KEY, team VARCHAR(10) NOT NULL)
> INSERT INTO teams VALUES (1, 'red'), (2, 'blue'), (3, 'empty')
3 rows changed
> CREATE TABLE users (name VARCHAR(10) PRIMARY KEY, id INT, score INT)
> INSERT INTO users VALUES ('Ada', 1, 30), ('Bo', 1, 10), ('Cy', 2, 30), ('Di', 2, NULL), ('Ed', NULL, 5)
5 rows changed

# Peers share a rank.
> SELECT name, ROW_NUMBER() OVER (ORDER BY score, name), RANK() OVER w, DENSE_RANK() OVER w, PERCENT_RANK() OVER w,
  CUME_DIST() OVER w, NTILE(2) OVER (ORDER BY name) FROM users WINDOW w AS (ORDER BY score) ORDER BY name
Ada | 3 | 3 | 3 | 0.5 | 0.8 | 1
Bo | 2 | 2 | 2 | 0.25 | 0.4 | 1
Cy | 4 | 3 | 3 | 0.5 | 0.8 | 1
Di | 5 | 5 | 4 | 1 | 1 | 2
Ed | 1 | 1 | 1 | 0 | 0.2 | 2
> SELECT name, LAG(score) OVER w, LEAD(score, 2, -1) OVER w, FIRST_VALUE(name) OVER w, LAST_VALUE(name) OVER w
  FROM users WINDOW w AS (ORDER BY name) ORDER BY name
Ada | NULL | 30 | Ada | Ada
Bo | 30 | NULL | Ada | Bo
Cy | 10 | 5 | Ada | Cy
Di | 30 | -1 | Ada | Di
Ed | NULL | -1 | Ada | Ed
> SELECT name, SUM(score) OVER (PARTITION BY id), COUNT(*) OVER (), COUNT(*) FILTER (WHERE score > 9) OVER (PARTITION BY id)
  FROM users ORDER BY name
Ada | 40 | 5 | 2
Bo | 40 | 5 | 2
Cy | 30 | 5 | 1
Di | 30 | 5 | 1
Ed | 5 | 5 | 0

# The default frame ends with the last peer. ROWS counts rows, and RANGE measures values.
> SELECT name, SUM(score) OVER (ORDER BY score), SUM(score) OVER (ORDER BY score, name ROWS UNBOUNDED PRECEDING)
  FROM users ORDER BY name
Ada | 75 | 45
Bo | 15 | 15
Cy | 75 | 75
Di | 75 | 75
Ed | 5 | 5
> SELECT name, MIN(score) OVER (ORDER BY name ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING),
  COUNT(*) OVER (ORDER BY name ROWS BETWEEN 2 FOLLOWING AND 3 FOLLOWING) FROM users ORDER BY name
Ada | 10 | 2
Bo | 10 | 2
Cy | 10 | 1
Di | 5 | 0
Ed | 5 | 0
> SELECT name, COUNT(*) OVER (ORDER BY score RANGE 5 PRECEDING), COUNT(*) OVER (ORDER BY score DESC RANGE 20 PRECEDING)
  FROM users ORDER BY name
Ada | 2 | 2
Bo | 2 | 3
Cy | 2 | 2
Di | 1 | 1
Ed | 1 | 2
> SELECT d, COUNT(*) OVER (ORDER BY d RANGE INTERVAL '2' DAY PRECEDING)
  FROM (VALUES (DATE '2024-02-27'), (DATE '2024-02-29'), (DATE '2024-03-03')) v (d) ORDER BY d
2024-02-27 | 1
2024-02-29 | 2
2024-03-03 | 1

# They come after grouping, and before DISTINCT, LIMIT and the WHERE of an outer query.
> SELECT id, SUM(SUM(score)) OVER (ORDER BY id) FROM users GROUP BY id ORDER BY id
1 | 40
2 | 70
NULL | 75
> SELECT DISTINCT COUNT(*) OVER (PARTITION BY id) FROM users ORDER BY 1
1
2
> SELECT name, COUNT(*) OVER () FROM users ORDER BY RANK() OVER (ORDER BY name DESC) LIMIT 1
Ed | 5
> SELECT * FROM (SELECT name, ROW_NUMBER() OVER (ORDER BY name) AS n FROM users) numbered WHERE name = 'Cy'
Cy | 3

> SELECT name FROM users WHERE ROW_NUMBER() OVER () = 1
error 42903
> SELECT SUM(RANK() OVER (ORDER BY id)) OVER () FROM users
error 42903
> SELECT RANK() OVER missing FROM users
error 42ZC0
> SELECT SUM(score) OVER (ORDER BY name ROWS -1 PRECEDING) FROM users
error 22013

# Another row of the same day is not an hour away.
> SELECT d, COUNT(*) OVER (ORDER BY d RANGE BETWEEN UNBOUNDED PRECEDING AND INTERVAL '1' HOUR PRECEDING),
    COUNT(*) OVER (ORDER BY d RANGE BETWEEN INTERVAL '1' HOUR FOLLOWING AND INTERVAL '36' HOUR FOLLOWING)
  FROM (VALUES DATE '2024-01-01', DATE '2024-01-02', DATE '2024-01-03') days (d) ORDER BY d
2024-01-01 | 0 | 1
2024-01-02 | 1 | 1
2024-01-03 | 2 | 0

# GROUPS counts sets of peers, and EXCLUDE takes the row, its peers or both out of the frame.
> CREATE TABLE laps (id INT, lap INT)
> INSERT INTO laps VALUES (1, 1), (2, 1), (4, 3), (8, 7), (16, 7)
5 rows changed
> SELECT id, SUM(id) OVER (ORDER BY lap GROUPS 1 PRECEDING),
    SUM(id) OVER (ORDER BY lap GROUPS BETWEEN 1 FOLLOWING AND 9 FOLLOWING),
    SUM(id) OVER (ORDER BY lap RANGE UNBOUNDED PRECEDING EXCLUDE CURRENT ROW),
    SUM(id) OVER (ORDER BY lap GROUPS 1 PRECEDING EXCLUDE GROUP),
    SUM(id) OVER (ORDER BY lap GROUPS 1 PRECEDING EXCLUDE TIES),
    LAST_VALUE(id) OVER (ORDER BY lap GROUPS 1 PRECEDING EXCLUDE TIES),
    COUNT(*) OVER (ORDER BY lap GROUPS CURRENT ROW EXCLUDE NO OTHERS)
  FROM laps ORDER BY id
1 | 3 | 28 | 2 | NULL | 1 | 1 | 2
2 | 3 | 28 | 1 | NULL | 2 | 2 | 2
4 | 7 | 24 | 3 | 3 | 7 | 4 | 1
8 | 28 | NULL | 23 | 4 | 12 | 8 | 2
16 | 28 | NULL | 15 | 4 | 20 | 16 | 2
> SELECT SUM(id) OVER (GROUPS 1 PRECEDING) FROM laps
error 42X01
