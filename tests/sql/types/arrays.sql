# Arrays: their types and text, constructors, subscripts, operators and functions.
> CREATE TYPE size AS ENUM ('small', 'medium', 'large')
> CREATE TABLE boxes (
    id INT PRIMARY KEY, slots INT[], marks TEXT ARRAY, price DECIMAL(6,2), code CHAR(3), fits size[3], own size)
> INSERT INTO boxes VALUES
    (1, '{1,2,3}', '{a,b}', 1.25, 'ab', '{small,large}', 'small'),
    (2, '{}', ARRAY[]::TEXT[], 2, 'abc', '{}', 'medium'),
    (3, NULL, NULL, NULL, NULL, NULL, NULL),
    (4, ARRAY[3, NULL, -7], ARRAY['b', NULL, 'x y'], 1.23, 'x', ARRAY['medium'], 'large')
4 rows changed

# Text.
> SELECT '{ a , "b c" , "", NULL, "NULL", nu\ll, a b, \,, "q\"r\\" }'::TEXT[]::TEXT
{a,"b c","",NULL,"NULL","null","a b",",","q\"r\\"}
> SELECT '[1:2]={1,2}'::INT[], ' { } '::INT[], '{t,no}'::BOOLEAN[]::TEXT, '{"\\x01ff"}'::BYTEA[]::TEXT
[1,2] | [] | {t,f} | {"\\x01ff"}
> SELECT '{a,}'::TEXT[]
error 22018
> SELECT '{"a"b}'::TEXT[]
error 22018
> SELECT '{a}b'::TEXT[]
error 22018
> SELECT '[1:3]={1}'::INT[]
error 22018
> SELECT '{1.5}'::INT[]
error 22018
> SELECT '{huge}'::size[]
error 22018

# More dimensions and other lower bounds are refused.
> CREATE TABLE grids (cells INT[][])
> INSERT INTO grids VALUES ('{1,2}') RETURNING cells
[1,2]
> INSERT INTO grids VALUES ('{{1},{2}}')
error 0A000
> SELECT '{{1},{2}}'::INT[]
error 0A000
> SELECT '[0:1]={1,2}'::INT[]
error 0A000
> SELECT ARRAY[[1], [2]]
error 0A000
> SELECT ARRAY[slots] FROM boxes
error 0A000
> SELECT ARRAY_AGG(slots) FROM boxes
error 0A000
> SELECT slots[1][1] FROM boxes
error 0A000
> SELECT ARRAY_FILL(0, '{2,2}')
error 0A000
> UPDATE boxes SET slots[0] = 1
error 0A000
> INSERT INTO boxes (id, slots[1]) VALUES (9, 1)
error 0A000

# ARRAY is not reserved.
> SELECT array, q.array[1] FROM (SELECT ARRAY[7] array) q
[7] | 7
> SELECT array FROM (SELECT '5'::INT array) q
5

# Constructors and casts.
> SELECT ARRAY[1, 2.5], ARRAY[NULL], ARRAY[1, '2']::INT[], ARRAY[1, 0]::BOOLEAN[], ARRAY[1, 2]::DOUBLE[] = ARRAY[1, 2]
["1.0","2.5"] | [null] | [1,2] | [true,false] | true
> SELECT '{abcd}'::VARCHAR(2)[], ARRAY['abcd']::VARCHAR(2)[], '{ab}'::CHAR(3)[], '{ab}'::CHAR(3)[]::TEXT[]
["ab"] | ["ab"] | ["ab "] | ["ab"]
> SELECT '{1}'::INT[] || ARRAY(SELECT 2)
[1,2]
> SELECT ARRAY[]
error 42X89
> SELECT ARRAY[70000]::INT[]::SMALLINT[]
error 22003
> SELECT ARRAY(SELECT id FROM boxes ORDER BY id DESC), ARRAY(SELECT id FROM boxes WHERE FALSE)
[4,3,2,1] | []
> SELECT id, ARRAY(SELECT b.id FROM boxes b WHERE b.id % 2 = a.id % 2 ORDER BY b.id DESC) FROM boxes a ORDER BY id
1 | [3,1]
2 | [4,2]
3 | [3,1]
4 | [4,2]

