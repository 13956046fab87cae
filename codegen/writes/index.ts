// Emits the body of `run` for INSERT, UPDATE, DELETE, MERGE and INSERT … ON CONFLICT (an upsert). Its main decision is
// when to write. A statement must not read its own changes (the Halloween problem), so if it could, its changes are
// buffered and applied after its input has ended. Cascades and AFTER triggers are left to the host.
import type { Write } from '../../compiler/plan/nodes.js';
import { hasAtMostOneRow, type ColumnSet } from '../../compiler/plan/properties.js';
import type { PlanSummary } from '../../compiler/plan/summary.js';
import { partsExemptIfNull } from '../../runtime/catalog/descriptors.js';
import { byTrigger } from '../../runtime/execution/routines/triggers.js';
import { repeatedTarget } from '../../runtime/execution/violations.js';
import { holds } from '../conditions.js';
import { noNull, orNull, type StoredRow } from '../operand.js';
import { loadIndexKey } from '../index-key.js';
import { requiredColumns } from '../operators/streaming.js';
import { watchResultRows } from '../result.js';
import { withStoresPinned } from '../snapshots.js';
import { storedColumn } from '../stored-columns.js';
import { FetchedRow } from '../stored-rows.js';
import { all, when } from '../syntax.js';
import { expr, js, type Code, type Js, type Name } from '../template.js';
import type { ClassBuilder } from '../class-builder.js';
import { ActionEmitter } from './action.js';

/** Emits a write. `withTablesPinned` wraps the code that reads tables, to shield it from the writes of routines. */
export function write(
  builder: ClassBuilder,
  node: Write,
  { tables, callsUserCode }: PlanSummary,
  withTablesPinned: (code: Code) => Code,
): Code {
  const changes = builder.local('changes');
  const actions = node.actions.map((action) => new ActionEmitter(builder, node, action, changes));
  const readsTarget = tables.has(node.table);
  const readsTables = tables.size > 0;
  const isSingle = hasAtMostOneRow(node.input);
  const firesBefore = node.actions.some(({ effects }) => effects.before.length > 0);
  const runsOtherSql = callsUserCode || firesBefore;
  const needed = new Set(requiredColumns(node, new Set(node.rowId ? [node.rowId.id] : [])));
  // The old row is read through its id.
  for (const { column } of node.old) needed.delete(column.id);

  let body: Code;
  if (node.arbiters) {
    // Each row of an upsert must see the rows inserted before it, so its writes can't be postponed. Instead, pinning
    // the store makes the writes go to copies, while the input goes on reading the tables as they were.
    const needsSnapshot = readsTarget || (readsTables && runsOtherSql);
    const stores = runsOtherSql ? [expr`store`, expr`host.temporary`] : [builder.storeOf(node.table)];
    const rows = upsert(builder, node, needed, actions, isSingle, runsOtherSql);
    const code = js`
      ${actions.map((action) => action.fireBefore('STATEMENT'))};
      ${rows};`;
    body = needsSnapshot ? withStoresPinned(builder, stores, code) : code;
  } else {
    const writesAtOnce = !firesBefore && !(callsUserCode && readsTables) && (isSingle || !readsTarget);
    const loop = (): Code => eachRow(builder, node, needed, actions, writesAtOnce);
    const rows = writesAtOnce && !runsOtherSql && actions.length === 1 ? actions[0].inBulk(undefined, loop) : loop();
    const mark = builder.local('mark');
    const guards = runsOtherSql ? actions.flatMap((action) => action.refuseInterference(mark)) : [];
    const afterwards = js`
      ${fireBefore(builder, actions)};
      ${guards};
      ${actions.map((action) => action.applyPending())};`;
    body = js`
      ${guards.length > 0 ? markLog(builder, node, mark) : []};
      ${writesAtOnce ? rows : withTablesPinned(rows)};
      ${builder.pipeline(node, afterwards, 'apply')};`;
  }
  const [{ returning }] = node.actions;
  return js`
    let ${changes} = 0;
    ${returning.length > 0 && !isSingle ? watchResultRows(builder, returning) : []};
    ${actions.map((action) => action.declare())};
    ${body};
    ${actions.map((action) => action.queueAfter())};
    return ${changes};`;
}

/** Emits a variable that holds the undo log's current position. */
function markLog(builder: ClassBuilder, { table }: Write, mark: Name): Code {
  return js`const ${mark} = ${builder.storeOf(table)}.log.length;`;
}

/** Emits the firing of BEFORE triggers for all recorded rows. A trigger that several MERGE clauses share fires once. */
function fireBefore(builder: ClassBuilder, actions: readonly ActionEmitter[]): Code {
  const changes = actions.flatMap((action) => action.beforeTriggerArguments() ?? []);
  if (changes.length < 2) return changes.flatMap(({ effects, images }) => js`host.fireBefore(${effects}, ${images});`);
  const change = builder.local('change');
  const list = changes.map(({ effects, images }) => expr`({ effects: ${effects}, images: ${images} })`);
  return js`
    for (const ${change} of ${builder.runtime(byTrigger)}([${list}], 'before'))
      host.fireBefore(${change}.effects, ${change}.images);`;
}

/** Generates the code of `use` with the target's old columns bound to the row `rowId`. */
function withOldRow(
  builder: ClassBuilder,
  node: Write,
  rowId: Js,
  isOptional: boolean,
  version: Js | undefined,
  use: (old: StoredRow) => Code,
): Code {
  const row = new FetchedRow(builder, { key: 0, table: node.table, alias: 'old' }, rowId, isOptional, version);
  const body = builder.withColumns(
    node.old.map(({ column, slot }) => [column.id, storedColumn(builder, row, slot)]),
    () => use(row),
  );
  return row.setUp.concat(body);
}

