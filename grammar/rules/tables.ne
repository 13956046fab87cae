# The grammar of CREATE TABLE, ALTER TABLE, SET TABLE and TRUNCATE. common.ne explains the notation.

@{%
import * as columns from '../build/columns.js';
import * as options from '../build/options.js';
%}

definition ->
    "CREATE" table_kind:? "TABLE" if_not_exists qualified table_content {% columns.createTable %}
  | "DECLARE" ("GLOBAL" "TEMPORARY" {% () => 'DECLARED' %}) "TABLE" if_not_exists qualified table_content
      {% columns.createTable %}
  | "ALTER" "TABLE" if_exists qualified table_changes
      {% (span, ifExists, name, changes): T.AlterTable => ({ kind: 'AlterTable', name, ifExists, changes, ...span }) %}
  # `ALTER CONSTRAINT c ENFORCED` changes nothing, because every constraint is always enforced.
  | "ALTER" "TABLE" if_exists qualified "ALTER" constraint_name enforcement
      {% (span, ifExists, name): T.AlterTable => ({ kind: 'AlterTable', name, ifExists, changes: [], ...span }) %}
  | "ALTER" "TABLE" if_exists qualified "RENAME" ("COLUMN":? %name {% (_, _word, name) => name %}):? "TO" %name
      {% (span, ifExists, name, column, to): T.Rename =>
        ({ kind: 'Rename', object: column ? 'COLUMN' : 'TABLE', name, column, to, ifExists, ...span }) %}
  | "ALTER" "TABLE" if_exists qualified "RENAME" "CONSTRAINT" %name "TO" %name
      {% (span, ifExists, name, constraint, to): T.Rename =>
        ({ kind: 'Rename', object: 'CONSTRAINT', name, constraint, to, ifExists, ...span }) %}
  | "ALTER" ("TABLE" | "VIEW" | "SEQUENCE") if_exists qualified "SET" "SCHEMA" %name
      {% (span, object, ifExists, name, schema): T.MoveToSchema => ({ kind: 'MoveToSchema', object, name, schema, ifExists, ...span }) %}
  | "ALTER" "TABLE" if_exists qualified enabled "TRIGGER" (qualified | "ALL" {% () => undefined %})
      {% (span, _ifExists, table, enabled, name): T.EnableTrigger => ({ kind: 'EnableTrigger', name, table, enabled, ...span }) %}
  | "TRUNCATE" "TABLE":? qualified_names (("RESTART" | "CONTINUE") "IDENTITY"):? drop_behavior
      {% (span, _word, names, identity, behavior): T.Truncate =>
        ({ kind: 'Truncate', names, restartIdentity: identity === 'RESTART', behavior, ...span }) %}
  | "SET" "TABLE" qualified "SOURCE" %string ("," %string {% (_, option) => option.text %}):*
      {% (span, name, path, options): T.SetTable =>
        ({ kind: 'SetTable', name, source: { path: path.text, options }, ...span }) %}
  | "SET" "TABLE" qualified "SOURCE" ("ON" | "OFF")
      {% (span, name, source): T.SetTable => ({ kind: 'SetTable', name, source, ...span }) %}
  | "SET" "TABLE" qualified read_only ("TRUE" | "FALSE")
      {% (span, name, _words, value): T.SetTable => ({ kind: 'SetTable', name, readonly: value === 'TRUE', ...span }) %}

read_only -> "READONLY" | "READ" "ONLY"

table_kind ->
    ("GLOBAL" | "LOCAL"):? ("TEMPORARY" | "TEMP") {% () => 'CREATED' %}
  | "CACHED" {% () => 'CACHED' %}
  | "MEMORY" {% () => 'MEMORY' %}
  | "TEXT" {% () => 'TEXT' %}

table_content ->
    "(" table_elements ")" table_option:* {% columns.elements %}
  | name_list:? table_option:* "AS" query ("WITH" "DATA" | "WITH" "NO" "DATA"):? {% columns.asQuery %}

