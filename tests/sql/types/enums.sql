# An enum's values sort as they were declared.
> CREATE TYPE mood AS ENUM ('sad', 'ok', 'happy')
> CREATE TABLE people (name TEXT PRIMARY KEY, now mood NOT NULL DEFAULT 'ok', past mood[])
> CREATE INDEX people_now ON people (now)
> INSERT INTO people VALUES ('Ada', 'happy', '{sad,ok}'), ('Bo', 'sad', NULL), ('Cy', DEFAULT, '{}')
3 rows changed
> SELECT name, now, past::TEXT FROM people ORDER BY now
Bo | sad | NULL
Cy | ok | {}
Ada | happy | {sad,ok}
> SELECT name FROM people WHERE now > 'sad' ORDER BY 1
Ada
Cy
> SELECT name FROM people WHERE now IN ('sad', 'happy') ORDER BY 1
Ada
Bo
> SELECT MIN(now), MAX(now), COUNT(DISTINCT now), GREATEST(MIN(now), 'ok') FROM people
sad | happy | 3 | ok
> SELECT mood 'ok' < 'happy', 'ok' < 'happy', 'ok'::mood || '!', CAST('ok'::mood AS CHAR(3)), app.mood 'sad'
true | false | ok! | 'ok ' | sad
> SELECT 'happy'::mood::VARCHAR(2), UUID 'a0eebc999c0b4ef8bb6d6bb9bd380a11'::CHAR(8)
ha | a0eebc99
> SELECT enum_first(NULL::mood), enum_last('ok'::mood), enum_range(NULL::mood)::TEXT
sad | happy | {sad,ok,happy}
> SELECT enum_range('ok'::mood, NULL)::TEXT, enum_range(NULL, 'ok'::mood)::TEXT, enum_range('happy'::mood, 'sad')::TEXT
{ok,happy} | {sad,ok} | {}

# Labels are exact, and a bad one is an error even if no row is read.
> INSERT INTO people VALUES ('Di', 'Happy', NULL)
error 22018
> SELECT 1 FROM people WHERE FALSE AND now = 'angry'
error 22018
> SELECT name::mood FROM people
error 22018
> SELECT '{ok,angry}'::mood[]
error 22018
> CREATE TABLE bad (m mood DEFAULT 'angry')
error 22018

# An enum is no number, and no other enum.
> CREATE TYPE size AS ENUM ('ok', 'big')
> SELECT 'ok'::mood = 'ok'::size
error 42818
> SELECT 'ok'::mood::size
error 42846
> SELECT 'ok'::mood::TEXT::size
ok
> SELECT 'ok'::mood::INT
error 42846
> SELECT 1::mood
error 42846
> SELECT now + 1 FROM people
error 42Y95
> SELECT SUM(now) FROM people
error 42Y22
> SELECT RANK() OVER (ORDER BY now RANGE 1 PRECEDING) FROM people
error 42X01
> CREATE TYPE twice AS ENUM ('a', 'a')
error X0Y68
> CREATE TYPE mood AS ENUM ('a')
error X0Y68
> CREATE TYPE wordy AS ENUM ('éééééééééééééééééééééééééééééééé')
error 22023
> CREATE TYPE nothing AS ENUM ()
> SELECT enum_range(NULL::nothing)::TEXT
{}
> SELECT enum_first(NULL::nothing)
error 22023

# Enums of one name in two schemas are two types.
> CREATE TYPE other.mood AS ENUM ('happy', 'sad')
> SELECT MIN(now::TEXT::mood), MIN(now::TEXT::other.mood) FROM people WHERE now <> 'ok'
sad | happy

