// Dispatches commands: the statements that have no plan and no generated class. They are EXPLAIN, transaction and
// session control, and DDL. `Statement` calls this.

import type * as Tree from '../../grammar/index.js';
import { requireAccess } from '../../runtime/execution/routines/invocation.js';
import { runControl, isControl } from './transaction-control.js';
import { inTimeZone } from '../../runtime/types/session-zone.js';
import { runDefinition } from './ddl/index.js';
import type { Executor } from '../execution/executor.js';
import { explain } from './explain.js';

/**
 * Returns the name of a command's one result column, or `undefined` if it returns no rows. Only EXPLAIN returns any.
 */
export function columnOfCommand(node: Tree.Statement): string | undefined {
  if (node.kind !== 'Explain') return undefined;
  return node.code ? 'code' : 'plan';
}

/** Runs a command. Returns the values of its result column, and how many rows it stored. */
export function runCommand(
  executor: Executor,
  sql: string,
  node: Tree.Statement,
  args: readonly unknown[],
): { values: string[]; changes: number } {
  requireAccess('CONTAINS SQL');
  if (node.kind === 'Explain') {
    const { text, code } = explain(executor, sql, node.analyze, args.length > 0 ? [args] : args);
    const parts: string[] = [];
    if (!node.code || node.analyze) parts.push(text);
    if (node.code) parts.push(code);
    return { values: parts.join('\n\n').trimEnd().split('\n'), changes: 0 };
  }
  if (!isControl(node)) {
    const define = (): number => runDefinition(executor, sql, node as Tree.Definition);
    return { values: [], changes: inTimeZone(executor.session.timeZone, define) };
  }
  runControl(executor, node, args);
  return { values: [], changes: 0 };
}
