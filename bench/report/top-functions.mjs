import { basename } from 'node:path';
import { formatTable } from './format.mjs';

const SHOWN = 25;

/** The functions of a CPU profile with the most samples of their own. Inlined code counts for its caller. */
export function formatTopFunctions({ nodes, samples }) {
  const nodesById = new Map(nodes.map((node) => [node.id, node]));
  const hits = new Map();
  for (const id of samples) hits.set(id, (hits.get(id) ?? 0) + 1);

  const functions = new Map();
  const onStack = new Set();
  const visit = ({ id, callFrame, children = [] }) => {
    const label = labelOf(callFrame);
    if (!functions.has(label)) functions.set(label, { label, self: 0, total: 0 });
    const entry = functions.get(label);
    // A recursive function's samples count once towards its total.
    const outermost = !onStack.has(label);
    onStack.add(label);
    const self = hits.get(id) ?? 0;
    const total = children.reduce((sum, child) => sum + visit(nodesById.get(child)), self);
    entry.self += self;
    if (outermost) {
      entry.total += total;
      onStack.delete(label);
    }
    return total;
  };
  visit(nodes[0]);

  const percent = (count) => `${((100 * count) / samples.length).toFixed(1)}%`;
  const top = [...functions.values()].filter(({ self }) => self > 0).sort((a, b) => b.self - a.self);
  return formatTable(
    ['function', 'self', 'total'],
    top.slice(0, SHOWN).map(({ label, self, total }) => [label, percent(self), percent(total)]),
  );
}

function labelOf({ functionName, url, lineNumber }) {
  const name = functionName || '(anonymous)';
  return lineNumber < 0 ? name : `${name} ${basename(url) || 'generated'}:${lineNumber + 1}`;
}
