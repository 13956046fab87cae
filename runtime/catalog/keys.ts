// The catalog's lookup keys, such as "the relation named T" or "the indexes of table 7", and the rules for which keys
// each descriptor is filed under. `Catalog.change` files descriptors by them. The binder and DDL look them up.

import { declaredTypeId, type SqlType } from '../types/types.js';
import type { Descriptor, NamedDescriptor, StoredSql, Use } from './descriptors.js';

/** Objects in one namespace of a schema can't share a name. */
export type Namespace = Exclude<NamedDescriptor['kind'], 'table' | 'view' | 'synonym' | 'aggregate'> | 'relation';

/** Tables, views and synonyms share a namespace, as do functions and aggregates. Every other kind has its own. */
export function namespaceOf(kind: NamedDescriptor['kind']): Namespace {
  if (kind === 'table' || kind === 'view' || kind === 'synonym') return 'relation';
  return kind === 'aggregate' ? 'function' : kind;
}

/** Makes the keys for `Catalog.list`. Each key stands for a list of descriptors. */
export const keys = {
  id: (id: number): string => `#${id}`,
  /** The objects that have this name, ignoring letter case. */
  named: (namespace: Namespace, schema: string, name: string): string =>
    `${namespace}\0${schema}\0${name.toUpperCase()}`,
  indexes: (table: number): string => `indexes#${table}`,
  constraints: (table: number): string => `constraints#${table}`,
  triggers: (table: number): string => `triggers#${table}`,
  /** The foreign keys that refer to a table. */
  references: (table: number): string => `references#${table}`,
  /** The stored objects, such as views and triggers, that depend on an object. */
  dependents: (provider: number): string => `dependents#${provider}`,
  /** The tables, views and routines with a column, parameter or result of a type from CREATE TYPE. */
  typedWith: (type: number): string => `typed#${type}`,
  /** Likewise for any such type. */
  withDeclaredTypes: 'typed',
  grants: (object: number): string => `grants#${object}`,
  memberships: 'memberships',
  textFiles: 'text files',
  textFile: (table: number): string => `text file#${table}`,
  textTables: 'text tables',
  /** The temporary tables that are declared ON COMMIT DELETE ROWS. */
  emptiedAtCommit: 'emptied at commit',
};

const typeUses = (types: readonly (SqlType | undefined)[]): Use[] =>
  types.flatMap((type) => (type && declaredTypeId(type)) ?? []).map((id) => ({ id }));

/** The types of an object's columns, or of its parameters and results. */
function typesOf(object: Descriptor): (SqlType | undefined)[] {
  if (object.kind === 'table') return [...object.columns, ...(object.indexColumns ?? [])].map(({ type }) => type);
  if (object.kind === 'view') return object.columns.map(({ type }) => type);
  if (!('access' in object)) return [];
  return [object.returns, ...[...(object.params ?? []), ...(object.returnsTable ?? [])].map(({ type }) => type)];
}

const textUses = (texts: readonly (StoredSql | undefined)[]): Use[] => texts.flatMap((text) => text?.uses ?? []);

/** The objects that a stored object depends on, apart from the table that it belongs to. */
export function usesOf(object: Descriptor): readonly Use[] {
  switch (object.kind) {
    case 'table':
      return object.columns.flatMap((column) => [
        ...typeUses([column.type]),
        ...textUses([column.default, column.generated]),
      ]);
    case 'constraint':
      if (object.type === 'FOREIGN KEY') return [{ id: object.parent }, { id: object.parentKey }];
      return object.type === 'CHECK' ? object.condition.uses : [];
    case 'view':
      return object.query.uses;
    case 'trigger':
      return textUses([object.when, ...object.actions]);
    case 'statement':
      return object.text.uses;
    case 'function':
    case 'procedure':
    case 'aggregate':
      return typeUses(typesOf(object));
    case 'index':
      return object.uses ?? [];
    case 'schema':
    case 'sequence':
    case 'synonym':
    case 'type':
    case 'role':
    case 'grant':
    case 'membership':
    case 'text file':
      return [];
  }
}

/** The keys under which a descriptor is filed. */
export function keysOf(object: Descriptor): Set<string> {
  const filed = new Set([keys.id(object.id)]);
  if (object.kind === 'grant') return filed.add(keys.grants(object.object));
  if (object.kind === 'membership') return filed.add(keys.memberships);
  if (object.kind === 'text file') return filed.add(keys.textFiles).add(keys.textFile(object.table));
  if (object.kind === 'table' && object.text) filed.add(keys.textTables);
  if (object.kind === 'table' && object.temporary === 'DELETE') filed.add(keys.emptiedAtCommit);
  // An index that enforces a constraint is found only through its table, so another index may take its name.
  if (object.kind !== 'index' || object.constraint === undefined) {
    filed.add(keys.named(namespaceOf(object.kind), object.schema, object.name));
  }
  if (object.kind === 'index') filed.add(keys.indexes(object.table));
  if (object.kind === 'trigger') filed.add(keys.triggers(object.table));
  if (object.kind === 'constraint') filed.add(keys.constraints(object.table));
  if (object.kind === 'constraint' && object.type === 'FOREIGN KEY') filed.add(keys.references(object.parent));
  for (const { id } of typeUses(typesOf(object))) filed.add(keys.typedWith(id)).add(keys.withDeclaredTypes);
  for (const use of usesOf(object)) filed.add(keys.dependents(use.id));
  return filed;
}
