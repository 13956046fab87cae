# The start rules of the SQL grammar, and the rules for names and types. The .ne files are in Nearley's notation, and
# scripts/generate/grammar.mjs compiles them together into rules.generated.ts, so they share their rules and imports.
#
# The code in {% … %} is a rule's action. It gets the rule's span, and then the values of its symbols, without keywords
# and punctuation: see `Action` in ../parser/rule-set.ts. `%name` matches a class of token from ../lexer/tokens.ts. A
# word in quotes is a keyword only where a rule asks for it, unless ../lexer/keywords.ts reserves it.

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

# The statements that a trigger, a stored statement or EXPLAIN may hold.
action -> query | insert | update | delete | merge | call

qualified ->
    %name {% names.unqualified %}
  | %name "." %name {% names.qualified %}

qualified_names -> qualified {% first %} | qualified_names "," qualified {% append %}
names -> %name {% first %} | names "," %name {% append %}
name_list -> "(" names ")"

integer -> ("+" | "-"):? %number {% types.integer %}

# A type of one word is parsed as a name and looked up in ../build/types.ts, so that it needn't be a keyword.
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
