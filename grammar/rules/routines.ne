# The grammar of CREATE FUNCTION, PROCEDURE, AGGREGATE and TYPE. These name JavaScript code that the application
# supplies. common.ne explains the notation.

@{%
import * as routines from '../build/routines.js';
%}

definition ->
    "CREATE" ("FUNCTION" | "PROCEDURE") created "(" (routine_params "...":?):? ")" routine_clause:* {% routines.routine %}
  | "CREATE" aggregate created "FOR" type ("RETURNS" type):? external_clause:+ {% routines.aggregate %}
  | "CREATE" "TYPE" created external_clause:+ {% routines.type %}

aggregate -> "DERBY":? "AGGREGATE" {% () => 'AGGREGATE' %}

routine_params -> routine_param {% first %} | routine_params "," routine_param {% append %}
routine_param -> ("IN" | "OUT" | "INOUT"):? %alias:? type {% (_, mode = 'IN', name, type) => ({ name, type, mode }) %}

external_clause ->
    "EXTERNAL" "NAME" %string {% (span, name) => options.option(span, 'externalName', name.text) %}
  | "LANGUAGE" %word {% routines.language %}

routine_clause ->
    external_clause
  | "RETURNS" type {% options.named('returns') %}
  | "RETURNS" "TABLE" "(" result_columns ")" {% options.named('returnsTable') %}
  | "RETURNS" "NULL" "ON" "NULL" "INPUT" {% options.fixed('nullOnNullInput', true) %}
  | "CALLED" "ON" "NULL" "INPUT" {% options.fixed('nullOnNullInput', false) %}
  | "DETERMINISTIC" {% options.fixed('deterministic', true) %}
  | "NOT" "DETERMINISTIC" {% options.fixed('deterministic', false) %}
  | ("NO" "SQL" | "CONTAINS" "SQL" | "READS" "SQL" "DATA" | "MODIFIES" "SQL" "DATA") {% options.named('access') %}
  | "DYNAMIC":? "RESULT" "SETS" %number {% routines.resultSets %}
  | "PARAMETER" "STYLE" %word {% options.named('style') %}
  | "SPECIFIC" qualified {% options.named('specific') %}
  | "EXTERNAL" "SECURITY" "INVOKER" {% options.named('security') %}
  | "EXTERNAL" "SECURITY" "DEFINER" {% options.unsupported('EXTERNAL SECURITY DEFINER') %}

result_columns -> result_column {% first %} | result_columns "," result_column {% append %}
result_column -> %name type {% (_, name, type) => ({ name, type }) %}
