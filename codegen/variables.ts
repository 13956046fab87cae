// Free variable analysis of generated code. `ClassBuilder` uses it to decide whether a stretch of code can move into a
// method of its own, and which parameters that method needs.
import type * as ES from 'estree';
import type { Code } from './template.js';

/** How a stretch of code depends on the code around it. */
export interface Usage {
  /** The names that it uses and doesn't declare, in the order of their first use. */
  readonly free: string[];
  readonly assigned: ReadonlySet<string>;
  /** Whether control can leave it other than at its end: by `return`, `yield`, or a `break` to a label outside. */
  readonly jumps: boolean;
}

/** Analyzes some code. No name is declared twice in a class, so scopes needn't be tracked. */
export function usageOf(code: Code): Usage {
  const used = new Set<string>();
  const declared = new Set<string>();
  const assigned = new Set<string>();
  const exits: string[] = [];
  let jumps = false;

  function visit(value: unknown): void {
    if (typeof value !== 'object' || value === null) return;
    if (Array.isArray(value)) return value.forEach(visit);
    const node = value as ES.Node;
    switch (node.type) {
      case 'Identifier':
        used.add(node.name);
        return;
      case 'Literal':
        return;
      case 'MemberExpression':
        visit(node.object);
        return node.computed ? visit(node.property) : undefined;
      case 'Property':
        return visit(node.value);
      case 'VariableDeclarator':
        declared.add((node.id as ES.Identifier).name);
        return visit(node.init);
      case 'LabeledStatement':
        declared.add(node.label.name);
        return visit(node.body);
      case 'BreakStatement':
        if (node.label) exits.push(node.label.name);
        return;
      case 'AssignmentExpression':
      case 'UpdateExpression': {
        const target = node.type === 'UpdateExpression' ? node.argument : node.left;
        if (target.type === 'Identifier') assigned.add(target.name);
        break;
      }
      case 'ArrowFunctionExpression': {
        const outside = jumps;
        visit(node.body);
        jumps = outside;
        return;
      }
      case 'ReturnStatement':
      case 'YieldExpression':
        jumps = true;
    }
    for (const key in node) if (key !== 'comments') visit(node[key as keyof ES.Node]);
  }

  visit(code);
  return {
    free: [...used].filter((name) => !declared.has(name)),
    assigned,
    jumps: jumps || exits.some((label) => !declared.has(label)),
  };
}
