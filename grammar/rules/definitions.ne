# The grammar of DDL for schemas, indexes, views, sequences, synonyms, triggers and stored statements, and of DROP for
# every kind of object. common.ne explains the notation.

@{%
import * as indexes from '../build/indexes.js';
%}

if_exists -> null {% () => false %} | "IF" "EXISTS" {% () => true %}
if_not_exists -> null {% () => false %} | "IF" "NOT" "EXISTS" {% () => true %}
drop_behavior -> null | "CASCADE" | "RESTRICT"
enabled -> "ENABLE" {% () => true %} | "DISABLE" {% () => false %}

# `[IF NOT EXISTS] name`, which gives the two fields that every CREATE node has.
created -> if_not_exists qualified {% (_, ifNotExists, name) => ({ name, ifNotExists }) %}
created_simple -> if_not_exists (%name {% names.unqualified %}) {% (_, ifNotExists, name) => ({ name, ifNotExists }) %}

definition ->
    "CREATE" "SCHEMA" created_simple ("AUTHORIZATION" %name):?
      {% (span, created, authorization): T.CreateSchema => ({ kind: 'CreateSchema', ...created, authorization, ...span }) %}
  | "CREATE" "SCHEMA" if_not_exists "AUTHORIZATION" %name
      {% (span, ifNotExists, user): T.CreateSchema =>
        ({ kind: 'CreateSchema', name: names.unqualified(user, user), ifNotExists, authorization: user, ...span }) %}
  | "CREATE" "UNIQUE":? "INDEX" created:? "ON" qualified ("USING" "BTREE"):? "(" index_keys ")" include:? nulls_treatment:?
      where %overrides:? {% indexes.createIndex %}
  | "CREATE" "VIEW" created name_list:? "AS" query
      {% (span, created, columns, query): T.CreateView => ({ kind: 'CreateView', ...created, columns, query, ...span }) %}
  | "CREATE" "OR" "REPLACE" "VIEW" qualified name_list:? "AS" query
      {% (span, name, columns, query): T.CreateView => ({ kind: 'CreateView', name, orReplace: true, columns, query, ...span }) %}
  | "CREATE" ("OR" "REPLACE"):? "LOCAL":? ("TEMPORARY" | "TEMP") "VIEW" created name_list:? "AS" query
      {% options.unsupported('A temporary view') %}
  | "CREATE" "SEQUENCE" created sequence_option:*
      {% (span, created, list): T.CreateSequence => ({ kind: 'CreateSequence', ...created, options: options.gather(list), ...span }) %}
  | "CREATE" "SYNONYM" created "FOR" qualified
      {% (span, created, target): T.CreateSynonym => ({ kind: 'CreateSynonym', ...created, target, ...span }) %}
  | "CREATE" "STATEMENT" created "AS" action
      {% (span, created, statement): T.CreateStatement => ({ kind: 'CreateStatement', ...created, statement, ...span }) %}
  | "CREATE" "TRIGGER" created trigger_timing trigger_event "ON" qualified ("REFERENCING" transition:+):?
      ("FOR" "EACH" ("ROW" | "STATEMENT")):? ("MODE" "DB2SQL"):? ("WHEN" "(" expression ")"):? trigger_actions
      {% (span, created, timing, event, table, referencing = [], forEach = 'STATEMENT', _mode, when, actions): T.CreateTrigger =>
        ({ kind: 'CreateTrigger', ...created, timing, ...event, table, referencing, forEach, when, actions, ...span }) %}
  | "ALTER" "TRIGGER" qualified enabled
      {% (span, name, enabled): T.EnableTrigger => ({ kind: 'EnableTrigger', name, enabled, ...span }) %}
  | "ALTER" "SEQUENCE" if_exists qualified (sequence_option | restart):+
      {% (span, ifExists, name, list): T.AlterSequence =>
        ({ kind: 'AlterSequence', name, ifExists, options: options.gather(list), ...span }) %}
  | "ALTER" "STATEMENT" qualified "RECOMPILE"
      {% (span, name): T.RecompileStatement => ({ kind: 'RecompileStatement', name, ...span }) %}
  | "ALTER" ("INDEX" | "VIEW" | "SEQUENCE") if_exists qualified "RENAME" "TO" %name
      {% (span, object, ifExists, name, to): T.Rename => ({ kind: 'Rename', object, name, to, ifExists, ...span }) %}
  | "RENAME" ("TABLE" | "INDEX") qualified "TO" %name
      {% (span, object, name, to): T.Rename => ({ kind: 'Rename', object, name, to, ...span }) %}
  | "RENAME" "COLUMN" qualified "." %name "TO" %name
      {% (span, name, column, to): T.Rename => ({ kind: 'Rename', object: 'COLUMN', name, column, to, ...span }) %}
  | "DROP" object_kind if_exists qualified_names drop_behavior
      {% (span, object, ifExists, names, behavior): T.Drop => ({ kind: 'Drop', object, names, ifExists, behavior, ...span }) %}
  | "COMMENT" "ON" comment_target "IS" (%string {% (_, { text }) => text %} | "NULL" {% () => '' %})
      {% (span, target, text): T.Comment => ({ kind: 'Comment', ...target, text, ...span }) %}
  | ("ANALYZE" | "VACUUM") qualified:? {% (span, task, table): T.Maintain => ({ kind: 'Maintain', task, table, ...span }) %}

