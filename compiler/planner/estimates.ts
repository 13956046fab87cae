import type { IndexDescriptor, TableDescriptor } from '../../runtime/catalog/descriptors.js';
import { scatterOf, statisticsOf, type ColumnStatistics } from '../../runtime/storage/statistics.js';
import type { TableStore } from '../../runtime/storage/table-store.js';
import { isDatetime, isInteger, representationOf, type Value } from '../../runtime/types/index.js';
import { conjuncts } from '../plan/expressions.js';
import type { Expression, KeySpread, Plan, Scan } from '../plan/nodes.js';
import { CORRELATED, outerColumnsOf, overlaps, referencesOf, traitsOf, type ColumnSet } from '../plan/properties.js';
import { restrictionOf } from '../plan/restrictions.js';
import { lineageOf, type Lineage } from './lineage.js';

/** Nanoseconds, roughly, as measured on generated code. */
export const COST = {
  scanStart: 150,
  scanRow: 1,
  test: 1.5,
  call: 20,
  subquery: 150,
  indexSeek: 65,
  /** Added to a seek in a tree, or to the visit of a row in a table, that is too large for the processor's cache. */
  cacheMiss: 190,
  indexRow: 9,
  buildStart: 300,
  buildRow: 18,
  probe: 5,
  match: 8,
  groupRow: 10,
  sortRow: 12,
};

/** Up to this many rows, a table stays in the cache. */
const CACHED_ROWS = 50_000;
/** Up to this many rows, no plan is slow enough to pay for a sample. */
const UNSAMPLED_ROWS = 8;
const GUESS = { equal: 0.05, range: 0.3, other: 0.5, like: 0.1, dateParts: 32 };

export const valueOf = (node: Expression): Value | undefined =>
  node.kind === 'Constant' ? node.value : node.kind === 'Input' ? node.sample : undefined;

/** Estimates rows and costs from the tables' statistics. */
export class Estimator {
  /** The tables that the plan is costed for, with their sizes. */
  readonly sizes = new Map<TableDescriptor, number>();
  /** The inputs whose values could have led to another plan. */
  readonly planSensitive = new Set<number>();
  private readonly storeOf: (table: TableDescriptor) => TableStore;
  private readonly root: Plan;
  private traced: Lineage | undefined;
  private readonly shares = new Map<Expression, number>();

  constructor(root: Plan, storeOf: (table: TableDescriptor) => TableStore) {
    this.root = root;
    this.storeOf = storeOf;
  }

  private get lineage(): Lineage {
    return (this.traced ??= lineageOf(this.root));
  }

  rowsOf(table: TableDescriptor): number {
    const { rowCount } = this.storeOf(table);
    this.sizes.set(table, rowCount);
    return Math.max(1, rowCount);
  }

  /** Whether a plan refers to nothing outside but the tables of a WITH. */
  isInvariant(plan: Plan): boolean {
    return [...outerColumnsOf(plan)].every((id) => this.lineage.buffers.has(id));
  }

  /** What a random access to one of so many rows adds. */
  missCost(rows: number): number {
    return COST.cacheMiss * Math.min(1, rows / (CACHED_ROWS * 8));
  }

  /** The cost of each row that an index leads to. */
  fetchCost(table: TableDescriptor, index: IndexDescriptor): number {
    const rows = this.rowsOf(table);
    if (rows < CACHED_ROWS / 8) return COST.indexRow;
    return COST.indexRow + scatterOf(this.storeOf(table), index.slot) * this.missCost(rows) * 1.5;
  }

  /** The stored column whose values an expression has. */
  originOf(node: Expression): { readonly scan: Scan; readonly slot: number } | undefined {
    const origin = node.kind === 'Column' ? this.lineage.origins.get(node.id) : undefined;
    return origin && 'kind' in origin ? this.originOf(origin) : origin;
  }

