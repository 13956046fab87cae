# Indexes on expressions, partial indexes, NULLS NOT DISTINCT and INCLUDE, and ON CONFLICT with each.
> CREATE TABLE users (id INT PRIMARY KEY, email TEXT, team INT, gone BOOLEAN DEFAULT FALSE)
> INSERT INTO users VALUES (1, 'Ada@x', 1, FALSE), (2, 'ada@X', 2, TRUE), (3, NULL, 0, FALSE)
3 rows changed

# An index checks the rows that are there, and one that fails leaves nothing behind.
> CREATE UNIQUE INDEX ON users (lower(email))
error 23505
> CREATE INDEX ON users ((10 / team))
error 22012
> CREATE UNIQUE INDEX ON users (lower(email)) WHERE NOT gone
> CREATE INDEX ON users ((10 / team) DESC NULLS LAST, id) INCLUDE (email) WHERE team <> 0
> CREATE INDEX ON users (team)
> CREATE INDEX ON users (team NULLS FIRST)
> SELECT index_name, column_names, predicate, included_columns FROM sys.sysindexes
users_pkey | id | NULL | NULL
users_lower_idx | lower(email) | NOT gone | NULL
users_expr_id_email_idx | 10 / team DESC NULLS LAST, id | team <> 0 | email
users_team_idx | team | NULL | NULL
users_team_idx1 | team NULLS FIRST | NULL | NULL

# The hidden columns don't show.
> INSERT INTO users VALUES (4, 'Bo@x', 0, FALSE) RETURNING *
4 | Bo@x | 0 | false
> SELECT count(*) FROM information_schema.columns WHERE table_name = 'users'
4
> SELECT "lower(email)" FROM users
error 42X04
> ALTER TABLE users ADD COLUMN age INT DEFAULT 7
> SELECT * FROM users WHERE lower(email) = 'bo@x' AND NOT gone
4 | Bo@x | 0 | false | 7

# A row enters and leaves a partial index as it changes.
> INSERT INTO users (id, email) VALUES (5, 'BO@X')
error 23505
> INSERT INTO users (id, email, gone) VALUES (5, 'BO@X', TRUE)
1 row changed
> UPDATE users SET gone = FALSE WHERE id = 5
error 23505
> UPDATE users SET gone = NOT gone WHERE id IN (4, 5)
2 rows changed
> SELECT id FROM users WHERE lower(email) = 'bo@x' AND gone = FALSE
5
> SELECT id FROM users WHERE lower(email) = 'bo@x' ORDER BY id
4
5

# ON CONFLICT names a partial index by a condition that implies its predicate.
> INSERT INTO users (id, email) VALUES (6, 'ADA@X') ON CONFLICT (lower(email)) DO NOTHING
error 42X14
> INSERT INTO users (id, email) VALUES (6, 'ADA@X') ON CONFLICT (upper(email)) WHERE NOT gone DO NOTHING
error 42X14
> INSERT INTO users (id, email) VALUES (6, 'ADA@X') ON CONFLICT (lower(email)) WHERE NOT gone AND id > 0
    DO UPDATE SET email = excluded.email RETURNING id, email
1 | ADA@X
> INSERT INTO users (id, email, gone) VALUES (6, 'ada@x', TRUE) ON CONFLICT (lower(email)) WHERE NOT gone DO NOTHING
1 row changed
> INSERT INTO users (id, email) VALUES (7, 'ada@x') ON CONFLICT DO NOTHING
0 rows changed

# An index follows its columns.
> ALTER TABLE users RENAME COLUMN email TO address
> ALTER TABLE users RENAME TO people
> ALTER TABLE people ALTER COLUMN team TYPE DECIMAL(5, 1)
> ALTER TABLE people ALTER COLUMN gone TYPE TEXT
error X0Y25
> SELECT column_names, predicate FROM sys.sysindexes WHERE predicate IS NOT NULL
lower(address) | NOT gone
10 / team DESC NULLS LAST, id | team <> 0
> INSERT INTO people (id, address) VALUES (8, 'aDa@x')
error 23505
> SELECT id FROM people WHERE team <> 0 AND 10 / team = 5
2
> ALTER TABLE people DROP COLUMN address
> SELECT index_name FROM sys.sysindexes
users_pkey
users_team_idx
users_team_idx1
> INSERT INTO people VALUES (8, 3, FALSE, 1) RETURNING *
8 | 3.0 | false | 1

