// Authorization: decides whether a user has a privilege on an object, directly, through PUBLIC or through roles. The
// binder checks privileges when a statement is compiled. Grants are read through the ProviderRecorder, so a later GRANT
// or REVOKE invalidates the compiled statement.

import type { ProviderRecorder } from '../../runtime/catalog/dependencies.js';
import {
  describe,
  OWNER,
  RELATION_PRIVILEGES,
  type GrantDescriptor,
  type MembershipDescriptor,
  type NamedDescriptor,
  type Privilege,
} from '../../runtime/catalog/descriptors.js';
import { keys } from '../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../runtime/types/errors.js';

export const PUBLIC = 'PUBLIC';

/** Whose rights apply: the connection's user, or the owner of the view or trigger being bound. */
export interface Actor {
  readonly user: string;
  /** The connection's current role. An object's owner has no connection, and acts with all of their roles. */
  readonly role: string | null | typeof ALL_ROLES;
}

const ALL_ROLES = Symbol('all roles');

/** The actor for an object's stored SQL, which runs with its owner's rights (definer's rights). */
export const ownerOf = (object: { readonly owner: string }): Actor => ({ user: object.owner, role: ALL_ROLES });

/** The given grantees, and every role that was granted to them, directly or through other roles. */
export function withRoles(memberships: readonly MembershipDescriptor[], grantees: readonly string[]): Set<string> {
  const reached = new Set(grantees);
  for (const grantee of reached) for (const { role, grantee: to } of memberships) if (to === grantee) reached.add(role);
  return reached;
}

/** The names whose grants count for an actor. The current role counts only while it is still granted. */
function granteesOf(recorder: ProviderRecorder, { user, role }: Actor): Set<string> {
  if (role === null) return new Set([user, PUBLIC]);
  const memberships = recorder.list<MembershipDescriptor>('catalog', keys.memberships);
  const granted = withRoles(memberships, [user, PUBLIC]);
  if (role === ALL_ROLES) return granted;
  return new Set([user, PUBLIC, ...(granted.has(role) ? withRoles(memberships, [role]) : [])]);
}

/**
 * Whether an actor has a privilege. `column` is a column's slot, `any` for at least one column, or absent for the whole
 * object.
 */
export function hasPrivilege(
  recorder: ProviderRecorder,
  actor: Actor,
  object: NamedDescriptor,
  privilege: Privilege,
  column?: number | 'any',
): boolean {
  // An object that the program registered has no schema, and is open to all.
  if (actor.user === OWNER || actor.user === object.owner || object.schema === '') return true;
  const grantees = granteesOf(recorder, actor);
  return recorder
    .of<GrantDescriptor>(keys.grants, object.id)
    .some(
      (grant) =>
        grant.privilege === privilege &&
        grantees.has(grant.grantee) &&
        (grant.column === undefined || column === 'any' || grant.column === column),
    );
}

const PRIVILEGES: readonly Privilege[] = [...RELATION_PRIVILEGES, 'EXECUTE', 'USAGE'];

/** Whether an actor holds any privilege on an object, or on one column of it, and so may be told its name. */
export function isVisibleTo(recorder: ProviderRecorder, actor: Actor, object: NamedDescriptor, slot?: number): boolean {
  return PRIVILEGES.some((privilege) => hasPrivilege(recorder, actor, object, privilege, slot ?? 'any'));
}

/** Throws unless the actor has a privilege. `column` is as for `hasPrivilege`, but with a label for the message. */
export function requirePrivilege(
  recorder: ProviderRecorder,
  actor: Actor,
  object: NamedDescriptor,
  privilege: Privilege,
  column?: { readonly slot: number; readonly label: string } | 'any',
  at?: number,
): void {
  if (hasPrivilege(recorder, actor, object, privilege, typeof column === 'object' ? column.slot : column)) return;
  let target = describe(object);
  let sqlState: SqlState = SqlState.NO_OBJECT_PRIVILEGE;
  if (typeof column === 'object') {
    target = `column ${column.label} of ${target}`;
    sqlState = SqlState.NO_COLUMN_PRIVILEGE;
  } else if (object.kind === 'table' || object.kind === 'view') {
    sqlState = SqlState.NO_TABLE_PRIVILEGE;
  }
  fail(sqlState, `User ${actor.user} has no ${privilege} privilege on ${target}`, at);
}

/** Whether an error code is one of the three that `requirePrivilege` throws. */
export const isPrivilegeError = (sqlState: string): boolean => /^4250[024]$/.test(sqlState);
