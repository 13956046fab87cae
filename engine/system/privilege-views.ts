// The INFORMATION_SCHEMA views about privileges and roles. Each is declared with `view` from `define-view.ts`, and
// lists only what the connection's user may see.

import { columnsOf, type NamedDescriptor, type Privilege, type Relation } from '../../runtime/catalog/descriptors.js';
import { fullNameColumns, text, view, yesOrNo, type Columns, type Views } from './define-view.js';
import type { CatalogReader } from './reader.js';

interface GrantedPrivilege {
  readonly target: NamedDescriptor;
  readonly privilege: Privilege;
  readonly column?: number;
  readonly grantor: string;
  readonly grantee: string;
}

const COLUMN_PRIVILEGES: readonly Privilege[] = ['SELECT', 'INSERT', 'UPDATE', 'REFERENCES'];

/** Returns the visible grants on objects of the given kinds. An owner's privileges are implicit, and are not listed. */
function grantsOn(reader: CatalogReader, ...kinds: NamedDescriptor['kind'][]): GrantedPrivilege[] {
  return reader
    .all('grant')
    .map((grant) => ({ ...grant, target: reader.get<NamedDescriptor>(grant.object) }))
    .filter(({ target }) => kinds.includes(target.kind));
}

const grantColumns = <Item extends GrantedPrivilege>(target: Columns<Item>): Columns<Item> => ({
  grantor: text(({ grantor }) => grantor),
  grantee: text(({ grantee }) => grantee),
  ...target,
  privilege_type: text(({ privilege }) => privilege),
  is_grantable: yesOrNo(() => false),
});

const targetOf = ({ target }: GrantedPrivilege): NamedDescriptor => target;

export const privilegeViews: Views = {
  TABLE_PRIVILEGES: () =>
    view((reader) => grantsOn(reader, 'table', 'view').filter(({ column }) => column === undefined)).with(
      grantColumns(fullNameColumns('table', targetOf)),
    ),

  COLUMN_PRIVILEGES: () =>
    view((reader) => {
      // A grant on the table and one on its column give the same privilege.
      const distinct = new Map<string, GrantedPrivilege & { readonly label: string }>();
      for (const grant of grantsOn(reader, 'table', 'view')) {
        const { target, privilege, column, grantor, grantee } = grant;
        if (!COLUMN_PRIVILEGES.includes(privilege)) continue;
        for (const { slot, label } of columnsOf(target as Relation)) {
          if (column !== undefined && column !== slot) continue;
          distinct.set(JSON.stringify([target.id, slot, privilege, grantor, grantee]), { ...grant, label });
        }
      }
      return [...distinct.values()];
    }).with(grantColumns({ ...fullNameColumns('table', targetOf), column_name: text(({ label }) => label) })),

  ROUTINE_PRIVILEGES: () =>
    view((reader) => grantsOn(reader, 'function', 'procedure')).with(
      grantColumns({ ...fullNameColumns('specific', targetOf), ...fullNameColumns('routine', targetOf) }),
    ),

  USAGE_PRIVILEGES: () =>
    view((reader) => grantsOn(reader, 'sequence', 'type', 'aggregate')).with(
      grantColumns({
        ...fullNameColumns('object', targetOf),
        object_type: text(({ target }) => target.kind.toUpperCase()),
      }),
    ),

  APPLICABLE_ROLES: () =>
    view((reader) => reader.all('membership')).with({
      grantee: text(({ grantee }) => grantee),
      role_name: text(({ role }) => role),
      is_grantable: yesOrNo(() => false),
    }),

  ENABLED_ROLES: () => view((reader) => [...reader.enabledRoles()]).with({ role_name: text((role) => role) }),
};
