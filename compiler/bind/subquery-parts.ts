// Binds one column of `SET (a, b) = (SELECT x, y …)`, as a scalar subquery of its own. Called by expressions.ts.

import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import type { SqlType } from '../../runtime/types/index.js';
import { scalar } from '../plan/expressions.js';
import type { Expression } from '../plan/nodes.js';
import { planTraits, VOLATILE } from '../plan/properties.js';
import { settled } from './conversions.js';
import type { Scope } from './scope.js';

export function bindSubqueryPart(
  { query, at }: Tree.Subquery,
  { position, count }: NonNullable<Tree.Subquery['part']>,
  scope: Scope,
  hint?: SqlType,
): Expression {
  const { context } = scope;
  const hints = Array.from({ length: count }, (_, other) => (other === position ? hint : undefined));
  // The query is bound once for each column, so its literals cannot become auto-parameters.
  const { plan, outputs } = context.binding.withoutAutoParameters(() => scope.query(query, { hints }));
  if (outputs.length !== count)
    fail(
      SqlState.COLUMN_VALUE_COUNT_MISMATCH,
      `The numbers of columns (${count}) and of values (${outputs.length}) differ`,
      at,
    );
  if (planTraits(plan) & VOLATILE)
    fail(
      SqlState.FEATURE_NOT_SUPPORTED,
      'Several columns cannot be set from a subquery that may find another row each time it runs: use UPDATE … FROM',
      at,
    );
  return scalar(plan, settled(outputs[position].value, context));
}
