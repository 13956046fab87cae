# The syntax of SIMILAR TO, of the operators that spell LIKE, and of the string functions that have keywords between their
# arguments. common.ne explains the notation.

predicate_infix -> "SIMILAR" "TO" | "NOT" "SIMILAR" "TO" | "~~" | "~~*" | "!~~" | "!~~*"

special_function ->
    "SUBSTRING" "(" expression "SIMILAR" needle "ESCAPE" expression ")" {% calls.substringSimilar %}
  | "OVERLAY" "(" expression "PLACING" expression "FROM" expression ("FOR" expression):? ")" {% calls.overlay %}
