// The views of the SYS schema, for what INFORMATION_SCHEMA doesn't cover: indexes, dependencies, synonyms, statistics
// and the statement cache. Each is declared with `view` from `define-view.ts`, and lists only what the user may see.

import {
  columnAt,
  columnsOf,
  OWNER,
  type ColumnDescriptor,
  type ConstraintDescriptor,
  type NamedDescriptor,
  type TableDescriptor,
} from '../../runtime/catalog/descriptors.js';
import { usesOf } from '../../runtime/catalog/keys.js';
import { statisticsOf } from '../../runtime/storage/statistics.js';
import { timestampFromMillis } from '../../runtime/types/timestamps.js';
import { formatterOf } from '../../runtime/types/types.js';
import type { Value } from '../../runtime/types/types.js';
import { commentsView } from './comments.js';
import { bigint, boolean, double, integer, nameColumns, text, timestamp, view, type Views } from './define-view.js';
import { keysOfIndex, orderOf } from './describe-tables.js';
import type { CatalogReader } from './reader.js';
import { clauses } from './spelling.js';
import { storageView } from './storage-view.js';

/** Returns one row for each pair of a stored object and an object that it uses, with the columns that it uses. */
function dependencies(reader: CatalogReader) {
  return reader.objects().flatMap((dependent) => {
    if (!('name' in dependent) || !reader.owns(dependent)) return [];
    const uses = [...usesOf(dependent)];
    if ('table' in dependent) uses.unshift({ id: dependent.table, columns: dependent.columns });
    return [...new Set(uses.map(({ id }) => id))].flatMap((id) => {
      const provider = reader.find(id) as NamedDescriptor | undefined;
      if (!provider || provider === dependent || !reader.sees(provider)) return [];
      const slots = new Set(uses.flatMap((use) => (use.id === id ? (use.columns ?? []) : [])));
      const isRelation = provider.kind === 'table' || provider.kind === 'view';
      const columns = isRelation
        ? columnsOf(provider).filter(({ slot }) => slots.has(slot) && reader.seesColumn(provider, slot))
        : [];
      return { dependent, provider, columns };
    });
  });
}

function sampledColumns(reader: CatalogReader) {
  return reader.all('table').flatMap((table) => {
    const rows = reader.rowsOf(table);
    return table.columns
      .filter(({ slot }) => reader.may(table, 'SELECT', slot))
      .map((column) => ({ table, column, rowCount: rows.rowCount, ...statisticsOf(rows, column.slot) }));
  });
}

const spelled = ({ type }: ColumnDescriptor, value: Value | undefined): string | undefined =>
  value === undefined ? undefined : formatterOf(type)?.(value);

export const sysViews: Views = {
  SYSINDEXES: () =>
    view((reader) =>
      reader.all('index').map((index) => ({ index, table: reader.get<TableDescriptor>(index.table) })),
    ).with({
      ...nameColumns('index', ({ index }) => index),
      ...nameColumns('table', ({ table }) => table),
      column_names: text(({ index, table }, reader) =>
        keysOfIndex(index, table)
          .map((key) => clauses(key.expression && !reader.owns(index) ? '(expression)' : key.label, orderOf(key)))
          .join(', '),
      ),
      is_unique: boolean(({ index }) => index.unique),
      constraint_type: text(({ index }, reader) =>
        index.constraint === undefined ? null : reader.get<ConstraintDescriptor>(index.constraint).type,
      ),
      predicate: text(({ index, table }, reader) =>
        reader.definition(index, index.partial && columnAt(table, index.columns[0]).label),
      ),
      included_columns: text(({ index, table }, reader) =>
        reader.definition(index, index.include?.map((slot) => columnAt(table, slot).label).join(', ')),
      ),
      nulls_distinct: boolean(({ index }) => !index.nullsNotDistinct),
    }),

  SYSDEPENDS: () =>
    view(dependencies).with({
      dependent_type: text(({ dependent }) => dependent.kind.toUpperCase()),
      ...nameColumns('dependent', ({ dependent }) => dependent),
      provider_type: text(({ provider }) => provider.kind.toUpperCase()),
      ...nameColumns('provider', ({ provider }) => provider),
      column_names: text(({ columns }) => columns.map(({ label }) => label).join(', ') || null),
    }),

  SYSSTATEMENTS: () =>
    view((reader) => reader.all('statement')).with({
      ...nameColumns('statement', (statement) => statement),
      statement_owner: text(({ owner }) => owner),
      sql_text: text((statement) => statement.text.sql),
    }),

  SYSSYNONYMS: () =>
    view((reader) => reader.all('synonym')).with({
      ...nameColumns('synonym', (synonym) => synonym),
      table_schema: text(({ targetSchema }, reader) => reader.schemaLabel(targetSchema)),
      table_name: text((synonym, reader) => reader.targetOf(synonym)?.label ?? synonym.targetName),
    }),

  SYSENUMS: () =>
    view((reader) =>
      reader.all('type').flatMap((type) => (type.values ?? []).map(({ label }, at) => ({ type, label, at }))),
    ).with({
      ...nameColumns('type', ({ type }) => type),
      ordinal_position: integer(({ at }) => at + 1),
      label: text(({ label }) => label),
    }),

  SYSROLES: () => view((reader) => reader.all('role')).with({ role_name: text(({ name }) => name) }),

  SYSSTATISTICS: () =>
    view(sampledColumns).with({
      ...nameColumns('table', ({ table }) => table),
      column_name: text(({ column }) => column.label),
      row_count: bigint(({ rowCount }) => rowCount),
      distinct_count: bigint(({ sample, distinct }) => (sample.length === 0 ? 0 : Math.round(distinct))),
      null_fraction: double(({ nullFraction }) => nullFraction),
      sample_size: integer(({ sample }) => sample.length),
      sample_min: text(({ column, sample }) => spelled(column, sample[0])),
      sample_max: text(({ column, sample }) => spelled(column, sample.at(-1))),
    }),

  SYSCOMMENTS: commentsView,

  STORAGE: storageView,

  STATEMENT_CACHE: () =>
    view(({ source, user }) =>
      source.cachedStatements().filter((cached) => user === OWNER || cached.user === user),
    ).with({
      sql_text: text(({ sql }) => sql),
      schema_name: text(({ schema }, reader) => reader.schemaLabel(schema)),
      user_name: text(({ user }) => user),
      valid: boolean(({ valid }) => valid),
      executions: bigint(({ executions }) => executions),
      compiled_at: timestamp(({ compiledAt }) => timestampFromMillis(Math.floor(compiledAt))),
    }),
};