object_kind ->
    "SCHEMA" | "TABLE" | "INDEX" | "VIEW" | "SEQUENCE" | "SYNONYM" | "TRIGGER"
  | "FUNCTION" | "PROCEDURE" | aggregate | "TYPE" | "STATEMENT" | "ROLE"

comment_target ->
    object_kind qualified {% (_, object, name) => ({ object, name }) %}
  | "COLUMN" qualified "." %name {% (_, name, member) => ({ object: 'COLUMN', name, member }) %}
  | ("CONSTRAINT" | "TRIGGER") %name "ON" qualified {% (_, object, member, name) => ({ object, name, member }) %}

index_keys -> index_key {% first %} | index_keys "," index_key {% append %}
index_key -> expression ("ASC" | "DESC"):? ("NULLS" ("FIRST" | "LAST")):? {% indexes.key %}
include -> "INCLUDE" name_list

# Whether NULLs are NOT DISTINCT.
nulls_treatment -> "NULLS" "DISTINCT" {% () => false %} | "NULLS" "NOT" "DISTINCT" {% () => true %}

sequence_option ->
    "AS" type {% options.named('type') %}
  | "START" ("WITH" integer | integer) {% options.named('start') %}
  | "INCREMENT" ("BY" integer | integer) {% options.named('increment') %}
  | "MINVALUE" integer {% options.named('min') %}
  | "MAXVALUE" integer {% options.named('max') %}
  | "NO" "MINVALUE" {% options.named('min') %}
  | "NO" "MAXVALUE" {% options.named('max') %}
  # CACHE is accepted and ignored: no connection reserves values, which is one of the orders that it allows.
  | "CACHE" integer {% options.named('cache') %}
  | cycle

restart ->
    "RESTART" {% options.fixed('restart', true) %}
  | "RESTART" ("WITH":? integer {% (_, _word, value) => value %}) {% options.named('restart') %}

cycle -> "CYCLE" {% options.fixed('cycle', true) %} | "NO" "CYCLE" {% options.fixed('cycle', false) %}

trigger_timing -> "AFTER" | ("NO" "CASCADE"):? "BEFORE" {% () => 'BEFORE' %}

trigger_event ->
    ("INSERT" | "DELETE") {% (_, event) => ({ event }) %}
  | "UPDATE" ("OF" names):? {% (_, columns) => ({ event: 'UPDATE', columns }) %}

transition -> transition_kind "AS":? %name {% (_, kind, _as, name) => ({ ...kind, name }) %}

transition_kind ->
    ("OLD" | "NEW") ("ROW" | "TABLE"):? {% (_, age, form = 'ROW') => ({ age, form }) %}
  | "OLD_TABLE" {% () => ({ age: 'OLD', form: 'TABLE' }) %}
  | "NEW_TABLE" {% () => ({ age: 'NEW', form: 'TABLE' }) %}

trigger_actions ->
    action {% first %}
  | "BEGIN" "ATOMIC" actions ";":? "END" {% (_, actions) => actions %}

actions -> action {% first %} | actions ";" action {% append %}
