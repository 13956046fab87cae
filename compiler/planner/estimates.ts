// Cardinality estimation: how many rows meet a predicate (its selectivity), how many distinct values an expression has,
// and what testing it costs. Estimates come from each column's sample, or from fixed guesses where there is none. Terms
// are taken to be independent, except for two bounds on one column. Every part of the planner shares one Estimator.

import { type IndexDescriptor, type TableDescriptor, indexColumnAt } from '../../runtime/catalog/descriptors.js';
import {
  evictedShareOf,
  referencedRowsOf,
  scatterOf,
  statisticsOf,
  type ColumnStatistics,
  type ReferencedRows,
} from '../../runtime/storage/statistics.js';
import type { TableStore } from '../../runtime/storage/table-store.js';
import { isDatetime, isInteger, representationOf, type Value } from '../../runtime/types/index.js';
import { rankIn } from '../../runtime/types/sorting.js';
import { conjuncts } from '../plan/expressions.js';
import type { Column, Expression, KeySpread, Plan, Scan } from '../plan/nodes.js';
import { CORRELATED, outerColumnsOf, overlaps, referencesOf, traitsOf, type ColumnSet } from '../plan/properties.js';
import { restrictionOf } from '../plan/restrictions.js';
import { ARRAY_LENGTH } from './array-seeks.js';
import { COST } from './costs.js';
import { lineageOf, type Lineage } from './lineage.js';

/** Below this many rows, a table is sure to stay in the processor's cache. */
const CACHED_ROWS = 6250;
/** From this many rows on, every random access is taken to miss the cache. */
const UNCACHED_ROWS = 400_000;
/** The cache misses of fetching one row at random. It is above 1 because each column is an array of its own. */
const MISSES_PER_FETCH = 1.5;
/** Up to this many rows, no plan is slow enough to pay for a sample. */
const UNSAMPLED_ROWS = 8;
/**
 * A string column with no more values than this is tested once for each entry of its dictionary, at no cost per row.
 */
const DICTIONARY_VALUES = 1000;
/** The number of distinct values guessed for a part of a date, such as its year or month. */
const DATE_PART_VALUES = 32;
/** The values of a longer IN list are not looked up in the sample one by one. */
const MAX_SAMPLED_LIST = 16;
/** A value that is in the sample no more often than this may be there by chance. */
const CHANCE_HITS = 2;
/** The hits assumed for a test that no sampled value passes. */
const UNSEEN_HITS = 0.3;

/** A column that spans no more than this part of a key's range refers to a part of the key's table that may be unusual. */
const PARTIAL_RANGE = 0.5;

/** Selectivities for predicates that no sample can judge. */
const GUESS = { equal: 0.05, range: 0.3, other: 0.5, like: 0.1 };
/** The least selectivities. A sample can miss rare rows, so it never proves that there are none. */
const FLOOR = { range: 0.0005, isNull: 0.001, negation: 0.01 };
/**
 * An integer key indexes an array if its range has at most `perRow` slots for each row plus `spare`, and under `most`.
 */
const DENSE_KEY_SLOTS = { perRow: 8, spare: 64, most: 2 ** 24 };

/** Returns the value to estimate with: a constant's, or the literal that an auto-parameter was compiled for. */
export function valueOf(node: Expression): Value | undefined {
  if (node.kind === 'Constant') return node.value;
  return node.kind === 'Input' ? node.sample : undefined;
}

/** Estimates rows and costs from the tables' statistics. */
export class Estimator {
  /** The row count of each table that has been asked about. The engine recompiles when one changes a lot. */
  readonly sizes = new Map<TableDescriptor, number>();
  /** The positions of the auto-parameters for which another value might have led to another plan. */
  readonly planSensitive = new Set<number>();
  private readonly storeOf: (table: TableDescriptor) => TableStore;
  private readonly root: Plan;
  private traced: Lineage | undefined;
  /** If set, this estimator judges one scan's columns by some of its rows only. */
  private subset: { readonly scan: Scan; readonly rows: ReferencedRows } | undefined;
  private readonly mergedDistincts = new Map<number, number>();
  private readonly likeSelectivities = new Map<Expression, number>();

  constructor(root: Plan, storeOf: (table: TableDescriptor) => TableStore) {
    this.root = root;
    this.storeOf = storeOf;
  }

