// EXPLAIN, EXPLAIN ANALYZE and `db.explain()`. The statement is compiled afresh, and each stage is kept and timed. For
// ANALYZE it is generated once more with row counters and timers, run, and rolled back.

import { counterOf, COUNTERS, operatorsByLine } from '../../codegen/index.js';
import type { ValueTypes } from '../../compiler/bind/context.js';
import { describePlan, type PlanNode } from '../../compiler/plan/describe.js';
import type { Root } from '../../compiler/plan/nodes.js';
import { printPlan } from '../../compiler/plan/print.js';
import { parseStatement } from '../../grammar/index.js';
import { catalogNameOf } from '../../runtime/catalog/dependencies.js';
import type { Descriptor, TableDescriptor } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { requireAccess } from '../../runtime/execution/routines/invocation.js';
import type { Dependency, Explanation } from './explanation.js';
import { argumentsOf } from '../prepare/arguments.js';
import {
  CompiledStatement,
  type CompileContext,
  type CompileRequest,
  type Runner,
} from '../prepare/compiled-statement.js';
import type { Executor } from '../execution/executor.js';
import { NOTHING } from '../execution/internal-queries.js';
import { isCompilable, compileRequestOf } from '../prepare/compile-request.js';
import { planForValues } from '../prepare/variants.js';
import { redactExplanation } from './redact-explanation.js';

/** A plan node is flagged when its actual and estimated row counts differ by this factor. */
const MISESTIMATE = 10;

/** Lists the schema objects that a statement's compilation found in the catalog, leaving out privileges. */
export function dependenciesOf({ providers, environment }: CompiledStatement): Dependency[] {
  const objects = new Set(
    providers.flatMap((provider): readonly Descriptor[] => (provider.source === 'cursors' ? [] : provider.answer)),
  );
  return [...objects].flatMap((object): Dependency[] => {
    if (object.kind === 'grant' || object.kind === 'membership' || object.kind === 'text file') return [];
    const table =
      'table' in object ? environment[catalogNameOf(object.table)].get<TableDescriptor>(object.table) : undefined;
    return [{ kind: object.kind, name: object.label, ...(table && { table: table.label }) }];
  });
}

/** Explains a statement, bypassing the statement cache. `given` holds its arguments, which only `analyze` uses. */
export function explain(executor: Executor, sql: string, analyze: boolean, given: readonly unknown[]): Explanation {
  const { session } = executor;
  session.instance.textTables?.refresh(executor);
  let clock = performance.now();
  /** Returns the milliseconds since the previous call. */
  const lap = (): number => {
    const previous = clock;
    clock = performance.now();
    return clock - previous;
  };
  const parsed = parseStatement(sql);
  const parse = lap();
  const tree = parsed.statement.kind === 'Explain' ? parsed.statement.statement : parsed.statement;
  if (!isCompilable(tree))
    fail(SqlState.SYNTAX_ERROR, 'Only a query, a write or a CALL has a plan to explain', tree.at);

  const stages: [string, Root][] = [];
  let bind = 0;
  const observe = (name: string, plan: Root): void => {
    stages.push([name, plan]);
    if (stages.length === 1) bind = lap();
  };
  const request = compileRequestOf(sql, tree, parsed);
  const context = session.compileContext(session.transaction.read());
  const needsValues = analyze ? given.length > 0 : given.some(hasArray);
  const valueTypes = needsValues ? valueTypesFor(request, context, given) : undefined;
  lap();
  const compiled = new CompiledStatement({ ...request, valueTypes, observe }, context);
  const optimize = lap();
  const description = describePlan(compiled.plan, compiled.info.parameterNames);
  const method = compiled.isWrite ? 'run' : 'all';
  lap();
  const generated = compiled.generate({ method, rowFormat: 'object', description });
  const generate = lap();
  compiled.load(generated, method);
  const timings: Explanation['timings'] = { parse, bind, optimize, generate, load: lap() };

  const passes = stages.map(([name, root]) => {
    const plan = describePlan(root, compiled.info.parameterNames).root;
    return { name, changed: true, plan, text: printPlan(plan) };
  });
  for (const [at, pass] of passes.entries()) pass.changed = pass.text !== passes[at - 1]?.text;
  if (analyze) {
    session.instance.textTables?.requireUsable(executor, compiled);
    const nodes = flatten(description.root);
    const counters = new Float64Array((nodes.length + 1) * COUNTERS.length);
    // A time of -0 means "never timed". A coarse clock may measure 0 for a pipeline that did run, but -0 + 0 is 0.
    for (const { id } of nodes) counters[counterOf(id, 'time')] = -0;
    const runner = compiled.load(compiled.generate({ method, rowFormat: 'object', description, counters }), method);
    const args = argumentsOf(given, compiled.info);
    lap();
    const rows = runAndUndo(executor, compiled, runner, args);
    timings.execute = lap();
    counters[counterOf(1, 'loops')] = 1;
    counters[counterOf(1, 'rows')] = rows;
    for (const node of nodes) addActuals(node, counters);
  }
  const { source: code } = generated;
  const plan = description.root;
  const explanation = {
    tree: plainData(tree),
    passes,
    plan,
    text: printPlan(plan),
    code,
    lines: operatorsByLine(code),
    dependencies: dependenciesOf(compiled),
    timings,
  };
  return compiled.hidesDefinitions ? redactExplanation(explanation) : explanation;
}