table_option ->
    "ON" "COMMIT" ("DELETE" | "PRESERVE") "ROWS" {% options.named('onCommit') %}
  | "ON" "ROLLBACK" "DELETE" "ROWS" {% options.named('onRollback') %}
  | "NOT" "LOGGED" {% options.named('notLogged') %}

table_elements -> table_element {% first %} | table_elements "," table_element {% append %}
table_element -> column_definition | table_constraint | like_clause

like_clause -> "LIKE" qualified like_option:* {% columns.like %}
like_option -> ("INCLUDING" | "EXCLUDING") like_property {% (_, verb, property) => ({ verb, property }) %}
like_property ->
    "ALL" | "COMMENTS" | "CONSTRAINTS" | "DEFAULTS" | "GENERATED" | "IDENTITY" | "INDEXES"
  # These three name settings of PostgreSQL that no table has here, so there is nothing to copy.
  | "COMPRESSION" | "STATISTICS" | "STORAGE"

column_definition ->
    %name type column_option:* {% columns.column %}
  | %name generation column_option:* {% (span, name, generation, rest) => columns.column(span, name, undefined, [generation, ...rest]) %}

column_option ->
    constraint_name:? ("NOT" "NULL" | "NULL") {% (span, _name, words) => options.option(span, 'notNull', words !== 'NULL') %}
  | "WITH":? "DEFAULT" expression {% (span, _with, value) => options.option(span, 'default', value) %}
  | identity
  | generation
  | constraint_name:? column_constraint constraint_trait:* %overrides:? {% columns.constraint %}

generation -> "GENERATED" "ALWAYS" "AS" "(" expression ")" "STORED":? {% options.named('generated') %}
identity -> "GENERATED" generated_always "AS" "IDENTITY" ("(" identity_options ")"):? {% columns.identity %}
generated_always -> "ALWAYS" {% () => true %} | "BY" "DEFAULT" {% () => false %}

identity_options ->
    sequence_option {% first %}
  | identity_options sequence_option {% append %}
  | identity_options "," sequence_option {% append %}

table_constraint -> constraint_name:? key_constraint constraint_trait:* %overrides:? {% columns.constraint %}
constraint_name -> "CONSTRAINT" qualified

column_constraint -> key_type | check | references

key_constraint ->
    key_type name_list include:? {% (_, key, columns, include) => ({ ...key, columns, include }) %}
  | check
  | "FOREIGN" "KEY" name_list references {% (_, columns, references) => ({ ...references, columns }) %}

key_type ->
    "PRIMARY" "KEY" {% () => ({ type: 'PRIMARY KEY' }) %}
  | "UNIQUE" nulls_treatment:? {% (_, nullsNotDistinct) => ({ type: 'UNIQUE', nullsNotDistinct }) %}

check -> "CHECK" "(" expression ")" {% (_, condition) => ({ type: 'CHECK', condition }) %}

references -> "REFERENCES" qualified name_list:? reference_option:* {% columns.references %}

reference_option ->
    "ON" "DELETE" referential_action {% options.named('onDelete') %}
  | "ON" "UPDATE" referential_action {% options.named('onUpdate') %}
  | "MATCH" "SIMPLE" {% options.fixed('matchFull', false) %}
  | "MATCH" "FULL" {% options.fixed('matchFull', true) %}

referential_action -> "NO" "ACTION" | "RESTRICT" | "CASCADE" | "SET" "NULL" | "SET" "DEFAULT"

constraint_trait -> deferral | enforcement

deferral ->
    "DEFERRABLE" {% options.fixed('deferrable', true) %}
  | "NOT" "DEFERRABLE" {% options.fixed('deferrable', false) %}
  | "INITIALLY" "DEFERRED" {% options.fixed('initiallyDeferred', true) %}
  | "INITIALLY" "IMMEDIATE" {% options.fixed('initiallyDeferred', false) %}

