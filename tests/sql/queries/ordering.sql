# Tests ORDER BY and the clauses that limit the rows of a query.

> CREATE TABLE teams (id INT PRIMARY KEY, team VARCHAR(10) NOT NULL)
> INSERT INTO teams VALUES (1, 'red'), (2, 'blue'), (3, 'empty')
3 rows changed
> CREATE TABLE users (name VARCHAR(10) PRIMARY KEY, id INT, score INT)
> INSERT INTO users VALUES ('Ada', 1, 30), ('Bo', 1, 10), ('Cy', 2, 30), ('Di', 2, NULL), ('Ed', NULL, 5)
5 rows changed

# NULL sorts highest.
> SELECT name FROM users ORDER BY score, name DESC
Ed
Bo
Cy
Ada
Di
> SELECT name FROM users ORDER BY score DESC, name
Di
Ada
Cy
Bo
Ed
> SELECT name FROM users ORDER BY score NULLS FIRST, id DESC NULLS LAST
Di
Ed
Bo
Cy
Ada
> CREATE INDEX by_score ON users (score DESC, id)
> SELECT name FROM users ORDER BY score, id DESC
Ed
Bo
Cy
Ada
Di
> SELECT name FROM users ORDER BY score DESC NULLS LAST, id
Ada
Cy
Bo
Ed
Di

# An alias wins over a column, but not inside an expression.
> SELECT -id AS id FROM teams ORDER BY id
-3
-2
-1
> SELECT -id AS id FROM teams ORDER BY id + 0
-1
-2
-3
> SELECT id FROM teams ORDER BY 2
error 42X77

> SELECT name FROM users ORDER BY name LIMIT 2 OFFSET 1
Bo
Cy
> SELECT name FROM users ORDER BY name OFFSET 3 ROWS FETCH NEXT 5 ROWS ONLY
Di
Ed
> SELECT name FROM users ORDER BY name FETCH FIRST ROW ONLY
Ada
> SELECT name FROM users ORDER BY name LIMIT ALL OFFSET 4
Ed
> SELECT name FROM users LIMIT 0
no rows
> SELECT name FROM users OFFSET 9007199254740993
no rows
> SELECT name FROM users LIMIT -1
error 2201W
> SELECT name FROM users OFFSET -1
error 2201X

# A condition outside a LIMIT doesn't move inside it.
> SELECT name FROM (SELECT name FROM users ORDER BY name LIMIT 2) first_two WHERE name > 'Ada'
Bo
