// Access path selection, as in System R: lists the ways to read one table under some terms, each with its cost. They
// are a table scan, a range of each useful index, and a union of index ranges for an OR. relation-plans.ts picks one.

import type { IndexDescriptor } from '../../runtime/catalog/descriptors.js';
import { likePrefix, prefixEnd, TEXT, type Operation } from '../../runtime/types/index.js';
import { call, conjuncts, constant, FALSE, TRUE } from '../plan/expressions.js';
import type { Access, Bound, Expression, IndexRange, Scan, SortKey } from '../plan/nodes.js';
import { columnsOf, overlaps, referencesOf, traitsOf, VOLATILE, type ColumnSet } from '../plan/properties.js';
import { indexedColumnOf, restrictionOf } from '../plan/restrictions.js';
import { elementsOf, listLength } from './array-seeks.js';
import { COST } from './costs.js';
import { valueOf, type Estimator } from './estimates.js';

/** An OR of more branches than this is not tried as a union of index ranges. */
const MAX_UNION_RANGES = 64;
/** A union also has to drop the rows that it finds twice. */
const UNION_ROW_COST = COST.indexRow * 3;
/** A seek by a whole unique key is cheaper than one that starts a range. */
const UNIQUE_SEEK_FACTOR = 0.7;
const MIN_RANGE_ROWS = 0.5;
/**
 * Lowers the selectivity of a range whose bound is a parameter, to favour the index. A scan for a narrow range is
 * thousands of times slower than the index, whereas the index for a wide one is only a few times slower than a scan.
 */
const UNKNOWN_BOUND_FACTOR = 0.08;

function textOperation(name: string, implementation: (text: string) => string | null): Operation {
  return {
    name,
    params: [TEXT],
    result: TEXT,
    implementation,
    toSql: ([text]) => `${name}(${text})`,
    returnsNull: true,
  };
}

/** These compute the index bounds of `LIKE ?` at run time: `'ab%'` reads from `'ab'` up to `'ac'`. */
const PREFIX = textOperation('prefix', (pattern) => likePrefix(pattern, undefined));
const PREFIX_END = textOperation('after', prefixEnd);

/** One way to read a table. */
export interface AccessPath {
  readonly access: Access;
  /** The terms that must still be tested on each row that is read. */
  readonly residual: readonly Expression[];
  readonly rowsRead: number;
  /** Includes testing the residual terms. */
  readonly cost: number;
  /** The rows come in the order that was asked for. */
  readonly ordered: boolean;
}

/** A search argument: what one term says about one column (`slot`), in a form that an index can use. */
interface Sarg {
  readonly term: Expression;
  readonly slot: number;
  readonly equal?: IndexRange['equal'][number];
  readonly among?: readonly Expression[];
  readonly low?: Bound;
  readonly high?: Bound;
  /** The range holds more rows than meet the term, as for LIKE, so the term must still be tested. */
  readonly isLossy?: boolean;
}

/** Returns a term as a search argument, if it compares a column of the scan with a value known before the scan. */
function sargOf(term: Expression, scan: Scan, own: ColumnSet): Sarg | undefined {
  const slotOf = (node: Expression): number | undefined =>
    scan.columns.find(({ column }) => column.id === indexedColumnOf(node)?.id)?.slot;
  const isKnown = (node: Expression): boolean =>
    !overlaps(referencesOf(node), own) && (traitsOf(node) & VOLATILE) === 0;
  const restriction = restrictionOf(term, (side, other) => slotOf(side) !== undefined && isKnown(other));
  const subject = restriction?.subject ?? (term.kind === 'Column' ? term : term.args[0]);
  const slot = subject && slotOf(subject);
  if (slot === undefined) return undefined;
  if (restriction) {
    const { operator, value } = restriction;
    if (operator === '=' || operator === 'IS') return { term, slot, equal: { value, matchesNull: operator === 'IS' } };
    if (operator === '<>' || operator === 'IS NOT') return undefined;
    return { term, slot, [operator[0] === '>' ? 'low' : 'high']: { value, included: operator.length === 2 } };
  }
  switch (term.kind) {
    case 'Column':
    case 'Not':
      return { term, slot, equal: { value: term.kind === 'Not' ? FALSE : TRUE, matchesNull: false } };
    case 'IsNull':
      return { term, slot, equal: { value: constant(null, subject.type), matchesNull: true } };
    case 'InSet':
      return {
        term,
        slot,
        among: [...term.values.map((value) => constant(value, subject.type)), ...term.args.slice(1)],
      };
    case 'Call': {
      if (term.operation.membersOf)
        return isKnown(term.args[1]) ? { term, slot, among: [elementsOf(term)] } : undefined;
      const [, pattern, escape] = term.args;
      if (term.operation.infix === 'LIKE' && pattern && !escape && isKnown(pattern)) {
        const start = call(PREFIX, [pattern]);
        const high = { value: call(PREFIX_END, [start]), included: false, isOpenIfNull: true };
        return { term, slot, low: { value: start, included: true }, high, isLossy: true };
      }
      if (!term.prefix) return undefined;
      const end = prefixEnd(term.prefix);
      const high = end === null ? undefined : { value: constant(end, TEXT), included: false };
      return { term, slot, low: { value: constant(term.prefix, TEXT), included: true }, high, isLossy: true };
    }
    default:
      return undefined;
  }
}

