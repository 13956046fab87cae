import {
  describe,
  type ColumnDescriptor,
  type Descriptor,
  type NamedDescriptor,
  type Use,
} from '../../../runtime/catalog/descriptors.js';
import { keys, usesOf } from '../../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import type { Editor } from './editor.js';

export type DependentKind =
  'view' | 'trigger' | 'check' | 'key' | 'foreign key' | 'index' | 'column' | 'routine' | 'statement';

/** What is done to a provider. The last three are done to one of a table's columns. */
export type Action = 'drop' | 'rename' | 'revoke' | 'drop column' | 'rename column' | 'alter column';

/**
 * - `veto` refuses the change, unless that is a drop with CASCADE, which takes the dependent along.
 * - `drop` goes with it.
 * - `rebuild` is bound again afterwards, and vetoes if that fails. After a revoke it is dropped instead.
 * - `keep` is left as it is. A stored statement is compiled when it is next executed, and may fail then.
 */
export type Answer = 'veto' | 'drop' | 'rebuild' | 'keep';

// prettier-ignore
export const ANSWERS: Readonly<Record<DependentKind, Readonly<Record<Action, Answer>>>> = {
  view:          { drop: 'veto', rename: 'veto',    revoke: 'rebuild', 'drop column': 'veto',    'rename column': 'veto',    'alter column': 'rebuild' },
  trigger:       { drop: 'veto', rename: 'rebuild', revoke: 'rebuild', 'drop column': 'veto',    'rename column': 'rebuild', 'alter column': 'rebuild' },
  check:         { drop: 'veto', rename: 'keep',    revoke: 'rebuild', 'drop column': 'veto',    'rename column': 'rebuild', 'alter column': 'rebuild' },
  key:           { drop: 'drop', rename: 'keep',    revoke: 'keep',    'drop column': 'veto',    'rename column': 'keep',    'alter column': 'keep' },
  'foreign key': { drop: 'veto', rename: 'keep',    revoke: 'rebuild', 'drop column': 'veto',    'rename column': 'keep',    'alter column': 'rebuild' },
  index:         { drop: 'drop', rename: 'keep',    revoke: 'keep',    'drop column': 'drop',    'rename column': 'keep',    'alter column': 'keep' },
  column:        { drop: 'veto', rename: 'keep',    revoke: 'rebuild', 'drop column': 'veto',    'rename column': 'rebuild', 'alter column': 'rebuild' },
  routine:       { drop: 'veto', rename: 'keep',    revoke: 'keep',    'drop column': 'keep',    'rename column': 'keep',    'alter column': 'keep' },
  statement:     { drop: 'keep', rename: 'keep',    revoke: 'keep',    'drop column': 'keep',    'rename column': 'keep',    'alter column': 'keep' },
};

/** A stored object, or one column of a table, whose type, default or expression relies on something. */
export interface Dependent {
  readonly kind: DependentKind;
  readonly object: NamedDescriptor;
  readonly column?: ColumnDescriptor;
}

export function asDependents(object: Descriptor): Dependent[] {
  switch (object.kind) {
    case 'table':
      return object.columns.map((column) => ({ kind: 'column', object, column }));
    case 'constraint':
      return [
        { kind: object.type === 'CHECK' ? 'check' : object.type === 'FOREIGN KEY' ? 'foreign key' : 'key', object },
      ];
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

/** With the columns of its own table that it is on, and those that a foreign key refers to. */
function allUsesOf(editor: Editor, { object, column }: Dependent): readonly Use[] {
  if (object.kind === 'table') return usesOf({ ...object, columns: [column!] });
  const uses = [...usesOf(object)];
  if ('table' in object) uses.push({ id: object.table, columns: object.columns });
  const key = 'parentKey' in object ? editor.get(object.parentKey) : undefined;
  return key?.kind === 'constraint' ? [...uses, { id: key.table, columns: key.columns }] : uses;
}

/** What relies on an object, or on one column of a table. Those that were made first come first. */
export function dependentsOf(editor: Editor, provider: NamedDescriptor, slot?: number): Dependent[] {
  const lists =
    provider.kind === 'table' ? [keys.dependents, keys.constraints, keys.indexes, keys.triggers] : [keys.dependents];
  const objects = [...new Set(lists.flatMap((key) => editor.list(key, provider.id)))].sort((a, b) => a.id - b.id);
  const relies = ({ id, columns }: Use): boolean =>
    id === provider.id && (slot === undefined || columns?.includes(slot) === true);
  return objects.flatMap(asDependents).filter((dependent) => allUsesOf(editor, dependent).some(relies));
}

export const describeDependent = ({ object, column }: Dependent): string =>
  (column ? `column ${column.label} of ` : '') + describe(object);

/** `change` completes "Cannot …". */
export function veto(dependent: Dependent, change: string, reason = 'depends on it'): never {
  fail(
    dependent.kind === 'view' ? SqlState.DEPENDENT_VIEW_EXISTS : SqlState.DEPENDENT_OBJECT_EXISTS,
    `Cannot ${change}, because ${describeDependent(dependent)} ${reason}`,
  );
}
