// Emits the steps of a statement with writes inside WITH. Each step is a method that keeps its rows in an array, which
// the later parts loop over. The prologue has opened every table before the first step runs, so all parts read the same
// versions, provided that the store is pinned while a table that a later part reads may be written.
import type { Root, Step } from '../compiler/plan/nodes.js';
import { partsOf } from '../compiler/plan/steps.js';
import { summarize, type PlanSummary } from '../compiler/plan/summary.js';
import type { TableDescriptor } from '../runtime/catalog/descriptors.js';
import type { ClassBuilder } from './class-builder.js';
import { withStoresPinned } from './snapshots.js';
import { js, type Code } from './template.js';

/** Emits one part of a statement, as if it were the whole. */
type EmitPart = (part: Root, summary: PlanSummary) => Code;

/** Emits the body of the main method: the steps, and then the statement's own part. */
export function withSteps(builder: ClassBuilder, root: Root, steps: readonly Step[], emit: EmitPart): Code {
  const written = new Set<number>();
  const overwritten: TableDescriptor[] = [];
  let hasRunOtherSql = false;
  const code = partsOf(root).map((part, at) => {
    const own = summarize({ ...part, steps: undefined });
    overwritten.push(...[...own.tables].filter(({ id }) => hasRunOtherSql || written.has(id)));
    // A routine of an earlier part may have changed any row, just as one of this part may.
    const summary = { ...own, callsUserCode: own.callsUserCode || hasRunOtherSql };
    hasRunOtherSql = summary.callsUserCode || firesBefore(part);
    if (part.kind === 'Write') written.add(part.table.id);
    return at < steps.length ? step(builder, steps[at], () => emit(part, summary)) : emit(part, summary);
  });
  const stores = new Map(overwritten.map((table) => [table.temporary !== undefined, builder.storeOf(table)]));
  return withStoresPinned(builder, [...stores.values()], code.flat());
}

const firesBefore = (part: Root): boolean =>
  part.kind === 'Write' && part.actions.some(({ effects }) => effects.before.length > 0);

function step(builder: ClassBuilder, { id, name, root }: Step, emit: () => Code): Code {
  const kept = builder.local(name);
  builder.stepRows.set(id, kept);
  const method = root.kind === 'Write' ? 'run' : 'all';
  const call = builder.method(`with ${name}`, builder.withOptions({ method, rowFormat: 'held' }, emit));
  const [loops, rows] = [builder.counter(root, 'loops'), builder.counter(root, 'rows')];
  if (root.kind === 'Result')
    return js`
      const ${kept} = ${call};
      ${loops && js`${loops}++; ${rows} += ${kept}.length;`};`;
  // A write adds its RETURNING rows to `rows`. The statement reports only the identity values of its own part.
  return js`
    const ${kept} = [];
    {
      const rows = ${kept};
      ${loops ? js`${loops}++; ${rows} += ${call};` : call};
    }
    host.generatedIdentity = null;`;
}
