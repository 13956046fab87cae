# The grammar of arrays: their types, constructors and subscripts. common.ne explains the notation.

@{%
import * as arrays from '../build/arrays.js';
%}

# As in PostgreSQL, a size is accepted and not enforced.
type ->
    type "[" %number:? "]" {% arrays.type %}
  | type "ARRAY" {% arrays.typeWithWord %}
