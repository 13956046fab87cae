import { columnsOf, type NamedDescriptor, type Privilege, type Relation } from '../../runtime/catalog/descriptors.js';
import { fullNameOf, text, view, yesOrNo, type Columns, type Views } from './define-view.js';
import type { Reader } from './reader.js';

interface Held {
  readonly target: NamedDescriptor;
  readonly privilege: Privilege;
  readonly column?: number;
  readonly grantor: string;
  readonly grantee: string;
}

const COLUMN_PRIVILEGES: readonly Privilege[] = ['SELECT', 'INSERT', 'UPDATE', 'REFERENCES'];

/** The grants on objects of some kinds. An owner needs none, and has no row. */
function grantsOn(reader: Reader, ...kinds: NamedDescriptor['kind'][]): Held[] {
  return reader
    .all('grant')
    .map((grant) => ({ ...grant, target: reader.get<NamedDescriptor>(grant.object) }))
    .filter(({ target }) => kinds.includes(target.kind));
}

const grantColumns = <Item extends Held>(target: Columns<Item>): Columns<Item> => ({
  grantor: text(({ grantor }) => grantor),
  grantee: text(({ grantee }) => grantee),
  ...target,
  privilege_type: text(({ privilege }) => privilege),
  is_grantable: yesOrNo(() => false),
});

const targetOf = ({ target }: Held): NamedDescriptor => target;

/** The views of INFORMATION_SCHEMA about privileges and roles. */
export const privilegeViews: Views = {
  TABLE_PRIVILEGES: () =>
    view((reader) => grantsOn(reader, 'table', 'view').filter(({ column }) => column === undefined)).with(
      grantColumns(fullNameOf('table', targetOf)),
    ),

  COLUMN_PRIVILEGES: () =>
    view((reader) => {
      // A grant on the table and one on its column give the same privilege.
      const distinct = new Map<string, Held & { readonly label: string }>();
      for (const grant of grantsOn(reader, 'table', 'view')) {
        const { target, privilege, column, grantor, grantee } = grant;
        if (!COLUMN_PRIVILEGES.includes(privilege)) continue;
        for (const { slot, label } of columnsOf(target as Relation)) {
          if (column !== undefined && column !== slot) continue;
          distinct.set(JSON.stringify([target.id, slot, privilege, grantor, grantee]), { ...grant, label });
        }
      }
      return [...distinct.values()];
    }).with(grantColumns({ ...fullNameOf('table', targetOf), column_name: text(({ label }) => label) })),

  ROUTINE_PRIVILEGES: () =>
    view((reader) => grantsOn(reader, 'function', 'procedure')).with(
      grantColumns({ ...fullNameOf('specific', targetOf), ...fullNameOf('routine', targetOf) }),
    ),

  USAGE_PRIVILEGES: () =>
    view((reader) => grantsOn(reader, 'sequence', 'type', 'aggregate')).with(
      grantColumns({ ...fullNameOf('object', targetOf), object_type: text(({ target }) => target.kind.toUpperCase()) }),
    ),

  APPLICABLE_ROLES: () =>
    view((reader) => reader.all('membership')).with({
      grantee: text(({ grantee }) => grantee),
      role_name: text(({ role }) => role),
      is_grantable: yesOrNo(() => false),
    }),

  ENABLED_ROLES: () => view((reader) => [...reader.enabledRoles()]).with({ role_name: text((role) => role) }),
};
