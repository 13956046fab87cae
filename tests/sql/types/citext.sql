# CITEXT compares without regard to case wherever values are compared, and keeps the case that it was given.

> CREATE TABLE users (email CITEXT PRIMARY KEY, team CITEXT, plain TEXT)
> INSERT INTO users VALUES ('Ada@Example.com', 'Red', 'red'), ('bob@example.com', 'RED', 'Red'), ('Cy@example.com', 'blue', NULL)
3 rows changed
> INSERT INTO users VALUES ('ADA@example.COM', NULL, NULL)
error 23505
> SELECT email FROM users WHERE email = 'ada@EXAMPLE.com'
Ada@Example.com
> SELECT email FROM users WHERE email IN ('BOB@example.com', 'cy@example.com') ORDER BY email DESC
Cy@example.com
bob@example.com
> SELECT email FROM users WHERE email > 'B' ORDER BY email
bob@example.com
Cy@example.com
> SELECT email FROM users WHERE email LIKE 'a%EXAMPLE%'
Ada@Example.com
> SELECT email FROM users WHERE CAST(email AS TEXT) = 'ada@example.com'
no rows
> SELECT email FROM users WHERE CAST(email AS TEXT) LIKE 'A%'
Ada@Example.com
> SELECT email FROM users WHERE UPPER(team) = 'red' OR team || '' = 'red'
no rows
> SELECT COUNT(*) FROM users WHERE team = plain
2
> SELECT team, COUNT(*) FROM users GROUP BY team ORDER BY team
blue | 1
Red | 2
> SELECT team, COUNT(*) FROM users GROUP BY team HAVING CAST(team AS TEXT) = 'Red'
Red | 2
> SELECT CAST(team AS TEXT), COUNT(*) FROM users GROUP BY team, CAST(team AS TEXT) ORDER BY 1
RED | 1
Red | 1
blue | 1
> SELECT DISTINCT team FROM users ORDER BY team DESC
Red
blue
> SELECT COUNT(DISTINCT team), MIN(email), MAX(email), GREATEST(MIN(team), 'C') FROM users
2 | Ada@Example.com | Cy@example.com | C
> SELECT team FROM users INTERSECT SELECT 'rEd'
Red
> SELECT team FROM users EXCEPT SELECT 'rEd'
blue
> SELECT COUNT(*) FROM (SELECT team FROM users UNION SELECT 'BLUE') AS teams
2
> SELECT email, COUNT(*) OVER (PARTITION BY team), RANK() OVER (ORDER BY team) FROM users ORDER BY email
Ada@Example.com | 2 | 2
bob@example.com | 2 | 2
Cy@example.com | 1 | 1
> SELECT COUNT(*) FROM users a JOIN users b ON a.team = b.team
5
> SELECT COUNT(*) FROM users WHERE team NOT IN (SELECT plain FROM users WHERE plain = 'red')
1
> SELECT CASE team WHEN 'red' THEN 1 ELSE 0 END, NULLIF(team, 'BLUE') FROM users ORDER BY email
1 | Red
1 | RED
0 | NULL

> CREATE TABLE posts (id INT PRIMARY KEY, author CITEXT REFERENCES users ON DELETE CASCADE ON UPDATE CASCADE)
> INSERT INTO posts VALUES (1, 'ADA@EXAMPLE.COM'), (2, 'BOB@EXAMPLE.COM')
2 rows changed
> INSERT INTO posts VALUES (3, 'nobody')
error 23503
> UPDATE users SET email = 'ada@example.org' WHERE team = 'red' AND plain = 'red'
1 row changed
> DELETE FROM users WHERE email = 'Bob@Example.com'
1 row changed
> SELECT * FROM posts
1 | ada@example.org
> INSERT INTO users (email) VALUES ('CY@example.com') ON CONFLICT (email) DO UPDATE SET team = 'green' RETURNING email, team
Cy@example.com | green

> CREATE TABLE tags (name TEXT UNIQUE)
> INSERT INTO tags VALUES ('sql'), ('SQL')
2 rows changed
> SELECT COUNT(*) FROM tags WHERE CAST(name AS CITEXT) = 'Sql'
2
> ALTER TABLE tags ALTER COLUMN name SET DATA TYPE CITEXT
error 23505
> DELETE FROM tags WHERE name = 'sql'
1 row changed
> ALTER TABLE tags ALTER COLUMN name SET DATA TYPE CITEXT
> INSERT INTO tags VALUES ('sql')
error 23505
> CREATE TABLE tagged (name TEXT REFERENCES tags (name))
error X0Y44

# A filter that tells equal values apart applies after INTERSECT and EXCEPT have matched them.
> SELECT COUNT(*) FROM (SELECT name FROM tags EXCEPT SELECT 'sql'::CITEXT) q WHERE name::TEXT = 'SQL'
0
> SELECT COUNT(*) FROM (SELECT name FROM tags INTERSECT SELECT 'sql'::CITEXT) q WHERE name::TEXT IN ('SQL', 'x')
1
> SELECT COUNT(*) FROM (SELECT JSONB '[1.0]' j EXCEPT ALL SELECT JSONB '[1]') q WHERE j ->> 0 = '1.0'
0
