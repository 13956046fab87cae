# DISTINCT ON, FETCH … WITH TIES, TABLE and the locking clauses.
> CREATE TABLE scores (id INT PRIMARY KEY, team CITEXT, runs INT)
> INSERT INTO scores VALUES (1, 'red', 30), (2, 'RED', 50), (3, 'blue', 50), (4, 'blue', 10), (5, NULL, 30), (6, NULL, NULL)
6 rows changed
> SELECT DISTINCT ON (team) team, id FROM scores ORDER BY team, runs DESC
blue | 3
RED | 2
NULL | 6
> SELECT DISTINCT ON (1) team, id FROM scores ORDER BY 1 DESC NULLS LAST, runs LIMIT 2 OFFSET 1
blue | 4
NULL | 5
> SELECT DISTINCT ON (odd, runs > 20) id % 2 AS odd, id FROM scores ORDER BY runs > 20, odd, id DESC
0 | 4
0 | 2
1 | 5
0 | 6
> SELECT COUNT(*) FROM (SELECT DISTINCT ON (team, runs > 20) id FROM scores ORDER BY team) v
5
> SELECT COUNT(*) FROM (SELECT DISTINCT ON (runs) * FROM scores) v
4
> SELECT DISTINCT ON (COUNT(*)) runs, COUNT(*) FROM scores GROUP BY runs ORDER BY COUNT(*), runs
10 | 1
30 | 2
> SELECT DISTINCT ON (RANK() OVER (ORDER BY runs)) id, runs FROM scores ORDER BY RANK() OVER (ORDER BY runs), id DESC
4 | 10
5 | 30
3 | 50
6 | NULL
> SELECT DISTINCT ON (SUM(runs) OVER w + 1) id FROM scores WINDOW w AS (PARTITION BY team) ORDER BY SUM(runs) OVER (PARTITION BY team) + 1, id
5
3
1
> SELECT DISTINCT COUNT(runs) OVER (PARTITION BY team) FROM scores ORDER BY COUNT(runs) OVER (PARTITION BY team)
1
2
> SELECT DISTINCT ON (RANK() OVER (ORDER BY runs)) id FROM scores ORDER BY RANK() OVER (ORDER BY runs DESC), id
error 42879
# Calls that differ in a frame, a filter or an argument stay apart.
> SELECT SUM(id) OVER (w ROWS 1 PRECEDING), SUM(id) OVER (w ROWS 2 PRECEDING), SUM(id) OVER (w ROWS 2 PRECEDING EXCLUDE CURRENT ROW),
    SUM(id) OVER w, SUM(id) FILTER (WHERE id > 1) OVER w, LAG(id) OVER w, LAG(id, 2) OVER w, LEAD(id) OVER w
  FROM scores WINDOW w AS (ORDER BY id) ORDER BY id LIMIT 1 OFFSET 3
7 | 9 | 5 | 10 | 9 | 3 | 2 | 5
> SELECT COUNT(*) OVER (w RANGE INTERVAL '1 month' PRECEDING), COUNT(*) OVER (w RANGE INTERVAL '2 months' PRECEDING)
  FROM (VALUES DATE '2024-01-01', DATE '2024-02-01', DATE '2024-03-01') v (d) WINDOW w AS (ORDER BY d) ORDER BY d DESC LIMIT 1
2 | 3
> SELECT DISTINCT ON (team) id FROM scores ORDER BY runs
error 42879
> SELECT DISTINCT ON (team, id) id FROM scores ORDER BY team, runs, id
error 42879

# A filter above DISTINCT ON doesn't change which row is the first.
> CREATE VIEW best AS SELECT DISTINCT ON (team) * FROM scores ORDER BY team, runs DESC NULLS LAST
> SELECT id FROM best WHERE runs < 50
5
> SELECT EXISTS (SELECT DISTINCT ON (team) * FROM scores OFFSET 3)
false

> SELECT runs FROM scores ORDER BY runs DESC NULLS LAST FETCH FIRST ROW WITH TIES
50
50
> SELECT runs FROM scores ORDER BY runs FETCH FIRST 2 ROWS WITH TIES
10
30
30
> SELECT runs FROM scores ORDER BY runs OFFSET 2 ROWS FETCH NEXT 2 ROWS WITH TIES
30
50
50
> SELECT runs FROM scores ORDER BY runs OFFSET 2 ROWS FETCH NEXT (1 - 1) ROWS WITH TIES
no rows
> SELECT runs FROM scores ORDER BY runs FETCH FIRST (0 - 1) ROWS WITH TIES
error 2201W
> VALUES 2, 1 ORDER BY 1 OFFSET 1 ROW FETCH FIRST 9223372036854775807 ROWS WITH TIES
2
> VALUES 2, 1, 1 UNION ALL VALUES 1 ORDER BY 1 FETCH FIRST 2 ROWS WITH TIES
1
1
1
> SELECT DISTINCT runs FROM scores ORDER BY 1 FETCH FIRST 2 ROWS WITH TIES
10
30
> SELECT runs FROM scores FETCH FIRST 2 ROWS WITH TIES
error 42X01

> TABLE scores ORDER BY id LIMIT 1
1 | red | 30
> CREATE VIEW everything AS TABLE scores EXCEPT TABLE best
> ALTER TABLE scores ADD COLUMN extra INT
> SELECT * FROM (TABLE everything) v ORDER BY id
1 | red | 30
4 | blue | 10
6 | NULL | NULL

> SELECT id FROM scores ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED
1
> SELECT a.id FROM scores a JOIN scores b ON a.id = b.id + 5 FOR UPDATE OF a
6
> SELECT id FROM scores WHERE id = 1 FOR NO KEY UPDATE OF scores NOWAIT
1
> SELECT id FROM scores WHERE id = 1 FOR KEY SHARE
1
> SELECT id FROM scores WHERE id = 1 FOR SHARE OF nothing
error 42X05

# None of the new words is reserved.
> SELECT ties, groups, exclude, sets, share, skip, nowait, ordinality
  FROM (VALUES (1, 2, 3, 4, 5, 6, 7, 8)) locked (ties, groups, exclude, sets, share, skip, nowait, ordinality)
1 | 2 | 3 | 4 | 5 | 6 | 7 | 8
