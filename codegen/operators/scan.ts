// Emits the loops that read a table, by the access path that the planner chose: a full scan segment by segment, an
// index scan, the union of several index scans (for OR), or the fetch of one row by its id. A scan starts a pipeline:
// the code of the operators above it becomes the body of its loop.
import type * as ES from 'estree';
import { conjuncts } from '../../compiler/plan/expressions.js';
import type { Expression, Filter, IndexRange, Scan } from '../../compiler/plan/nodes.js';
import { hasAtMostOneRow, MAY_FAIL, traitsOf } from '../../compiler/plan/properties.js';
import { forEachExpression } from '../../compiler/plan/traverse.js';
import { arraySeekKeys, seekKeys } from '../../runtime/execution/operators/seek-keys.js';
import { IndexCursor } from '../../runtime/storage/index-cursor.js';
import { LIVE } from '../../runtime/storage/layout.js';
import { ReversedNullsCursor } from '../../runtime/storage/reversed-nulls-cursor.js';
import { EMPTY_ARRAY } from '../../runtime/types/array-values.js';
import { outcomesOf } from '../conditions.js';
import { loadIndexKey } from '../index-key.js';
import { noNull, orNull, ROW_ID, type Operand, type StoredRow } from '../operand.js';
import { computedOnce } from '../stateful-calls.js';
import { storedColumn } from '../stored-columns.js';
import { rowById, ScannedRow, segmentOf, type RowIdentity } from '../stored-rows.js';
import { when } from '../syntax.js';
import { expr, js, type Code, type Js, type Name } from '../template.js';
import { countIteration, type Consumer, type ClassBuilder } from '../class-builder.js';
import { zoneMapTest, selectionVectorOf } from './scan-filters.js';
import { withSegmentLocals } from './segment-locals.js';

const identityOf = ({ rowId, table, alias }: Scan): RowIdentity => ({ key: rowId.id, table, alias });

/**
 * For `WHERE id = ?` on a UUID, returns the parameter in place of the column. A UUID has one spelling, so they are the same
 * string, and making it again from its page would cost a third of the lookup.
 */
function soughtKey(builder: ClassBuilder, { access }: Scan, { type }: Expression, slot: number): Operand | undefined {
  if (type.name !== 'UUID' || access.method !== 'index') return undefined;
  const key = access.range.equal[access.range.index.columns.indexOf(slot)];
  const isParameter = key?.value.kind === 'Parameter' && key.value.type.name === 'UUID' && !key.matchesNull;
  return isParameter ? { code: builder.value(key.value).code } : undefined;
}

/** Generates the consumer's code with the scan's columns bound to `row`. */
function withRow(builder: ClassBuilder, node: Scan, row: StoredRow, consume: Consumer): Code {
  const bindings = node.columns.map(
    ({ column, slot }) =>
      [column.id, soughtKey(builder, node, column, slot) ?? storedColumn(builder, row, slot)] as const,
  );
  bindings.push([node.rowId.id, storedColumn(builder, row, ROW_ID)]);
  return builder.withColumns(bindings, consume);
}

/**
 * Emits a scan. `filter` is the Filter directly above it, if there is one. The consumer still applies that filter: the
 * scan only uses it to skip segments and rows early.
 */
export function scan(builder: ClassBuilder, node: Scan, consume: Consumer, filter?: Filter): Code {
  const { access } = node;
  if (access.method === 'table') return builder.pipeline(node, tableScan(builder, node, filter, consume));
  const table = builder.table(node.table);
  const visit = (id: Name): Code => {
    const row = rowById(builder, identityOf(node), id, false);
    const body = withRow(builder, node, row, consume);
    return row.setUp.concat(body);
  };
  if (access.method === 'row') {
    const id = builder.local(`${node.alias} id`);
    const fetch = js`
      const ${id} = ${builder.value(access.rowId).code};
      if (${table}.isLive(${id})) {
        ${visit(id)};
      }`;
    return builder.pipeline(node, fetch);
  }
  const code =
    access.method === 'index'
      ? indexScan(builder, node, access.range, access.backward, visit)
      : indexUnion(builder, node, access.ranges, visit);
  let keyMayFail = false;
  forEachExpression(node, (key) => {
    if (traitsOf(key) & MAY_FAIL) keyMayFail = true;
  });
  // An index key such as `1 / ?` is evaluated once, before the scan, whereas the SQL evaluates it for each row. Skip
  // the scan of an empty table, so that both raise the same errors.
  return builder.pipeline(node, keyMayFail ? when(expr`${table}.rowCount > 0`, code) : code);
}

/** Emits a scan of several index ranges. It collects the row ids first, so a row in two ranges is visited once. */
function indexUnion(builder: ClassBuilder, node: Scan, ranges: readonly IndexRange[], visit: (id: Name) => Code): Code {
  const id = builder.local(`${node.alias} id`);
  const found = builder.local('found');
  const searches = ranges.map((range) => indexScan(builder, node, range, false, (each) => js`${found}.add(${each});`));
  return js`
    const ${found} = new Set();
    ${searches};
    for (const ${id} of ${found}) {
      ${countIteration()};
      ${visit(id)};
    }`;
}

/**
 * Emits a full scan. It skips the segments that their zone maps rule out, and may narrow the rest to a selection
 * vector.
 */
