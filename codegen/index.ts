// The code generator's entry. `generate` turns an optimized plan into the source of an Activation class, and `load`
// evaluates that source. engine/prepare calls both. The code is built as an ESTree from templates (template.ts) and
// printed by astring. operators/index.ts explains how a plan's operators become loops (produce/consume).
import { generate as print } from 'astring';
import type * as ES from 'estree';
import type { Root } from '../compiler/plan/nodes.js';
import type { PlanSummary } from '../compiler/plan/summary.js';
import type { TableDescriptor } from '../runtime/catalog/descriptors.js';
import { Activation } from '../runtime/execution/activation.js';
import { SqlError, SqlState } from '../runtime/types/errors.js';
import { expression } from './expressions.js';
import { ARGUMENTS, pascalCase } from './names.js';
import { produce } from './operators/index.js';
import { withStoresPinned } from './snapshots.js';
import { result } from './result.js';
import { withSteps } from './steps.js';
import { subquery } from './subqueries.js';
import { yielded } from './syntax.js';
import { js, type Code, type Name } from './template.js';
import { ClassBuilder, type Emitters, type Options } from './class-builder.js';
import { write } from './writes/index.js';

export { counterOf, COUNTERS, type Options } from './class-builder.js';

/** The source of a function body that returns an Activation class, and what it is to be called with. */
export interface Generated {
  readonly source: string;
  readonly constants: readonly unknown[];
}

/**
 * A class is hot from this estimated cost on, in nanoseconds. It is then tuned for its loops rather than its start-up.
 */
const HOT_COST = 20_000;

const EMITTERS: Emitters = { plan: produce, expression, subquery };

/** The first word of a class's name, as in `SelectOrdersCustomers`. */
function verbOf(root: Root): string {
  if (root.kind === 'Result') return 'Select';
  // Only a MERGE fails when its input names a target row twice.
  return root.repeats === 'fail' ? 'Merge' : root.actions[0].effects.event;
}

const identifier = (name: string): Name => ({ type: 'Identifier', name });

const tablesOf = (root: Root, { tables }: PlanSummary): TableDescriptor[] =>
  root.kind === 'Write' ? [...new Set([root.table, ...tables])] : [...tables];

/** Emits a query or a write, without its steps. */
function emitPart(builder: ClassBuilder, root: Root, summary: PlanSummary): Code {
  // A user's routine may write to the tables that are being read. Pinning the store sends those writes to copies.
  const shielded = summary.tables.size > 0 && summary.callsUserCode ? tablesOf(root, summary) : [];
  const stores = new Map(shielded.map((table) => [table.temporary !== undefined, builder.storeOf(table)]));
  const withTablesPinned = (code: Code): Code => withStoresPinned(builder, [...stores.values()], code);
  return root.kind === 'Write'
    ? write(builder, root, summary, withTablesPinned)
    : withTablesPinned(result(builder, root, summary));
}

/**
 * Generates the class for a plan. It has only one of Activation's methods, which `options.method` names, and any helper
 * methods that this one calls.
 */
export function generate(root: Root, summary: PlanSummary, options: Options): Generated {
  const tables = tablesOf(root, summary);
  const builder = new ClassBuilder(options, EMITTERS, summary.cost > HOT_COST);
  const emit = (part: Root, ofPart: PlanSummary): Code => emitPart(builder, part, ofPart);
  const body = root.steps ? withSteps(builder, root, root.steps, emit) : emit(root, summary);
  const { method } = options;
  const params = ARGUMENTS.filter((name) => name !== 'rows' || method === 'run').map(identifier);
  builder.define(
    identifier(method),
    params,
    [...builder.prologue, ...(method === 'iterate' ? yielded(null) : []), ...body],
    method === 'iterate',
  );

  const words = [verbOf(root), ...tables.slice(0, 3).map((table) => table.label)];
  const name = pascalCase(words.join(' '));
  const declaration: ES.ClassDeclaration = {
    type: 'ClassDeclaration',
    id: identifier(name),
    superClass: builder.constant(Activation, 'Activation'),
    body: { type: 'ClassBody', body: builder.methods.toReversed() },
  };
  const constantDeclarations = [...builder.constants.values()].map((each, at) => js`const ${each} = constants[${at}];`);
  const program = js`
    ${constantDeclarations};
    ${builder.helpers};
    ${declaration};
    return ${identifier(name)};`;
  const isForPeople = options.description !== undefined;
  const text = print({ type: 'Program', sourceType: 'script', body: program } as ES.Program, {
    comments: isForPeople,
    indent: isForPeople ? '  ' : '',
  });
  return { source: `'use strict';\n${text}//# sourceURL=bowler:${name}\n`, constants: [...builder.constants.keys()] };
}

/**
 * Evaluates a generated class. An Activation has no state, so its prototype serves as the instance, and V8 needn't
 * compile a constructor.
 */
export function load({ source, constants }: Generated): Activation {
  let define: (given: readonly unknown[]) => typeof Activation;
  try {
    define = new Function('constants', source) as typeof define;
  } catch (cause) {
    if (!(cause instanceof EvalError)) throw cause;
    const remedy =
      "Allow 'unsafe-eval' in the Content Security Policy, or run without --disallow-code-generation-from-strings";
    throw new SqlError(
      SqlState.CODE_GENERATION_FORBIDDEN,
      `Bowler compiles SQL with new Function, which is forbidden here. ${remedy}`,
      { cause },
    );
  }
  return define(constants).prototype;
}

/**
 * Returns, for each line of a generated class, the number of the plan operator that emitted it, or 0. It goes by the
 * indentation and by comments such as `// #3 Filter`. EXPLAIN uses the result to link the code to the plan.
 */
export function operatorsByLine(source: string): number[] {
  // The operators whose blocks enclose the current line, outermost first.
  const open: { readonly indent: number; readonly node: number }[] = [];
  return source.split('\n').map((line) => {
    const indent = line.search(/\S|$/);
    const marker = /^\s*\/\/ #(\d+) /.exec(line);
    while (open.length > 0 && open[open.length - 1].indent >= indent + (marker ? 0 : 1)) open.pop();
    if (marker) open.push({ indent, node: Number(marker[1]) });
    return open.at(-1)?.node ?? 0;
  });
}