/** Whether a list or record of values has an array, for which `IN (?)` has another plan. */
const hasArray = (values: unknown): boolean => Object.values(values ?? {}).some(Array.isArray);

/** Returns the types of the variant that these arguments need, if they need one. */
function valueTypesFor(
  request: CompileRequest,
  context: CompileContext,
  given: readonly unknown[],
): ValueTypes | undefined {
  const compile = (valueTypes?: ValueTypes) => new CompiledStatement({ ...request, valueTypes }, context);
  const first = compile();
  return planForValues(first, argumentsOf(given, first.info), compile).valueTypes;
}

const flatten = (node: PlanNode): PlanNode[] => [node, ...node.children.flatMap(flatten)];
const plainData = (tree: object): unknown => JSON.parse(JSON.stringify(tree));

/** Copies a node's measured rows, loops and time into its description. */
function addActuals(node: PlanNode, counters: Float64Array): void {
  if (node.rows === undefined) return;
  const [loops, rows, time] = COUNTERS.map((counter) => counters[counterOf(node.id, counter)]);
  const actual = Math.max(1, rows / Math.max(1, loops));
  Object.assign(node, { actualRows: rows, loops }, !Object.is(time, -0) && { time });
  if (loops > 0 && Math.max(actual / node.rows, node.rows / actual) >= MISESTIMATE) node.misestimated = true;
}

/** Runs a statement and undoes all of its effects, even on sequences. Returns how many rows it produced or changed. */
function runAndUndo(executor: Executor, compiled: CompiledStatement, runner: Runner, args: readonly unknown[]): number {
  const { transaction } = executor.session;
  requireAccess(compiled.access);
  return executor.atomically(() => {
    const store = compiled.needsLock ? transaction.write(executor.depth > 1) : transaction.read();
    const mark = transaction.mark();
    const { identityValLocal } = executor;
    const positions = [executor.counters, executor.temporaryCounters].map(({ last }) => [last, new Map(last)] as const);
    try {
      const result = executor.run(compiled, runner, store, args, NOTHING, []);
      return Array.isArray(result) ? result.length : (result as number);
    } finally {
      transaction.undo(mark.main, mark.temporary);
      executor.identityValLocal = identityValLocal;
      for (const [last, before] of positions) {
        last.clear();
        for (const [id, value] of before) last.set(id, value);
      }
    }
  });
}
