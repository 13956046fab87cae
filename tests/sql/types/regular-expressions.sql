# The operators, and their negations. NULL gives NULL.
> SELECT 'Abc' ~ 'b', 'Abc' ~ '^a', 'Abc' ~* '^a', 'Abc' !~ '^a', 'Abc' !~* '^a', NULL ~ 'a', 'a' ~ NULL
true | false | true | true | false | NULL | NULL
> SELECT 1 ~ 'a'
error 42Y95

# The longest match wins, unless the first quantifier is non-greedy. Groups take their text from the left.
> SELECT REGEXP_SUBSTR('abc', 'a|ab'), REGEXP_SUBSTR('x123y', 'x*?\d+'), REGEXP_SUBSTR('<a><b>', '<.*?>')
ab | x1 | <a>
> SELECT REGEXP_MATCH('weeknights', '(week|wee)(night|knights)')::TEXT, REGEXP_MATCH('abc', '(a*)(x)?(.*)')::TEXT
{wee,knights} | {a,NULL,bc}
> SELECT REGEXP_MATCH('a1b2', '([a-z]\d)*')::TEXT, REGEXP_MATCH('aab', '(a*)+')::TEXT, REGEXP_MATCH('abc', 'x')
{b2} | {""} | NULL

# Classes, word edges and case follow Unicode. A character is a code point.
> SELECT 'été' ~ '^[[:alpha:]]+$', 'É' ~* 'é', '😀' ~ '^.$', 'A' ~* '[^a]', '-' ~ '[\w-]', ']' ~ '[]]'
true | true | true | false | true | true
> SELECT REGEXP_REPLACE('cat concat cats', '\mcat\M', 'dog', 'g'), REGEXP_COUNT('a b', '\y'), REGEXP_INSTR('😀a😀b', 'b')
dog concat cats | 4 | 4

# Flags.
> SELECT REGEXP_COUNT(E'a\nb', '^.', 1, 'n'), E'a\nb' ~ 'a.b', E'a\nb' ~ '(?p)a.b', 'ab' ~ '(?x) a b # c', 'A' ~ '(?i)a'
2 | true | false | true | true
> SELECT REGEXP_LIKE('ab', 'a.', 'q'), 'a.' ~ '***=a.', 'ab' ~ '***=a.'
false | true | false
> SELECT REGEXP_LIKE('a', 'a', 'z')
error 22023
> SELECT REGEXP_MATCH('a', 'a', 'g')
error 22023
> SELECT REGEXP_LIKE('a', 'a', 'b')
error 0A000

# Lookarounds and back-references.
> SELECT 'Secret12' ~ '^(?=.*\d)(?=.*[A-Z]).{8,}$', REGEXP_REPLACE('1234567', '(?<=\d)(?=(\d{3})+$)', ',', 'g')
true | 1,234,567
> SELECT REGEXP_REPLACE('it is is so so', '\m(\w+) \1\M', '\1', 'g'), 'abAB' ~* '^(ab)\1$', 'aabbc' ~ '^((.)\2)*$'
it is so | true | false

# Replacing, counting and splitting, with empty matches too.
> SELECT REGEXP_REPLACE('abc', 'x*', '-', 'g'), REGEXP_REPLACE('abc', '(b)', '[\1\&\\\2]'), REGEXP_REPLACE('aaa', 'a', 'b', 2, 2)
-a-b-c- | a[bb\]c | aab
> SELECT REGEXP_SUBSTR('a1 b2', '(\w)(\d)', 1, 2, '', 2), REGEXP_INSTR('a1 b2', '\d', 3, 1, 1), REGEXP_INSTR('a', '', 3)
2 | 6 | 0
> SELECT REGEXP_COUNT('a', 'a', 0)
error 22023
> SELECT REGEXP_SPLIT_TO_ARRAY('a, b,,c', ',\s*')::TEXT, REGEXP_SPLIT_TO_ARRAY('a b', '\s*')::TEXT
{a,b,"",c} | {a,b}
> SELECT m::TEXT FROM REGEXP_MATCHES('a=1 b=2', '(\w)=(\d)', 'g') AS m
{a,1}
{b,2}
> SELECT * FROM REGEXP_SPLIT_TO_TABLE(NULL, ',')
no rows
> SELECT SUBSTRING('foobar' FROM 'o(.)b'), SUBSTRING('foobar' FROM 'o.b'), SUBSTRING('foo' FROM 'o(x)?'), SUBSTRING('foobar' FROM 4)
o | oob | NULL | bar

# SIMILAR TO, and the operators that spell LIKE.
> SELECT 'abc' SIMILAR TO 'a%', 'abc' SIMILAR TO 'a.c', 'abc' NOT SIMILAR TO 'b|c', '5%' SIMILAR TO '_#%' ESCAPE '#'
true | false | true | true
> SELECT '%' SIMILAR TO '[[:alpha:]%]', SUBSTRING('foobar' SIMILAR '%#"o_b#"%' ESCAPE '#'), 1 similar
true | oob | 1
> SELECT 'a' SIMILAR TO 'a' ESCAPE '##'
error 22019
> SELECT 'a%' ~~ 'a\%', 'ab' ~~ 'a\%', 'A' ~~* 'a', 'a' !~~ 'a', 'a' !~~* 'B'
true | false | true | false | true

# Stored patterns, patterns from a column, and CITEXT.
> CREATE TABLE pages (slug TEXT CHECK (slug ~ $re$^[a-z]+(-[a-z]+)*$$re$), title CITEXT, rule TEXT)
> INSERT INTO pages VALUES ('first-post', 'First Post', '^f'), ('about', 'About', '(')
2 rows changed
> INSERT INTO pages VALUES ('no--good', '', '')
error 23513
> SELECT title ~ 'post', title::TEXT ~ 'post', REGEXP_COUNT(title, 'p'), REGEXP_COUNT(title, 'p', 1, 'c') FROM pages
true | false | 1 | 0
false | false | 0 | 0
> SELECT slug FROM pages WHERE slug <> 'about' AND slug ~ rule
first-post
> SELECT slug FROM pages WHERE slug ~ rule
error 2201B
> CREATE VIEW posts AS SELECT slug FROM pages WHERE slug SIMILAR TO E'%\x2dpost' AND slug ~~ 'f%'
> SELECT * FROM posts
first-post

# A bad pattern fails only if it is evaluated.
> SELECT CASE WHEN FALSE THEN 'a' ~ '(' END
NULL
> SELECT 'a' ~ '((a{255}){255}){255}'
error 54000
