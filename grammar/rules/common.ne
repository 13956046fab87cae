# Where parsing starts, and the rules that every family uses.
#
# An action gets the span of its rule and then the values of its symbols, leaving out keywords and punctuation: see
# `Action` in ../parser/rule-set.ts. The %classes of token are in ../lexer/tokens.ts. A word in quotes is a keyword
# only where a rule asks for it, unless ../lexer/keywords.ts reserves it.

@{%
import type * as T from '../tree/index.js';
import { append, first, none } from '../build/lists.js';
import * as names from '../build/names.js';
import * as types from '../build/types.js';
%}

whole_statement -> statement ";":* %end {% (_, statement) => statement %}
whole_expression -> expression %end {% (_, expression) => expression %}
whole_type -> type %end {% (_, type) => type %}

statement -> action | definition | control

# What a trigger, a stored statement or EXPLAIN may hold.
action -> query | insert | update | delete | merge | call

qualified ->
    %name {% names.unqualified %}
  | %name "." %name {% names.qualified %}

qualified_names -> qualified {% first %} | qualified_names "," qualified {% append %}
names -> %name {% first %} | names "," %name {% append %}
name_list -> "(" names ")"

integer -> ("+" | "-"):? %number {% types.integer %}

# Types of one word are looked up rather than spelled out here, which leaves those words free as names.
type ->
    type_name type_size:? type_suffix:? {% types.type %}
  | %name "." %name {% types.userType %}

type_name ->
    %alias
  | "DOUBLE" "PRECISION"
  | ("CHAR" | "CHARACTER") "VARYING" {% () => 'VARCHAR' %}
  | ("CHAR" | "CHARACTER") "LARGE" "OBJECT" {% () => 'CLOB' %}
  | "BINARY" "VARYING" {% () => 'VARBINARY' %}
  | "BINARY" "LARGE" "OBJECT" {% () => 'BLOB' %}
  | "LONG" "VARCHAR"
  | "LONG" "VARBINARY"

type_size ->
    "(" %number ("K" | "M" | "G"):? ")" {% types.length %}
  | "(" %number "," %number ")" {% types.precisionAndScale %}

type_suffix -> "FOR" "BIT" "DATA" | "WITHOUT" "TIME" "ZONE"