/** Matches search arguments to an index: equalities for its first columns, then a list or bounds for the next. */
function rangeOf(index: IndexDescriptor, sargs: readonly Sarg[]): { range: IndexRange; used: Sarg[] } {
  const used: Sarg[] = [];
  const equal: IndexRange['equal'][number][] = [];
  for (const slot of index.columns) {
    const find = (part: keyof Sarg): Sarg | undefined => sargs.find((sarg) => sarg.slot === slot && sarg[part]);
    const fixed = find('equal');
    if (fixed) {
      used.push(fixed);
      equal.push(fixed.equal!);
      continue;
    }
    const list = find('among');
    if (list) return { range: { index, equal, among: list.among }, used: [...used, list] };
    const [low, high] = [find('low'), find('high')];
    return {
      range: { index, equal, low: low?.low, high: high?.high },
      used: [...new Set([...used, low, high])].flatMap((sarg) => sarg ?? []),
    };
  }
  return { range: { index, equal }, used };
}

/** How to read a range so that its rows come in an order. */
interface Direction {
  readonly backward: boolean;
  readonly reversesNulls?: boolean;
}

/** Returns the direction in which to read a range so that its rows come in `order`, if there is one. */
function directionFor(
  { index, equal, among, low, high }: IndexRange,
  order: readonly SortKey[],
  scan: Scan,
  sargs: readonly Sarg[],
): Direction | undefined {
  let backward: boolean | undefined;
  let reversesNulls = false;
  let position = equal.length;
  for (const { value, descending, nullsFirst } of order) {
    const slot = scan.columns.find(({ column }) => column.id === indexedColumnOf(value)?.id)?.slot;
    if (slot === undefined) return undefined;
    if (sargs.some((sarg) => sarg.slot === slot && sarg.equal)) continue;
    if (index.columns[position] !== slot) return undefined;
    const hasNulls = value.nullable && !(position === equal.length && (among || low || high));
    const reversed = descending !== index.descending[position++];
    backward ??= reversed;
    // All of an index's columns are read in one direction.
    if (reversed !== backward) return undefined;
    if (!hasNulls || nullsFirst === descending) continue;
    // An index holds NULL as the greatest value. Only the first column that varies has its NULLs in one run, which the
    // scan can read apart from the rest.
    if (position > equal.length + 1) return undefined;
    reversesNulls = true;
  }
  return { backward: backward ?? false, reversesNulls };
}

/**
 * Returns every way to read the rows of a table that meet the terms. A term may read columns of other tables, which
 * count as known values: that is how an index nested loop join is costed.
 */