  /** Before any filter. `otherwise` is the guess for a value that comes from no table. */
  distinctOf(node: Expression, otherwise: number): number {
    const origin = this.originOf(node);
    if (origin) {
      const { table, indexes } = origin.scan;
      const isKey = indexes.some(({ unique, columns }) => unique && columns.length === 1 && columns[0] === origin.slot);
      return isKey ? this.rowsOf(table) : (this.statistics(node)?.distinct ?? this.rowsOf(table));
    }
    if (node.type.name === 'BOOLEAN') return 2;
    if (node.kind === 'Case')
      return Math.min(
        otherwise,
        node.args.reduce(
          (sum, arg, at) => (at % 2 === 0 && at + 1 < node.args.length ? sum : sum + this.distinctOf(arg, otherwise)),
          0,
        ),
      );
    const computed = node.kind === 'Column' ? this.lineage.origins.get(node.id) : undefined;
    if (computed && 'kind' in computed) return this.distinctOf(computed, otherwise);
    if (node.kind === 'Column') return this.lineage.listed.get(node.id) ?? otherwise;
    if (node.kind === 'Subquery') return otherwise;
    // A part of a date, such as its year or month, takes few values.
    if (node.kind === 'Call' && isInteger(node.type) && node.args.filter((arg) => isDatetime(arg.type)).length === 1)
      return Math.min(otherwise, GUESS.dateParts);
    return Math.min(
      otherwise,
      node.args.reduce((product, arg) => product * this.distinctOf(arg, otherwise), 1),
    );
  }

  /** For a key that is looked up for so many rows. */
  spreadOf(node: Expression, rows: number): KeySpread {
    return { distinct: Math.min(rows, this.distinctOf(node, rows)), window: this.windowOf(node, rows) };
  }

  private windowOf(node: Expression, rows: number): KeySpread['window'] {
    const kind = representationOf(node.type);
    const { min, max } = (kind === 'string' || kind === 'boolean' ? undefined : this.statistics(node)) ?? {};
    if (min === undefined || max === undefined || (min | 0) !== min || (max | 0) !== max) return undefined;
    return max - min < Math.min(rows * 8 + 64, 2 ** 24) ? { min, max } : undefined;
  }

  /** The share of rows that meet all the terms. Only `own` columns vary from row to row. */
  selectivity(terms: readonly Expression[], own: ColumnSet): number {
    const ranges = new Map<number, { above: number; below: number; known: number }>();
    let share = 1;
    for (const term of terms) {
      const single = this.shareOf(term, own);
      const restriction = restrictionOf(term, (side, other) => side.kind === 'Column' && valueOf(other) !== undefined);
      const statistics =
        restriction &&
        '<>'.includes(restriction.operator[0]) &&
        restriction.operator !== '<>' &&
        this.statistics(restriction.subject);
      if (!statistics || restriction.subject.kind !== 'Column') {
        share *= single;
        continue;
      }
      // Two bounds on one column are anything but independent.
      const known = 1 - statistics.nullFraction;
      const range = ranges.get(restriction.subject.id) ?? { above: known, below: known, known };
      const side = restriction.operator[0] === '>' ? 'above' : 'below';
      ranges.set(restriction.subject.id, { ...range, [side]: Math.min(range[side], single) });
    }
    for (const { above, below, known } of ranges.values())
      share *= Math.max(above + below - known, Math.min(above, below, 0.0005));
    return share;
  }

  /** The cost of testing one row, where each term sees only the rows that those before it passed. */
  testCost(terms: readonly Expression[], own: ColumnSet): number {
    let cost = 0;
    let share = 1;
    for (const term of terms) {
      cost += share * this.costOf(term);
      if (terms.length > 1) share *= this.shareOf(term, own);
    }
    return cost;
  }

  costOf(node: Expression): number {
    if (node.kind === 'Subquery') return traitsOf(node) & CORRELATED ? COST.subquery : COST.test;
    if (node.kind === 'Column') {
      // A repetitive string is tested once for each dictionary entry.
      return representationOf(node.type) === 'string' && this.distinctOf(node, Infinity) > 1000 ? COST.call : 0;
    }
    const own =
      node.args.length === 0
        ? 0
        : node.kind === 'Call' && !node.operation.operator && node.prefix === undefined
          ? COST.call / 2
          : COST.test;
    return node.args.reduce((sum, arg) => sum + this.costOf(arg), own);
  }

