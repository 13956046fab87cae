# The grammar of arrays: their types, constructors and subscripts. common.ne explains the notation.

@{%
import * as arrays from '../build/arrays.js';
%}

# As in PostgreSQL, a size is accepted and not enforced.
type ->
    type "[" %number:? "]" {% arrays.type %}
  | type "ARRAY" {% arrays.type %}

primary ->
    "ARRAY" element_list {% arrays.arrayOfItems %}
  | "ARRAY" "(" bare_query ")" {% arrays.arrayOfQuery %}
  | primary subscript {% arrays.subscripted %}

element_list ->
    "[" expressions:? "]" {% (_, items = []) => items %}
  | "[" element_list ("," element_list):* "]" {% arrays.refuseNested %}

subscript ->
    "[" expression "]" {% arrays.index %}
  | "[" expression:? ":" expression:? "]" {% arrays.slice %}

# expressions.ne has the rule for a comparison with the rows of a query.
predicate_postfix ->
    (comparison | element_test) ("ANY" | "SOME" | "ALL") "(" expression ")" {% arrays.quantified %}
  | element_test ("ANY" | "SOME" | "ALL") "(" bare_query ")" {% arrays.quantifiedQuery %}

element_test -> "LIKE" | "NOT" "LIKE" | "ILIKE" | "NOT" "ILIKE" | other_operator

assignment -> target_column subscript:+ "=" expression {% arrays.assignment %}

target_column_list ->
    target_column subscript:+ {% arrays.refuseInColumnList %}
  | target_column_list "," target_column subscript:+ {% arrays.refuseInColumnList %}