function tableScan(builder: ClassBuilder, node: Scan, filter: Filter | undefined, consume: Consumer): Code {
  const table = builder.table(node.table);
  const terms = conjuncts(filter?.predicate);
  const [number, segment, row, live, count] = ['segmentAt', 'segment', 'row', 'live', 'count'].map((hint) =>
    builder.local(hint),
  );
  const scanned = new ScannedRow(builder, identityOf(node), segment, number, row);
  const body = withRow(builder, node, scanned, consume);
  const selection = selectionVectorOf(builder, node, segment, filter, terms, (term) => outcomesOf(builder, term));
  let loop: Code;
  if (selection) {
    const at = builder.local('at');
    const selected = builder.local('selected');
    loop = js`
      const ${live} = ${segment}.live, ${selected} = ${selection.state}.rows, ${count} = ${selection.state}.count;
      for (let ${at} = 0; ${at} < ${count}; ${at}++) {
        const ${row} = ${selected}[${at}];
        if (${live}[${row}] !== ${LIVE}) continue;
        ${body};
      }`;
  } else {
    loop = js`
      const ${live} = ${segment}.live, ${count} = ${segment}.length;
      for (let ${row} = 0; ${row} < ${count}; ${row}++) {
        if (${live}[${row}] !== ${LIVE}) continue;
        ${body};
      }`;
  }
  const rows = builder.outline(
    `scan ${node.alias}`,
    [...scanned.setUp, ...withSegmentLocals(builder, node, loop)],
    node,
  );
  const mayHaveRows = builder.isHot ? zoneMapTest(builder, node, segment, terms) : undefined;
  return js`
    for (let ${number} = 0; ${number} < ${table}.segmentCount; ${number}++) {
      const ${segment} = ${segmentOf(builder, table, number)};
      if (${segment}.free === ${segment}.length) continue;
      host.accountWork(${segment}.length);
      ${when(mayHaveRows, js`${selection?.narrow}; ${rows};`)};
    }`;
}

/**
 * Emits the scan of one index range: equalities on the leading columns, then an IN list or bounds on the next. `visit`
 * generates the code for each row id.
 */
function indexScan(
  builder: ClassBuilder,
  node: Scan,
  range: IndexRange,
  backward: boolean,
  visit: (id: Name) => Code,
): Code {
  const { index, equal, among: inList, low, high } = range;
  const tree = builder.once(index, () =>
    builder.state(index.label, expr`${builder.table(node.table)}.indexes[${index.slot}]`),
  );
  const code: ES.Statement[] = [];
  const [from, to, ...keys] = [low, high, ...equal].map(
    (key) => key && builder.keep(builder.value(key.value), 'key', code),
  );
  // A comparison with NULL is never true, so the scan is skipped if one of these is NULL.
  const required = [
    from,
    high?.isOpenIfNull ? undefined : to,
    ...keys.filter((_, at) => !equal[at].matchesNull),
  ].filter((key): key is Operand => key !== undefined);
  const values = keys.map((key, at) => (equal[at].matchesNull ? orNull(key!) : key!.code));
  const inListKey = inList && builder.local('key');
  if (inListKey) values.push(inListKey);
  const id = builder.local(`${node.alias} id`);
  const equalities = inListKey ? [...equal, { value: node.rowId, matchesNull: false }] : equal;
  let search: Code;
  if (hasAtMostOneRow({ ...node, access: { method: 'index', range: { index, equal: equalities }, backward } })) {
    search = js`
      const ${id} = ${loadIndexKey(tree, values)}.find();
      if (${id} >= 0) {
        ${visit(id)};
      }`;
  } else {
    const Cursor = range.reversesNulls ? ReversedNullsCursor : IndexCursor;
    const cursor = builder.state('cursor', expr`new ${builder.runtime(Cursor)}(${backward})`);
    let start = values.reduce((chain, value) => expr`${chain}.equal(${value})`, expr`${cursor}.on(${tree})`);
    if (from) start = expr`${start}.from(${from.code}, ${low!.included})`;
    if (to) start = expr`${start}.to(${high!.isOpenIfNull ? orNull(to) : to.code}, ${high!.included})`;
    if (range.notNull) start = expr`${start}.notNull()`;
    search = js`
      for (let ${id} = ${start}.first(); ${id} >= 0; ${id} = ${cursor}.next()) {
        ${countIteration()};
        ${visit(id)};
      }`;
  }
  if (inListKey) {
    const descending = backward !== index.descending[equal.length];
    search = js`
      for (const ${inListKey} of ${inListKeys(builder, inList, descending)}) {
        ${countIteration()};
        ${search};
      }`;
  }
  return [...code, ...when(noNull(required), search)];
}

/** Emits the sorted values of an IN list. A list of constants is sorted now, and any other once for each execution. */
function inListKeys(builder: ClassBuilder, items: readonly Expression[], descending: boolean): Js {
  const [first] = items;
  if (first?.kind === 'Call' && first.operation.membersOf) {
    const membersOf = builder.constant(first.operation.membersOf, 'membersOf');
    const keysOf = builder.state('keysOf', expr`${builder.runtime(arraySeekKeys)}(${membersOf}, ${descending})`);
    return expr`${keysOf}(${orNull(computedOnce(builder, first.args[0]))} ?? ${EMPTY_ARRAY})`;
  }
  const constants = items.flatMap((item) => (item.kind === 'Constant' ? [item.value] : []));
  if (constants.length === items.length) return builder.constant(seekKeys(constants, descending), 'keys');
  const others = items.filter((item) => item.kind !== 'Constant');
  const variables = expr`[${others.map((item) => orNull(builder.value(item)))}]`;
  const list = constants.length > 0 ? expr`${builder.constant(constants, 'keys')}.concat(${variables})` : variables;
  return builder.state('keys', expr`${builder.runtime(seekKeys)}(${list}, ${descending})`);
}
