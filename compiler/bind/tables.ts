// Binds a reference to a table or view of the catalog. A table becomes a Scan, with any optimizer overrides that the
// SQL gives it, and a view is expanded: its stored query is bound in its place. Called by from.ts and target.ts.

import type * as Tree from '../../grammar/index.js';
import type { IndexDescriptor, Relation, TableDescriptor, ViewDescriptor } from '../../runtime/catalog/descriptors.js';
import { keys } from '../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { INTEGER } from '../../runtime/types/index.js';
import type { Overrides, Scan } from '../plan/nodes.js';
import type { Context } from './context.js';
import type { Field, RangeVariable, BoundTable } from './fields.js';
import { indexedExpressionsOf } from './indexed-expressions.js';
import { findNamed, namedAs } from './names.js';
import { ownerOf } from './privileges.js';
import type { Scope } from './scope.js';
import { toBoundTable } from './selections.js';
import { storedStatement, inStoredText } from './stored-text.js';

/** Resolves a table or view name, records the dependency on it, and returns it with its range variable. */
export function useRelation(node: Tree.TableName, context: Context): { relation: Relation; range: RangeVariable } {
  const { relation, synonyms } = context.resolver.relation(node.name);
  const named = synonyms[0] ?? relation;
  context.mention(named, node.name);
  for (const object of [...synonyms, relation]) context.recording?.use(object.id);
  return {
    relation,
    range: node.alias ? namedAs(node.alias) : { name: named.name, label: named.label, schema: named.schema },
  };
}

/**
 * Makes a full scan of a table, with a new plan column for each of its columns. The planner may choose an index later.
 */
export function scanOf(
  table: TableDescriptor,
  range: RangeVariable,
  scope: Scope,
  overrides?: Tree.Overrides,
): BoundTable & { plan: Scan } {
  const { context } = scope;
  const { columns, binding } = context;
  const fields = table.columns.map(({ name, label, type, notNull, slot }) => {
    const value = columns.column(label, type, !notNull, range.label);
    return { name, label, value, range, origin: { relation: table, slot } } satisfies Field;
  });
  const indexes = binding.recorder.of<IndexDescriptor>(keys.indexes, table.id);
  const plan: Scan = {
    kind: 'Scan',
    table,
    alias: range.label,
    columns: fields.map(({ value, origin }) => ({ column: value, slot: origin.slot })),
    rowId: columns.column('rowId', INTEGER, false, range.label),
    indexes,
    indexed: indexedExpressionsOf(table, fields, scope),
    access: { method: 'table' },
    overrides: overrides && bindOverrides(overrides, table, indexes, context),
  };
  return { plan, fields };
}

/** Validates a table's optimizer overrides, such as `index=by_name` or `joinStrategy=HASH`. */
function bindOverrides(
  { pairs, at }: Tree.Overrides,
  table: TableDescriptor,
  indexes: readonly IndexDescriptor[],
  context: Context,
): Overrides {
  let overrides: Overrides = { at };
  for (const [key, text] of pairs) {
    const value = text.startsWith('"') ? text.slice(1, -1).replaceAll('""', '"') : text.toUpperCase();
    const property = key.toUpperCase();
    if (property === 'JOINSTRATEGY') {
      if (value !== 'HASH' && value !== 'NESTEDLOOP')
        fail(SqlState.INVALID_JOIN_STRATEGY_OVERRIDE, `The join strategy can be HASH or NESTEDLOOP, not ${text}`, at);
      overrides = { ...overrides, strategy: value === 'HASH' ? 'hash' : 'loop' };
    } else if (property === 'INDEX' || property === 'CONSTRAINT') {
      if (overrides.index !== undefined)
        fail(SqlState.MULTIPLE_INDEX_OVERRIDES, `Only one index or constraint can be named for ${table.label}`, at);
      const index = text.toUpperCase() === 'NULL' ? null : findNamed(indexes, value);
      if (index === undefined)
        fail(
          property === 'INDEX' ? SqlState.UNDEFINED_OVERRIDE_INDEX : SqlState.UNDEFINED_OVERRIDE_CONSTRAINT,
          `Table ${table.label} has no ${key.toLowerCase()} ${text}`,
          at,
        );
      if (index) context.recording?.use(index.id);
      overrides = { ...overrides, index };
    } else if (!STORAGE_HINTS.includes(property)) {
      fail(
        SqlState.INVALID_TABLE_OVERRIDE,
        `${key} is not a property of a table: use index, constraint or joinStrategy`,
        at,
      );
    }
  }
  return overrides;
}

/** Overrides that tune Derby's disk store and hash tables. They are accepted and ignored. */
const STORAGE_HINTS = ['BULKFETCH', 'HASHINITIALCAPACITY', 'HASHLOADFACTOR', 'HASHMAXCAPACITY', 'INSERTMODE'];

/** Binds a view's query in place of its name, with the rights of the view's owner. */
export function expandView(view: ViewDescriptor, range: RangeVariable, outer: Scope, at: number): BoundTable {
  outer.context.binding.useDefinitionOf(view);
  const inner = outer.context.within(view.query, view.schema, ownerOf(view));
  const query = storedStatement(view.query) as Tree.Query;
  const { plan, fields } = inStoredText(at, () => toBoundTable(outer.isolated([], inner).query(query), inner));
  return {
    plan,
    fields: view.columns.map(({ name, label }, slot) => ({
      name,
      label,
      value: fields[slot].value,
      range,
      origin: { relation: view, slot },
    })),
  };
}
