// Prints a described plan (see describe.ts) as the indented text that EXPLAIN shows.

import type { PlanNode } from './describe.js';

function figuresOf({ rows, cost, actualRows, loops, time, misestimated }: PlanNode): string {
  const parts = rows === undefined ? [] : [`rows=${rows} cost=${cost}`];
  if (actualRows !== undefined) {
    const timing = time === undefined ? '' : ` time=${time.toFixed(3)} ms`;
    parts.push(`actual rows=${actualRows} loops=${loops}${timing}`);
  }
  return parts.map((part) => `  (${part})`).join('') + (misestimated ? '  ⚠ estimate far off' : '');
}

/**
 * Replaces control characters with spaces. A line break in a name or a string would otherwise look like a new operator.
 */
export const oneLine = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]/gu, ' ');

/** The plan as a tree, one operator to a line. */
export function printPlan(root: PlanNode): string {
  const lines: string[] = [];
  (function print(node: PlanNode, lead: string, indent: string): void {
    lines.push(oneLine(`${lead}${node.operator}${node.detail && ` ${node.detail}`}`) + figuresOf(node));
    for (const note of node.notes) lines.push(`${indent}${node.children.length > 0 ? '│' : ' '} ${oneLine(note)}`);
    node.children.forEach((child, at) => {
      const isLast = at === node.children.length - 1;
      print(child, indent + (isLast ? '└─ ' : '├─ '), indent + (isLast ? '   ' : '│  '));
    });
  })(root, '', '');
  return lines.join('\n');
}
