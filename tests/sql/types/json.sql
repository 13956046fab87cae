# JSON keeps its text. JSONB sorts keys by length, keeps the last of equal keys, and keeps a number's digits.
> SELECT CAST(JSON ' {"bb": 1,"a":2, "a":3}' AS TEXT), CAST(JSONB ' {"bb": 1,"é":0,"a":2, "a":3}' AS TEXT)
' {"bb": 1,"a":2, "a":3}' | {"a": 3, "bb": 1, "é": 0}
> SELECT '[1e3, 1.50, -0.0, 1.5e-3, 12345678901234567890.1, "\u0041\/\n"]'::JSONB::TEXT
[1000, 1.50, 0.0, 0.0015, 12345678901234567890.1, "A/\n"]
> SELECT '[1,]'::JSON
error 22018
> SELECT '01'::JSON
error 22018
> SELECT '"\x"'::JSON
error 22018
> SELECT '"\u0000"'::JSONB
error 22018
> SELECT '1e200000'::JSONB
error 22003
> SELECT LENGTH((REPEAT('[', 1000) || REPEAT(']', 1000))::JSONB::TEXT)
2000
> SELECT (REPEAT('[', 1001) || REPEAT(']', 1001))::JSON
error 54000
> SELECT JSON_BUILD_ARRAY((REPEAT('[', 1000) || REPEAT(']', 1000))::JSON)
error 54000
> SELECT JSONB_SET('[]', '{0}', (REPEAT('[', 1000) || REPEAT(']', 1000))::JSONB)
error 54000

# JSON has no order. JSONB has PostgreSQL's, in sorts, keys, groups and joins.
> SELECT JSON '1' = JSON '1'
error 42818
> SELECT DISTINCT JSON '1'
error X0X67
> CREATE TABLE keyed (v JSONB PRIMARY KEY)
> INSERT INTO keyed VALUES '{"a": 1}', '[1, 2]', '[3]', 'true', '10', '9.50', '-1', '"a"', 'null', '[]', '{}'
11 rows changed
> SELECT v::TEXT AS shown FROM keyed ORDER BY v
[]
null
"a"
-1
9.50
10
true
[3]
[1, 2]
{}
{"a": 1}
> INSERT INTO keyed VALUES '{"a": 1.00}'
error 23505
> SELECT v::TEXT AS shown FROM keyed WHERE v > '9.5' AND v <= '[3.0]' ORDER BY v DESC
[3]
true
10
> SELECT COUNT(*), COUNT(DISTINCT w) FROM keyed JOIN (VALUES JSONB '10.0', '1e1', '11') t (w) ON v = w
2 | 1

