// Refuses a syntax tree that is nested too deeply. The binder, optimizer and code generator recurse over the tree, so
// this check gives the user a clear error where they would overflow the stack. parse.ts runs it on long statements.

import { MAX_DEPTH, MAX_JOINED_TABLES, tooComplex, tooDeep } from './limits.js';
import type { Case, Expression, Join } from './tree/index.js';

/** The kinds of node that count as a level of nesting. A subquery counts once, as its Query, not its wrapper. */
const NESTING_KINDS = new Set<unknown>(
  'Unary Chain Logical Comparison Is Between Like InList QuantifiedArray ArrayConstructor Subscripted Row Case Cast Call Query SetOperation'.split(
    ' ',
  ),
);

interface Node {
  readonly kind?: string;
  readonly at?: number;
}

/** Throws STATEMENT_TOO_COMPLEX if a tree nests deeper than MAX_DEPTH, or chains too many joins. */
export function checkDepth(tree: object): void {
  // In `CASE a WHEN > 1 THEN … WHEN < 0 THEN … END`, each WHEN holds the same node for `a`. Visiting that node once
  // for each WHEN would take exponential time on nested CASEs.
  const caseOperands = new Set<Expression>();

  function visit(node: Node, depth: number, joins: number): void {
    if (node.kind === 'Literal' || node.kind === 'ColumnName' || caseOperands.has(node as Expression)) return;
    if (NESTING_KINDS.has(node.kind) && ++depth > MAX_DEPTH) tooDeep(node.at ?? 0);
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

  /** A chain of joins grows to the left and has its own limit. Only a join on the right side counts as nesting. */
  function visitJoin(join: Join, depth: number, joins: number): void {
    if (++joins >= MAX_JOINED_TABLES) tooComplex(`${MAX_JOINED_TABLES} tables in one join`, join.at);
    if (depth > MAX_DEPTH) tooDeep(join.at);
    visit(join.left, depth, joins);
    visit(join.right, join.right.kind === 'Join' ? depth + 1 : depth, joins);
    if (join.on) visit(join.on, depth, joins);
  }

  visit(tree, 0, 0);
}