  shareOf(term: Expression, own: ColumnSet): number {
    const [subject] = term.args;
    switch (term.kind) {
      case 'Constant':
        return term.value === true ? 1 : 0;
      case 'And':
        return this.selectivity(conjuncts(term), own);
      case 'Or':
        return 1 - term.args.reduce((missed, arg) => missed * (1 - this.shareOf(arg, own)), 1);
      case 'Not':
        return Math.max(0.01, 1 - this.shareOf(subject, own));
      case 'Tentative':
        return this.shareOf(subject, own);
      case 'IsNull':
        return Math.max(0.001, this.statistics(subject)?.nullFraction ?? GUESS.equal);
      case 'Column':
        return this.sampled(term, (value) => value === true) ?? GUESS.other;
      case 'InSet': {
        const each = this.equalShare(subject, undefined);
        const listed =
          term.values.length > 16
            ? term.values.length * each
            : term.values.reduce<number>((sum, value) => sum + this.equalShare(subject, value), 0);
        return Math.min(1, listed + (term.args.length - 1) * each);
      }
      case 'Call':
        if (term.prefix === undefined) return term.operation.infix === 'LIKE' ? GUESS.equal : GUESS.other;
        if (!this.shares.has(term))
          this.shares.set(
            term,
            this.sampled(subject, (value) => term.operation.implementation(value) === true) ?? GUESS.like,
          );
        return this.shares.get(term)!;
      case 'Compare':
        return this.comparisonShare(term, own);
      default:
        return GUESS.other;
    }
  }

  private comparisonShare(term: Expression, own: ColumnSet): number {
    const varies = (side: Expression): boolean =>
      side.kind === 'Column' ? own.has(side.id) : side.args.length > 0 && overlaps(referencesOf(side), own);
    const restriction = restrictionOf(term, (side, other) => varies(side) && !varies(other));
    const { operator, subject, value: other } = restriction ?? restrictionOf(term, () => true)!;
    const value = valueOf(other);
    if (operator === '=' || operator === 'IS' || operator === '<>' || operator === 'IS NOT') {
      const equal = restriction
        ? this.equalShare(subject, value)
        : Math.min(this.equalShare(subject, undefined), this.equalShare(other, undefined));
      return operator === '=' || operator === 'IS' ? equal : Math.max(0.01, 1 - equal);
    }
    const statistics = value === undefined || value === null ? undefined : this.statistics(subject);
    if (!statistics || statistics.sample.length === 0) return restriction ? GUESS.range : GUESS.other;
    const below = rankIn(statistics.sample, value!, operator === '<=' || operator === '>') / statistics.sample.length;
    return Math.max(0.0005, (operator[0] === '<' ? below : 1 - below) * (1 - statistics.nullFraction));
  }

  private equalShare(subject: Expression, value: Value | undefined): number {
    const distinct = this.distinctOf(subject, 1 / GUESS.equal);
    const origin = this.originOf(subject);
    const statistics = origin && distinct < this.rowsOf(origin.scan.table) ? this.statistics(subject) : undefined;
    if (!statistics || value === undefined || value === null) return 1 / distinct;
    const { sample, nullFraction } = statistics;
    const hits = rankIn(sample, value, true) - rankIn(sample, value, false);
    return (1 - nullFraction) * (hits > 2 ? hits / sample.length : Math.min(1 / distinct, 2 / sample.length));
  }

  private sampled(subject: Expression, test: (value: Value) => boolean): number | undefined {
    const { sample, nullFraction } = this.statistics(subject) ?? { sample: [], nullFraction: 0 };
    return sample.length === 0
      ? undefined
      : (Math.max(0.3, sample.filter(test).length) / sample.length) * (1 - nullFraction);
  }

  private statistics(node: Expression): ColumnStatistics | undefined {
    const origin = this.originOf(node);
    return origin && this.rowsOf(origin.scan.table) > UNSAMPLED_ROWS
      ? statisticsOf(this.storeOf(origin.scan.table), origin.slot)
      : undefined;
  }
}

/** How many of the sorted values are below the given one or, if `including`, not above it. */
function rankIn(sorted: readonly NonNullable<Value>[], value: NonNullable<Value>, including: boolean): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    if (including ? sorted[middle] <= value : sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
