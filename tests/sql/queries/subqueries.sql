# Tests scalar, IN, EXISTS and quantified subqueries, correlated or not.

> CREATE TABLE teams (id INT PRIMARY KEY, team VARCHAR(10) NOT NULL)
> INSERT INTO teams VALUES (1, 'red'), (2, 'blue'), (3, 'empty')
3 rows changed
> CREATE TABLE users (name VARCHAR(10) PRIMARY KEY, id INT, score INT)
> INSERT INTO users VALUES ('Ada', 1, 30), ('Bo', 1, 10), ('Cy', 2, 30), ('Di', 2, NULL), ('Ed', NULL, 5)
5 rows changed

# A scalar subquery is NULL without a row, and fails with two.
> SELECT team, (SELECT name FROM users WHERE id = t.id AND score = 30) FROM teams t ORDER BY 1
blue | Cy
empty | NULL
red | Ada
> SELECT (SELECT name FROM users)
error 21000
> SELECT (SELECT name, id FROM users)
error 42X39

# An empty group counts 0, not NULL.
> SELECT team FROM teams t WHERE (SELECT COUNT(*) FROM users WHERE id = t.id) = 0
empty
> SELECT team FROM teams t WHERE (SELECT COALESCE(SUM(score), -1) FROM users WHERE id = t.id) < 0
empty
> SELECT team FROM teams t WHERE EXISTS (SELECT MAX(score) FROM users WHERE id = t.id) ORDER BY 1
blue
empty
red

# A NULL in the list makes NOT IN unknown, and an empty list makes it true even of NULL.
> SELECT team FROM teams WHERE id IN (SELECT id FROM users) ORDER BY 1
blue
red
> SELECT team FROM teams WHERE id NOT IN (SELECT id FROM users)
no rows
> SELECT team FROM teams WHERE id NOT IN (SELECT id FROM users WHERE id IS NOT NULL)
empty
> SELECT team FROM teams t WHERE NOT EXISTS (SELECT * FROM users WHERE id = t.id)
empty
> SELECT name FROM users WHERE id NOT IN (SELECT id FROM teams WHERE id > 1) ORDER BY 1
Ada
Bo
> SELECT name FROM users WHERE id NOT IN (SELECT 1 FROM teams) ORDER BY 1
Cy
Di
> SELECT COUNT(*) FROM users WHERE id NOT IN (SELECT id FROM teams WHERE id > 9)
5
> SELECT id, id IN (SELECT id FROM users), 10 NOT IN (SELECT score FROM users WHERE id = t.id) FROM teams t ORDER BY 1
1 | true | false
2 | true | NULL
3 | NULL | true
> SELECT name FROM users WHERE (id, score) IN (SELECT id, MAX(score) FROM users GROUP BY id) ORDER BY 1
Ada
Cy
> SELECT (1, 5) NOT IN (SELECT id, score FROM users), (1, 6) NOT IN (SELECT id, score FROM users)
NULL | true

# ANY and ALL have three values.
> SELECT id, 30 >= ALL (SELECT score FROM users WHERE id = t.id), 20 > ANY (SELECT score FROM users WHERE id = t.id)
  FROM teams t ORDER BY 1
1 | true | true
2 | NULL | NULL
3 | true | false
> SELECT 1 = ALL (SELECT id FROM users WHERE score = 10), 1 <> SOME (SELECT id FROM users), 1 <> ALL (SELECT id FROM users)
true | true | false

# They may stand in every clause.
> SELECT name FROM users u ORDER BY (SELECT team FROM teams WHERE id = u.id), name LIMIT (SELECT COUNT(*) FROM teams)
Cy
Di
Ada
> SELECT id FROM users u GROUP BY id HAVING SUM(score) > (SELECT 35 FROM teams WHERE id = u.id)
1
> SELECT (SELECT team FROM teams WHERE id = u.id) AS label, COUNT(*) FROM users u GROUP BY label ORDER BY 1
blue | 2
red | 2
NULL | 1
> SELECT team, name FROM teams t LEFT JOIN users u ON u.name = (SELECT MIN(name) FROM users WHERE id = t.id) ORDER BY 1
blue | Cy
empty | NULL
red | Ada
> SELECT SUM((SELECT COUNT(*) FROM users WHERE id = t.id)) FROM teams t
4
> VALUES ((SELECT MIN(id) FROM teams)), ((SELECT MAX(id) FROM teams))
1
3

# They may refer to any level above.
> SELECT team FROM teams t WHERE EXISTS (SELECT 1 FROM users a WHERE a.score = 30 AND EXISTS
  (SELECT 1 FROM users b WHERE b.id = t.id AND b.id = a.id AND b.score < (SELECT a.score - t.id)))
red

# An aggregate of the outer query's columns belongs to that query.
> SELECT id, (SELECT MAX(u.score) + t.id FROM teams t WHERE t.id = 3) FROM users u GROUP BY id ORDER BY 1
1 | 33
2 | 33
NULL | 8
