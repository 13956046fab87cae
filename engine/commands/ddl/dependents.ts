// The dependency manager's rules for stored objects. A provider is an object or a column that is being changed, and its
// dependents are the views, triggers, constraints and so on that rely on it (the terms are Derby's). This file finds
// the dependents, and `RESPONSES` says what happens to each. `drop.ts`, `rebuild.ts` and `grants.ts` carry that out.

import {
  describe,
  type ColumnDescriptor,
  type Descriptor,
  type NamedDescriptor,
  type Use,
} from '../../../runtime/catalog/descriptors.js';
import { keys, usesOf } from '../../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import type { SchemaEditor } from './editor.js';

export type DependentKind =
  'view' | 'trigger' | 'check' | 'key' | 'foreign key' | 'index' | 'column' | 'routine' | 'statement';

/** What is done to a provider. The last three are done to one of a table's columns. */
export type Action = 'drop' | 'rename' | 'revoke' | 'drop column' | 'rename column' | 'alter column';

/**
 * What happens to a dependent when its provider changes.
 *
 * - `veto`: the change is refused, unless it is a drop with CASCADE, which drops the dependent too.
 * - `drop`: the dependent is dropped with the provider.
 * - `rebuild`: the dependent is bound again after the change. If that fails, the change is refused, or a cascading
 * REVOKE drops the dependent.
 * - `keep`: nothing. A stored statement is compiled when it is next executed, and may fail then.
 */
export type DependentResponse = 'veto' | 'drop' | 'rebuild' | 'keep';

// prettier-ignore
export const RESPONSES: Readonly<Record<DependentKind, Readonly<Record<Action, DependentResponse>>>> = {
  view:          { drop: 'veto', rename: 'veto',    revoke: 'rebuild', 'drop column': 'veto',    'rename column': 'veto',    'alter column': 'rebuild' },
  trigger:       { drop: 'veto', rename: 'rebuild', revoke: 'rebuild', 'drop column': 'veto',    'rename column': 'rebuild', 'alter column': 'rebuild' },
  check:         { drop: 'veto', rename: 'keep',    revoke: 'rebuild', 'drop column': 'veto',    'rename column': 'rebuild', 'alter column': 'rebuild' },
  key:           { drop: 'drop', rename: 'keep',    revoke: 'keep',    'drop column': 'veto',    'rename column': 'keep',    'alter column': 'keep' },
  'foreign key': { drop: 'veto', rename: 'keep',    revoke: 'rebuild', 'drop column': 'veto',    'rename column': 'keep',    'alter column': 'rebuild' },
  index:         { drop: 'veto', rename: 'rebuild', revoke: 'rebuild', 'drop column': 'drop',    'rename column': 'keep',    'alter column': 'rebuild' },
  column:        { drop: 'veto', rename: 'rebuild', revoke: 'rebuild', 'drop column': 'veto',    'rename column': 'rebuild', 'alter column': 'rebuild' },
  routine:       { drop: 'veto', rename: 'keep',    revoke: 'keep',    'drop column': 'keep',    'rename column': 'keep',    'alter column': 'keep' },
  statement:     { drop: 'keep', rename: 'keep',    revoke: 'keep',    'drop column': 'keep',    'rename column': 'keep',    'alter column': 'keep' },
};

/** A stored object, or one column of a table, whose type, default or expression relies on something. */
export interface Dependent {
  readonly kind: DependentKind;
  readonly object: NamedDescriptor;
  readonly column?: ColumnDescriptor;
}

/**
 * Returns an object in its role as a dependent. A table gives one for each column, and a constraint's index gives none.
 */
export function asDependents(object: Descriptor): Dependent[] {
  switch (object.kind) {
    case 'table':
      return object.columns.map((column) => ({ kind: 'column', object, column }));
    case 'constraint':
      if (object.type === 'CHECK') return [{ kind: 'check', object }];
      return [{ kind: object.type === 'FOREIGN KEY' ? 'foreign key' : 'key', object }];
    case 'index':
      return object.constraint === undefined ? [{ kind: 'index', object }] : [];
    case 'view':
    case 'trigger':
    case 'statement':
      return [{ kind: object.kind, object }];
    case 'function':
    case 'procedure':
    case 'aggregate':
      return [{ kind: 'routine', object }];
    default:
      return [];
  }
}

/**
 * Returns all that a dependent relies on: what its SQL uses, the columns that it is on, and those a foreign key refers
 * to.
 */
function allUsesOf(editor: SchemaEditor, { object, column }: Dependent): readonly Use[] {
  if (object.kind === 'table') return usesOf({ ...object, columns: [column!] });
  const uses = [...usesOf(object)];
  if ('table' in object) uses.push({ id: object.table, columns: object.columns });
  if ('include' in object) uses.push({ id: object.table, columns: object.include });
  const key = 'parentKey' in object ? editor.get(object.parentKey) : undefined;
  return key?.kind === 'constraint' || key?.kind === 'index'
    ? [...uses, { id: key.table, columns: key.columns }]
    : uses;
}

/** Returns the dependents of an object, or of the one column in `slot`, oldest first. */
export function dependentsOf(editor: SchemaEditor, provider: NamedDescriptor, slot?: number): Dependent[] {
  const lists =
    provider.kind === 'table' ? [keys.dependents, keys.constraints, keys.indexes, keys.triggers] : [keys.dependents];
  const objects = [...new Set(lists.flatMap((key) => editor.list(key, provider.id)))].sort((a, b) => a.id - b.id);
  if (provider.kind === 'type') objects.push(...editor.executor.temporary.catalog.list(keys.dependents(provider.id)));
  const relies = ({ id, columns }: Use): boolean =>
    id === provider.id && (slot === undefined || columns?.includes(slot) === true);
  return objects.flatMap(asDependents).filter((dependent) => allUsesOf(editor, dependent).some(relies));
}

export const describeDependent = ({ object, column }: Dependent): string =>
  (column ? `column ${column.label} of ` : '') + describe(object);

/** Throws the error for a refused change, as in "Cannot drop table t, because view v depends on it". */
export function veto(dependent: Dependent, change: string, reason = 'depends on it'): never {
  fail(
    dependent.kind === 'view' ? SqlState.DEPENDENT_VIEW_EXISTS : SqlState.DEPENDENT_OBJECT_EXISTS,
    `Cannot ${change}, because ${describeDependent(dependent)} ${reason}`,
  );
}
