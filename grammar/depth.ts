import { MAX_DEPTH, MAX_JOINED_TABLES, tooComplex, tooDeep } from './limits.js';
import type { Case, Expression, Join } from './tree/index.js';

/** The kinds of node that count as a level. A subquery is one level, whatever holds it. */
const LEVELS = new Set<unknown>(
  'Unary Chain Logical Comparison Is Between Like InList Row Case Cast Call Query SetOperation'.split(' '),
);

interface Node {
  readonly kind?: string;
  readonly at?: number;
}

/** Throws 54001 if a tree is deeper than the limits allow. */
export function checkDepth(tree: object): void {
  // A partial WHEN shares its CASE's operand. Visiting it each time would be exponential.
  const caseOperands = new Set<Expression>();

  function visit(node: Node, depth: number, joins: number): void {
    if (node.kind === 'Literal' || node.kind === 'ColumnName' || caseOperands.has(node as Expression)) return;
    if (LEVELS.has(node.kind) && ++depth > MAX_DEPTH) tooDeep(node.at ?? 0);
    if (node.kind === 'Join') return visitJoin(node as Join, depth, joins);
    const operand = node.kind === 'Case' ? (node as Case).operand : undefined;
    if (operand) {
      visit(operand, depth, joins);
      caseOperands.add(operand);
    }
    for (const child of Array.isArray(node) ? node : Object.values(node)) {
      if (typeof child === 'object' && child !== null) visit(child, depth, joins);
    }
  }

  function visitJoin(join: Join, depth: number, joins: number): void {
    if (++joins >= MAX_JOINED_TABLES) tooComplex(`${MAX_JOINED_TABLES} tables in one join`, join.at);
    if (depth > MAX_DEPTH) tooDeep(join.at);
    visit(join.left, depth, joins);
    visit(join.right, join.right.kind === 'Join' ? depth + 1 : depth, joins);
    if (join.on) visit(join.on, depth, joins);
  }

  visit(tree, 0, 0);
}
