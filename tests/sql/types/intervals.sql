# Values of type INTERVAL.
> SELECT INTERVAL '1.5 weeks', INTERVAL '-1 +02:03', INTERVAL '@ 1 year 2 mons ago', INTERVAL '1h30m', INTERVAL '0'
10 days 12:00:00 | -1 days +02:03:00 | -1 years -2 mons | 01:30:00 | 00:00:00
> SELECT INTERVAL 'P1Y2M3DT4H5M6.7S', INTERVAL 'P0002-10-15T10:30:20', INTERVAL 'PT-1.5H'
1 year 2 mons 3 days 04:05:06.7 | 2 years 10 mons 15 days 10:30:20 | -01:30:00
> SELECT INTERVAL '90' MINUTE, INTERVAL 2 WEEK, INTERVAL '1 2:03:04' DAY TO HOUR, INTERVAL '2:03' MINUTE TO SECOND,
    INTERVAL '1.256' SECOND(2), INTERVAL(0) '1.5', '14 mons 3 days'::INTERVAL YEAR
01:30:00 | 14 days | 1 day 02:00:00 | 00:02:03 | 00:00:01.26 | 00:00:02 | 1 year
> SELECT INTERVAL '-9223372036854775808 microseconds', INTERVAL '2147483647 months'
-2562047788:00:54.775808 | 178956970 years 7 mons
> SELECT INTERVAL '1 day 1 day'
error 22007
> SELECT INTERVAL '3 fortnights'
error 22007
> SELECT INTERVAL '2147483648 days'
error 22007
> SELECT INTERVAL '1' MONTH TO DAY
error 42X01
> SELECT INTERVAL '2147483647 days' + INTERVAL '1 day'
error 22003
> SELECT INTERVAL '1 day' / 0
error 22012

# Equal intervals may be spelled differently, in keys, groups and joins.
> CREATE TABLE plans (name TEXT, term INTERVAL PRIMARY KEY, grace INTERVAL HOUR TO MINUTE)
> INSERT INTO plans VALUES ('month', '1 mon', '1:30:45'), ('day', '24 hours', '90'), ('refund', '-1 day 1 hour', '1:30')
3 rows changed
> INSERT INTO plans VALUES ('thirty', '30 days', NULL)
error 23505
> SELECT * FROM plans ORDER BY term
refund | -1 days +01:00:00 | 01:30:00
day | 24:00:00 | 01:30:00
month | 1 mon | 01:30:00
> SELECT name FROM plans WHERE term IN ('720 hours', '1 day') ORDER BY name
day
month
> SELECT name FROM plans JOIN (VALUES INTERVAL '1 day') AS v (term) USING (term)
day
> SELECT grace, COUNT(*), SUM(term), AVG(term), MAX(term) FROM plans GROUP BY grace ORDER BY grace
01:30:00 | 3 | 1 mon -1 days +25:00:00 | 10 days 00:20:00 | 1 mon
> SELECT name, SUM(term) OVER (ORDER BY term RANGE BETWEEN '47 hours' PRECEDING AND CURRENT ROW) FROM plans ORDER BY term
refund | -1 days +01:00:00
day | -1 days +25:00:00
month | 1 mon

# Arithmetic. Only a literal keeps a DATE a DATE.
> SELECT DATE '2024-01-31' + term, DATE '2024-01-31' + INTERVAL '1' MONTH, TIME '23:30' + grace FROM plans WHERE name = 'month'
2024-02-29 00:00:00 | 2024-02-29 | 01:00:00
> SELECT -term, term * 1.5, 2 * term / 7, term - grace FROM plans WHERE name = 'month'
-1 mons | 1 mon 15 days | 8 days 13:42:51.4656 | 1 mon -01:30:00
> SELECT TIME '10:00' - TIME '11:30', DATE '2024-01-01' + TIME '10:00', TIMESTAMP '1600-01-01' - TIMESTAMP '2400-01-01 00:00:01'
-01:30:00 | 2024-01-01 10:00:00 | -292194 days -00:00:01
> SELECT TIMESTAMP '2024-01-01' + INTERVAL '1.5 months', (3 || ' days')::INTERVAL, TIME '10:00'::INTERVAL, INTERVAL '-1 hour'::TIME
2024-02-16 00:00:00 | 3 days | 10:00:00 | 23:00:00
> SELECT d, COUNT(*) OVER (ORDER BY d RANGE INTERVAL '1 month' PRECEDING)
  FROM (VALUES DATE '2024-01-31', DATE '2024-02-29', DATE '2024-03-01') AS v (d) ORDER BY d
2024-01-31 | 1
2024-02-29 | 2
2024-03-01 | 2
> SELECT COUNT(*) OVER (ORDER BY term RANGE '-1 day' PRECEDING) FROM plans
error 22013
> SELECT * FROM GENERATE_SERIES(TIMESTAMP '2024-01-01', TIMESTAMP '2024-12-01', '1 mon -30 days')
error 22023

# Functions.
> SELECT AGE(DATE '2001-04-10', DATE '1957-06-13'), AGE(TIMESTAMP '2024-01-31 12:00', TIMESTAMP '2024-03-01')
43 years 9 mons 27 days | -1 mons -12:00:00
> SELECT JUSTIFY_HOURS(INTERVAL '1 day -1 hour'), JUSTIFY_DAYS(INTERVAL '-65 days'), JUSTIFY_INTERVAL(INTERVAL '1 mon -1 hour')
23:00:00 | -2 mons -5 days | 29 days 23:00:00
> SELECT MAKE_INTERVAL(), MAKE_INTERVAL(1, 2, 3), MAKE_INTERVAL(1, secs => 1.5, mins := -2), ISFINITE(INTERVAL '1 day')
00:00:00 | 1 year 2 mons 21 days | 1 year -00:01:58.5 | true
> SELECT unit, DATE_PART(unit, span), DATE_TRUNC(unit, span)
  FROM (VALUES 'year', 'day', 'minute', 'second') AS u (unit), (VALUES INTERVAL '14 mons 3 days 04:05:06.5') AS v (span)
year | 1 | 1 year
day | 3 | 1 year 2 mons 3 days
minute | 5 | 1 year 2 mons 3 days 04:05:00
second | 6.5 | 1 year 2 mons 3 days 04:05:06
> SELECT EXTRACT(HOUR FROM INTERVAL '1:30') + EXTRACT(MINUTE FROM INTERVAL '1:30') / 60, EXTRACT(EPOCH FROM INTERVAL '1 year')
1.5 | 31557600
> SELECT DATE_BIN('15 minutes', TIMESTAMP '1990-02-11 15:44:17', TIMESTAMP '2001-01-01 00:02:30')
1990-02-11 15:32:30
> SELECT DATE_BIN('1 month', TIMESTAMP '1990-02-11', TIMESTAMP '2001-01-01')
error 0A000
> SELECT (TIME '1:00', TIME '2:00') OVERLAPS (TIME '2:00', INTERVAL '1 hour'), (TIME '2:00', TIME '1:00') OVERLAPS (TIME '1:30', NULL),
    (TIME '1:00', NULL) OVERLAPS (TIME '1:30', TIME '2:00')
false | true | NULL