export function accessPaths(
  scan: Scan,
  terms: readonly Expression[],
  order: readonly SortKey[] | undefined,
  estimator: Estimator,
): AccessPath[] {
  const { table, overrides } = scan;
  const own = columnsOf(scan);
  const rows = estimator.rowsOf(table);
  const path = (
    access: Access,
    residual: readonly Expression[],
    rowsRead: number,
    cost: number,
    ordered = false,
  ): AccessPath => ({
    access,
    residual,
    rowsRead,
    cost: cost + rowsRead * estimator.testCost(residual, own),
    ordered,
  });
  if (scan.access.method === 'row') return [path(scan.access, terms, 1, COST.indexRow, true)];
  let { indexes } = scan;
  if (overrides?.index !== undefined) indexes = overrides.index ? [overrides.index] : [];
  const sargsOf = (parts: readonly Expression[]): Sarg[] =>
    indexes.length === 0 ? [] : parts.flatMap((term) => sargOf(term, scan, own) ?? []);

  const measure = (index: IndexDescriptor, sargs: readonly Sarg[]) => {
    const { range, used } = rangeOf(index, sargs);
    const seeks = range.among ? listLength(range.among) : 1;
    const isUnique =
      index.unique &&
      !index.deferrable &&
      range.equal.length + (range.among ? 1 : 0) === index.columns.length &&
      !range.equal.some((key) => key.matchesNull);
    const unknownBounds = [range.low, range.high].filter((bound) => bound && valueOf(bound.value) === undefined);
    const marked = index.partial && used.length > 0 ? estimator.selectivityOf(used[0].term, own) : 1;
    const selectivity =
      marked *
      estimator.selectivity(
        used.map((sarg) => sarg.term),
        own,
      ) *
      UNKNOWN_BOUND_FACTOR ** Math.sqrt(unknownBounds.length);
    const rowsRead = isUnique ? Math.min(seeks, rows) : Math.max(rows * selectivity, MIN_RANGE_ROWS);
    const cost =
      seeks * (COST.indexSeek * (isUnique ? UNIQUE_SEEK_FACTOR : 1) + estimator.missCost(rows)) +
      rowsRead * estimator.fetchCost(table, index);
    return { range, used, rowsRead, cost, isSingle: isUnique && seeks === 1 };
  };

  const paths: AccessPath[] = [];
  const sargs = sargsOf(terms);
  for (const index of indexes) {
    const isForced = overrides?.index === index;
    if (!isForced && !order && !sargs.some((sarg) => sarg.slot === index.columns[0])) continue;
    const { range, used, rowsRead, cost, isSingle } = measure(index, sargs);
    const direction: Direction | undefined =
      order &&
      (isSingle && order.every(({ value }) => [...referencesOf(value)].every((id) => own.has(id)))
        ? { backward: false }
        : directionFor(range, order, scan, sargs));
    if (used.length === 0 && !direction && !isForced) continue;
    // `IS NOT NULL` on the next column becomes part of the range, so that MAX skips the NULLs at the end of the index.
    const next = scan.columns.find(({ slot }) => slot === index.columns[range.equal.length])?.column.id;
    const notNull = terms.find(
      ({ kind, args: [test] }) =>
        kind === 'Not' && test.kind === 'IsNull' && test.args[0].kind === 'Column' && test.args[0].id === next,
    );
    const residual = terms.filter(
      (term) => term !== notNull && !used.some((sarg) => sarg.term === term && !sarg.isLossy),
    );
    let read = range;
    if (notNull && !range.among) read = { ...range, notNull: true };
    else if (direction?.reversesNulls) read = { ...range, reversesNulls: true };
    const access: Access = {
      method: 'index',
      range: read,
      backward: direction?.backward ?? false,
    };
    paths.push(path(access, residual, rowsRead, cost, direction !== undefined));
  }
  if (overrides?.index) return paths;

  // An OR can be read as a union of ranges if each of its branches has an index.
  for (const term of terms) {
    if (term.kind !== 'Or' || term.args.length > MAX_UNION_RANGES || indexes.length === 0) continue;
    const parts = term.args.map((branch) => {
      const known = sargsOf(conjuncts(branch));
      const options = indexes
        .filter((index) => [...known, ...sargs].some((sarg) => sarg.slot === index.columns[0]))
        .map((index) => measure(index, [...known, ...sargs]));
      return options.filter(({ used }) => used.some((sarg) => known.includes(sarg))).sort((a, b) => a.cost - b.cost)[0];
    });
    if (!parts.every(Boolean)) continue;
    const rowsRead = parts.reduce((sum, part) => sum + part.rowsRead, 0);
    const cost = parts.reduce((sum, part) => sum + part.cost, 0) + rowsRead * UNION_ROW_COST;
    paths.push(
      path({ method: 'union', ranges: parts.map((part) => part.range) }, terms, Math.min(rows, rowsRead), cost),
    );
  }
  paths.push(path({ method: 'table' }, terms, rows, COST.scanStart + rows * COST.scanRow));
  return paths;
}
