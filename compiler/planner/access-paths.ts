import type { IndexDescriptor } from '../../runtime/catalog/descriptors.js';
import { likePrefix, prefixEnd, TEXT, type Operation } from '../../runtime/types/index.js';
import { call, conjuncts, constant, FALSE, TRUE } from '../plan/expressions.js';
import type { Access, Bound, Expression, IndexRange, Scan, SortKey } from '../plan/nodes.js';
import { columnsOf, overlaps, referencesOf, traitsOf, VOLATILE, type ColumnSet } from '../plan/properties.js';
import { restrictionOf } from '../plan/restrictions.js';
import { COST, valueOf, type Estimator } from './estimates.js';

const MAX_UNION_RANGES = 64;
/**
 * A bound that only the execution knows is taken to be narrower than an estimate would have it. A scan for a narrow
 * range is thousands of times slower than the index, and the index for a wide one only a few times slower than a scan.
 */
const BLIND_RANGE = 0.08;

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

/** The bounds of a LIKE pattern that only the execution knows. */
const PREFIX = textOperation('prefix', (pattern) => likePrefix(pattern, undefined));
const PREFIX_END = textOperation('after', prefixEnd);

/** One way to read a table. */
export interface AccessPath {
  readonly access: Access;
  /** The terms that it leaves to be tested. */
  readonly residual: readonly Expression[];
  readonly rowsRead: number;
  /** With the testing of the residual. */
  readonly cost: number;
  readonly ordered: boolean;
}

/** What one term says of one column, in the form that an index can use. */
interface Sarg {
  readonly term: Expression;
  readonly slot: number;
  readonly equal?: IndexRange['equal'][number];
  readonly among?: readonly Expression[];
  readonly low?: Bound;
  readonly high?: Bound;
  /** The term must still be tested. */
  readonly isLossy?: boolean;
}

function sargOf(term: Expression, scan: Scan, own: ColumnSet): Sarg | undefined {
  const slotOf = (node: Expression): number | undefined =>
    node.kind === 'Column' ? scan.columns.find(({ column }) => column.id === node.id)?.slot : undefined;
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

/** The direction in which a range has the order, if it has in any. */
function directionFor(
  { index, equal, among, low, high }: IndexRange,
  order: readonly SortKey[],
  scan: Scan,
  sargs: readonly Sarg[],
): 'forward' | 'backward' | undefined {
  let backward: boolean | undefined;
  let position = equal.length;
  for (const { value, descending, nullsFirst } of order) {
    const slot = value.kind === 'Column' ? scan.columns.find(({ column }) => column.id === value.id)?.slot : undefined;
    if (slot === undefined) return undefined;
    if (sargs.some((sarg) => sarg.slot === slot && sarg.equal)) continue;
    if (index.columns[position] !== slot) return undefined;
    const hasNulls = value.nullable && !(position === equal.length && (among || low || high));
    const reversed = descending !== index.descending[position++];
    if ((hasNulls && nullsFirst !== descending) || reversed !== (backward ??= reversed)) return undefined;
  }
  return backward ? 'backward' : 'forward';
}

/** Every way to read the rows of a table that meet some terms, whose other columns are known. */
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
  const indexes = overrides?.index === undefined ? scan.indexes : overrides.index ? [overrides.index] : [];
  const sargsOf = (parts: readonly Expression[]): Sarg[] =>
    indexes.length === 0 ? [] : parts.flatMap((term) => sargOf(term, scan, own) ?? []);

  const measure = (index: IndexDescriptor, sargs: readonly Sarg[]) => {
    const { range, used } = rangeOf(index, sargs);
    const seeks = range.among?.length ?? 1;
    const isUnique =
      index.unique &&
      !index.deferrable &&
      range.equal.length + (range.among ? 1 : 0) === index.columns.length &&
      !range.equal.some((key) => key.matchesNull);
    const blind = [range.low, range.high].filter((bound) => bound && valueOf(bound.value) === undefined);
    const share =
      estimator.selectivity(
        used.map((sarg) => sarg.term),
        own,
      ) *
      BLIND_RANGE ** Math.sqrt(blind.length);
    const rowsRead = isUnique ? Math.min(seeks, rows) : Math.max(rows * share, 0.5);
    const cost =
      seeks * (COST.indexSeek * (isUnique ? 0.7 : 1) + estimator.missCost(rows)) +
      rowsRead * estimator.fetchCost(table, index);
    return { range, used, rowsRead, cost, isSingle: isUnique && seeks === 1 };
  };

  const paths: AccessPath[] = [];
  const sargs = sargsOf(terms);
  for (const index of indexes) {
    const isForced = overrides?.index === index;
    if (!isForced && !order && !sargs.some((sarg) => sarg.slot === index.columns[0])) continue;
    const { range, used, rowsRead, cost, isSingle } = measure(index, sargs);
    const direction =
      order &&
      (isSingle && order.every(({ value }) => [...referencesOf(value)].every((id) => own.has(id)))
        ? 'forward'
        : directionFor(range, order, scan, sargs));
    if (used.length === 0 && !direction && !isForced) continue;
    // `IS NOT NULL` is a range of its own, which spares MAX the NULLs at the end of an index.
    const next = scan.columns.find(({ slot }) => slot === index.columns[range.equal.length])?.column.id;
    const notNull = terms.find(
      ({ kind, args: [test] }) =>
        kind === 'Not' && test.kind === 'IsNull' && test.args[0].kind === 'Column' && test.args[0].id === next,
    );
    const residual = terms.filter(
      (term) => term !== notNull && !used.some((sarg) => sarg.term === term && !sarg.isLossy),
    );
    const access: Access = {
      method: 'index',
      range: notNull && !range.among ? { ...range, notNull: true } : range,
      backward: direction === 'backward',
    };
    paths.push(path(access, residual, rowsRead, cost, direction !== undefined));
  }
  if (overrides?.index) return paths;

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
    const cost = parts.reduce((sum, part) => sum + part.cost, 0) + rowsRead * COST.indexRow * 3;
    paths.push(
      path({ method: 'union', ranges: parts.map((part) => part.range) }, terms, Math.min(rows, rowsRead), cost),
    );
  }
  paths.push(path({ method: 'table' }, terms, rows, COST.scanStart + rows * COST.scanRow));
  return paths;
}

export function cheapest<Option extends { readonly cost: number }>(options: readonly Option[]): Option | undefined {
  return options.reduce<Option | undefined>(
    (best, option) => (best && best.cost <= option.cost ? best : option),
    undefined,
  );
}
