// Binds EXECUTE STATEMENT, by binding the stored statement's text in its place. Called by the engine's compile step.

import { parseStatement } from '../../grammar/index.js';
import type * as Tree from '../../grammar/index.js';
import type { StatementDescriptor } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import type { Root } from '../plan/nodes.js';
import type { Scope } from './scope.js';
import { bindAction } from './statements.js';
import { inStoredText } from './stored-text.js';

/**
 * Binds a stored statement with the rights of whoever executes it. Without USING, its parameters become those of the
 * EXECUTE, and the result's `parsed` describes them.
 */
export function bindExecute(
  node: Tree.ExecuteStatement,
  outer: Scope,
): { root: Root; action: Tree.Action; parsed?: Tree.ParsedStatement } {
  const { context } = outer;
  const { using, at } = node;
  const stored = context.resolver.require<StatementDescriptor>('statement', node.name, SqlState.UNDEFINED_OBJECT);
  // The statement runs with the caller's privileges, so its errors quote only what the caller may read.
  context.binding.useDefinitionOf(stored, false);
  const parsed = parseStatement(stored.text.sql);
  if (using && using.length !== parsed.parameterCount) {
    fail(
      SqlState.MISSING_OR_EXTRA_PARAMETER,
      `Statement ${stored.label} has ${parsed.parameterCount} parameters, but USING gives ${using.length}`,
      at,
    );
  }
  // An argument is bound once for each use of its parameter, so its literals cannot become auto-parameters.
  context.binding.arguments =
    using && ((index, hint) => context.binding.withoutAutoParameters(() => outer.bind(using[index], hint)));
  const action = parsed.statement as Tree.Action;
  const root = inStoredText(at, () =>
    bindAction(action, outer.isolated([], context.within(stored.text, stored.schema, context.actor))),
  );
  return { root, action, parsed: using ? undefined : parsed };
}
