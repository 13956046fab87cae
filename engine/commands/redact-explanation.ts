// Keeps EXPLAIN from leaking another user's definitions. A view, default, check or generated column is merged into the
// plan, and the optimizer moves its parts anywhere. So no part of such a plan is shown but the names of its operators.

import type { PlanNode } from '../../compiler/plan/describe.js';
import { printPlan } from '../../compiler/plan/print.js';
import type { Explanation } from './explanation.js';

const REASON = "Details are hidden, as the statement uses another user's definitions";

/** Row counts go too: estimates come from the statistics of hidden columns, and actual counts include hidden rows. */
function operatorsOnly({ id, operator, children }: PlanNode): PlanNode {
  return { id, operator, detail: '', notes: [], children: children.map(operatorsOnly) };
}

/** Returns an explanation without expressions, names, row counts, code or dependencies. */
export function redactExplanation({ tree, passes, plan: full, timings }: Explanation): Explanation {
  const plan = { ...operatorsOnly(full), notes: [REASON] };
  return {
    tree,
    passes: passes.map(({ name, changed, plan }) => {
      const shown = operatorsOnly(plan);
      return { name, changed, plan: shown, text: printPlan(shown) };
    }),
    plan,
    text: printPlan(plan),
    code: `// ${REASON}`,
    lines: [0],
    dependencies: [],
    timings,
  };
}
