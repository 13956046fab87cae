# The grammar of queries: SELECT, VALUES, WITH, set operations and joins. common.ne explains the notation.

@{%
import * as queries from '../build/queries.js';
import * as tables from '../build/tables.js';
%}

query -> bare_query | nested_query
nested_query -> "(" query ")" {% expressions.widen %}

# A query that is not wholly enclosed in parentheses.
bare_query ->
    with:? query_body query_clauses:? {% queries.query %}
  | with nested_query query_clauses:? {% queries.query %}
  | nested_query query_clauses {% (span, body, clauses) => queries.query(span, undefined, body, clauses) %}

query_body -> select | values | whole_table | set_terms {% queries.setOperations %}

set_terms ->
    set_operand set_operator set_operand
  | set_terms set_operator set_operand {% expressions.extend %}

set_operand -> select | values | whole_table | nested_query
set_operator -> ("UNION" | "INTERSECT" | "EXCEPT") ("ALL" | "DISTINCT"):? {% queries.setOperator %}

with -> "WITH" "RECURSIVE":? common_tables {% (_, recursive, tables): T.Query['with'] => ({ recursive: !!recursive, tables }) %}
common_tables -> common_table {% first %} | common_tables "," common_table {% append %}

common_table -> %name name_list:? "AS" ("NOT":? "MATERIALIZED"):? "(" (query | insert | update | delete) ")"
  {% (_, name, columns, _hint, query): T.CommonTable => ({ name, columns, query }) %}

# ORDER BY must come first. The other clauses may follow in any order.
query_clauses ->
    order_by {% queries.orderBy %}
  | query_clause
  | query_clauses query_clause {% queries.addClause %}

query_clause ->
    "LIMIT" expression {% (_, limit) => ({ limit }) %}
  | "LIMIT" "ALL" {% () => ({ limit: undefined }) %}
  | "OFFSET" expression rows:? {% (_, offset) => ({ offset }) %}
  | "FETCH" ("FIRST" | "NEXT") expression:? rows ("ONLY" | "WITH" "TIES" {% () => 'TIES' %}) {% queries.fetch %}
  | "{" "LIMIT" (%number | %parameter) ("OFFSET" (%number | %parameter)):? "}" {% queries.limitEscape %}
  | "FOR" lock_strength ("OF" names):? lock_wait:? {% queries.locking %}
  | "FOR" ("READ" | "FETCH") "ONLY" {% () => ({ forUpdate: undefined }) %}
  | "WITH" ("UR" | "CS" | "RS" | "RR") {% () => ({}) %}

rows -> "ROW" | "ROWS"

lock_strength ->
    "UPDATE" {% () => 'UPDATE' %}
  | "SHARE" {% () => 'SHARE' %}
  | "NO" "KEY" "UPDATE" {% () => 'NO KEY UPDATE' %}
  | "KEY" "SHARE" {% () => 'KEY SHARE' %}

lock_wait -> "NOWAIT" {% () => 'NOWAIT' %} | "SKIP" "LOCKED" {% () => 'SKIP LOCKED' %}

order_by -> "ORDER" "BY" order_items
order_items -> order_item {% first %} | order_items "," order_item {% append %}
order_item -> expression ("ASC" | "DESC"):? ("NULLS" ("FIRST" | "LAST")):? {% queries.orderItem %}

values -> "VALUES" %rows:? expressions {% queries.values %}

whole_table -> ("TABLE" {% (span) => span %}) qualified {% queries.wholeTable %}

select -> "SELECT" select_quantifier:? select_items from where group_by having windows {% queries.select %}
select_quantifier -> "ALL" | "DISTINCT" | "DISTINCT" "ON" "(" expressions ")"

# Only under EXISTS may the select list be empty.
primary -> "EXISTS" "(" ("SELECT" {% (span) => span %}) ("FROM" table_references) where query_clauses:? ")"
  {% queries.existsWithoutItems %}

select_items -> select_item {% first %} | select_items "," select_item {% append %}

select_item ->
    "*" {% queries.star %}
  | qualified "." "*" {% queries.star %}
  | terms {% queries.item %}
  | terms %alias {% queries.item %}
  | terms "AS" %word {% queries.item %}

from -> null | "FROM" %overrides:? table_references
where -> null | "WHERE" expression
group_by -> null | "GROUP" "BY" ("ALL" | "DISTINCT"):? group_items
having -> null | "HAVING" expression
windows -> null | "WINDOW" window_definitions

group_items -> group_item {% first %} | group_items "," group_item {% append %}
group_item ->
    expression
  | "(" ")" {% (span): T.Row => ({ kind: 'Row', items: [], ...span }) %}
  | "GROUPING" "SETS" "(" group_items ")" {% (span, items): T.GroupingSets => ({ kind: 'GroupingSets', items, ...span }) %}

window_definitions -> window_definition {% first %} | window_definitions "," window_definition {% append %}
window_definition -> %name "AS" window_spec {% (_, name, spec) => ({ name, spec }) %}

table_references -> table_reference {% first %} | table_references "," table_reference {% append %}
table_reference -> table_primary | join

join ->
    table_reference join_type table_reference "ON" expression {% tables.joinOn %}
  | table_reference join_type table_reference "USING" name_list {% tables.joinUsing %}
  | table_reference "CROSS" "JOIN" table_primary {% tables.crossJoin %}
  | table_reference ("NATURAL" {% (span) => span %}) join_type table_primary {% tables.naturalJoin %}

join_type ->
    "INNER":? "JOIN" {% () => 'INNER' %}
  | ("LEFT" | "RIGHT" | "FULL") "OUTER":? "JOIN" {% (_, type) => type %}

table_primary ->
    qualified correlation %overrides:? {% tables.named %}
  | ("LATERAL" | "TABLE"):? "(" query ")" correlation %overrides:? {% tables.derived %}
  | table_call ("WITH" "ORDINALITY" {% () => true %}):? correlation %overrides:? {% tables.tableFunction %}
  | table_call (alias | "AS" {% () => undefined %}) "(" column_types ")" {% tables.recordFunction %}
  | "(" (join | nested_join) ")" alias name_list:? {% tables.aliasedJoin %}
  | nested_join

nested_join ->
    "(" (join | nested_join) ")" {% expressions.widen %}
  | "{" "OJ" (join | nested_join) "}" {% expressions.widen %}

table_call ->
    routine_call
  | "LATERAL" routine_call
  | "LATERAL":? "TABLE" "(" routine_call ")" {% (_, _lateral, call) => call %}

routine_call -> function_name "(" expressions:? ")"

column_types -> column_type {% first %} | column_types "," column_type {% append %}
column_type -> %name type {% (_, name, type) => ({ name, type }) %}

correlation -> null | alias name_list:?
alias -> %alias | "AS" %name