# Order: element by element, with a prefix first and NULL last. An enum keeps its own order, and CITEXT its equality.
> SELECT slots FROM boxes UNION VALUES (ARRAY[3, 9]), (ARRAY[3]), (ARRAY[-10]), (ARRAY[-9]), (ARRAY[1, 2, 3]) ORDER BY 1
[]
[-10]
[-9]
[1,2,3]
[3]
[3,9]
[3,null,-7]
NULL
> SELECT fits FROM boxes ORDER BY fits
[]
["small","large"]
["medium"]
NULL
> SELECT '{Oslo}'::CITEXT[] = '{OSLO}', '{Oslo,x}'::CITEXT[] @> '{OSLO}', ARRAY_POSITION('{x,Oslo}'::CITEXT[], 'OSLO')
true | true | 2
> SELECT '{1.23}'::DECIMAL(4,2)[] = '{1.234}', '{1.23}'::DECIMAL(4,2)[] @> '{1.234}', '{a}'::VARCHAR(1)[] && '{a,long}'
false | false | true

# Subscripts.
> SELECT slots[1], slots[0], slots[4], slots[2:3], slots[:2], slots[2:], slots[3:1], (slots[2:3])[1] FROM boxes ORDER BY id
1 | NULL | NULL | [2,3] | [1,2] | [2,3] | [] | 2
NULL | NULL | NULL | [] | [] | [] | [] | NULL
NULL | NULL | NULL | NULL | NULL | NULL | NULL | NULL
3 | NULL | NULL | [null,-7] | [3,null] | [null,-7] | [] | NULL
> SELECT id[1] FROM boxes
error 42Y95

# ANY and ALL.
> SELECT 3 = ANY (slots), 9 = ANY (slots), 9 <> ALL (slots), 2 < ANY (slots), 0 < ALL (slots), NULL = ANY (slots)
  FROM boxes ORDER BY id
true | false | true | true | true | NULL
false | false | true | false | true | false
NULL | NULL | NULL | NULL | NULL | NULL
true | NULL | NULL | true | false | NULL
> SELECT id FROM boxes WHERE price = ANY ('{1.234,2}') OR code = ANY ('{ab}') ORDER BY id
1
2
> SELECT id FROM boxes WHERE own > ALL (fits) ORDER BY id
2
4
> SELECT a.id, b.id FROM boxes a LEFT JOIN boxes b ON b.id = ANY (a.slots) ORDER BY 1, 2
1 | 1
1 | 2
1 | 3
2 | NULL
3 | NULL
4 | 3
> SELECT 'box' LIKE ANY ('{%a,b%}'), 'box' NOT LIKE ALL ('{b%,%a}'), 'box' ILIKE ALL ('{B%,NULL}'), 'box' LIKE ANY (VALUES 'b%')
true | false | NULL | true
> SELECT 1 = ANY (1)
error 42Y95

# Operators.
> SELECT slots @> '{1}', slots <@ '{1,2,3,4}', slots && ARRAY[3], slots @> '{}', slots @> slots FROM boxes ORDER BY id
true | true | true | true | true
false | true | false | true | true
NULL | NULL | NULL | NULL | NULL
false | false | true | true | false
> SELECT slots || 4, 0 || slots, slots || '{9}', slots || NULL, marks || 'z' FROM boxes ORDER BY id
[1,2,3,4] | [0,1,2,3] | [1,2,3,9] | [1,2,3] | ["a","b","z"]
[4] | [0] | [9] | [] | ["z"]
[4] | [0] | [9] | NULL | ["z"]
[3,null,-7,4] | [0,3,null,-7] | [3,null,-7,9] | [3,null,-7] | ["b",null,"x y","z"]
> SELECT slots || 'x' FROM boxes
error 22018

# Functions.
> SELECT CARDINALITY(slots), ARRAY_LENGTH(slots, 1), ARRAY_UPPER(slots, 2), ARRAY_LOWER(slots, 1), ARRAY_NDIMS(slots),
    ARRAY_DIMS(slots) FROM boxes ORDER BY id
3 | 3 | NULL | 1 | 1 | [1:3]
0 | NULL | NULL | NULL | NULL | NULL
NULL | NULL | NULL | NULL | NULL | NULL
3 | 3 | NULL | 1 | 1 | [1:3]
> SELECT ARRAY_REMOVE(slots, NULL), ARRAY_REPLACE(slots, 3, NULL), ARRAY_POSITION(slots, 3, 2), ARRAY_POSITIONS(slots, 3)
  FROM boxes ORDER BY id
