// Finds the pipelines in an explained plan, so that the inspector can highlight the hottest one. A pipeline is a chain
// of operators that the code generator fuses into one loop: from a source, such as a scan, up to an operator that must
// collect its input, such as a sort or the build side of a hash join.
import type { PlanNode } from '../../engine/index.js';

/** Lists a plan's operators in preorder, which is the order in which they are printed. */
export const nodesOf = (node: PlanNode): PlanNode[] => [node, ...node.children.flatMap(nodesOf)];

export interface Pipeline {
  /** The operator whose loop drives the pipeline. */
  readonly source: PlanNode;
  /** The operators that the loop runs, up to the one that collects its rows. */
  readonly members: ReadonlySet<PlanNode>;
  /** The members whose rows go to their parents within this loop. */
  readonly senders: ReadonlySet<PlanNode>;
}

export interface HotPipeline extends Pipeline {
  /** The pipeline's fraction of the total time. It is absent if there were no timings, and row counts decided. */
  readonly share?: number;
}

const isSubquery = (node: PlanNode): boolean => node.operator.startsWith('Subquery');
const inputsOf = (node: PlanNode): PlanNode[] => node.children.filter((child) => !isSubquery(child));
const isLoopJoin = (node: PlanNode): boolean => node.operator.includes('Nested Loop');

/** Whether an operator is a pipeline breaker: it consumes all its input before it produces a row. */
const isBlocking = (node: PlanNode): boolean =>
  node.time !== undefined || /^(Aggregate|Window|Sort|Top-N Sort|Recursive)|Full Join$/.test(node.operator);

/** The inputs whose rows pass straight through an operator. */
function streamedBy(node: PlanNode): PlanNode[] {
  const inputs = inputsOf(node);
  if (isBlocking(node) || isSubquery(node)) return [];
  if (node.operator === 'With') return inputs.slice(-1);
  return node.operator.startsWith('Union') ? inputs : inputs.slice(0, 1);
}

/**
 * Returns the children that an operator runs again for each row: a nested loop's inner side, and correlated subqueries.
 */
const repeatedBy = (node: PlanNode): PlanNode[] => [
  ...(isLoopJoin(node) ? inputsOf(node).slice(1) : []),
  ...node.children.filter((child) => isSubquery(child) && child.detail.endsWith('correlated')),
];

/** The loops that the code generator fuses a plan's operators into. */
export function pipelinesOf(root: PlanNode): Pipeline[] {
  const nodes = nodesOf(root);
  const parents = new Map(nodes.flatMap((node) => node.children.map((child) => [child, node] as const)));
  const repeated = new Set(nodes.flatMap(repeatedBy).flatMap(nodesOf));
  const isSource = (node: PlanNode): boolean =>
    node.time !== undefined || (!repeated.has(node) && !isSubquery(node) && streamedBy(node).length === 0);

  return nodes.filter(isSource).map((source) => {
    const members = new Set([source]);
    const senders = new Set<PlanNode>();
    for (let node = source; parents.has(node); node = parents.get(node)!) {
      const parent = parents.get(node)!;
      members.add(parent);
      senders.add(node);
      const flowsOn = streamedBy(parent).includes(node);
      if (flowsOn || inputsOf(parent)[0] === node) {
        for (const inner of repeatedBy(parent).flatMap(nodesOf)) {
          members.add(inner);
          senders.add(inner);
        }
      }
      if (!flowsOn) break;
    }
    return { source, members, senders };
  });
}

/** Returns the total rows that an operator produced or, if it hasn't run, the estimate for one execution. */
export const rowsOf = (node: PlanNode): number | undefined =>
  node.actualRows ?? node.rows ?? (isSubquery(node) ? rowsOf(node.children[0]) : undefined);

const sum = (numbers: readonly number[]): number => numbers.reduce((total, next) => total + next, 0);

/** The pipeline that took longest or, without times, the one that handles most rows. */
export function hotPipeline(root: PlanNode): HotPipeline | undefined {
  const pipelines = pipelinesOf(root);
  const total = sum(pipelines.map(({ source }) => source.time ?? 0));
  const weights = pipelines.map(({ source, senders }) =>
    total > 0 ? (source.time ?? 0) : sum([...senders].map((node) => rowsOf(node) ?? 0)),
  );
  const most = weights.reduce((a, b) => Math.max(a, b), 0);
  if (most === 0) return undefined;
  return { ...pipelines[weights.indexOf(most)], ...(total > 0 && { share: most / total }) };
}
