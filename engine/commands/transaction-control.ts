// Transaction and session control: BEGIN, COMMIT, ROLLBACK, savepoints, LOCK TABLE, and SET SCHEMA, ROLE, CONSTRAINTS
// and ISOLATION. `runControl` runs them as SQL statements, and `db.transaction()` calls the functions directly.

import { hasPrivilege, PUBLIC, withRoles } from '../../compiler/bind/privileges.js';
import { Resolver } from '../../compiler/bind/resolver.js';
import type * as Tree from '../../grammar/index.js';
import { ProviderRecorder } from '../../runtime/catalog/dependencies.js';
import {
  OWNER,
  type ConstraintDescriptor,
  type MembershipDescriptor,
  type RoleDescriptor,
} from '../../runtime/catalog/descriptors.js';
import { keys } from '../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { importerOf, TEXT } from '../../runtime/types/index.js';
import { checkpoint } from './checkpoint.js';
import { zoneOfSetting } from './time-zone.js';
import type { Executor } from '../execution/executor.js';
import type { Savepoint } from '../session/session.js';

const CONTROL: readonly string[] = [
  'Begin',
  'Commit',
  'Rollback',
  'SetIsolation',
  'Savepoint',
  'RollbackTo',
  'Release',
  'SetSchema',
  'SetRole',
  'SetTimeZone',
  'SetConstraints',
  'LockTable',
  'Checkpoint',
] satisfies Tree.Control['kind'][];

export const isControl = (node: Tree.Statement): node is Tree.Control => CONTROL.includes(node.kind);

/** Normalizes a name that a program passes as a string, as SQL would: to upper case, unless it is in double quotes. */
export function identifierOf(text: string): string {
  return /^".*"$/s.test(text) ? text.slice(1, -1).replaceAll('""', '"') : text.toUpperCase();
}

function requireOutermost({ depth }: Executor, statement: string, sqlState: SqlState): void {
  if (depth > 0) fail(sqlState, `${statement} cannot run inside a trigger or routine`);
}

/** Opens a transaction. With `locks` it takes the write lock now, so that no later write can fail for want of it. */
export function begin(executor: Executor, locks = false): void {
  const { transaction } = executor.session;
  requireOutermost(executor, 'BEGIN', SqlState.NESTED_BEGIN_OR_COMMIT);
  if (transaction.isExplicit) fail(SqlState.TRANSACTION_ALREADY_OPEN, 'A transaction is open already');
  executor.session.instance.textTables?.refresh(executor);
  if (locks) transaction.write(false);
  transaction.isExplicit = true;
  transaction.begunAt = Date.now();
}

/** Commits or rolls back, drops all savepoints, and closes the cursors, except held ones after a successful commit. */
export function endTransaction(executor: Executor, commits: boolean): void {
  const { session } = executor;
  requireOutermost(
    executor,
    commits ? 'COMMIT' : 'ROLLBACK',
    commits ? SqlState.NESTED_BEGIN_OR_COMMIT : SqlState.NESTED_ROLLBACK,
  );
  let isCommitted = false;
  try {
    if (commits) executor.commit();
    else executor.rollback();
    isCommitted = commits;
  } finally {
    session.savepoints.length = 0;
    executor.reset();
    if (session.cursors.size > 0)
      for (const cursor of session.cursors.values()) {
        if (isCommitted && cursor.holds) cursor.opened = session.transaction.mark();
        else cursor.close();
      }
  }
}

/** Sets a savepoint at the current position in the undo logs. */
export function setSavepoint({ session, depth }: Executor, name?: string, isUnique?: boolean): Savepoint {
  const savepoint = { ...session.transaction.mark(), name, isUnique, depth };
  session.savepoints.push(savepoint);
  return savepoint;
}

/** Undoes the changes since a savepoint. That savepoint stays, and later ones are dropped. */
export function rollBackTo({ session }: Executor, savepoint: Savepoint): void {
  session.savepoints.length = session.savepoints.indexOf(savepoint) + 1;
  session.transaction.undo(savepoint.main, savepoint.temporary);
  // An updatable cursor that was opened after the savepoint may be on rows that have just been undone.
  for (const cursor of session.cursors.values()) {
    if (
      cursor.table !== undefined &&
      (cursor.opened.main > savepoint.main || cursor.opened.temporary > savepoint.temporary)
    )
      cursor.close();
  }
}

/** Drops a savepoint and all later ones, keeping their changes. */
export function release({ session: { savepoints } }: Executor, savepoint: Savepoint): void {
  if (savepoints.includes(savepoint)) savepoints.length = savepoints.indexOf(savepoint);
}

/**
 * Finds the newest savepoint of that name, or of any name. A routine sees only the savepoints that it has set itself.
 */
