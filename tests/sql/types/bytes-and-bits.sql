# Strings with escapes, and dollar quotes.
> SELECT E'a\tb\x41\101\u00e9\U0001F600\ud83d\ude00\q\\\'''', E'\xc3\xa9', U&'d\0061t\+000061\\', U&'!0061!!' UESCAPE '!'
'a\tbAAé😀😀q\''' | é | data\ | a!
> SELECT $$it's$$, $a$ $$; $b$ $a$, $$$$, U&"\0061" FROM (VALUES (1)) AS t (a)
it's | ' $$; $b$ ' | '' | 1
> VALUES (E'\n', 1), ($$)$$, 2)
'\n' | 1
) | 2
> SELECT E'\xff'
error 22025
> SELECT E'\u12'
error 22025
> SELECT U&'\d800'
error 22025
> SELECT $a$ never closed
error 42X01
> SELECT DOUBLE PRECISION '1.5', CHARACTER VARYING 'abc', VARCHAR(2) 'abc', NUMERIC(5, 2) '1.567'
1.5 | abc | ab | 1.57

# Bit operators keep their operands' type. A shift's count wraps around.
> SELECT 12 & 10, 12 | 10, 12 # 10, ~12, 1 << 4, -16 >> 2, 1 << 31, 1 << 33, 1::SMALLINT << 15, NULL & 1
8 | 14 | 6 | -13 | 16 | -4 | -2147483648 | 2 | -32768 | NULL
> SELECT 9007199254740991 & -4294967297, -9007199254740991 & -2, ~9007199254740991, 9223372036854775807 # -1, 1::BIGINT << 63
9007194959773695 | -9007199254740992 | -9007199254740992 | -9223372036854775808 | -9223372036854775808
> SELECT 1.5 & 1
error 42Y95
> SELECT 2 ^ 10, -2 ^ 2, 2 * 3 ^ 2, 1 | 2 + 4
1024 | 4 | 18 | 7

# Functions of numbers.
> SELECT GCD(12, -18), LCM(4, 6), LCM(0, 0), GCD(1.5, 0.25), DIV(-7.5, 2), FACTORIAL(20), SCALE(1.230), MIN_SCALE(1.230)
6 | 12 | 0 | 0.25 | -3 | 2432902008176640000 | 3 | 2
> SELECT GCD(-2147483648, 0)
error 22003
> SELECT WIDTH_BUCKET(0.3, 0, 1, 10), WIDTH_BUCKET(5E0, 10, 0, 5), WIDTH_BUCKET(-1, 0, 1, 3), WIDTH_BUCKET(1, 0, 1, 3)
4 | 3 | 0 | 4
> SELECT WIDTH_BUCKET(1, 0, 0, 3)
error 22023
> SELECT TO_HEX(255), TO_HEX(-1), TO_HEX(-1::BIGINT), NUM_NULLS(1, NULL, 'a'), NUM_NONNULLS(1, NULL, 'a')
ff | ffffffff | ffffffffffffffff | 1 | 2
> SELECT PG_TYPEOF(1), PG_TYPEOF(1.5), PG_TYPEOF(NULL), PG_TYPEOF('a'), PG_TYPEOF(X'00'), PG_TYPEOF('{1}'::INT[])
integer | numeric | unknown | text | bytea | integer[]

# Number templates.
> SELECT TO_CHAR(1234.567, '9,999.99'), TO_CHAR(-0.5, '990.0'), TO_CHAR(0.5, 'FM9.99'), TO_CHAR(42, 'FM0000'), TO_CHAR(100, '99')
' 1,234.57' | '  -0.5' | .5 | 0042 | ' ##'
> SELECT TO_CHAR(-5, '99PR'), TO_CHAR(5, 'S99'), TO_CHAR(-5, '99MI'), TO_CHAR(22, 'FM99th "day"'), TO_CHAR(2.25E0, 'FM0.000')
' <5>' | ' +5' | ' 5-' | 22nd day | 2.250
> SELECT TO_NUMBER('-1,234.50', 'S9,999.99'), TO_NUMBER('$12', 'L99'), TO_NUMBER('5-', '9MI')
-1234.50 | 12 | -5
> SELECT TO_NUMBER('x', '9')
error 22018
> SELECT TO_CHAR(5, 'FMRN')
V

# FORMAT and quoting.
> SELECT FORMAT('%s|%I|%I|%L|%L|%%', NULL, 'a', 'select', 'it''s', NULL), FORMAT('%2$s %1$s %s', 'a', 'b'), FORMAT(NULL)
|a|"select"|'it''s'|NULL|% | b a b | NULL
> SELECT FORMAT('[%3s][%-3s][%*s]', '😀', 1, -2, TRUE), QUOTE_IDENT('a"B'), QUOTE_LITERAL('a\b'), QUOTE_NULLABLE(NULL)
[  😀][1  ][t ] | "a""B" | E'a\\b' | 'NULL'
> SELECT FORMAT('%s')
error 22023
> SELECT FORMAT('%d', 1)
error 22023
> SELECT FORMAT('%I', NULL)
error 22023
> SELECT OVERLAY('abcdef' PLACING 'XY' FROM 2), OVERLAY('abc' PLACING 'X' FROM 2 FOR 0), BIT_LENGTH('é')
aXYdef | aXbc | 16

# Bytes as text.
> SELECT '\x00 Ff'::BYTEA, 'é\000\\'::BYTEA, X'00FF'::TEXT, ENCODE(X'005CFF41', 'escape'), ENCODE('ab', 'base64')
X'00FF' | X'C3A9005C' | \x00ff | \000\\\377A | YWI=
> SELECT DECODE('YWI=', 'base64'), DECODE('0a', 'hex'), CONVERT_TO('é', 'UTF8'), CONVERT_FROM(X'C3A9', 'utf-8')
X'6162' | X'0A' | X'C3A9' | é
> SELECT GET_BYTE(X'0102', 1), SET_BYTE(X'0102', 0, 255), GET_BIT(X'0102', 9), SET_BIT(X'00', 7, 1), BIT_COUNT(X'FF01')
2 | X'FF02' | 1 | X'80' | 9
> SELECT '\x0'::BYTEA
error 22018
> SELECT DECODE('YQ', 'base64')
error 22018
> SELECT CONVERT_FROM(X'41C3', 'UTF8')
error 22018
> SELECT CONVERT_TO('a', 'LATIN1')
error 0A000
> SELECT GET_BYTE(X'01', 1)
error 22011
