import type * as ES from 'estree';
import { conjuncts } from '../../compiler/plan/expressions.js';
import type { Expression, Filter, IndexRange, Scan } from '../../compiler/plan/nodes.js';
import { hasAtMostOneRow, MAY_FAIL, traitsOf } from '../../compiler/plan/properties.js';
import { forEachExpression } from '../../compiler/plan/traverse.js';
import { seekKeys } from '../../runtime/execution/operators/support.js';
import { IndexCursor } from '../../runtime/storage/index-cursor.js';
import { LIVE } from '../../runtime/storage/layout.js';
import { outcomesOf } from '../conditions.js';
import { noNull, orNull, ROW_ID, type Operand, type StoredRow } from '../operand.js';
import { storedColumn } from '../stored-columns.js';
import { rowById, ScannedRow, type RowIdentity } from '../stored-rows.js';
import { when } from '../syntax.js';
import { expr, js, type Code, type Js, type Name } from '../template.js';
import { tick, type Consumer, type ClassBuilder } from '../class-builder.js';
import { zoneMapTest, selectionOf } from './scan-filters.js';

const identityOf = ({ rowId, table, alias }: Scan): RowIdentity => ({ key: rowId.id, table, alias });

function withRow(builder: ClassBuilder, node: Scan, row: StoredRow, consume: Consumer): Code {
  const bindings = node.columns.map(({ column, slot }) => [column.id, storedColumn(builder, row, slot)] as const);
  bindings.push([node.rowId.id, storedColumn(builder, row, ROW_ID)]);
  return builder.withColumns(bindings, consume);
}

/** `filter` is one right above it, which the consumer applies. */
export function scan(builder: ClassBuilder, node: Scan, consume: Consumer, filter?: Filter): Code {
  const { access } = node;
  if (access.method === 'table') return builder.pipeline(node, tableScan(builder, node, filter, consume));
  const table = builder.table(node.table);
  const visit = (id: Name): Code => {
    const row = rowById(builder, identityOf(node), id, false);
    const body = withRow(builder, node, row, consume);
    return row.setUp.concat(body);
  };
  let code: Code;
  if (access.method === 'index') code = indexScan(builder, node, access.range, access.backward, visit);
  else {
    const id = builder.local(`${node.alias} id`);
    if (access.method === 'row')
      code = js`const ${id} = ${builder.value(access.rowId).code}; if (${table}.isLive(${id})) { ${visit(id)}; }`;
    else {
      const found = builder.local('found');
      const searches = access.ranges.map((range) =>
        indexScan(builder, node, range, false, (each) => js`${found}.add(${each});`),
      );
      code = js`const ${found} = new Set(); ${searches}; for (const ${id} of ${found}) { ${tick()}; ${visit(id)}; }`;
    }
  }
  let isRisky = false;
  forEachExpression(node, (key) => (isRisky ||= access.method !== 'row' && (traitsOf(key) & MAY_FAIL) !== 0));
  // As written, a key that fails is evaluated for a row, so it mustn't be where there is none.
  return builder.pipeline(node, isRisky ? when(expr`${table}.rowCount > 0`, code) : code);
}

function tableScan(builder: ClassBuilder, node: Scan, filter: Filter | undefined, consume: Consumer): Code {
  const table = builder.table(node.table);
  const terms = conjuncts(filter?.predicate);
  const [number, segment, row, live, count] = ['segmentAt', 'segment', 'row', 'live', 'count'].map((hint) =>
    builder.local(hint),
  );
  const scanned = new ScannedRow(builder, identityOf(node), segment, number, row);
  const body = withRow(builder, node, scanned, consume);
  const selection = selectionOf(builder, node, segment, filter, terms, (term) => outcomesOf(builder, term));
  let loop: Code;
  if (selection) {
    const [at, picked] = [builder.local('at'), builder.local('picked')];
    loop = js`
      const ${live} = ${segment}.live, ${picked} = ${selection.state}.rows, ${count} = ${selection.state}.count;
      for (let ${at} = 0; ${at} < ${count}; ${at}++) { const ${row} = ${picked}[${at}]; if (${live}[${row}] !== ${LIVE}) continue; ${body}; }`;
  } else
    loop = js`const ${live} = ${segment}.live, ${count} = ${segment}.length; for (let ${row} = 0; ${row} < ${count}; ${row}++) { if (${live}[${row}] !== ${LIVE}) continue; ${body}; }`;
  const rows = builder.outline(`scan ${node.alias}`, [...scanned.setUp, ...loop], node);
  return js`
    for (let ${number} = 0; ${number} < ${table}.segments.length; ${number}++) {
      const ${segment} = ${table}.segments[${number}];
      host.spend(${segment}.length);
      ${when(builder.isHot ? zoneMapTest(builder, node, segment, terms) : undefined, js`${selection?.narrow}; ${rows};`)};
    }`;
}

