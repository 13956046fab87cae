# The grammar of expressions. An expression is parsed as a flat list of operands and operators, and
# ../build/precedence.ts then builds its tree. common.ne explains the notation.

@{%
import * as calls from '../build/calls.js';
import * as expressions from '../build/expressions.js';
import { applyPrecedence } from '../build/precedence.js';
%}

expression -> terms {% applyPrecedence %}
expressions -> expression {% first %} | expressions "," expression {% append %}

# `terms` is a complete expression. `open_terms` ends in an operator, and still needs an operand.
terms ->
    primary {% first %}
  | open_terms primary {% append %}
  | terms postfix {% append %}

open_terms ->
    prefix {% first %}
  | open_terms prefix {% append %}
  | terms infix {% append %}

prefix -> ("NOT" | "+" | "-" | "~") {% expressions.prefix %}

infix -> "OR" | "AND" | "ESCAPE" | arithmetic | predicate_infix
arithmetic -> "+" | "-" | "*" | "/" | "%" | "||" | "^" | other_operator

other_operator ->
    "->" | "->>" | "#>" | "#>>" | "#-" | "@>" | "<@" | "@?" | "@@" | "&&" | "?" | "?|" | "?&"
  | "&" | "|" | "#" | "<<" | ">>" | "~" | "~*" | "!~" | "!~*"

comparison -> "=" | "<>" | "<" | "<=" | ">" | ">="

predicate_infix ->
    comparison
  | "BETWEEN" | "NOT" "BETWEEN"
  | "LIKE" | "NOT" "LIKE"
  | "ILIKE" | "NOT" "ILIKE"
  | "IS" "DISTINCT" "FROM" | "IS" "NOT" "DISTINCT" "FROM"

postfix ->
    predicate_postfix
  | "::" type {% expressions.castSuffix %}
  | "{" "ESCAPE" expression "}" {% expressions.escapeSuffix %}

predicate_postfix ->
    "IS" "NOT":? ("NULL" | "TRUE" | "FALSE" | "UNKNOWN") {% expressions.is %}
  | in parenthesized {% expressions.inList %}
  | in "(" bare_query ")" {% expressions.inQuery %}
  | comparison ("ANY" | "SOME" | "ALL") "(" bare_query ")" {% expressions.quantified %}

in -> "IN" | "NOT" "IN"
parenthesized -> "(" expressions ")" | %row

primary ->
    %literal
  | %parameter
  | %name {% expressions.column %}
  | %name "." %name {% expressions.tableColumn %}
  | %name "." %name "." %name {% expressions.schemaColumn %}
  | parenthesized {% expressions.group %}
  # In `((SELECT 1))`, the outer parentheses belong to the expression. `bare_query` keeps that unambiguous.
  | "(" bare_query ")" {% (span, query): T.Subquery => ({ kind: 'Subquery', query, ...span }) %}
  | "EXISTS" "(" query ")" {% (span, query): T.Exists => ({ kind: 'Exists', query, ...span }) %}
  | "DEFAULT" {% (span): T.Default => ({ kind: 'Default', ...span }) %}
  | "CASE" expression:? when:+ ("ELSE" expression):? "END" {% expressions.caseOf %}
  | "NEXT" "VALUE" "FOR" qualified {% (span, sequence): T.NextValue => ({ kind: 'NextValue', sequence, ...span }) %}
  | cast
  | interval
  | function
  | special_function
  | "{" "FN" (function | special_function) "}" {% expressions.widen %}

when -> "WHEN" when_tests "THEN" expression {% (_, tests, then) => ({ tests, then }) %}
when_tests -> when_test {% first %} | when_tests "," when_test {% append %}

# The last two forms, as in `CASE a WHEN IS NULL` and `CASE a WHEN > 1`, take the CASE's operand as their left side.
when_test ->
    expression
  | predicate_postfix {% first %}
  | predicate_infix terms {% (_, operator, terms) => [operator, ...terms] %}

cast ->
    "CAST" "(" expression "AS" type ")" {% expressions.cast %}
  | %callee %string {% types.typedLiteral %}
  | literal_type %string {% (span, type, text) => expressions.cast(span, text, type) %}
  | "{" ("D" | "T" | "TS") %string "}" {% types.datetime %}

