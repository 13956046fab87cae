import type * as Tree from '../../grammar/index.js';
import { requireAccess } from '../../runtime/execution/routines/invocation.js';
import { control, isControl } from './transaction-control.js';
import { define } from './ddl/index.js';
import type { Executor } from '../execution/executor.js';
import { explain } from './explain.js';

/** The one column that a statement which isn't compiled gives, if it gives rows. */
export function columnOfCommand(node: Tree.Statement): string | undefined {
  return node.kind !== 'Explain' ? undefined : node.code ? 'code' : 'plan';
}

/** Runs a statement that isn't compiled, and returns the values of that column. */
export function runCommand(
  executor: Executor,
  sql: string,
  node: Tree.Statement,
  args: readonly unknown[],
): { values: string[]; changes: number } {
  requireAccess('CONTAINS SQL');
  if (node.kind === 'Explain') {
    const { text, code } = explain(executor, sql, node.analyze, args);
    const parts = !node.code ? [text] : node.analyze ? [text, code] : [code];
    return { values: parts.join('\n\n').trimEnd().split('\n'), changes: 0 };
  }
  if (!isControl(node)) return { values: [], changes: define(executor, sql, node as Tree.Definition) };
  control(executor, node, args);
  return { values: [], changes: 0 };
}
