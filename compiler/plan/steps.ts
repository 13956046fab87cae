// Helpers for a statement with writes inside WITH, which is a list of plans: its steps, and then its own root. The
// functions of traverse.ts see one of those parts at a time.

import type { Plan, Root, Step, Write } from './nodes.js';
import { mapList, update } from './traverse.js';

const NO_STEPS: readonly Step[] = [];

export function stepsOf(plan: Plan): readonly Step[] {
  return ((plan.kind === 'Result' || plan.kind === 'Write') && plan.steps) || NO_STEPS;
}

/** The parts of a statement, in the order in which they run. */
export function partsOf(root: Root): Root[] {
  return [...stepsOf(root).map((step) => step.root), root];
}

/** The parts of a statement that change a table. */
export function writesOf(root: Root): Write[] {
  return partsOf(root).filter((part) => part.kind === 'Write');
}

/** Maps each part of a statement, in the order in which they run. `step` is undefined for the last. */
export function mapParts(root: Root, map: (part: Root, step?: Step) => Root): Root {
  if (!root.steps) return map(root);
  const steps = mapList(root.steps, (step) => update(step, { root: map(step.root, step) }));
  return { ...map({ ...root, steps: undefined }), steps };
}