  private get lineage(): Lineage {
    this.traced ??= lineageOf(this.root);
    return this.traced;
  }

  /** Returns a table's rows, at least 1, and records the count in `sizes`. */
  rowsOf(table: TableDescriptor): number {
    const { rowCount } = this.storeOf(table);
    this.sizes.set(table, rowCount);
    return Math.max(1, rowCount);
  }

  /** Whether a plan gives the same rows each time that it runs: it reads nothing from outside but WITH tables. */
  isInvariant(plan: Plan): boolean {
    return [...outerColumnsOf(plan)].every((id) => this.lineage.buffers.has(id));
  }

  /** Records that a column which the planner has made holds an expression's values. */
  define(column: Column, value: Expression): void {
    this.lineage.origins.set(column.id, value);
  }

  /** Whether a table's rows fit in the block cache. */
  fitsCache(table: TableDescriptor): boolean {
    return evictedShareOf(this.storeOf(table)) === 0;
  }

  /**
   * Returns an estimator for those rows of `key`'s table that the values of `reference` lead to, if they are a narrow
   * range of its keys.
   */
  forReferencedRows(key: Expression, reference: Expression): Estimator | undefined {
    const origin = this.originOf(key);
    if (!origin || representationOf(key.type) === 'string') return undefined;
    // The first branch of a union stands for all of them.
    const branches = reference.kind === 'Column' ? this.lineage.merged.get(reference.id) : undefined;
    const [own, from] = [this.statistics(key), this.statistics(branches?.[0] ?? reference)];
    if (own?.min === undefined || from?.min === undefined || from.sample.length === 0) return undefined;
    // The sample's ends, unlike the column's bounds, leave out a rare marker such as -1 for "unknown".
    const span = Number(from.sample.at(-1)) - Number(from.sample[0]);
    if (span > (own.max! - own.min) * PARTIAL_RANGE) return undefined;
    const rows = referencedRowsOf(this.storeOf(origin.scan.table), origin.slot, from);
    if (!rows) return undefined;
    const narrowed = new Estimator(this.root, this.storeOf);
    narrowed.traced = this.lineage;
    narrowed.subset = { scan: origin.scan, rows };
    return narrowed;
  }

  /** The expected cost of cache misses for one random access among so many rows. */
  missCost(rows: number): number {
    return COST.cacheMiss * Math.min(1, rows / UNCACHED_ROWS);
  }

  /** The cost of fetching one row through an index. It is higher if the index's order is unlike the table's. */
  fetchCost(table: TableDescriptor, index: IndexDescriptor): number {
    const rows = this.rowsOf(table);
    const store = this.storeOf(table);
    const readCost = evictedShareOf(store) * COST.fileRead;
    if (rows < CACHED_ROWS && readCost === 0) return COST.indexRow;
    return COST.indexRow + scatterOf(store, index.slot) * (this.missCost(rows) * MISSES_PER_FETCH + readCost);
  }

  /** Returns the stored column that an expression is a plain copy of, if there is one. */
  originOf(node: Expression): { readonly scan: Scan; readonly slot: number } | undefined {
    const origin = node.kind === 'Column' ? this.lineage.origins.get(node.id) : undefined;
    return origin && 'kind' in origin ? this.originOf(origin) : origin;
  }

