// Summarizes a V8 CPU profile as a table of the functions with the most self time, for `--profile`.
import type { Profiler, Runtime } from 'node:inspector';
import { basename } from 'node:path';
import { formatTable } from './format.js';

const SHOWN = 25;

/** `self` is a function's own samples, with any code inlined into it. `total` adds those of its callees. */
export function formatTopFunctions({ nodes, samples = [] }: Profiler.Profile): string {
  const nodesById = new Map(nodes.map((node) => [node.id, node]));
  const hits = new Map<number, number>();
  for (const id of samples) hits.set(id, (hits.get(id) ?? 0) + 1);

  const functions = new Map<string, { label: string; self: number; total: number }>();
  const onStack = new Set<string>();
  const visit = ({ id, callFrame, children = [] }: Profiler.ProfileNode): number => {
    const label = labelOf(callFrame);
    if (!functions.has(label)) functions.set(label, { label, self: 0, total: 0 });
    const entry = functions.get(label)!;
    // A recursive function's samples count once towards its total.
    const outermost = !onStack.has(label);
    onStack.add(label);
    const self = hits.get(id) ?? 0;
    const total = children.reduce((sum, child) => sum + visit(nodesById.get(child)!), self);
    entry.self += self;
    if (outermost) {
      entry.total += total;
      onStack.delete(label);
    }
    return total;
  };
  visit(nodes[0]);

  const percent = (count: number) => `${((100 * count) / samples.length).toFixed(1)}%`;
  const top = [...functions.values()].filter(({ self }) => self > 0).sort((a, b) => b.self - a.self);
  return formatTable(
    ['function', 'self', 'total'],
    top.slice(0, SHOWN).map(({ label, self, total }) => [label, percent(self), percent(total)]),
  );
}

function labelOf({ functionName, url, lineNumber }: Runtime.CallFrame): string {
  const name = functionName || '(anonymous)';
  return lineNumber < 0 ? name : `${name} ${basename(url) || 'generated'}:${lineNumber + 1}`;
}