enforcement ->
    "ENFORCED" {% options.fixed('enforced', true) %}
  | "NOT" "ENFORCED" {% options.unsupported('A constraint that is NOT ENFORCED') %}

table_changes -> table_change {% first %} | table_changes "," table_change {% append %}

table_change ->
    "ADD" "COLUMN":? if_not_exists column_definition
      {% (_, _word, ifNotExists, definition): T.TableChange => ({ kind: 'AddColumn', ...definition, ifNotExists }) %}
  # NOT VALID saves PostgreSQL a long lock. Here the rows are checked at once, so every constraint is always valid.
  | "ADD" table_constraint ("NOT" "VALID"):? {% (_, constraint): T.TableChange => ({ kind: 'AddConstraint', constraint }) %}
  | "ALTER" "CONSTRAINT" %name deferral:+
      {% (_, name, list): T.TableChange => ({ ...options.gather<{ deferrable: boolean }>(list), kind: 'AlterConstraint', name }) %}
  | "VALIDATE" "CONSTRAINT" %name {% (_, name): T.TableChange => ({ kind: 'ValidateConstraint', name }) %}
  | "ADD" constraint_name:? ("PRIMARY" "KEY" | "UNIQUE") "USING" "INDEX" %name constraint_trait:*
      {% (_, name, type, index, traits): T.TableChange =>
        ({ ...options.gather<{ deferrable: boolean }>(traits), kind: 'AdoptIndex', name, type, index }) %}
  | "DROP" "COLUMN":? if_exists %name drop_behavior
      {% (_, _word, ifExists, column, behavior): T.TableChange => ({ kind: 'DropColumn', column, behavior, ifExists }) %}
  | "DROP" ("CONSTRAINT" {% () => undefined %} | "FOREIGN" "KEY" | "UNIQUE" | "CHECK") if_exists qualified drop_behavior
      {% (_, type, ifExists, name, behavior): T.TableChange => ({ kind: 'DropConstraint', name, type, behavior, ifExists }) %}
  | "DROP" "PRIMARY" "KEY" drop_behavior
      {% (_, behavior): T.TableChange => ({ kind: 'DropConstraint', type: 'PRIMARY KEY', behavior }) %}
  | "ALTER" "COLUMN":? %name column_change {% (_, _word, column, change): T.TableChange => ({ ...change, column }) %}
  | "SET":? "LOCKSIZE" ("ROW" | "TABLE") {% (): T.TableChange => ({ kind: 'SetLockSize' }) %}

column_change ->
    ("SET" "DATA"):? "TYPE" type ("USING" expression):? {% (_, _words, type, using) => ({ kind: 'SetType', type, using }) %}
  | "ADD" identity {% (_, { value }) => ({ kind: 'AddIdentity', identity: value }) %}
  | "DROP" ("IDENTITY" | "EXPRESSION") if_exists {% (_, what, ifExists) => ({ kind: 'DropGeneration', what, ifExists }) %}
  | ("SET" | "WITH"):? "DEFAULT" expression {% (_, _word, value) => ({ kind: 'SetDefault', default: value }) %}
  | "DROP" "DEFAULT" {% () => ({ kind: 'SetDefault' }) %}
  | "SET":? "NOT" "NULL" {% () => ({ kind: 'SetNotNull', notNull: true }) %}
  | ("NULL" | "DROP" "NOT" "NULL") {% () => ({ kind: 'SetNotNull', notNull: false }) %}
  | identity_change:+ {% (_, changes) => ({ kind: 'SetIdentity', ...options.gather(changes) }) %}

identity_change ->
    restart
  | "SET" "START" "WITH" integer {% options.named('start') %}
  | "SET" "INCREMENT" "BY" integer {% options.named('increment') %}
  | "SET" "GENERATED" generated_always {% options.named('always') %}
  | "SET":? cycle {% (_, _word, cycle) => cycle %}