[1,2,3] | [1,2,null] | 3 | [3]
[] | [] | NULL | []
NULL | NULL | NULL | NULL
[3,-7] | [null,null,-7] | NULL | [1]
> SELECT ARRAY_FILL('a', ARRAY[2]), TRIM_ARRAY(ARRAY[1, 2, 3], 1), ARRAY_TO_STRING(ARRAY[1, NULL, 2], '-', '?')
["a","a"] | [1,2] | 1-?-2
> SELECT TRIM_ARRAY(ARRAY[1], 2)
error 2202E
> SELECT ARRAY_FILL(1, ARRAY[2000000000])
error 54006
> SELECT STRING_TO_ARRAY('a,,b', ',', ''), STRING_TO_ARRAY('a😀', NULL), STRING_TO_ARRAY('ab', ''), STRING_TO_ARRAY('', ',')
["a",null,"b"] | ["a","😀"] | ["ab"] | []
> SELECT * FROM STRING_TO_TABLE('a--b--', '--')
a
b
''
> SELECT * FROM UNNEST(ARRAY[1], ARRAY['a', 'b']) AS u (n, s)
1 | a
NULL | b
> SELECT id, UNNEST(fits) FROM boxes ORDER BY 1, 2
1 | small
1 | large
4 | medium
> SELECT * FROM GENERATE_SUBSCRIPTS(ARRAY[7, 8], 1, TRUE)
2
1
> SELECT ARRAY_AGG(price ORDER BY id), ARRAY_AGG(DISTINCT own), ARRAY_AGG(id) FILTER (WHERE id > 9) FROM boxes
["1.25","2.00",null,"1.23"] | ["small","medium","large",null] | NULL
> SELECT ARRAY_AGG(own) OVER (ORDER BY id ROWS 1 PRECEDING) FROM boxes ORDER BY id
["small"]
["small","medium"]
["medium",null]
[null,"large"]
> WITH RECURSIVE walk (n, path) AS (
    SELECT 1, ARRAY[1] UNION ALL SELECT n * 2 % 7, path || n * 2 % 7 FROM walk WHERE n * 2 % 7 <> ALL (path))
  SELECT MAX(path) FROM walk
[1,2,4]

# Assignments.
> UPDATE boxes SET slots[2] = 20, slots[5] = 50, marks[1:2] = '{y,z}' WHERE id = 1 RETURNING slots, marks
[1,20,3,null,50] | ["y","z"]
> UPDATE boxes SET slots[1] = 5 WHERE id = 3 RETURNING slots
[5]
> INSERT INTO boxes (id) VALUES (3) ON CONFLICT (id) DO UPDATE SET slots[1] = boxes.slots[1] + 1 RETURNING slots
[6]
> UPDATE boxes SET slots[NULL] = 1
error 2202E
> UPDATE boxes SET slots[1:3] = '{1}'
error 2202E
> UPDATE boxes SET slots[1] = 1, slots = '{}'
error 42X16

# Keys, checks, generated columns and views.
> CREATE TABLE routes (
    stops VARCHAR(3)[] PRIMARY KEY CHECK ('end' <> ALL (stops)), hops INT GENERATED ALWAYS AS (CARDINALITY(stops) - 1))
> CREATE VIEW starts AS SELECT stops[1] AS stop, hops FROM routes WHERE stops && ARRAY['a']
> INSERT INTO routes (stops) VALUES ('{a,b}'), ('{b,a,c}'), ('{c}')
3 rows changed
> INSERT INTO routes (stops) VALUES (ARRAY['a', 'b'])
error 23505
> INSERT INTO routes (stops) VALUES ('{end}')
error 23513
> INSERT INTO routes (stops) VALUES ('{long}')
error 22001
> SELECT * FROM starts ORDER BY stop
a | 1
b | 2

# A string that is cast to text is an element, whatever it starts with.
> SELECT ARRAY['a'] || '{b}'::TEXT, '[draft] c'::TEXT || ARRAY['a'], ARRAY['a'] || '{b}'
["a","{b}"] | ["[draft] c","a"] | ["a","b"]