# What an index cannot hold.
> CREATE INDEX ON people ((random()))
error 42P17
> CREATE INDEX ON people (id) WHERE CURRENT_DATE > DATE '2020-01-01'
error 42P17
> CREATE INDEX ON people (((SELECT 1)))
error 42P17
> CREATE INDEX ON people (sum(id))
error 42903
> CREATE INDEX ON people (id) WHERE team
error 42X19

# An expression may read a generated column, and a conversion that makes two keys equal is refused.
> CREATE TABLE boxes (side DECIMAL(4, 1), area GENERATED ALWAYS AS (side * side))
> CREATE UNIQUE INDEX ON boxes ((area + 1))
> INSERT INTO boxes (side) VALUES (2.1), (2.2)
2 rows changed
> UPDATE boxes SET side = -2.1 WHERE side = 2.2
error 23505
> ALTER TABLE boxes ALTER COLUMN side TYPE INT
error 23505

# NULLS NOT DISTINCT.
> CREATE TABLE seats (hall INT, seat INT, note TEXT, CONSTRAINT one_seat UNIQUE NULLS NOT DISTINCT (hall, seat) INCLUDE (note))
> INSERT INTO seats VALUES (1, NULL, 'a'), (NULL, NULL, 'b'), (NULL, 1, 'c')
3 rows changed
> INSERT INTO seats VALUES (1, NULL, 'd')
error 23505
> UPDATE seats SET hall = seat, seat = hall
3 rows changed
> INSERT INTO seats VALUES (NULL, NULL, 'e') ON CONFLICT ON CONSTRAINT one_seat DO UPDATE SET note = 'f' RETURNING *
NULL | NULL | f
> CREATE UNIQUE INDEX ON seats (hall) NULLS NOT DISTINCT
error 23505
> CREATE UNIQUE INDEX ON seats (hall) NULLS NOT DISTINCT WHERE note <> 'f'
> INSERT INTO seats VALUES (NULL, 5, 'f')
1 row changed
> INSERT INTO seats VALUES (NULL, 6, 'g')
error 23505
> SELECT constraint_name, nulls_distinct FROM information_schema.table_constraints WHERE table_name = 'seats'
one_seat | NO
> ALTER TABLE seats DROP COLUMN note RESTRICT
error X0Y25

# An index follows the labels of an enum, and compares as its expression's type does.
> CREATE TYPE stage AS ENUM ('open', 'done')
> CREATE TABLE jobs (name TEXT, stage stage)
> CREATE UNIQUE INDEX ON jobs (CAST(name AS CITEXT)) WHERE stage = 'open'
> CREATE INDEX ON jobs (CAST(stage AS TEXT))
error 42P17
> CREATE INDEX ON jobs (coalesce(stage, 'open'))
> INSERT INTO jobs VALUES ('a', 'open'), ('A', 'done')
2 rows changed
> ALTER TYPE stage RENAME VALUE 'open' TO 'new'
> ALTER TYPE stage ADD VALUE 'late'
> INSERT INTO jobs VALUES ('A', 'new')
error 23505
> INSERT INTO jobs VALUES ('A', 'late')
1 row changed
> SELECT name, coalesce(stage, 'new'), CAST(stage AS TEXT) FROM jobs ORDER BY 2
a | new | new
A | done | done
A | late | late
> SELECT column_names, predicate FROM sys.sysindexes WHERE table_name = 'jobs'
CAST(name AS CITEXT) | stage = 'new'
coalesce(stage, 'new') | NULL

# An index on a member of a document.
> CREATE TABLE events (doc JSONB)
> CREATE UNIQUE INDEX ON events (((doc->>'n')::INT)) WHERE doc->>'kind' = 'counted'
> INSERT INTO events VALUES ('{"kind": "counted", "n": 1}'), ('{"kind": "other", "n": "many"}')
2 rows changed
> INSERT INTO events VALUES ('{"kind": "counted", "n": "1"}')
error 23505
> SELECT doc->>'n' FROM events WHERE doc->>'kind' = 'counted' AND (doc->>'n')::INT = 1
1

# An index means the same in every time zone.
> CREATE TABLE calls (at TIMESTAMPTZ)
> CREATE INDEX ON calls (CAST(at AS DATE))
error 42P17
> CREATE UNIQUE INDEX ON calls (at) WHERE at >= '2024-01-01 00:00:00'
> SET TIME ZONE 'Asia/Tokyo'
> INSERT INTO calls VALUES ('2023-12-31 20:00:00Z'), ('2023-12-31 20:00:00Z')
2 rows changed
> SELECT count(*) FROM calls WHERE at >= '2024-01-01 00:00:00'
2