# Reading.
> CREATE TABLE docs (id INT PRIMARY KEY, b JSONB, j JSON)
> INSERT INTO docs SELECT 1, t, t FROM (VALUES '{"a": [1.50, {"b": "x\ty"} ], "n": null, "k": 1, "\u006b": 2}') v (t)
1 row changed
> INSERT INTO docs VALUES (2, NULL, NULL)
1 row changed
> SELECT b ->> 'a', j ->> 'a', b ->> 'k', j ->> 'k', b -> 'a' -> -1 ->> 'b', j #>> '{a,0}' FROM docs
[1.50, {"b": "x\ty"}] | [1.50, {"b": "x\ty"} ] | 2 | 2 | 'x\ty' | 1.50
NULL | NULL | NULL | NULL | NULL | NULL
> SELECT b -> 'n' IS NULL, b ->> 'n' IS NULL, b -> 'z' IS NULL, b -> 0, b #> '{a,x}', b['a'][1]['b'] FROM docs WHERE id = 1
false | true | true | NULL | NULL | 'x\ty'
> SELECT (b #> '{a,0}')::INT, (b #> '{a,0}')::DECIMAL(4,2), (b -> 'k')::DOUBLE, JSONB 'true'::BOOLEAN FROM docs WHERE id = 1
2 | 1.50 | 2 | true
> SELECT (b -> 'n')::INT FROM docs
error 22023
> SELECT b @> '{"a": [1.5]}', b @> '{"a": 1.5}', '{"n": null}' <@ b, b ? 'n', b ?| '{y,z}', b ?& ARRAY['a', 'k'] FROM docs
true | false | true | true | false | true
NULL | NULL | NULL | NULL | NULL | NULL
> SELECT JSONB '[1, "a"]' @> '1', JSONB '[[1]]' @> '[1]', JSONB '[1, "a"]' ? 'a', JSONB '[1, "a"]' ? '1'
true | false | true | false
> SELECT JSON_TYPEOF(j -> 'n'), JSONB_ARRAY_LENGTH(b -> 'a'), JSON_EXTRACT_PATH_TEXT(j, 'a', '0') FROM docs
null | 2 | 1.50
NULL | NULL | NULL
> SELECT JSONB_ARRAY_LENGTH('{}')
error 22023

# Changing.
> SELECT JSONB '{"a": 1, "b": 1}' || '{"a": 2}', JSONB '[1]' || '{}', JSONB '["a", 1]' - 'a', JSONB '[1, 2]' - -1
{"a":2,"b":1} | [1,{}] | [1] | [1]
> SELECT JSONB '{"a": [1, 2]}' #- '{a,0}', JSONB '{"a": 1, "b": 2}' - ARRAY['a', 'z']
{"a":[2]} | {"b":2}
> SELECT JSONB '1' - 'a'
error 22023
> SELECT JSONB_SET('[1]', '{-5}', '2'), JSONB_SET('{}', '{a,b}', '2'), JSONB_SET('{}', '{a}', '2', FALSE)
[2,1] | {} | {}
> SELECT JSONB_SET('[1]', '{x}', '2')
error 22018
> SELECT JSONB_INSERT('[1, 2]', '{0}', '9', TRUE), JSONB_SET_LAX('{"a": 1}', '{a}', NULL, TRUE, 'delete_key')
[1,9,2] | {}
> SELECT JSONB_INSERT('{"a": 1}', '{a}', '2')
error 22023
> SELECT JSON_STRIP_NULLS('{"a": null, "b": [null, {"c": null}], "d": null}')::TEXT, JSONB_PRETTY('{"a": [1]}')
{"b":[null,{}]} | '{\n    "a": [\n        1\n    ]\n}'
> UPDATE docs SET b['x'][2]['y'] = '1' WHERE id = 2 RETURNING b
{"x":[null,null,{"y":1}]}
> UPDATE docs SET b['k']['y'] = '1' WHERE id = 1
error 22023
> UPDATE docs SET b['a'][2000000000] = '1' WHERE id = 1
error 22023

# Building and expanding.
> SELECT JSON_BUILD_OBJECT('d', DATE '2024-02-29', 1, ARRAY[1.50, NULL], TRUE, X'00FF', 'j', JSON '[ ]')::TEXT
{"d" : "2024-02-29", "1" : [1.50,null], "true" : "\\x00ff", "j" : [ ]}
> SELECT JSON_BUILD_ARRAY(TIMESTAMP '2024-02-29 13:05:00', TIMESTAMPTZ '2024-02-29 13:05:00+02', NULL, 'a"b')::TEXT
["2024-02-29T13:05:00", "2024-02-29T11:05:00+00:00", null, "a\"b"]
> SELECT JSON_BUILD_OBJECT(NULL, 1)
error 22023
> SELECT JSON_OBJECT('{a,1}'), JSONB_OBJECT('{a,b}', '{1,NULL}')
{"a":"1"} | {"a":"1","b":null}
> SELECT JSON_AGG(NULLIF(n, 2) ORDER BY n DESC), JSONB_OBJECT_AGG(n % 2, n), JSON_AGG(n) FILTER (WHERE n > 5)
  FROM GENERATE_SERIES(1, 3) n
[3,null,1] | {"0":2,"1":3} | NULL
> SELECT JSON_AGG(n) OVER (ORDER BY n ROWS 1 PRECEDING) FROM GENERATE_SERIES(1, 3) n
[1]
[1,2]
[2,3]
> SELECT key, value FROM docs, JSON_EACH_TEXT(j)
a | [1.50, {"b": "x\ty"} ]
n | NULL
k | 1
k | 2
> SELECT e ->> 'b', e.value FROM docs, JSONB_ARRAY_ELEMENTS(b -> 'a') e
NULL | 1.5
'x\ty' | {"b":"x\ty"}
> SELECT * FROM JSONB_OBJECT_KEYS('[]')
error 22023

# Whole rows. A missing row is NULL, and a row of NULLs is not.
> CREATE TABLE people (id INT PRIMARY KEY, "fullName" TEXT)
> CREATE TABLE pets (owner INT, name TEXT)
> INSERT INTO people VALUES (1, 'Ada'), (2, 'Bo'), (3, NULL)
3 rows changed
> INSERT INTO pets VALUES (1, 'Rex'), (NULL, NULL)
2 rows changed
> SELECT ROW_TO_JSON(p), TO_JSON(pets.*) FROM people p
  LEFT JOIN pets ON owner = id OR (id = 3 AND owner IS NULL) ORDER BY id
{"id":1,"fullName":"Ada"} | {"owner":1,"name":"Rex"}
{"id":2,"fullName":"Bo"} | NULL
{"id":3,"fullName":null} | {"owner":null,"name":null}
> SELECT TO_JSON(people), TO_JSON(pets) FROM people FULL JOIN pets ON owner = id ORDER BY id
{"id":1,"fullName":"Ada"} | {"owner":1,"name":"Rex"}
{"id":2,"fullName":"Bo"} | NULL
{"id":3,"fullName":null} | NULL
NULL | {"owner":null,"name":null}
> SELECT JSON_AGG(s ORDER BY id) FROM people LEFT JOIN (SELECT owner, 1 AS one FROM pets) s ON owner = id
[{"owner":1,"one":1},null,null]
> SELECT TO_JSON(ROW(1, ROW('a'))), ARRAY_TO_JSON(ARRAY_AGG(p ORDER BY id)) FROM people p WHERE id < 3
{"f1":1,"f2":{"f1":"a"}} | [{"id":1,"fullName":"Ada"},{"id":2,"fullName":"Bo"}]
> SELECT TO_JSON(pets) FROM pets GROUP BY owner
error 42Y36
> SELECT UPPER(pets.*) FROM pets
error 42X80
> CREATE INDEX whole ON pets ((TO_JSONB(pets)))
error 0A000
> ALTER TABLE pets ADD CHECK (TO_JSONB(pets) ? 'name')
error 0A000

# In a view or a trigger, a whole row gains a column that is added later, even one with the table's name.
> CREATE VIEW nested AS SELECT id, TO_JSON(pets) AS pet FROM people LEFT JOIN pets ON owner = id
> CREATE TABLE audit (entry JSONB)
> CREATE TRIGGER audited AFTER INSERT ON pets REFERENCING NEW AS n FOR EACH ROW INSERT INTO audit VALUES (TO_JSONB(n))
> ALTER TABLE pets ADD COLUMN pets INT
> INSERT INTO pets VALUES (2, 'Tom', 7)
1 row changed
> SELECT * FROM nested ORDER BY id
1 | {"owner":1,"name":"Rex","pets":null}
2 | {"owner":2,"name":"Tom","pets":7}
3 | NULL
> SELECT * FROM audit
{"name":"Tom","pets":7,"owner":2}

# Paths.
> CREATE TABLE carts (c JSONB)
> INSERT INTO carts VALUES '{"items": [{"sku": "a1", "qty": 1}, {"sku": "b2", "qty": 2.0}, {"sku": null}]}'
1 row changed
> SELECT JSONB_PATH_QUERY_ARRAY(c, '$.items.qty'), JSONB_PATH_QUERY_ARRAY(c, 'strict $.**.sku'),
  JSONB_PATH_QUERY_FIRST(c, '$.items[last - 1 to last].sku'), JSONB_PATH_QUERY_FIRST(c, '$.items.size()') FROM carts
[1,2] | ["a1","b2",null] | b2 | 3
> SELECT q FROM carts, JSONB_PATH_QUERY(c, '$.items ? (@.qty == $n || @.sku starts with "a").sku', '{"n": 2}') q
a1
b2
> SELECT c @? '$.items ? (!exists(@.qty))', c @? 'strict $.z', c @@ '$.items.qty > 2', c @@ '$.items.qty > "a"' FROM carts
true | NULL | false | NULL
> SELECT JSONB_PATH_EXISTS(c, 'strict $.items[*].qty') FROM carts
error 22023
> SELECT JSONB_PATH_EXISTS(c, '$.items[') FROM carts
error 22018
> SELECT JSONB_PATH_EXISTS(c, '$.items.qty + 1') FROM carts
error 0A000
> SELECT JSONB_PATH_EXISTS(c, '$' || REPEAT('.a', 201)) FROM carts
error 54000

# A string that is cast to text is joined as text.
> SELECT 'x'::TEXT || JSONB '{"a":1}', JSONB '[1]' || CAST('2' AS VARCHAR(5)), (JSONB '[1]' || '2')::TEXT
x{"a": 1} | [1]2 | [1, 2]