# Added values take their places in indexes, arrays, groups and joins.
> ALTER TYPE mood ADD VALUE 'glad' BEFORE 'happy'
> ALTER TYPE mood ADD VALUE 'fine' AFTER 'ok'
> ALTER TYPE mood ADD VALUE 'awful' BEFORE 'sad'
> ALTER TYPE mood ADD VALUE 'worst' BEFORE 'awful'
> ALTER TYPE mood ADD VALUE 'elated'
> ALTER TYPE mood ADD VALUE IF NOT EXISTS 'ok' BEFORE 'sad'
> ALTER TYPE mood ADD VALUE 'ok'
error X0Y68
> ALTER TYPE mood ADD VALUE 'x' AFTER 'angry'
error 22023
> ALTER TYPE nowhere ADD VALUE 'x'
error 42Y55
> SELECT enum_range(NULL::mood)::TEXT
{worst,awful,sad,ok,fine,glad,happy,elated}
> INSERT INTO people VALUES ('Di', 'glad', '{fine,worst}'), ('Ed', 'fine', '{awful}'), ('Flo', 'worst', '{glad}')
3 rows changed
> SELECT name, now FROM people WHERE now BETWEEN 'ok' AND 'glad' ORDER BY now DESC
Di | glad
Ed | fine
Cy | ok
> SELECT past::TEXT FROM people WHERE past IS NOT NULL ORDER BY past
{}
{awful}
{sad,ok}
{fine,worst}
{glad}
> SELECT a.now, COUNT(*) FROM people a JOIN people b ON a.now >= b.now GROUP BY a.now ORDER BY 1
worst | 1
sad | 2
ok | 3
fine | 4
glad | 5
happy | 6

# Stored SQL keeps its meaning when a label is renamed. A string that only looks like the label stays.
> CREATE TABLE diary (m mood DEFAULT 'sad' CHECK (m IN ('sad', 'ok')), note TEXT DEFAULT 'sad', ms mood[] DEFAULT '{sad,ok}',
    is_sad BOOLEAN GENERATED ALWAYS AS (m = 'sad'))
> CREATE TABLE echo (m mood, note TEXT)
> CREATE TRIGGER echoes AFTER INSERT ON diary REFERENCING NEW AS n FOR EACH ROW WHEN (n.m = 'sad') BEGIN ATOMIC
    INSERT INTO echo VALUES ('sad', 'sad'), ('ok', 'ok');
    INSERT INTO echo SELECT CASE WHEN n.note = 'sad' THEN 'sad' ELSE 'ok' END, 'case';
    END
> CREATE VIEW unhappy AS SELECT name, now, 'sad' AS word, mood 'sad' AS typed FROM people WHERE now = 'sad'
> CREATE VIEW outer_view AS SELECT now FROM unhappy WHERE COALESCE(now, 'sad') <= 'sad' UNION SELECT 'sad'
> CREATE STATEMENT count_sad AS SELECT COUNT(*) FROM people WHERE now = 'sad'
> CREATE TEMPORARY TABLE scratch (m mood DEFAULT 'sad')
> ALTER TYPE mood RENAME VALUE 'sad' TO 'it''s, bad'
> ALTER TYPE mood RENAME VALUE 'happy' TO 'sad'
> ALTER TYPE mood RENAME TO "Feeling"
> SELECT * FROM unhappy
Bo | it's, bad | sad | it's, bad
> SELECT * FROM outer_view
it's, bad
> EXECUTE STATEMENT count_sad
1
> INSERT INTO diary DEFAULT VALUES
1 row changed
> SELECT m, note, ms::TEXT, is_sad FROM diary
it's, bad | sad | {"it's, bad",ok} | true
> SELECT * FROM echo
it's, bad | sad
ok | ok
it's, bad | case
> INSERT INTO diary (m) VALUES ('sad')
error 23513
> INSERT INTO scratch VALUES (DEFAULT), ('sad')
2 rows changed
> SELECT m FROM scratch ORDER BY m
it's, bad
sad
> SELECT column_default FROM information_schema.columns WHERE table_name = 'diary' ORDER BY ordinal_position
''it''s, bad''
''sad''
''{"it''s, bad",ok}''
NULL
> ALTER TYPE "Feeling" RENAME VALUE 'ok' TO 'sad'
error X0Y68
> ALTER TYPE "Feeling" RENAME VALUE 'angry' TO 'cross'
error 22023
> ALTER TYPE "Feeling" RENAME TO size
error X0Y68
> SELECT 'ok'::mood
error 42X94

# A stored value must not depend on a label's spelling.
> ALTER TABLE diary ADD COLUMN word TEXT GENERATED ALWAYS AS (m::TEXT)
error 42XA2
> ALTER TABLE diary ADD COLUMN word TEXT GENERATED ALWAYS AS (m)
error 42XA2

