import type { ProviderRecorder } from '../../runtime/catalog/dependencies.js';
import {
  describe,
  OWNER,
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
  /** The role that is set. An owner, who has no connection, acts with all of their roles. */
  readonly role: string | null | typeof ALL_ROLES;
}

const ALL_ROLES = Symbol('all roles');

export const ownerOf = (object: { readonly owner: string }): Actor => ({ user: object.owner, role: ALL_ROLES });

/** The given grantees, and every role that was granted to them, directly or through other roles. */
export function withRoles(memberships: readonly MembershipDescriptor[], grantees: readonly string[]): Set<string> {
  const reached = new Set(grantees);
  for (const grantee of reached) for (const { role, grantee: to } of memberships) if (to === grantee) reached.add(role);
  return reached;
}

function granteesOf(recorder: ProviderRecorder, { user, role }: Actor): Set<string> {
  if (role === null) return new Set([user, PUBLIC]);
  const memberships = recorder.list<MembershipDescriptor>('catalog', keys.memberships);
  const granted = withRoles(memberships, [user, PUBLIC]);
  if (role === ALL_ROLES) return granted;
  return new Set([user, PUBLIC, ...(granted.has(role) ? withRoles(memberships, [role]) : [])]);
}

/** `column` is a slot, or `any` for a privilege on at least one column, or absent for the whole object. */
export function hasPrivilege(
  recorder: ProviderRecorder,
  actor: Actor,
  object: NamedDescriptor,
  privilege: Privilege,
  column?: number | 'any',
): boolean {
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

export function requirePrivilege(
  recorder: ProviderRecorder,
  actor: Actor,
  object: NamedDescriptor,
  privilege: Privilege,
  column?: { readonly slot: number; readonly label: string } | 'any',
  at?: number,
): void {
  if (hasPrivilege(recorder, actor, object, privilege, typeof column === 'object' ? column.slot : column)) return;
  const isRelation = object.kind === 'table' || object.kind === 'view';
  const target = typeof column === 'object' ? `column ${column.label} of ${describe(object)}` : describe(object);
  const sqlState =
    typeof column === 'object'
      ? SqlState.NO_COLUMN_PRIVILEGE
      : isRelation
        ? SqlState.NO_TABLE_PRIVILEGE
        : SqlState.NO_OBJECT_PRIVILEGE;
  fail(sqlState, `User ${actor.user} has no ${privilege} privilege on ${target}`, at);
}

export const isPrivilegeError = (sqlState: string): boolean => /^4250[024]$/.test(sqlState);