# The numeric and string types whose names take several tokens, as in `DOUBLE PRECISION '1.5'` and `DECIMAL(5, 2) '1.5'`.
literal_type ->
    "DOUBLE" "PRECISION" {% (span) => types.type(span, 'DOUBLE') %}
  | ("CHAR" | "CHARACTER") "VARYING" type_size:? {% (span, _, size) => types.type(span, 'VARCHAR', size) %}
  | ("CHAR" | "CHARACTER" | "VARCHAR" | "DECIMAL" | "NUMERIC") type_size {% types.type %}

interval ->
    "INTERVAL" %string {% expressions.interval %}
  | "INTERVAL" (%string | %parameter | signed_number) %unit ("(" %number ")"):? {% expressions.interval %}

signed_number -> %number | ("+" | "-") %number {% expressions.signed %}

function -> function_name "(" arguments ")" within_group:? filter:? over:? {% calls.call %}
function_name -> %callee {% names.unqualified %} | %name "." %name {% names.qualified %}

arguments ->
    null {% calls.noArguments %}
  | "*" {% calls.star %}
  | ("ALL" | "DISTINCT"):? argument_list order_by:? {% calls.someArguments %}

argument_list -> argument {% first %} | argument_list "," argument {% append %}

argument ->
    expression
  | %name "." "*" {% calls.wholeRow %}
  | %name "." %name "." "*" {% calls.wholeRow %}

within_group -> "WITHIN" "GROUP" "(" order_by ")"
filter -> "FILTER" "(" "WHERE" expression ")"

special_function ->
    "EXTRACT" "(" (%word | %string) "FROM" expression ")" {% calls.extract %}
  | ("SUBSTRING" | "SUBSTR") "(" expression "FROM" expression ("FOR" expression):? ")" {% calls.substring %}
  | "SUBSTRING" "(" expression "FOR" expression ")" {% calls.substringFor %}
  | "POSITION" "(" needle ("IN" | ",") expression ")" {% calls.position %}
  | "TRIM" "(" trim_side:? expression:? "FROM" expression ")" {% calls.trim %}
  | ("CURRENT_DATE" | "CURRENT_TIME" | "CURRENT_TIMESTAMP") ("(" %number:? ")"):? {% calls.clock %}
  | ("CURRENT_USER" | "SESSION_USER" | "CURRENT_ROLE" | "CURRENT_SCHEMA") ("(" ")"):? {% calls.current %}
  | "CURRENT" ("DATE" | "TIME" | "TIMESTAMP" | "SCHEMA" | "SQLID" | "USER" | "ROLE") {% calls.current %}

trim_side -> "LEADING" | "TRAILING" | "BOTH"

# The first argument of `POSITION(a IN b)`. It can't have predicates, so that the IN isn't read as one.
needle ->
    primary {% first %}
  | needle arithmetic primary {% expressions.extend %}
  | needle ("::" type {% expressions.castSuffix %}) {% append %}

over -> "OVER" %alias {% calls.namedWindow %} | "OVER" window_spec

window_spec -> "(" %alias:? ("PARTITION" "BY" expressions):? order_by:? frame:? ")" {% calls.windowSpec %}

frame ->
    frame_unit frame_bound frame_exclusion:?
      {% (span, unit, start, exclude) => calls.frame(span, unit, start, { side: 'CURRENT' }, exclude) %}
  | frame_unit "BETWEEN" frame_bound "AND" frame_bound frame_exclusion:? {% calls.frame %}

frame_unit -> "ROWS" | "RANGE" | "GROUPS"

frame_exclusion ->
    "EXCLUDE" "CURRENT" "ROW" {% () => 'CURRENT ROW' %}
  | "EXCLUDE" ("GROUP" | "TIES") {% (_, word) => word %}
  | "EXCLUDE" "NO" "OTHERS" {% () => undefined %}

frame_bound ->
    "CURRENT" "ROW" {% (): T.FrameBound => ({ side: 'CURRENT' }) %}
  | "UNBOUNDED" frame_side {% (_, side): T.FrameBound => ({ side }) %}
  | frame_offset frame_side {% (_, offset, side): T.FrameBound => ({ side, offset }) %}

frame_side -> "PRECEDING" | "FOLLOWING"
frame_offset ->
    signed_number | %string | %parameter | interval | cast | "(" expression ")"
  | frame_offset "::" type {% expressions.cast %}
