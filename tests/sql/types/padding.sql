# Tests that the padding of a CHAR doesn't start to count when the value is mixed with other strings.

> CREATE TABLE codes (id INT, c CHAR(5), v VARCHAR(5))
> INSERT INTO codes VALUES (1, 'ab', 'ab'), (2, NULL, 'ab'), (3, 'cd', 'x')
3 rows changed

# The value keeps its blanks, and still matches.
> SELECT COALESCE(c, 'none'), COALESCE(c, 'none') = 'ab', COALESCE(c, v) = v, COALESCE(c, '-') IN ('ab', 'z'), COALESCE(c, '-') > 'ab' FROM codes WHERE id = 1
'ab   ' | true | true | true | false
> SELECT CASE WHEN id = 1 THEN c ELSE 'z' END = 'ab', c || '' = 'ab', '#' || c = '#ab', id || c = '1ab', GREATEST(c, 'a') = 'ab', NULLIF(COALESCE(c, ''), 'ab') FROM codes WHERE id = 1
true | true | true | true | true | NULL
> SELECT CAST(c AS TEXT) = 'ab', SUBSTR(c, 2) = 'b', LEFT(c, 4) = 'ab', LTRIM(c) = 'ab', REPLACE(c, 'a', 'x') = 'xb', UPPER(COALESCE(c, '')) = 'AB' FROM codes WHERE id = 1
true | true | true | true | true | true
> SELECT id FROM (SELECT id, c FROM codes UNION ALL SELECT 9, 'ab') AS u WHERE c = 'ab' ORDER BY id
1
9
> SELECT id FROM (SELECT id, LAG(c, 1, 'zz') OVER (ORDER BY id) AS before FROM codes) WHERE before = 'ab'
2
> SELECT COUNT(*) FROM codes a JOIN codes b ON COALESCE(a.c, 'none') = b.v WHERE b.v IN (SELECT '' || c FROM codes)
2
> SELECT COUNT(*) FROM (SELECT c AS k FROM codes) a FULL JOIN (VALUES 'ab', 'ef') b (k) USING (k) WHERE k = 'cd'
1

# Blanks count again once the padding is gone.
> SELECT RTRIM(c) = 'ab ', c || '.' = 'ab   . ', v || '' = 'ab ' FROM codes WHERE id = 1
false | false | false

# A padded value and a plain one are the same key.
> SELECT COALESCE(c, v), COUNT(*) FROM codes GROUP BY COALESCE(c, v) HAVING COALESCE(c, v) <> 'cd   '
ab | 2
> SELECT DISTINCT COALESCE(c, v) FROM codes ORDER BY COALESCE(c, v)
ab
cd
> SELECT COUNT(DISTINCT COALESCE(c, v)), MAX(COALESCE(c, v)) = 'cd' FROM codes
2 | true
> SELECT id, COUNT(*) OVER (PARTITION BY COALESCE(c, v)), RANK() OVER (ORDER BY COALESCE(c, v)) FROM codes ORDER BY COALESCE(c, v), id
1 | 2 | 1
2 | 2 | 1
3 | 1 | 3
> SELECT COALESCE(c, 'ab') FROM codes EXCEPT SELECT v FROM codes
cd
> SELECT COUNT(*) FROM (SELECT c FROM codes WHERE id = 1 UNION VALUES 'ab')
1
> WITH RECURSIVE r (k) AS (VALUES 'ab' UNION SELECT c FROM codes, r WHERE c = k) SELECT * FROM r
ab

# A VARCHAR column gets the value without its padding.
> UPDATE codes SET v = c WHERE id = 3 RETURNING v
cd
> CREATE TABLE labels AS SELECT COALESCE(c, 'none') AS label FROM codes
> SELECT label, label = 'ab ' FROM labels WHERE label = 'ab'
ab | false
> CREATE INDEX codes_c ON codes (c)
> ALTER TABLE codes ALTER COLUMN c SET DATA TYPE VARCHAR(9)
> SELECT id, c FROM codes WHERE c = 'ab'
1 | ab