function savepointNamed({ session, depth }: Executor, name: Tree.Name | undefined): Savepoint {
  const isIt = (savepoint: Savepoint): boolean =>
    savepoint.depth === depth && savepoint.name !== undefined && (!name || savepoint.name === name.key.toUpperCase());
  return (
    session.savepoints.findLast(isIt) ??
    fail(SqlState.UNDEFINED_SAVEPOINT, `There is no savepoint${name ? ` ${name.text}` : ''}`, name?.at)
  );
}

/** Runs one control statement. `args` has the value for `SET SCHEMA ?` and its like. */
export function runControl(executor: Executor, node: Tree.Control, args: readonly unknown[]): void {
  const { session } = executor;
  const resolver = (): Resolver => new Resolver(new ProviderRecorder(executor.environment));
  const parameter = (): string =>
    (importerOf(TEXT, 'exact')(args[0], 'parameter 1') as string | null) ??
    fail(SqlState.NULL_SCHEMA_OR_ROLE_NAME, 'The name cannot be NULL');
  switch (node.kind) {
    case 'Begin':
      return begin(executor, node.locks);
    case 'Commit':
    case 'Rollback':
      return endTransaction(executor, node.kind === 'Commit');
    // Every transaction is serializable, which satisfies every level.
    case 'SetIsolation':
      return;
    case 'Checkpoint':
      return checkpoint(executor);
    case 'Savepoint': {
      const name = node.name.key.toUpperCase();
      if (!session.transaction.isExplicit && executor.depth === 0)
        fail(SqlState.SAVEPOINT_OUTSIDE_TRANSACTION, 'A savepoint needs an open transaction', node.at);
      if (session.savepoints.some((other) => other.name === name && (other.isUnique || node.unique)))
        fail(SqlState.DUPLICATE_SAVEPOINT, `Savepoint ${node.name.text} exists already`, node.name.at);
      setSavepoint(executor, name, node.unique);
      return;
    }
    case 'RollbackTo':
      return rollBackTo(executor, savepointNamed(executor, node.name));
    case 'Release':
      return release(executor, savepointNamed(executor, node.name));
    case 'SetSchema': {
      let key: string;
      if (node.name === 'USER') key = session.user;
      else key = node.name === 'PARAMETER' ? parameter() : node.name.key;
      return session.set({
        schema: resolver().findSchema({ key }) ?? fail(SqlState.UNDEFINED_SCHEMA, `There is no schema ${key}`, node.at),
      });
    }
    case 'SetRole': {
      if (node.name === 'NONE') return session.set({ role: null });
      const key = node.name === 'PARAMETER' ? identifierOf(parameter()) : node.name.key;
      return session.set({ role: grantedRole(key, resolver(), node.at) });
    }
    case 'SetTimeZone':
      return session.set({ timeZone: zoneOfSetting(node.zone ?? args[0], node.at) });
    case 'SetConstraints': {
      const idOf = (name: Tree.QualifiedName): number => {
        const constraint = resolver().require<ConstraintDescriptor>('constraint', name, SqlState.UNDEFINED_OBJECT);
        return constraint.deferrable
          ? constraint.id
          : fail(SqlState.CONSTRAINT_NOT_DEFERRABLE, `Constraint ${constraint.label} is not deferrable`, name.at);
      };
      return executor.atomically(() =>
        executor.constraints.set(node.names === 'ALL' ? undefined : node.names.map(idOf), node.deferred),
      );
    }
    case 'LockTable': {
      const finder = resolver();
      const { relation } = finder.relation(node.name);
      const privileges = node.exclusive ? (['INSERT', 'UPDATE', 'DELETE'] as const) : (['SELECT'] as const);
      if (!privileges.some((privilege) => hasPrivilege(finder.recorder, finder.recorder, relation, privilege)))
        fail(SqlState.NO_TABLE_PRIVILEGE, `User ${session.user} cannot lock ${relation.label}`, node.name.at);
      return executor.atomically(
        () => void (node.exclusive ? session.transaction.write(executor.depth > 1) : session.transaction.read()),
      );
    }
  }
}

/** Returns the name of a role, after checking that it exists and that the user may set it. */
function grantedRole(key: string, resolver: Resolver, at: number): string {
  const { recorder } = resolver;
  const role =
    resolver.lookUp<RoleDescriptor>('catalog', 'role', '', key) ??
    fail(SqlState.INVALID_ROLE, `There is no role ${key}`, at);
  const granted = withRoles(recorder.list<MembershipDescriptor>('catalog', keys.memberships), [recorder.user, PUBLIC]);
  return recorder.user === OWNER || granted.has(role.name)
    ? role.name
    : fail(SqlState.INVALID_ROLE, `Role ${role.label} has not been granted to ${recorder.user}`, at);
}