# Changes roll back, and a new value can be used at once.
> BEGIN
> ALTER TYPE "Feeling" ADD VALUE 'cross' AFTER 'awful'
> ALTER TYPE "Feeling" RENAME VALUE 'ok' TO 'so-so'
> INSERT INTO echo VALUES ('cross', NULL)
1 row changed
> SELECT m FROM echo ORDER BY m
cross
it's, bad
it's, bad
so-so
> ROLLBACK
> SELECT enum_range(NULL::"Feeling")::TEXT
{worst,awful,"it's, bad",ok,fine,glad,sad,elated}

# A type can't be dropped from under its columns.
> DROP TYPE "Feeling"
error X0Y25
> DROP TABLE scratch
> DROP TYPE IF EXISTS "Feeling", nowhere CASCADE
> SELECT * FROM people WHERE name = 'Ada'
Ada
> SELECT * FROM unhappy
error 42X05

# Indexes and arrays follow a renamed label too.
> CREATE TYPE stage AS ENUM ('new', 'open', 'done')
> CREATE TABLE tasks (owner INT, stage stage DEFAULT 'new'::stage, next stage[] DEFAULT ARRAY['open', 'done']
    CHECK (next <@ ARRAY['open', 'done']::stage[]))
> CREATE UNIQUE INDEX one_open ON tasks (owner) WHERE stage = 'open'
> CREATE INDEX by_stage ON tasks (COALESCE(stage, 'open'))
> CREATE INDEX by_word ON tasks ((stage::TEXT))
error 42P17
> CREATE VIEW busy AS SELECT owner, 'open' = ANY (next) AS may_open, array_position(next, 'open') AS place FROM tasks
    WHERE stage = ANY (ARRAY['open']) AND stage = ANY ('{open}') AND stage >= ALL (ARRAY['open', 'new']) AND next && '{open}'
> INSERT INTO tasks (owner, stage) VALUES (1, 'open'), (1, 'done')
2 rows changed
> ALTER TYPE stage RENAME VALUE 'open' TO 'active'
> ALTER TYPE stage RENAME VALUE 'done' TO 'open'
> ALTER TYPE stage ADD VALUE 'held' AFTER 'new'
> INSERT INTO tasks (owner, stage) VALUES (1, 'active')
error 23505
> INSERT INTO tasks (owner, stage) VALUES (1, 'open'), (1, 'held') RETURNING next::TEXT
{active,open}
{active,open}
> SELECT * FROM busy
1 | true | 1
> SELECT * FROM sys.sysindexes WHERE table_name = 'tasks'
APP | one_open | APP | tasks | owner | true | NULL | stage = 'active' | NULL | true
APP | by_stage | APP | tasks | COALESCE(stage, 'active') | false | NULL | NULL | NULL | true
> SELECT COUNT(*) FROM tasks WHERE COALESCE(stage, 'active') = 'held'
1

# A label that a subquery hands on as text can't be rewritten, so it stops the rename.
> CREATE VIEW listed AS SELECT word FROM tasks JOIN (VALUES ('held'), ('new')) AS words (word) ON stage = word
> ALTER TYPE stage RENAME VALUE 'new' TO 'fresh'
error X0Y23
> ALTER TYPE stage RENAME VALUE 'active' TO 'busy'
> ALTER TYPE stage RENAME VALUE 'busy' TO 'active'
> DROP VIEW listed
> SELECT COUNT(*) FROM tasks WHERE stage = CAST('held' AS CHAR(9))
1
> CREATE TYPE pair AS (a INT, b INT)
error 0A000

# Prisma removes a value by converting the column to a new type.
> DROP VIEW busy
> DROP INDEX one_open, by_stage
> ALTER TABLE tasks DROP COLUMN next
> CREATE INDEX ON tasks (stage)
> BEGIN
> CREATE TYPE "stage_new" AS ENUM ('open', 'held', 'active')
> ALTER TABLE "tasks" ALTER COLUMN "stage" DROP DEFAULT
> ALTER TABLE "tasks" ALTER COLUMN "stage" TYPE "stage_new" USING ("stage"::text::"stage_new")
> ALTER TYPE "stage" RENAME TO "stage_old"
> ALTER TYPE "stage_new" RENAME TO "stage"
> DROP TYPE "stage_old"
> ALTER TABLE "tasks" ALTER COLUMN "stage" SET DEFAULT 'held'
> COMMIT
> SELECT DISTINCT stage FROM tasks WHERE stage >= 'open' ORDER BY stage
open
held
active
