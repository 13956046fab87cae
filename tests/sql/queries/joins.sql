# Tests inner, outer, natural and lateral joins.

> CREATE TABLE teams (id INT PRIMARY KEY, team VARCHAR(10) NOT NULL)
> INSERT INTO teams VALUES (1, 'red'), (2, 'blue'), (3, 'empty')
3 rows changed
> CREATE TABLE users (name VARCHAR(10) PRIMARY KEY, id INT, score INT)
> INSERT INTO users VALUES ('Ada', 1, 30), ('Bo', 1, 10), ('Cy', 2, 30), ('Di', 2, NULL), ('Ed', NULL, 5)
5 rows changed

# A NULL key matches nothing.
> SELECT name, team FROM users JOIN teams ON users.id = teams.id ORDER BY name
Ada | red
Bo | red
Cy | blue
Di | blue
> SELECT name, team FROM users LEFT JOIN teams ON users.id = teams.id ORDER BY name
Ada | red
Bo | red
Cy | blue
Di | blue
Ed | NULL
> SELECT name, team FROM users RIGHT OUTER JOIN teams ON users.id = teams.id ORDER BY name
Ada | red
Bo | red
Cy | blue
Di | blue
NULL | empty
> SELECT name, team FROM users FULL JOIN teams ON users.id = teams.id ORDER BY name, team
Ada | red
Bo | red
Cy | blue
Di | blue
Ed | NULL
NULL | empty
> SELECT COUNT(*) FROM users CROSS JOIN teams
15

# ON decides what matches, and WHERE what is kept.
> SELECT team, name FROM teams t LEFT JOIN users u ON u.id = t.id AND score > 20 AND team <> 'blue' ORDER BY team
blue | NULL
empty | NULL
red | Ada
> SELECT team FROM teams t LEFT JOIN users u ON u.id = t.id WHERE name IS NULL
empty
> SELECT team, name FROM teams LEFT JOIN users ON FALSE ORDER BY team
blue | NULL
empty | NULL
red | NULL

# A constant from the padded side is NULL too.
> SELECT team, mark FROM teams t LEFT JOIN (SELECT id, 'high' AS mark FROM users WHERE score = 30) u ON u.id = t.id
  ORDER BY team
blue | high
empty | NULL
red | high

# The common columns come first, once, and from whichever side has them.
> SELECT * FROM users NATURAL JOIN teams ORDER BY name
1 | Ada | 30 | red
1 | Bo | 10 | red
2 | Cy | 30 | blue
2 | Di | NULL | blue
> SELECT id, users.id, teams.id FROM users FULL JOIN teams USING (id) WHERE name IS NULL OR name = 'Ed' ORDER BY 1
3 | NULL | 3
NULL | NULL | NULL
> SELECT id FROM users RIGHT JOIN teams USING (id) WHERE name IS NULL
3
> SELECT * FROM users JOIN teams USING (team)
error 42X04

# Joins nest.
> SELECT t.team, a.name, b.name FROM teams t LEFT JOIN (users a JOIN users b ON a.score = b.score AND a.name < b.name)
  ON a.id = t.id ORDER BY 1
blue | NULL | NULL
empty | NULL | NULL
red | Ada | Cy
> SELECT a.name, b.name FROM users a JOIN users b ON a.score > b.score + 20 ORDER BY 1, 2
Ada | Ed
Cy | Ed

# LATERAL sees the tables to its left. A plain derived table doesn't.
> SELECT team, name FROM teams t, LATERAL (SELECT name FROM users WHERE id = t.id ORDER BY name DESC LIMIT 1) u ORDER BY 1
blue | Di
red | Bo
> SELECT team, n FROM teams t LEFT JOIN LATERAL (SELECT MAX(score) AS n FROM users WHERE id = t.id) u ON n > 0 ORDER BY 1
blue | 30
empty | NULL
red | 30
> SELECT id, n FROM teams, GENERATE_SERIES(2, id) AS s (n) ORDER BY 1, 2
2 | 2
3 | 2
3 | 3
> SELECT * FROM teams t, (SELECT name FROM users WHERE id = t.id) u
error 42X04
> SELECT * FROM teams, teams
error 42X09

# A row that joins nothing never reaches WHERE, so its overflow is no error. That of a joined row is.
> CREATE TABLE gauges (id INT, reading INT)
> CREATE TABLE watched (gauge INT)
> INSERT INTO gauges VALUES (1, 5), (2, 2000000000), (3, 1)
3 rows changed
> INSERT INTO watched VALUES 1, 3
2 rows changed
> SELECT id FROM gauges JOIN watched ON gauge = id WHERE reading * 2 > 4
1
> SELECT id FROM gauges JOIN watched ON gauge + 1 = id WHERE reading * 2 > 4
error 22003
