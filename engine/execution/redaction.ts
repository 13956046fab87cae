import { hasPrivilege } from '../../compiler/bind/privileges.js';
import type { Root } from '../../compiler/plan/nodes.js';
import { ProviderRecorder, type Environment } from '../../runtime/catalog/dependencies.js';
import { SqlError } from '../../runtime/types/errors.js';
import { shownKeys } from '../../runtime/execution/violations.js';

/** A violation shows its key only to a user who may read that, or whose own INSERT gave it. */
export function redact(error: unknown, environment: Environment, plan?: Root): unknown {
  if (!(error instanceof SqlError)) return error;
  const shown = shownKeys.get(error);
  if (!shown) return error;
  const { table, slots, redactedMessage: discreetMessage } = shown;
  const recorder = new ProviderRecorder(environment);
  const isGiven =
    plan?.kind === 'Write' &&
    plan.table.id === table.id &&
    plan.actions.every(
      ({ effects }) => effects.event === 'INSERT' && effects.before.length + effects.after.length === 0,
    );
  return isGiven || slots.every((slot) => hasPrivilege(recorder, recorder, table, 'SELECT', slot))
    ? error
    : new SqlError(error.sqlState, discreetMessage);
}
