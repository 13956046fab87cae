# The syntax of time zones and intervals: their types and literals, AT TIME ZONE, OVERLAPS and SET TIME ZONE. common.ne
# explains the notation.

@{%
import * as time from '../build/time.js';
%}

type_suffix -> "WITH" "TIME" "ZONE"
type -> "INTERVAL" %unit ("TO" %unit):? fraction_digits:? {% time.intervalType %}

fraction_digits -> "(" %number ")" {% types.length %}
zone_suffix -> "WITH" "TIME" "ZONE" | "WITHOUT" "TIME" "ZONE"

cast ->
    ("TIME" | "TIMESTAMP") fraction_digits:? zone_suffix %string {% time.zonedLiteral %}
  | ("TIME" | "TIMESTAMP" | "TIMESTAMPTZ" | "INTERVAL") fraction_digits %string {% time.sizedLiteral %}
  | "INTERVAL" %string %unit "TO" %unit fraction_digits:? {% time.qualifiedLiteral %}

infix -> "AT" "TIME" "ZONE"
postfix -> "OVERLAPS" parenthesized {% time.overlaps %}

special_function -> "MAKE_INTERVAL" "(" (expressions ","):? named_amounts ")" {% time.makeInterval %}
named_amounts -> named_amount {% first %} | named_amounts "," named_amount {% append %}
named_amount -> %name ("=" ">" | ":" "=") expression {% (_, name, _arrow, value) => ({ name, value }) %}

control ->
    "SET" "SESSION":? ("TIME" "ZONE" | "TIMEZONE" ("=" | "TO")) zone_setting {% time.setTimeZone %}
  | "RESET" ("TIME" "ZONE" | "TIMEZONE") {% (span): T.Control => ({ kind: 'SetTimeZone', zone: 'UTC', ...span }) %}

statement -> "SHOW" ("TIME" "ZONE" | "TIMEZONE") {% time.showTimeZone %}

zone_setting ->
    %string {% (_, zone) => zone.text %}
  | %name {% (_, zone) => (zone.key === 'LOCAL' ? 'UTC' : zone.text) %}
  | "DEFAULT" {% () => 'UTC' %}
  | ("+" | "-"):? %number {% (_, sign, hours) => (sign ?? '') + hours.text %}
  | "INTERVAL" %string (%unit ("TO" %unit):? {% (_, first, last) => last ?? first %}):? {% time.offsetSetting %}
  | %parameter {% () => undefined %}
