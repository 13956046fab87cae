# The grammar of CREATE TYPE … AS ENUM and ALTER TYPE. common.ne explains the notation.

definition ->
    "CREATE" "TYPE" created "AS" "ENUM" "(" enum_labels:? ")"
      {% (span, created, labels = []): T.CreateEnum => ({ kind: 'CreateEnum', ...created, labels, ...span }) %}
  | "ALTER" "TYPE" qualified type_change
      {% (span, name, change): T.AlterType => ({ kind: 'AlterType', name, change, ...span }) %}
  | "CREATE" "TYPE" created "AS" "(" result_columns:? ")" {% options.unsupported('A composite type') %}
  | "ALTER" "TYPE" qualified "SET" "SCHEMA" %name {% options.unsupported('ALTER TYPE … SET SCHEMA') %}

enum_labels -> %string {% first %} | enum_labels "," %string {% append %}

type_change ->
    "ADD" "VALUE" if_not_exists %string enum_place:?
      {% (_, ifNotExists, label, place): T.TypeChange => ({ kind: 'AddValue', label, ifNotExists, place }) %}
  | "RENAME" "VALUE" %string "TO" %string {% (_, label, to): T.TypeChange => ({ kind: 'RenameValue', label, to }) %}
  | "RENAME" "TO" %name {% (_, to): T.TypeChange => ({ kind: 'RenameType', to }) %}

enum_place -> ("BEFORE" | "AFTER") %string {% (_, side, neighbour) => ({ side, neighbour }) %}

# A typed literal, as in `shop.mood 'happy'`. Stored SQL has this form, since it qualifies the names of types.
primary ->
    (%name "." %name {% types.userType %}) %string
      {% (span, type, operand): T.Cast => ({ kind: 'Cast', operand, type, ...span }) %}
