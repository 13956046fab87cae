// Keeps error messages from leaking data. A constraint violation quotes the offending key, which may come from rows
// that the user has no privilege to read. The executor passes each statement's error through `redact`.

import { hasPrivilege } from '../../compiler/bind/privileges.js';
import type { Root } from '../../compiler/plan/nodes.js';
import { ProviderRecorder, type Environment } from '../../runtime/catalog/dependencies.js';
import { SqlError } from '../../runtime/types/errors.js';
import { shownKeys } from '../../runtime/execution/violations.js';
import { columnAt } from '../../runtime/catalog/descriptors.js';

/**
 * Returns the error without the key's values, unless the user may SELECT those columns or supplied the values in a
 * plain INSERT. An INSERT with triggers or writes inside WITH doesn't qualify, since the key may have come from
 * those. Nor does a key with a column that the table can fill by itself, from a default or an expression.
 */
export function redact(error: unknown, environment: Environment, plan?: Root): unknown {
  if (!(error instanceof SqlError)) return error;
  const shown = shownKeys.get(error);
  if (!shown) return error;
  const { table, slots, redactedMessage } = shown;
  const recorder = new ProviderRecorder(environment);
  const isOwnInsert =
    plan?.kind === 'Write' &&
    !plan.steps &&
    plan.table.id === table.id &&
    slots.every((slot) => !columnAt(table, slot).default && !columnAt(table, slot).generated) &&
    plan.actions.every(
      ({ effects }) => effects.event === 'INSERT' && effects.before.length + effects.after.length === 0,
    );
  return isOwnInsert || slots.every((slot) => hasPrivilege(recorder, recorder, table, 'SELECT', slot))
    ? error
    : new SqlError(error.sqlState, redactedMessage);
}
