# JSON_POPULATE_RECORD and its like, which take their columns from a table.
> CREATE TABLE parts (id INT PRIMARY KEY, name VARCHAR(5), tags TEXT[], "Made" DATE DEFAULT '2000-01-01')
> SELECT * FROM JSON_POPULATE_RECORD(NULL::parts, '{"id": 1, "tags": ["a"], "Made": "2024-02-29", "other": 0}')
1 | NULL | ["a"] | 2024-02-29
> INSERT INTO parts SELECT * FROM JSONB_POPULATE_RECORDSET(CAST(NULL AS app.parts), '[{"id": 1, "name": "nut"}, {"id": 2}]')
2 rows changed
> SELECT p.id, r.name, r."Made" FROM parts p, JSONB_POPULATE_RECORD(NULL::parts, TO_JSONB(p)) r ORDER BY 1
1 | nut | NULL
2 | NULL | NULL
> SELECT * FROM JSON_POPULATE_RECORD(NULL::parts, NULL)
NULL | NULL | NULL | NULL
> SELECT COUNT(*) FROM JSON_POPULATE_RECORDSET(NULL::parts, NULL)
0
> ALTER TABLE parts ADD COLUMN qty INT
> SELECT * FROM JSON_POPULATE_RECORD(NULL::parts, NULL)
NULL | NULL | NULL | NULL | NULL
> SELECT * FROM JSON_POPULATE_RECORD(NULL::parts, '{"name": "too long"}')
error 22001
> SELECT * FROM JSON_POPULATE_RECORD(NULL::parts, '[]')
error 22023
> SELECT * FROM JSON_POPULATE_RECORD(NULL::missing, '{}')
error 42X05
> SELECT * FROM JSON_POPULATE_RECORD(NULL, '{}')
error 0A000
> SELECT * FROM parts p, JSONB_POPULATE_RECORD(p, '{}') r
error 0A000
> CREATE VIEW v AS SELECT * FROM JSON_POPULATE_RECORD(NULL::parts, '{}')
error 0A000
