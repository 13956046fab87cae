# The grammar of GRANT, REVOKE and CREATE ROLE. common.ne explains the notation.

definition ->
    "CREATE" "ROLE" created_simple {% (span, created): T.CreateRole => ({ kind: 'CreateRole', ...created, ...span }) %}
  | "GRANT" privileges "ON" granted_object "TO" names
      {% (span, privileges, object, grantees): T.Grant => ({ kind: 'Grant', revoke: false, privileges, ...object, grantees, ...span }) %}
  | "REVOKE" privileges "ON" granted_object "FROM" names drop_behavior
      {% (span, privileges, object, grantees, behavior): T.Grant =>
        ({ kind: 'Grant', revoke: true, privileges, ...object, grantees, behavior, ...span }) %}
  | "GRANT" names "TO" names
      {% (span, roles, grantees): T.GrantRole => ({ kind: 'GrantRole', revoke: false, roles, grantees, ...span }) %}
  | "REVOKE" names "FROM" names
      {% (span, roles, grantees): T.GrantRole => ({ kind: 'GrantRole', revoke: true, roles, grantees, ...span }) %}

privileges -> "ALL" "PRIVILEGES":? {% () => 'ALL' %} | privilege_list
privilege_list -> privilege {% first %} | privilege_list "," privilege {% append %}

privilege ->
    ("SELECT" | "UPDATE" | "REFERENCES") name_list:? {% (_, privilege, columns) => ({ privilege, columns }) %}
  | ("INSERT" | "DELETE" | "TRIGGER" | "EXECUTE" | "USAGE") {% (_, privilege) => ({ privilege }) %}

granted_object ->
    ("TABLE" | "SEQUENCE" | "TYPE" | aggregate):? qualified {% (_, object = 'TABLE', name) => ({ object, name }) %}
  | ("FUNCTION" | "PROCEDURE") qualified ("(" routine_params:? ")"):? {% (_, object, name) => ({ object, name }) %}
