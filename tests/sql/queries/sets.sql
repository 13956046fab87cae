# Tests UNION, INTERSECT, EXCEPT and VALUES.

> CREATE TABLE teams (id INT PRIMARY KEY, team VARCHAR(10) NOT NULL)
> INSERT INTO teams VALUES (1, 'red'), (2, 'blue'), (3, 'empty')
3 rows changed
> CREATE TABLE users (name VARCHAR(10) PRIMARY KEY, id INT, score INT)
> INSERT INTO users VALUES ('Ada', 1, 30), ('Bo', 1, 10), ('Cy', 2, 30), ('Di', 2, NULL), ('Ed', NULL, 5)
5 rows changed

# NULLs are equal here, and ALL counts copies.
> SELECT id FROM users UNION SELECT id FROM teams ORDER BY id
1
2
3
NULL
> SELECT COUNT(*) FROM (SELECT id FROM users UNION ALL SELECT id FROM teams) both_tables
8
> SELECT id FROM users INTERSECT SELECT score FROM users
NULL
> SELECT id FROM users INTERSECT ALL VALUES (1), (1), (1), (2) ORDER BY 1
1
1
2
> SELECT id FROM users EXCEPT SELECT id FROM teams
NULL
> SELECT id FROM users EXCEPT ALL SELECT id FROM teams ORDER BY 1
1
2
NULL

# INTERSECT binds tighter, and the others go from left to right.
> SELECT 1 UNION SELECT 2 INTERSECT SELECT 3
1
> SELECT 1 UNION SELECT 2 EXCEPT SELECT 1
2
> SELECT 1 UNION SELECT 1 UNION ALL SELECT 1
1
1
> SELECT 1 EXCEPT SELECT 2 EXCEPT SELECT 1
no rows
> (SELECT name FROM users ORDER BY name LIMIT 1) UNION ALL (SELECT team FROM teams ORDER BY team LIMIT 1) ORDER BY name DESC
blue
Ada

# Columns take a type that holds both sides.
> SELECT 1 UNION SELECT 1.0 UNION SELECT 2.25 UNION SELECT NULL ORDER BY 1
1.00
2.25
NULL
> SELECT 1, 2 UNION SELECT 1
error 42X58
> SELECT 1 UNION SELECT DATE '2024-01-01'
error 42X89

# VALUES is a query, with or without parentheses.
> VALUES 1, 2, 3
1
2
3
> SELECT b FROM (VALUES (1, 'x'), (2, NULL)) AS v (a, b) ORDER BY a DESC
NULL
x
> VALUES (1, 2), (3)
error 42X59
