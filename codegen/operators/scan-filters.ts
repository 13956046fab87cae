// Scan filters let a full scan skip work before its loop tests each row. There are three kinds:
//   - A zone map test skips a segment whose minimum and maximum rule out a comparison such as `price > 100`.
//   - A selection vector narrows a segment to the rows that may pass, one column at a time.
//   - A runtime filter narrows it further, to the rows whose key a hash join above may find.
// All may keep rows that fail, so the loop still tests the whole condition. None may drop a row that passes.
import type { Comparator, Expression, Filter, Join, Plan, Scan } from '../../compiler/plan/nodes.js';
import { isFixed, planTraits, referencesOf, VOLATILE } from '../../compiler/plan/properties.js';
import { restrictionOf } from '../../compiler/plan/restrictions.js';
import { SelectionVector } from '../../runtime/execution/operators/selection-vector.js';
import { representationOf } from '../../runtime/types/index.js';
import { orNull } from '../operand.js';
import { loaded } from '../stored-rows.js';
import { all, binary } from '../syntax.js';
import { expr, literal, type Js, type Name } from '../template.js';
import type { ClassBuilder } from '../class-builder.js';

/** A scan of fewer rows gets no selection vector. */
const FEWEST_ROWS = 2048;
/** A filter or join that keeps more than this fraction of its rows gains nothing from a pass of its own. */
const MAX_SELECTIVITY = 0.6;
/** The most passes over a segment for the scan's own filter. Runtime filters come on top. */
const MAX_PASSES = 3;

/** `column operator value`, where the column is stored as a number and the value is fixed for the whole execution. */
interface ColumnComparison {
  readonly slot: number;
  readonly isInt: boolean;
  readonly operator: Comparator;
  readonly value: Js;
}

/** Recognizes a term as a `ColumnComparison`, turning `5 < x` into `x > 5`. */
function comparisonOf(builder: ClassBuilder, { columns }: Scan, term: Expression): ColumnComparison | undefined {
  const restriction = restrictionOf(term, (side, other) => side.kind === 'Column' && isFixed(other));
  if (!restriction || !['=', '<', '<=', '>', '>='].includes(restriction.operator)) return undefined;
  const { operator, subject, value } = restriction;
  const stored = columns.find(({ column }) => subject.kind === 'Column' && column.id === subject.id);
  const representation = stored && representationOf(stored.column.type);
  if (!stored || representation === 'string' || representation === 'boolean') return undefined;
  return { slot: stored.slot, isInt: representation === 'int', operator, value: orNull(builder.value(value)) };
}

/** Emits a test that is false if the segment's minimums and maximums show that no row of it meets the terms. */
export function zoneMapTest(builder: ClassBuilder, node: Scan, segment: Name, terms: readonly Expression[]): Js {
  const comparisons = terms.flatMap((term) => comparisonOf(builder, node, term) ?? []);
  return all(
    comparisons.flatMap(({ slot, operator, value }) => {
      const [min, max] = [expr`${segment}.columns[${slot}].min`, expr`${segment}.columns[${slot}].max`];
      if (operator === '=') return [binary('<=', min, value), binary('>=', max, value)];
      return binary(operator as '<', operator[0] === '<' ? min : max, value);
    }),
  );
}

/** The estimated number of output rows for each input row. */
const selectivityOf = (output: Plan, input: Plan): number => (output.estimate?.rows ?? 1) / (input.estimate?.rows ?? 1);

/** The join tables that have been pushed down to each scan, until that scan is generated. */
function runtimeFiltersOf(builder: ClassBuilder): Map<Scan, { readonly slot: number; readonly table: Name }[]> {
  return builder.once(runtimeFiltersOf, () => new Map());
}

/**
 * Offers a hash join's table to the scan on its probe side, which can then drop rows without a match early. It does
 * nothing for a join that keeps unmatched rows or most rows, or if a volatile function would see fewer rows.
 */