/** Emits a test that notes a target row as visited, and is true if it had not been before. */
function isFirstVisit(builder: ClassBuilder, { table }: Write, rowId: Js): Js {
  const visited: Name = builder.once(`visited ${table.id}`, () => builder.state('visited', expr`new Set()`));
  return expr`${visited}.size < ${visited}.add(${rowId}).size`;
}

/** Emits the error for a statement that reaches the same target row twice. */
function refuseRepeat(builder: ClassBuilder, node: Write, rowId: Js, statement: string): Code {
  const { table } = node;
  const isFirst = isFirstVisit(builder, node, rowId);
  const descriptor = builder.constant(table, `${table.label} table`);
  return js`if (!${isFirst}) ${builder.runtime(repeatedTarget)}(${descriptor}, ${statement});`;
}

/**
 * Emits the loop over the input of any write but an upsert. Each row takes the first action whose WHEN condition holds.
 */
function eachRow(
  builder: ClassBuilder,
  node: Write,
  needed: ColumnSet,
  actions: readonly ActionEmitter[],
  writesAtOnce: boolean,
): Code {
  const take = (rowId: Js | undefined, old: StoredRow | undefined): Code =>
    actions.reduceRight<Code>((otherwise, emitter) => {
      const { effects, when: condition } = emitter.action;
      const [id, row] = effects.event === 'INSERT' ? [] : [rowId, old];
      let code = emitter.prepare(row, (values) => [
        ...emitter.record(row, values),
        ...(writesAtOnce && !hasAtMostOneRow(node.input) ? emitter.accountWritten(values) : []),
        ...(writesAtOnce ? emitter.write(id, values) : emitter.postpone(id, values)),
      ]);
      if (id && node.repeats)
        code =
          node.repeats === 'skip'
            ? when(isFirstVisit(builder, node, id), code)
            : [...refuseRepeat(builder, node, id, 'MERGE'), ...code];
      return when(condition && holds(builder, condition), code, otherwise);
    }, []);
  return builder.produce(node.input, needed, () => {
    if (!node.rowId) return builder.annotate(node, take(undefined, undefined));
    const { code, isNull, stored } = builder.column(node.rowId.id)!;
    const rowId = code.type === 'Identifier' ? code : builder.local('rowId');
    const body = withOldRow(builder, node, rowId, isNull !== undefined, undefined, (old) => take(rowId, old));
    const declaration = rowId === code ? [] : js`const ${rowId} = ${stored?.row.id ?? code};`;
    return builder.annotate(node, [...declaration, ...body]);
  });
}

/**
 * Emits INSERT … ON CONFLICT. Each row is looked up in the arbiters, the unique indexes that define a conflict. It is
 * inserted if none has its key. Otherwise the row that was found is updated, or for DO NOTHING left alone.
 */
function upsert(
  builder: ClassBuilder,
  node: Write,
  needed: ColumnSet,
  [insert, update]: readonly ActionEmitter[],
  isSingle: boolean,
  runsOtherSql: boolean,
): Code {
  const current = expr`${builder.storeOf(node.table)}.tables[${node.table.slot}]`;
  const tracksVisits = update !== undefined && (!isSingle || node.sharesRows === true);
  const identity = node.table.columns.find((column) => column.identity);
  const insertedIdentity = builder.local('insertedIdentity');
  const take = (): Code =>
    insert.prepare(undefined, (values) => {
      const rowId = builder.local('conflict');
      const searches = node.arbiters!.map((index, at) => {
        const { slot, columns } = index;
        const key = columns.map((column) => values.get(column)!);
        return when(
          all([at > 0 ? expr`${rowId} < 0` : undefined, noNull(partsExemptIfNull(index, key))]),
          js`${rowId} = ${loadIndexKey(expr`${current}.indexes[${slot}]`, key.map(orNull))}.find();`,
        );
      });
      const inserting = [
        ...(identity ? js`${insertedIdentity} = ${orNull(values.get(identity.slot)!)};` : []),
        ...insert.record(undefined, values),
        ...(isSingle ? [] : insert.accountWritten(values)),
        ...insert.write(undefined, values, (id) => (tracksVisits ? js`${isFirstVisit(builder, node, id)};` : [])),
      ];
      const updating = (old: StoredRow): Code => {
        const mark = builder.local('mark');
        const guard = runsOtherSql ? update.refuseInterference(mark, rowId) : [];
        const change = update.prepare(old, (changed) => {
          const apply = when(expr`${current}.isLive(${rowId})`, update.write(rowId, changed));
          return js`
            ${update.record(old, changed)};
            ${update.fireBefore({ old, values: changed })};
            ${guard};
            ${apply};`;
        });
        return js`
          ${guard.length > 0 ? markLog(builder, node, mark) : []};
          ${tracksVisits ? refuseRepeat(builder, node, rowId, 'ON CONFLICT DO UPDATE') : []};
          ${when(update.action.when && holds(builder, update.action.when), change)};`;
      };
      const outcome = when(
        expr`${rowId} < 0`,
        inserting,
        update && withOldRow(builder, node, rowId, false, current, updating),
      );
      return js`
        ${insert.fireBefore({ old: undefined, values })};
        let ${rowId} = -1;
        ${searches};
        ${outcome};`;
    });
  const rows = builder.produce(node.input, needed, () => builder.annotate(node, take()));
  if (!identity) return rows;
  // A row draws its identity value before it is known to conflict, so the last value drawn may belong to no row.
  return js`
    let ${insertedIdentity} = null;
    ${rows};
    if (host.generatedIdentity !== null) host.generatedIdentity = ${insertedIdentity};`;
}
