import { BUILT_IN_SCHEMAS } from '../../compiler/bind/resolver.js';
import {
  columnAt,
  columnsOf,
  OWNER,
  type TableDescriptor,
  type TriggerDescriptor,
} from '../../runtime/catalog/descriptors.js';
import { keys } from '../../runtime/catalog/keys.js';
import { CATALOG_NAME, counted, fullNameOf, integer, text, view, yesOrNo, type Views } from './define-view.js';
import type { Reader } from './reader.js';
import { actionsToSql } from './spelling.js';
import { typeColumns } from './type-columns.js';

const tableOf = (trigger: TriggerDescriptor, reader: Reader): TableDescriptor => reader.get(trigger.table);

const transition = (age: 'OLD' | 'NEW', form: 'ROW' | 'TABLE') =>
  text(({ referencing }: TriggerDescriptor) => referencing.find((it) => it.age === age && it.form === form)?.label);

/** Its place among the triggers that fire at the same moment. */
function firingOrder(trigger: TriggerDescriptor, reader: Reader): number {
  const { timing, event, forEach } = trigger;
  const siblings = reader.list<TriggerDescriptor>(keys.triggers, trigger.table);
  return (
    siblings.filter((it) => it.timing === timing && it.event === event && it.forEach === forEach).indexOf(trigger) + 1
  );
}

/** The views of INFORMATION_SCHEMA about schemas, tables, views and triggers. */
export const relationViews: Views = {
  SCHEMATA: () =>
    view((reader) => [...BUILT_IN_SCHEMAS.map((label) => ({ label, owner: OWNER })), ...reader.all('schema')]).with({
      catalog_name: text(() => CATALOG_NAME),
      schema_name: text(({ label }) => label),
      schema_owner: text(({ owner }) => owner),
    }),

  TABLES: () =>
    view((reader) => reader.all('table', 'view')).with({
      ...fullNameOf('table', (relation) => relation),
      table_type: text((it) => (it.kind === 'view' ? 'VIEW' : it.temporary ? 'LOCAL TEMPORARY' : 'BASE TABLE')),
      is_insertable_into: yesOrNo(({ kind }) => kind === 'table'),
      commit_action: text((relation) => (relation.kind === 'table' ? relation.temporary : null)),
      table_owner: text(({ owner }) => owner),
    }),

  COLUMNS: () =>
    view((reader) =>
      reader.all('table', 'view').flatMap((relation) =>
        columnsOf(relation)
          .map((column, at) => ({ ...column, relation, position: at + 1 }))
          .filter(({ slot }) => reader.seesColumn(relation, slot)),
      ),
    ).with({
      ...fullNameOf('table', ({ relation }) => relation),
      column_name: text(({ label }) => label),
      ordinal_position: integer(({ position }) => position),
      column_default: text((column, reader) => reader.definition(column.relation, column.default?.sql)),
      is_nullable: yesOrNo(({ notNull }) => !notNull),
      ...typeColumns(({ type }) => type),
      is_identity: yesOrNo(({ identity }) => identity !== undefined),
      identity_generation: text(({ identity }) => identity && (identity.always ? 'ALWAYS' : 'BY DEFAULT')),
      identity_start: counted(({ relation, identity }, reader) => reader.definition(relation, identity?.start)),
      identity_increment: counted(({ identity }) => identity?.increment),
      identity_maximum: counted(({ identity }) => identity?.max),
      identity_minimum: counted(({ identity }) => identity?.min),
      identity_cycle: yesOrNo(({ identity }) => identity?.cycle),
      is_generated: text(({ generated }) => (generated ? 'ALWAYS' : 'NEVER')),
      generation_expression: text(({ relation, generated }, reader) => reader.definition(relation, generated?.sql)),
      is_updatable: yesOrNo(({ relation }) => relation.kind === 'table'),
    }),

  VIEWS: () =>
    view((reader) => reader.all('view')).with({
      ...fullNameOf('table', (it) => it),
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
    ).with({ ...fullNameOf('view', ({ user }) => user), ...fullNameOf('table', ({ used }) => used) }),

  TRIGGERS: () =>
    view((reader) => reader.all('trigger')).with({
      ...fullNameOf('trigger', (trigger) => trigger),
      event_manipulation: text(({ event }) => event),
      ...fullNameOf('event_object', tableOf, 'table'),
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
      ...fullNameOf('trigger', ({ trigger }) => trigger),
      ...fullNameOf('event_object', ({ trigger }, reader) => tableOf(trigger, reader), 'table'),
      event_object_column: text(({ trigger, slot }, reader) => columnAt(tableOf(trigger, reader), slot).label),
    }),
};
