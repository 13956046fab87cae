// The INFORMATION_SCHEMA views about schemas, tables, columns, views and triggers. Each is declared with `view` from
// `define-view.ts`, and lists only what the connection's user may see.

import { BUILT_IN_SCHEMAS } from '../../compiler/bind/resolver.js';
import {
  columnAt,
  columnsOf,
  OWNER,
  type TableDescriptor,
  type TriggerDescriptor,
} from '../../runtime/catalog/descriptors.js';
import { keys } from '../../runtime/catalog/keys.js';
import {
  CATALOG_NAME,
  counterOption,
  fullNameColumns,
  integer,
  text,
  view,
  yesOrNo,
  type Views,
} from './define-view.js';
import type { CatalogReader } from './reader.js';
import { actionsToSql } from './spelling.js';
import { typeColumns } from './type-columns.js';

const tableOf = (trigger: TriggerDescriptor, reader: CatalogReader): TableDescriptor => reader.get(trigger.table);

const transition = (age: 'OLD' | 'NEW', form: 'ROW' | 'TABLE') =>
  text(({ referencing }: TriggerDescriptor) => referencing.find((it) => it.age === age && it.form === form)?.label);

/** Returns a trigger's position, from 1, among its table's triggers with the same timing, event and granularity. */
function firingOrder(trigger: TriggerDescriptor, reader: CatalogReader): number {
  const { timing, event, forEach } = trigger;
  const siblings = reader.list<TriggerDescriptor>(keys.triggers, trigger.table);
  return (
    siblings.filter((it) => it.timing === timing && it.event === event && it.forEach === forEach).indexOf(trigger) + 1
  );
}

export const relationViews: Views = {
  SCHEMATA: () =>
    view((reader) => [...BUILT_IN_SCHEMAS.map((label) => ({ label, owner: OWNER })), ...reader.all('schema')]).with({
      catalog_name: text(() => CATALOG_NAME),
      schema_name: text(({ label }) => label),
      schema_owner: text(({ owner }) => owner),
    }),

  TABLES: () =>
    view((reader) => reader.all('table', 'view')).with({
      ...fullNameColumns('table', (relation) => relation),
      table_type: text((relation) => {
        if (relation.kind === 'view') return 'VIEW';
        return relation.temporary ? 'LOCAL TEMPORARY' : 'BASE TABLE';
      }),
      is_insertable_into: yesOrNo(({ kind }) => kind === 'table'),
      commit_action: text((relation) => (relation.kind === 'table' ? relation.temporary : null)),
      table_owner: text(({ owner }) => owner),
      storage_type: text((relation) => {
        if (relation.kind === 'view') return null;
        if (relation.text) return 'TEXT';
        return relation.memory ? 'MEMORY' : 'CACHED';
      }),
      table_comment: text(({ comment }) => comment),
    }),

  COLUMNS: () =>
    view((reader) =>
      reader.all('table', 'view').flatMap((relation) =>
        columnsOf(relation)
          .map((column, at) => ({ ...column, relation, position: at + 1 }))
          .filter(({ slot }) => reader.seesColumn(relation, slot)),
      ),
    ).with({
      ...fullNameColumns('table', ({ relation }) => relation),
      column_name: text(({ label }) => label),
      ordinal_position: integer(({ position }) => position),
      column_default: text((column, reader) => reader.definition(column.relation, column.default?.sql)),
      is_nullable: yesOrNo(({ notNull }) => !notNull),
      ...typeColumns(({ type }) => type),
      is_identity: yesOrNo(({ identity }) => identity !== undefined),
      identity_generation: text(({ identity }) => identity && (identity.always ? 'ALWAYS' : 'BY DEFAULT')),
      identity_start: counterOption(({ relation, identity }, reader) => reader.definition(relation, identity?.start)),
      identity_increment: counterOption(({ identity }) => identity?.increment),
      identity_maximum: counterOption(({ identity }) => identity?.max),
      identity_minimum: counterOption(({ identity }) => identity?.min),
      identity_cycle: yesOrNo(({ identity }) => identity?.cycle),
      is_generated: text(({ generated }) => (generated ? 'ALWAYS' : 'NEVER')),
      generation_expression: text(({ relation, generated }, reader) => reader.definition(relation, generated?.sql)),
      is_updatable: yesOrNo(({ relation }) => relation.kind === 'table'),
      column_comment: text(({ comment }) => comment),
      udt_schema: text(({ type }, reader) => {
        const declared = reader.find((type.enum ?? type.user)?.id ?? 0);
        return declared?.kind === 'type' ? reader.schemaLabel(declared.schema) : null;
      }),
    }),

  VIEWS: () =>
    view((reader) => reader.all('view')).with({
      ...fullNameColumns('table', (it) => it),
      view_definition: text((it, reader) => reader.definition(it, it.query.sql)),
      check_option: text(() => 'NONE'),
      is_updatable: yesOrNo(() => false),
      is_insertable_into: yesOrNo(() => false),
    }),

  VIEW_TABLE_USAGE: () =>
    view((reader) =>
      reader.all('view').flatMap((user) =>
        user.query.uses.flatMap(({ id }) => {
          const used = reader.get(id);
          const isRelation = used.kind === 'table' || used.kind === 'view';
          return isRelation && reader.owns(user) && reader.sees(used) ? { user, used } : [];
        }),
      ),
    ).with({ ...fullNameColumns('view', ({ user }) => user), ...fullNameColumns('table', ({ used }) => used) }),

  TRIGGERS: () =>
    view((reader) => reader.all('trigger')).with({
      ...fullNameColumns('trigger', (trigger) => trigger),
      event_manipulation: text(({ event }) => event),
      ...fullNameColumns('event_object', tableOf, 'table'),
      action_order: integer(firingOrder),
      action_condition: text((trigger, reader) => reader.definition(trigger, trigger.when?.sql)),
      action_statement: text((trigger, reader) => reader.definition(trigger, actionsToSql(trigger.actions))),
      action_orientation: text(({ forEach }) => forEach),
      action_timing: text(({ timing }) => timing),
      action_reference_old_table: transition('OLD', 'TABLE'),
      action_reference_new_table: transition('NEW', 'TABLE'),
      action_reference_old_row: transition('OLD', 'ROW'),
      action_reference_new_row: transition('NEW', 'ROW'),
      is_enabled: yesOrNo(({ enabled }) => enabled),
    }),

  TRIGGERED_UPDATE_COLUMNS: () =>
    view((reader) =>
      reader.all('trigger').flatMap((trigger) => (trigger.columns ?? []).map((slot) => ({ trigger, slot }))),
    ).with({
      ...fullNameColumns('trigger', ({ trigger }) => trigger),
      ...fullNameColumns('event_object', ({ trigger }, reader) => tableOf(trigger, reader), 'table'),
      event_object_column: text(({ trigger, slot }, reader) => columnAt(tableOf(trigger, reader), slot).label),
    }),
};
