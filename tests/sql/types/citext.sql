-- CITEXT compares without regard to case wherever values are compared, and keeps the case that it was given.

CREATE TABLE users (email CITEXT PRIMARY KEY, team CITEXT, plain TEXT);
INSERT INTO users VALUES ('Ada@Example.com', 'Red', 'red'), ('bob@example.com', 'RED', 'Red'), ('Cy@example.com', 'blue', NULL);
INSERT INTO users VALUES ('ADA@example.COM', NULL, NULL);
SELECT email FROM users WHERE email = 'ada@EXAMPLE.com';
SELECT email FROM users WHERE email IN ('BOB@example.com', 'cy@example.com') ORDER BY email DESC;
SELECT email FROM users WHERE email > 'B' ORDER BY email;
SELECT email FROM users WHERE email LIKE 'a%EXAMPLE%';
SELECT email FROM users WHERE CAST(email AS TEXT) = 'ada@example.com';
SELECT email FROM users WHERE CAST(email AS TEXT) LIKE 'A%';
SELECT email FROM users WHERE UPPER(team) = 'red' OR team || '' = 'red';
SELECT COUNT(*) FROM users WHERE team = plain;
SELECT team, COUNT(*) FROM users GROUP BY team ORDER BY team;
SELECT team, COUNT(*) FROM users GROUP BY team HAVING CAST(team AS TEXT) = 'Red';
SELECT CAST(team AS TEXT), COUNT(*) FROM users GROUP BY team, CAST(team AS TEXT) ORDER BY 1;
SELECT DISTINCT team FROM users ORDER BY team DESC;
SELECT COUNT(DISTINCT team), MIN(email), MAX(email), GREATEST(MIN(team), 'C') FROM users;
SELECT team FROM users INTERSECT SELECT 'rEd';
SELECT team FROM users EXCEPT SELECT 'rEd';
SELECT COUNT(*) FROM (SELECT team FROM users UNION SELECT 'BLUE') AS teams;
SELECT email, COUNT(*) OVER (PARTITION BY team), RANK() OVER (ORDER BY team) FROM users ORDER BY email;
SELECT COUNT(*) FROM users a JOIN users b ON a.team = b.team;
SELECT COUNT(*) FROM users WHERE team NOT IN (SELECT plain FROM users WHERE plain = 'red');
SELECT CASE team WHEN 'red' THEN 1 ELSE 0 END, NULLIF(team, 'BLUE') FROM users ORDER BY email;

CREATE TABLE posts (id INT PRIMARY KEY, author CITEXT REFERENCES users ON DELETE CASCADE ON UPDATE CASCADE);
INSERT INTO posts VALUES (1, 'ADA@EXAMPLE.COM'), (2, 'BOB@EXAMPLE.COM');
INSERT INTO posts VALUES (3, 'nobody');
UPDATE users SET email = 'ada@example.org' WHERE team = 'red' AND plain = 'red';
DELETE FROM users WHERE email = 'Bob@Example.com';
SELECT * FROM posts;
INSERT INTO users (email) VALUES ('CY@example.com') ON CONFLICT (email) DO UPDATE SET team = 'green' RETURNING email, team;

CREATE TABLE tags (name TEXT UNIQUE);
INSERT INTO tags VALUES ('sql'), ('SQL');
SELECT COUNT(*) FROM tags WHERE CAST(name AS CITEXT) = 'Sql';
ALTER TABLE tags ALTER COLUMN name SET DATA TYPE CITEXT;
DELETE FROM tags WHERE name = 'sql';
ALTER TABLE tags ALTER COLUMN name SET DATA TYPE CITEXT;
INSERT INTO tags VALUES ('sql');
CREATE TABLE tagged (name TEXT REFERENCES tags (name));