export function pushRuntimeFilter(builder: ClassBuilder, join: Join, key: Expression, table: Name): void {
  const dropsUnmatched = join.type === 'inner' || join.type === 'semi';
  if (
    !dropsUnmatched ||
    selectivityOf(join, join.left) > MAX_SELECTIVITY ||
    key.kind !== 'Column' ||
    planTraits(join.left) & VOLATILE
  )
    return;
  offerToScans(builder, join.left, key, table);
}

/** Gives a runtime filter to the scan that drives a plan, or to that of each branch of a union, if it has the key. */
function offerToScans(builder: ClassBuilder, plan: Plan, key: Expression, table: Name): void {
  if (key.kind !== 'Column') return;
  let source = plan;
  while (source.kind === 'Filter' || (source.kind === 'Join' && source.type !== 'full'))
    source = source.kind === 'Filter' ? source.input : source.left;
  if (source.kind === 'SetOperation' && source.operator === 'UNION') {
    const position = source.columns.findIndex(({ id }) => id === key.id);
    for (const branch of position >= 0 ? source.branches : []) {
      const value = branch.values[position];
      // The table has an INTEGER key as it is, but may have a BIGINT of the same value under an id.
      if (representationOf(value.type) === representationOf(key.type)) offerToScans(builder, branch.plan, value, table);
    }
  }
  const stored = source.kind === 'Scan' ? source.columns.find(({ column }) => column.id === key.id) : undefined;
  if (source.kind === 'Scan' && stored)
    runtimeFiltersOf(builder).set(source, [
      { slot: stored.slot, table },
      ...(runtimeFiltersOf(builder).get(source) ?? []),
    ]);
}

/**
 * Plans a scan's selection vector. Returns the variable that holds it and the chain of calls that narrows it for one
 * segment, or undefined if no pass would pay. A class that counts rows for EXPLAIN ANALYZE gets none.
 */
export function selectionVectorOf(
  builder: ClassBuilder,
  node: Scan,
  segment: Name,
  filter: Filter | undefined,
  terms: readonly Expression[],
  outcomesOf: (term: Expression) => Name | undefined,
): { state: Name; narrow: Js } | undefined {
  const joins = runtimeFiltersOf(builder).get(node) ?? [];
  runtimeFiltersOf(builder).delete(node);
  if (!builder.isHot || builder.options.counters || (node.estimate?.rows ?? 0) < FEWEST_ROWS) return undefined;
  const comparisons = terms.map((term) => comparisonOf(builder, node, term));
  const vectorOf = (slot: number): Js => loaded(builder, expr`${segment}.columns[${slot}]`);
  // The passes are keyed by column or by term, so that `x >= 1 AND x < 9` takes a single pass.
  const passes = new Map<unknown, (chain: Js) => Js>();
  const selectiveTerms = filter && selectivityOf(filter, node) <= MAX_SELECTIVITY ? terms : [];
  selectiveTerms.forEach((term, at) => {
    const [comparison, outcomes] = [comparisons[at], outcomesOf(term)];
    if (comparison) {
      const boundFrom = (side: string): Js | undefined =>
        comparisons.find((other) => other?.slot === comparison.slot && ['=', side].includes(other.operator[0]))?.value;
      const args = [
        expr`${vectorOf(comparison.slot)}.values`,
        boundFrom('>') ?? expr`-Infinity`,
        boundFrom('<') ?? literal(Infinity),
      ];
      passes.set(comparison.slot, (chain) =>
        comparison.isInt ? expr`${chain}.intsWithin(${args})` : expr`${chain}.floatsWithin(${args})`,
      );
    } else if (outcomes) {
      const stored = node.columns.find(({ column }) => referencesOf(term).has(column.id));
      if (stored) passes.set(term, (chain) => expr`${chain}.passing(${vectorOf(stored.slot)}.codes, ${outcomes})`);
    }
  });
  const steps = [...passes.values()].slice(0, MAX_PASSES);
  for (const { slot, table } of joins)
    steps.push((chain) => expr`${chain}.joining(${segment}.columns[${slot}], ${table})`);
  if (steps.length === 0) return undefined;
  const state = builder.state('selection', expr`new ${builder.runtime(SelectionVector)}()`);
  return { state, narrow: steps.reduce((chain, step) => step(chain), expr`${state}.of(${segment}.length)`) };
}
