// GRANT, REVOKE, CREATE ROLE and DROP ROLE. Each privilege and each role membership is a descriptor in the catalog. The
// binder enforces them (`compiler/bind/privileges.ts`), so after a revoke the stored objects are bound again to find
// those that relied on it.

import { columnNamed, namedAs } from '../../../compiler/bind/names.js';
import { isPrivilegeError, PUBLIC, withRoles } from '../../../compiler/bind/privileges.js';
import type * as Tree from '../../../grammar/index.js';
import type { Catalog } from '../../../runtime/catalog/catalog.js';
import {
  describe,
  OWNER,
  RELATION_PRIVILEGES,
  type GrantDescriptor,
  type MembershipDescriptor,
  type NamedDescriptor,
  type Privilege,
  type Relation,
  type RoleDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import { keys, namespaceOf } from '../../../runtime/catalog/keys.js';
import { fail, SqlError, SqlState } from '../../../runtime/types/errors.js';
import { RESPONSES, asDependents, veto } from './dependents.js';
import { dropDependent } from './drop.js';
import { isTemporary, type SchemaEditor } from './editor.js';
import { rebuild } from './rebuild.js';

/** The privileges that can be granted on single columns. */
const BY_COLUMN: readonly Privilege[] = ['SELECT', 'UPDATE', 'REFERENCES'];

function privilegesOn({ kind }: NamedDescriptor): readonly Privilege[] {
  if (kind === 'table' || kind === 'view') return RELATION_PRIVILEGES;
  return kind === 'function' || kind === 'procedure' ? ['EXECUTE'] : ['USAGE'];
}

/** Returns the name to store for a grantee: the role's own spelling if it names a role, and otherwise a user's name. */
const granteeOf = (editor: SchemaEditor, { key }: Tree.Name): string =>
  editor.resolver.lookUp<RoleDescriptor>('catalog', 'role', '', key)?.name ?? key;

/** Resolves the object of a GRANT or REVOKE, which the user must own. */
function objectOf(editor: SchemaEditor, { object: form, name }: Tree.Grant): NamedDescriptor {
  const { resolver } = editor;
  const object =
    form === 'TABLE'
      ? resolver.relation(name).relation
      : resolver.require(namespaceOf(form.toLowerCase() as NamedDescriptor['kind']), name, SqlState.UNDEFINED_OBJECT);
  if (isTemporary(object))
    fail(SqlState.TEMPORARY_TABLE_NOT_ALLOWED, `Temporary table ${object.label} has no privileges`, name.at);
  editor.requireOwnership(object, name.at);
  return object;
}

/**
 * Refuses a grant on a view that reads another user's objects. It would pass on data that the user may read but not
 * grant.
 */
export function requireOwnSources(editor: SchemaEditor, view: NamedDescriptor, at: number): void {
  if (view.kind !== 'view' || editor.user === OWNER) return;
  for (const { id } of view.query.uses) {
    const source = editor.get<NamedDescriptor>(id)!;
    if (source.owner !== editor.user)
      fail(
        SqlState.VIEW_NOT_GRANTABLE,
        `User ${editor.user} cannot grant privileges on ${describe(view)}, which reads ${describe(source)} of another user`,
        at,
      );
    requireOwnSources(editor, source, at);
  }
}

/** Runs GRANT or REVOKE of privileges on one object. */
export function grant(editor: SchemaEditor, node: Tree.Grant): void {
  const object = objectOf(editor, node);
  if (!node.revoke) requireOwnSources(editor, object, node.name.at);
  const possible = privilegesOn(object);
  const requested =
    node.privileges === 'ALL' ? possible.map((privilege) => ({ privilege, columns: undefined })) : node.privileges;
  for (const { privilege, columns } of requested) {
    if (!possible.includes(privilege) || (columns && !BY_COLUMN.includes(privilege)))
      fail(
        SqlState.INVALID_GRANT,
        `${privilege} cannot be granted on ${columns ? 'columns of ' : ''}${describe(object)}`,
        node.at,
      );
    for (const grantee of node.grantees.map((name) => granteeOf(editor, name))) {
      for (const column of columns?.map((name) => columnNamed(object as Relation, name).slot) ?? [undefined]) {
        const held = editor
          .list<GrantDescriptor>(keys.grants, object.id)
          .filter((other) => other.privilege === privilege && other.grantee === grantee);
        if (node.revoke)
          revoke(
            editor,
            held.filter((other) => column === undefined || other.column === column),
            `${privilege} on ${describe(object)} from ${grantee}`,
          );
        else if (!held.some((other) => other.column === column))
          editor.put({
            kind: 'grant',
            id: editor.nextId(),
            object: object.id,
            privilege,
            column,
            grantee,
            grantor: editor.user,
          });
      }
    }
  }
  // As in Derby, a revoke on a table is CASCADE by default, and any other is RESTRICT.
  if (node.revoke) recheckPrivileges(editor, node.behavior ? node.behavior === 'CASCADE' : node.object === 'TABLE');
}

function revoke(editor: SchemaEditor, held: readonly (GrantDescriptor | MembershipDescriptor)[], what: string): void {
  if (held.length === 0) editor.executor.warn(SqlState.PRIVILEGE_NOT_REVOKED, `There was nothing to revoke of ${what}`);
  for (const each of held) editor.remove(each);
}

/**
 * Binds the stored objects of all users but the database's owner again. One that has lost a privilege it needs is
 * dropped if `drops`, and otherwise makes the revoke fail.
 */
function recheckPrivileges(editor: SchemaEditor, drops: boolean): void {
  const objects = editor.executor.store.catalog
    .objects()
    .filter((object) => 'owner' in object && object.owner !== OWNER);
  for (const dependent of objects.flatMap(asDependents)) {
    try {
      if (RESPONSES[dependent.kind].revoke === 'rebuild') rebuild(editor, dependent);
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      if (!isPrivilegeError(error.sqlState)) continue;
      if (!drops) veto(dependent, 'revoke the privilege');
      dropDependent(editor, dependent, undefined, true);
    }
  }
}

const membershipsOf = (editor: SchemaEditor): readonly MembershipDescriptor[] =>
  editor.executor.store.catalog.list<MembershipDescriptor>(keys.memberships);

function roleNamed(editor: SchemaEditor, { key, text, at }: Tree.Name): RoleDescriptor {
  return (
    editor.resolver.lookUp<RoleDescriptor>('catalog', 'role', '', key) ??
    fail(SqlState.INVALID_ROLE, `There is no role ${text}`, at)
  );
}

/**
 * Refuses a user name that is a role's, or PUBLIC. Grants name both alike, so that user would get the role's
 * privileges.
 */
export function requireUserName(catalog: Catalog, name: string): void {
  const isRole = catalog.list<RoleDescriptor>(keys.named('role', '', name)).some((role) => role.name === name);
  if (isRole || name === PUBLIC)
    fail(SqlState.INVALID_USER, `${name} is ${isRole ? 'a role' : 'everyone'}, so it cannot be a user`);
}

export function createRole(editor: SchemaEditor, { name: { name }, ifNotExists, at }: Tree.CreateRole): void {
  editor.requireDatabaseOwner('create a role', at);
  if (ifNotExists && editor.existing('role', '', name.key)) return;
  editor.requireFree('role', '', name);
  if (name.key === PUBLIC || name.key === OWNER)
    fail(SqlState.RESERVED_ROLE_NAME, `A role cannot be named ${name.text}`, name.at);
  const isUser = editor.executor.store.catalog
    .objects()
    .some((object) => ('grantee' in object ? object.grantee : object.owner) === name.key);
  if (isUser) fail(SqlState.DUPLICATE_OBJECT, `User ${name.text} exists already`, name.at);
  editor.put({ kind: 'role', id: editor.nextId(), schema: '', ...namedAs(name), owner: OWNER });
}

export function dropRoles(editor: SchemaEditor, { names, ifExists, at }: Tree.Drop): void {
  editor.requireDatabaseOwner('drop a role', at);
  for (const { name } of names) {
    if (ifExists && !editor.resolver.lookUp('catalog', 'role', '', name.key)) continue;
    const role = roleNamed(editor, name);
    for (const object of editor.executor.store.catalog.objects()) {
      if (
        object === role ||
        ('grantee' in object && object.grantee === role.name) ||
        ('role' in object && object.role === role.name)
      )
        editor.remove(object);
    }
  }
  recheckPrivileges(editor, true);
}

/** Runs GRANT or REVOKE of roles, to users or to other roles. */
export function grantRoles(editor: SchemaEditor, node: Tree.GrantRole): void {
  editor.requireDatabaseOwner('grant or revoke a role', node.at);
  for (const role of node.roles.map((name) => roleNamed(editor, name).name)) {
    for (const grantee of node.grantees.map((name) => granteeOf(editor, name))) {
      const held = membershipsOf(editor).filter((other) => other.role === role && other.grantee === grantee);
      if (node.revoke) revoke(editor, held, `role ${role} from ${grantee}`);
      else if (withRoles(membershipsOf(editor), [role]).has(grantee))
        fail(SqlState.ROLE_CYCLE, `Granting role ${role} to ${grantee} would make a cycle`, node.at);
      else if (held.length === 0) editor.put({ kind: 'membership', id: editor.nextId(), role, grantee });
    }
  }
  if (node.revoke) recheckPrivileges(editor, true);
}
