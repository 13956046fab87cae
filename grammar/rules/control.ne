# The grammar of transaction control, session settings, EXPLAIN and EXECUTE STATEMENT. common.ne explains the notation.

control ->
    "BEGIN" ("DEFERRED" | "IMMEDIATE" | "EXCLUSIVE"):? work:? transaction_modes:?
      {% (span, mode): T.Control => ({ kind: 'Begin', ...(mode && mode !== 'DEFERRED' && { locks: true }), ...span }) %}
  | "START" "TRANSACTION" transaction_modes:? {% (span): T.Control => ({ kind: 'Begin', ...span }) %}
  | ("COMMIT" | "END") work:? {% (span): T.Control => ({ kind: 'Commit', ...span }) %}
  | ("ROLLBACK" | "ABORT") work:? {% (span): T.Control => ({ kind: 'Rollback', ...span }) %}
  | "SAVEPOINT" %name savepoint_option:*
      {% (span, name, list): T.Control => ({ kind: 'Savepoint', name, unique: list.includes('UNIQUE'), ...span }) %}
  | "ROLLBACK" work:? "TO" savepoint {% (span, _work, name): T.Control => ({ kind: 'RollbackTo', name, ...span }) %}
  | "RELEASE" ("TO" "SAVEPOINT" %name | savepoint) {% (span, name): T.Control => ({ kind: 'Release', name, ...span }) %}
  | "SET" schema_register ("=" | "TO"):? setting
      {% (span, _register, _to, name): T.Control => ({ kind: 'SetSchema', name: names.wordOr('USER', name), ...span }) %}
  | "SET" schema_register ("=" | "TO"):? ("CURRENT_USER" | "SESSION_USER")
      {% (span): T.Control => ({ kind: 'SetSchema', name: 'USER', ...span }) %}
  | "SET" "ROLE" setting {% (span, name): T.Control => ({ kind: 'SetRole', name: names.wordOr('NONE', name), ...span }) %}
  | "SET" "CURRENT":? "ISOLATION" ("=" | "TO"):? isolation {% (span): T.Control => ({ kind: 'SetIsolation', ...span }) %}
  | "SET" "TRANSACTION" transaction_modes {% (span): T.Control => ({ kind: 'SetIsolation', ...span }) %}
  | "SET" "CONSTRAINTS" ("ALL" | qualified_names) ("DEFERRED" | "IMMEDIATE")
      {% (span, names, mode): T.Control => ({ kind: 'SetConstraints', names, deferred: mode === 'DEFERRED', ...span }) %}
  | "LOCK" "TABLE" qualified "IN" ("SHARE" | "EXCLUSIVE") "MODE"
      {% (span, name, mode): T.Control => ({ kind: 'LockTable', name, exclusive: mode === 'EXCLUSIVE', ...span }) %}
  | "CHECKPOINT" {% (span): T.Control => ({ kind: 'Checkpoint', ...span }) %}

statement ->
    "EXPLAIN" explain_options action
      {% (span, list, statement): T.Explain =>
        ({ kind: 'Explain', analyze: list.includes('ANALYZE'), code: list.includes('CODE'), statement, ...span }) %}
  | "EXECUTE" "STATEMENT" qualified ("USING" values | "USING" (expressions {% (span, list) => queries.values(span, [], list) %})):? {% writes.execute %}

work -> "WORK" | "TRANSACTION"

transaction_modes -> transaction_mode | transaction_modes ",":? transaction_mode

transaction_mode ->
    "ISOLATION" "LEVEL" isolation
  | "READ" "WRITE"
  | "READ" "ONLY" {% options.unsupported('A READ ONLY transaction') %}

isolation ->
    "SERIALIZABLE" | "SNAPSHOT" | "REPEATABLE" "READ" | "READ" "COMMITTED" | "READ" "UNCOMMITTED"
  | "DIRTY" "READ" | "CURSOR" "STABILITY" | "UR" | "CS" | "RS" | "RR" | "RESET"

savepoint_option -> "UNIQUE" | "ON" "ROLLBACK" "RETAIN" ("CURSORS" | "LOCKS")

# The word SAVEPOINT without a name means the latest savepoint.
savepoint -> "SAVEPOINT" %name | %name {% (_, name) => (names.wordOr('SAVEPOINT', name) === name ? name : undefined) %}

schema_register -> "SCHEMA" | "CURRENT" "SCHEMA" | "CURRENT" "SQLID" | "CURRENT_SCHEMA"
setting -> %name | %string {% names.fromString %} | %parameter {% () => 'PARAMETER' %}

explain_options -> explain_option:* | "(" explain_option_list ")"
explain_option_list -> explain_option {% first %} | explain_option_list "," explain_option {% append %}
explain_option -> "ANALYZE" | "CODE"
