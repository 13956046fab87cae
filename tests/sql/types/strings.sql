# Tests character and binary strings: padding, truncation and comparison.

> CREATE TABLE t (c CHAR(4), v VARCHAR(4), b VARCHAR(4) FOR BIT DATA)
> INSERT INTO t VALUES ('ab', 'ab ', X'00ff')
1 row changed
> SELECT c, v, b, c || '|', LENGTH(c), LENGTH(b) FROM t
'ab  ' | 'ab ' | X'00FF' | ab  | | 4 | 2

# Trailing blanks count, unless one side is a CHAR.
> SELECT c = 'ab', c = v, v = 'ab', 'a' = 'a ', c IN ('x', 'ab') FROM t
true | true | false | false | true

# Storing too long a string fails, where a CAST truncates.
> INSERT INTO t (v) VALUES ('abcde')
error 22001
> SELECT CAST('abcde' AS VARCHAR(3)), CAST('a' AS CHAR(3)), 'abcde'::VARCHAR(2)
abc | 'a  ' | ab

# Lengths and positions count code points, and order goes by code unit.
> SELECT LENGTH('a😀b'), SUBSTRING('a😀b' FROM 2 FOR 1), POSITION('b' IN 'a😀b'), CAST('😀😀' AS VARCHAR(1))
3 | 😀 | 3 | 😀
> SELECT s FROM (VALUES ('b'), ('B'), ('é'), ('a'), ('')) v (s) ORDER BY s
''
B
a
b
é
> SELECT 'it''s', N'x', 'a' || NULL, CONCAT('a', NULL, 1), REPLACE('banana', 'an', 'o')
it's | x | NULL | a1 | booa
