# Tests predicates and their three-valued logic.

# Logic has three values.
> SELECT a, b, a AND b, a OR b, NOT a FROM (VALUES (TRUE), (FALSE), (NULL)) x (a), (VALUES (TRUE), (FALSE), (NULL)) y (b) ORDER BY a, b
false | false | false | false | true
false | true | false | true | true
false | NULL | false | NULL | true
true | false | false | true | false
true | true | true | true | false
true | NULL | NULL | true | false
NULL | false | false | NULL | NULL
NULL | true | NULL | true | NULL
NULL | NULL | NULL | NULL | NULL
> SELECT NULL = NULL, NULL IS NULL, 1 IS DISTINCT FROM NULL, NULL IS NOT DISTINCT FROM NULL, (1 = NULL) IS UNKNOWN, (1 = NULL) IS NOT TRUE
NULL | true | true | true | true | true
> SELECT 1 IN (1, NULL), 2 IN (1, NULL), 2 NOT IN (1, NULL), 2 NOT IN (1, 3), 2 IN (1.5, 2.0)
true | NULL | NULL | true | true
> SELECT 2 BETWEEN 1 AND 3, 2 BETWEEN 3 AND 1, 2 BETWEEN NULL AND 1, 2 NOT BETWEEN NULL AND 3
true | false | false | NULL
> SELECT (1, 2) < (1, 3), (1, NULL) < (2, 0), (1, NULL) = (1, 2), (1, NULL) = (2, 2), (1, 2) IN ((1, 1), (1, 2))
true | true | NULL | false | true
> SELECT CASE WHEN NULL THEN 1 WHEN TRUE THEN 2 END, CASE 3 WHEN 1 THEN 'a' END, CASE NULL WHEN NULL THEN 1 ELSE 0 END
2 | NULL | 0

> SELECT 'abc' LIKE 'a%', 'abc' LIKE '_b_', 'abc' LIKE 'A%', 'abc' ILIKE 'A%', 'abc' NOT LIKE '%c', '' LIKE '%', 'a' LIKE NULL
true | true | false | true | false | true | NULL
> SELECT '5%' LIKE '5!%' ESCAPE '!', '55' LIKE '5!%' ESCAPE '!', 'a.c' LIKE 'a.c', 'abc' LIKE 'a.c', '😀' LIKE '_'
true | false | true | false | true

# Backtracking would never finish this.
> SELECT REPEAT('a', 5000) LIKE REPEAT('%a', 40) || '%_b'
false

> SELECT 1 WHERE 1
error 42X19
> SELECT 1 = '1'
error 42818
> SELECT (1, 2) = (1, 2, 3)
error 42X58

# A subquery without a row is a row of NULLs.
> SELECT (1, 2) IS DISTINCT FROM (SELECT 1, 2 WHERE FALSE), (NULL, NULL) IS NOT DISTINCT FROM (SELECT 1, 2 WHERE FALSE),
    (1, 2) IS DISTINCT FROM (SELECT 1, 2), (1, 2) = (SELECT 1, 2 WHERE FALSE)
true | true | false | NULL