  /** Estimates an expression's distinct values before any filter. `otherwise` is the guess where no table tells. */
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
    if (node.kind === 'Column') return this.lineage.listed.get(node.id) ?? this.distinctOfMerged(node) ?? otherwise;
    if (node.kind === 'Subquery') return otherwise;
    if (node.kind === 'Call' && isInteger(node.type) && node.args.filter((arg) => isDatetime(arg.type)).length === 1)
      return Math.min(otherwise, DATE_PART_VALUES);
    return Math.min(
      otherwise,
      node.args.reduce((product, arg) => product * this.distinctOf(arg, otherwise), 1),
    );
  }

  /** For a column of a set operation. Its branches are taken to share their values, except for constants. */
  private distinctOfMerged({ id }: Column): number | undefined {
    const values = this.lineage.merged.get(id);
    if (!values) return undefined;
    if (!this.mergedDistincts.has(id)) {
      const constants = new Set(values.map(valueOf).filter((value) => value !== undefined));
      const most = values.reduce((count, value) => Math.max(count, this.distinctOf(value, Infinity)), 1);
      this.mergedDistincts.set(id, Math.max(most, constants.size));
    }
    const distinct = this.mergedDistincts.get(id)!;
    return distinct === Infinity ? undefined : distinct;
  }

  /** Describes the values of a hash key that is computed for so many rows. */
  spreadOf(node: Expression, rows: number): KeySpread {
    return { distinct: Math.min(rows, this.distinctOf(node, rows)), denseRange: this.windowOf(node, rows) };
  }

  private windowOf(node: Expression, rows: number): KeySpread['denseRange'] {
    const kind = representationOf(node.type);
    const { min, max } = (kind === 'string' || kind === 'boolean' ? undefined : this.statistics(node)) ?? {};
    if (min === undefined || max === undefined || (min | 0) !== min || (max | 0) !== max) return undefined;
    const { perRow, spare, most } = DENSE_KEY_SLOTS;
    return max - min < Math.min(rows * perRow + spare, most) ? { min, max } : undefined;
  }

  /** Estimates the fraction of rows that meet all the terms. Columns that are not in `own` count as parameters. */
  selectivity(terms: readonly Expression[], own: ColumnSet): number {
    const ranges = new Map<number, { above: number; below: number; nonNull: number }>();
    let fraction = 1;
    for (const term of terms) {
      // The terms from which the marker was proved are counted instead.
      if (this.testsMarker(term)) continue;
      const single = this.selectivityOf(term, own);
      const restriction = restrictionOf(term, (side, other) => side.kind === 'Column' && valueOf(other) !== undefined);
      const isBound = restriction && ['<', '<=', '>', '>='].includes(restriction.operator);
      const statistics = isBound && this.statistics(restriction.subject);
      if (!statistics || restriction.subject.kind !== 'Column') {
        fraction *= single;
        continue;
      }
      // Two bounds on one column are not independent: together they keep what neither of them cuts off.
      const nonNull = 1 - statistics.nullFraction;
      const range = ranges.get(restriction.subject.id) ?? { above: nonNull, below: nonNull, nonNull };
      const side = restriction.operator[0] === '>' ? 'above' : 'below';
      ranges.set(restriction.subject.id, { ...range, [side]: Math.min(range[side], single) });
    }
    for (const { above, below, nonNull } of ranges.values())
      fraction *= Math.max(above + below - nonNull, Math.min(above, below, FLOOR.range));
    return fraction;
  }

  /** Whether a term tests the hidden column that marks the rows of a partial index. */
  testsMarker({ kind, args: [subject] }: Expression): boolean {
    const origin = kind === 'Compare' && subject.type.name === 'BOOLEAN' ? this.originOf(subject) : undefined;
    return origin !== undefined && indexColumnAt(origin.scan.table, origin.slot)?.isMarker === true;
  }

  /** The cost of testing one row, where each term sees only the rows that those before it passed. */
  testCost(terms: readonly Expression[], own: ColumnSet): number {
    let cost = 0;
    let fraction = 1;
    for (const term of terms) {
      cost += fraction * this.costOf(term);
      if (terms.length > 1) fraction *= this.selectivityOf(term, own);
    }
    return cost;
  }

  /** The cost of evaluating an expression once. */
  costOf(node: Expression): number {
    if (node.kind === 'Subquery') return traitsOf(node) & CORRELATED ? COST.subquery : COST.test;
    if (node.kind === 'Column') {
      return representationOf(node.type) === 'string' && this.distinctOf(node, Infinity) > DICTIONARY_VALUES
        ? COST.stringTest
        : 0;
    }
    if (node.args.length === 0) return 0;
    const isFunction = node.kind === 'Call' && !node.operation.operator && node.prefix === undefined;
    return node.args.reduce((sum, arg) => sum + this.costOf(arg), isFunction ? COST.call : COST.test);
  }

  /** Estimates the fraction of rows that meet one term. */
  selectivityOf(term: Expression, own: ColumnSet): number {
    const [subject] = term.args;
    switch (term.kind) {
      case 'Constant':
        return term.value === true ? 1 : 0;
      case 'And':
        return this.selectivity(conjuncts(term), own);
      case 'Or':
        return 1 - term.args.reduce((missed, arg) => missed * (1 - this.selectivityOf(arg, own)), 1);
      case 'Not':
        return Math.max(FLOOR.negation, 1 - this.selectivityOf(subject, own));
      case 'Tentative':
        return this.selectivityOf(subject, own);
      case 'IsNull':
        return Math.max(FLOOR.isNull, this.statistics(subject)?.nullFraction ?? GUESS.equal);
      case 'Column':
        return this.sampled(term, (value) => value === true) ?? GUESS.other;
      case 'InSet': {
        const each = this.equalitySelectivity(subject, undefined);
        const listed =
          term.values.length > MAX_SAMPLED_LIST
            ? term.values.length * each
            : term.values.reduce<number>((sum, value) => sum + this.equalitySelectivity(subject, value), 0);
        return Math.min(1, listed + (term.args.length - 1) * each);
      }
      case 'Call':
        if (term.operation.membersOf) return Math.min(1, ARRAY_LENGTH * this.equalitySelectivity(subject, undefined));
        if (term.prefix === undefined) return term.operation.infix === 'LIKE' ? GUESS.equal : GUESS.other;
        if (!this.likeSelectivities.has(term))
          this.likeSelectivities.set(
            term,
            this.sampled(subject, (value) => term.operation.implementation(value) === true) ?? GUESS.like,
          );
        return this.likeSelectivities.get(term)!;
      case 'Compare':
        return this.comparisonSelectivity(term, own);
      default:
        return GUESS.other;
    }
  }

  private comparisonSelectivity(term: Expression, own: ColumnSet): number {
    const varies = (side: Expression): boolean =>
      side.kind === 'Column' ? own.has(side.id) : side.args.length > 0 && overlaps(referencesOf(side), own);
    const restriction = restrictionOf(term, (side, other) => varies(side) && !varies(other));
    const { operator, subject, value: other } = restriction ?? restrictionOf(term, () => true)!;
    const value = valueOf(other);
    if (operator === '=' || operator === 'IS' || operator === '<>' || operator === 'IS NOT') {
      const equal = restriction
        ? this.equalitySelectivity(subject, value)
        : Math.min(this.equalitySelectivity(subject, undefined), this.equalitySelectivity(other, undefined));
      return operator === '=' || operator === 'IS' ? equal : Math.max(FLOOR.negation, 1 - equal);
    }
    const statistics = value === undefined || value === null ? undefined : this.statistics(subject);
    if (!statistics || statistics.sample.length === 0) return restriction ? GUESS.range : GUESS.other;
    const below = rankIn(statistics.sample, value!, operator === '<=' || operator === '>') / statistics.sample.length;
    return Math.max(FLOOR.range, (operator[0] === '<' ? below : 1 - below) * (1 - statistics.nullFraction));
  }

  /** The selectivity of `subject = value`. Without a value, all distinct values count as equally common. */
  private equalitySelectivity(subject: Expression, value: Value | undefined): number {
    const distinct = this.distinctOf(subject, 1 / GUESS.equal);
    const origin = this.originOf(subject);
    const statistics = origin && distinct < this.rowsOf(origin.scan.table) ? this.statistics(subject) : undefined;
    if (!statistics || value === undefined || value === null) return 1 / distinct;
    const { sample, nullFraction } = statistics;
    const hits = rankIn(sample, value, true) - rankIn(sample, value, false);
    return (
      (1 - nullFraction) *
      (hits > CHANCE_HITS ? hits / sample.length : Math.min(1 / distinct, CHANCE_HITS / sample.length))
    );
  }

  /** The fraction of rows whose value passes a test, judged by the column's sample if it has one. */
  private sampled(subject: Expression, test: (value: Value) => boolean): number | undefined {
    const { sample, nullFraction } = this.statistics(subject) ?? { sample: [], nullFraction: 0 };
    return sample.length === 0
      ? undefined
      : (Math.max(UNSEEN_HITS, sample.filter(test).length) / sample.length) * (1 - nullFraction);
  }

  private statistics(node: Expression): ColumnStatistics | undefined {
    const origin = this.originOf(node);
    if (!origin || this.rowsOf(origin.scan.table) <= UNSAMPLED_ROWS) return undefined;
    const store = this.storeOf(origin.scan.table);
    return origin.scan === this.subset?.scan ? this.subset.rows(store, origin.slot) : statisticsOf(store, origin.slot);
  }
}
