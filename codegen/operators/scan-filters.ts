import { MIRRORED } from '../../compiler/plan/expressions.js';
import type { Comparator, Expression, Filter, Join, Plan, Scan } from '../../compiler/plan/nodes.js';
import { isFixed, planTraits, referencesOf, VOLATILE } from '../../compiler/plan/properties.js';
import { SelectionVector } from '../../runtime/execution/operators/selection-vector.js';
import { representationOf } from '../../runtime/types/index.js';
import { orNull } from '../operand.js';
import { all, binary } from '../syntax.js';
import { expr, literal, type Js, type Name } from '../template.js';
import type { ClassBuilder } from '../class-builder.js';

// What lets a table scan pass over segments and rows before its loop tests them.

const FEW_ROWS = 2048;
/** A filter or join that keeps more than this share of its rows gains nothing from a pass of its own. */
const SELECTIVE = 0.6;
const MOST_PASSES = 3;

/** A stored number compared with a value that is the same throughout the execution. */
interface Limit {
  readonly slot: number;
  readonly isInt: boolean;
  readonly operator: Comparator;
  readonly value: Js;
}

function limitOf(builder: ClassBuilder, { columns }: Scan, term: Expression): Limit | undefined {
  if (term.kind !== 'Compare' || !['=', '<', '<=', '>', '>='].includes(term.operator)) return undefined;
  const isFlipped = term.args[0].kind !== 'Column';
  const [subject, limit] = isFlipped ? term.args.toReversed() : term.args;
  const stored = columns.find(({ column }) => subject.kind === 'Column' && column.id === subject.id);
  const representation = stored && representationOf(stored.column.type);
  if (!stored || !isFixed(limit) || representation === 'string' || representation === 'boolean') return undefined;
  const operator = isFlipped ? MIRRORED[term.operator] : term.operator;
  return { slot: stored.slot, isInt: representation === 'int', operator, value: orNull(builder.value(limit)) };
}

/** Whether a segment's least and greatest values leave room for a row that meets the terms. */
export function zoneMapTest(builder: ClassBuilder, node: Scan, segment: Name, terms: readonly Expression[]): Js {
  const limits = terms.flatMap((term) => limitOf(builder, node, term) ?? []);
  return all(
    limits.flatMap(({ slot, operator, value }) => {
      const [min, max] = [expr`${segment}.columns[${slot}].min`, expr`${segment}.columns[${slot}].max`];
      if (operator === '=') return [binary('<=', min, value), binary('>=', max, value)];
      return binary(operator as '<', operator[0] === '<' ? min : max, value);
    }),
  );
}

const shareKept = (output: Plan, input: Plan): number => (output.estimate?.rows ?? 1) / (input.estimate?.rows ?? 1);

function joinScreensOf(builder: ClassBuilder): Map<Scan, { readonly slot: number; readonly table: Name }[]> {
  return builder.once(joinScreensOf, () => new Map());
}

/** Hands a hash join's table down to the scan that its probes come from. */
export function pushRuntimeFilter(builder: ClassBuilder, join: Join, key: Expression, table: Name): void {
  const drops = join.type === 'inner' || join.type === 'semi';
  if (!drops || shareKept(join, join.left) > SELECTIVE || key.kind !== 'Column' || planTraits(join.left) & VOLATILE)
    return;
  let source = join.left;
  while (source.kind === 'Filter' || (source.kind === 'Join' && source.type !== 'full'))
    source = source.kind === 'Filter' ? source.input : source.left;
  const stored = source.kind === 'Scan' ? source.columns.find(({ column }) => column.id === key.id) : undefined;
  if (source.kind === 'Scan' && stored)
    joinScreensOf(builder).set(source, [{ slot: stored.slot, table }, ...(joinScreensOf(builder).get(source) ?? [])]);
}

/** The state of a scan's SelectionVector, and the calls that narrow it for a segment. It is absent if none would pay. */
export function selectionOf(
  builder: ClassBuilder,
  node: Scan,
  segment: Name,
  filter: Filter | undefined,
  terms: readonly Expression[],
  outcomesOf: (term: Expression) => Name | undefined,
): { state: Name; narrow: Js } | undefined {
  const joins = joinScreensOf(builder).get(node) ?? [];
  joinScreensOf(builder).delete(node);
  if (!builder.isHot || builder.options.counters || (node.estimate?.rows ?? 0) < FEW_ROWS) return undefined;
  const limits = terms.map((term) => limitOf(builder, node, term));
  const passes = new Map<unknown, (chain: Js) => Js>();
  (filter && shareKept(filter, node) <= SELECTIVE ? terms : []).forEach((term, at) => {
    const [limit, outcomes] = [limits[at], outcomesOf(term)];
    if (limit) {
      const edge = (side: string): Js | undefined =>
        limits.find((other) => other?.slot === limit.slot && ['=', side].includes(other.operator[0]))?.value;
      const args = [
        expr`${segment}.columns[${limit.slot}].values`,
        edge('>') ?? expr`-Infinity`,
        edge('<') ?? literal(Infinity),
      ];
      passes.set(limit.slot, (chain) =>
        limit.isInt ? expr`${chain}.intsWithin(${args})` : expr`${chain}.floatsWithin(${args})`,
      );
    } else if (outcomes) {
      const stored = node.columns.find(({ column }) => referencesOf(term).has(column.id));
      if (stored)
        passes.set(term, (chain) => expr`${chain}.passing(${segment}.columns[${stored.slot}].codes, ${outcomes})`);
    }
  });
  const steps = [...passes.values()].slice(0, MOST_PASSES);
  for (const { slot, table } of joins)
    steps.push((chain) => expr`${chain}.joining(${segment}.columns[${slot}], ${table})`);
  if (steps.length === 0) return undefined;
  const state = builder.state('candidates', expr`new ${builder.runtime(SelectionVector)}()`);
  return { state, narrow: steps.reduce((chain, step) => step(chain), expr`${state}.of(${segment}.length)`) };
}