function indexScan(
  builder: ClassBuilder,
  node: Scan,
  range: IndexRange,
  backward: boolean,
  visit: (id: Name) => Code,
): Code {
  const { index, equal, among, low, high } = range;
  const tree = builder.once(index, () =>
    builder.state(index.label, expr`${builder.table(node.table)}.indexes[${index.slot}]`),
  );
  const code: ES.Statement[] = [];
  const [from, to, ...keys] = [low, high, ...equal].map(
    (key) => key && builder.keep(builder.value(key.value), 'key', code),
  );
  const required = [
    from,
    high?.isOpenIfNull ? undefined : to,
    ...keys.filter((_, at) => !equal[at].matchesNull),
  ].filter((key): key is Operand => key !== undefined);
  const values = keys.map((key, at) => (equal[at].matchesNull ? orNull(key!) : key!.code));
  const listed = among && builder.local('key');
  if (listed) values.push(listed);
  const id = builder.local(`${node.alias} id`);
  const whole = listed ? [...equal, { value: node.rowId, matchesNull: false }] : equal;
  let search: Code;
  if (hasAtMostOneRow({ ...node, access: { method: 'index', range: { index, equal: whole }, backward } })) {
    search = js`const ${id} = ${keyed(tree, values)}.find(); if (${id} >= 0) { ${visit(id)}; }`;
  } else {
    const cursor = builder.state('cursor', expr`new ${builder.runtime(IndexCursor)}(${backward})`);
    let start = values.reduce((chain, value) => expr`${chain}.equal(${value})`, expr`${cursor}.on(${tree})`);
    if (from) start = expr`${start}.from(${from.code}, ${low!.included})`;
    if (to) start = expr`${start}.to(${high!.isOpenIfNull ? orNull(to) : to.code}, ${high!.included})`;
    if (range.notNull) start = expr`${start}.notNull()`;
    search = js`for (let ${id} = ${start}.first(); ${id} >= 0; ${id} = ${cursor}.next()) { ${tick()}; ${visit(id)}; }`;
  }
  if (listed)
    search = js`for (const ${listed} of ${listOf(builder, among, backward !== index.descending[equal.length])}) { ${tick()}; ${search}; }`;
  return [...code, ...when(noNull(required), search)];
}

/** Loads a key into a tree. The values must not need a tree to be worked out. */
export function keyed(tree: Js, values: readonly Js[]): Js {
  return values.reduce((chain, value, at) => expr`${chain}.key(${at}, ${value})`, tree);
}

function listOf(builder: ClassBuilder, items: readonly Expression[], descending: boolean): Js {
  const constants = items.flatMap((item) => (item.kind === 'Constant' ? [item.value] : []));
  if (constants.length === items.length) return builder.constant(seekKeys(constants, descending), 'keys');
  const variables = expr`[${items.filter((item) => item.kind !== 'Constant').map((item) => orNull(builder.value(item)))}]`;
  const list = constants.length > 0 ? expr`${builder.constant(constants, 'keys')}.concat(${variables})` : variables;
  return builder.state('keys', expr`${builder.runtime(seekKeys)}(${list}, ${descending})`);
}
