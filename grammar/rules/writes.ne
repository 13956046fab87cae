# The grammar of INSERT, UPDATE, DELETE, MERGE and CALL. common.ne explains the notation.

@{%
import * as writes from '../build/writes.js';
%}

insert -> with:? "INSERT" "INTO" insert_target target_columns:? %overrides:? overriding:? insert_source on_conflict:? returning
  {% writes.insert %}

insert_target -> qualified ("AS" %name):? {% writes.target %}
overriding -> "OVERRIDING" ("SYSTEM" | "USER") "VALUE" {% (span, whose): T.Overriding => ({ whose, ...span }) %}
insert_source -> query | "DEFAULT" "VALUES" {% () => undefined %}

on_conflict -> "ON" "CONFLICT" conflict_key:? "DO" conflict_action
  {% (span, key, action): T.OnConflict => ({ ...key, ...action, ...span }) %}

conflict_key ->
    "(" expressions ")" where {% (_, keys, predicate) => ({ keys: keys.map(indexes.keyPart), predicate }) %}
  | "ON" "CONSTRAINT" %name {% (_, constraint) => ({ constraint }) %}

conflict_action ->
    "NOTHING" {% () => ({}) %}
  | "UPDATE" "SET" assignments where {% (_, set, where) => ({ set, where }) %}

update -> with:? "UPDATE" target "SET" assignments ("FROM" table_references):? write_filter returning
  {% writes.update %}

delete -> with:? "DELETE" "FROM" target ("USING" table_references):? write_filter returning {% writes.deleteFrom %}

merge -> with:? "MERGE" "INTO" target "USING" table_reference "ON" expression merge_clause:+ returning
  {% writes.merge %}

merge_clause ->
    "WHEN" "MATCHED" merge_condition "THEN" "UPDATE" "SET" assignments
      {% (span, condition, set): T.MergeClause => ({ action: 'UPDATE', condition, set, ...span }) %}
  | "WHEN" "MATCHED" merge_condition "THEN" "DELETE"
      {% (span, condition): T.MergeClause => ({ action: 'DELETE', condition, ...span }) %}
  | "WHEN" "NOT" "MATCHED" merge_condition "THEN" "INSERT" target_columns:? overriding:? "VALUES" parenthesized
      {% (span, condition, columns, overriding, values): T.MergeClause =>
        ({ action: 'INSERT', condition, columns, overriding, values, ...span }) %}
  | "WHEN" "NOT" "MATCHED" merge_condition "THEN" "INSERT" "DEFAULT" "VALUES"
      {% (span, condition): T.MergeClause => ({ action: 'INSERT', condition, values: [], ...span }) %}
  | "WHEN" "NOT":? "MATCHED" merge_condition "THEN" "DO" "NOTHING"
      {% (span, not, condition): T.MergeClause => ({ action: 'NOTHING', isMatched: !not, condition, ...span }) %}

merge_condition -> null | "AND" expression

call ->
    "CALL" qualified "(" expressions:? ")" {% writes.call %}
  | "{" "CALL" qualified ("(" expressions:? ")"):? "}" {% writes.call %}

target -> qualified alias:? %overrides:? {% writes.target %}

write_filter ->
    null
  | "WHERE" expression {% (_, where) => ({ where }) %}
  | "WHERE" "CURRENT" "OF" %name {% (_, currentOf) => ({ currentOf }) %}

returning -> null | "RETURNING" select_items

target_columns -> "(" target_column_list ")"
target_column_list -> target_column {% first %} | target_column_list "," target_column {% append %}

target_column ->
    %name {% (_, name): T.TargetColumn => ({ name }) %}
  | qualified "." %name {% (_, table, name): T.TargetColumn => ({ table, name }) %}

assignments -> assignment | assignments "," assignment {% writes.addAssignments %}

assignment ->
    target_column "=" expression {% writes.assignment %}
  | target_columns "=" expression {% writes.rowAssignment %}
