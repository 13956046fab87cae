// Calls a procedure written in JavaScript. It builds the context that is the procedure's first argument (the
// connection, and the trigger that called it, if any), and collects the result sets that it returns. Generated code
// gets here through `ActivationHost.callProcedure`.

import { hasPrivilege, ownerOf } from '../../compiler/bind/privileges.js';
import type { Inputs } from '../../runtime/execution/activation.js';
import { ProviderRecorder, type Environment } from '../../runtime/catalog/dependencies.js';
import {
  columnAt,
  type RoutineDescriptor,
  type TriggerDescriptor,
  indexColumnAt,
} from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { ValueMarshaller } from '../../runtime/execution/routines/value-marshaller.js';
import { restricted } from '../../runtime/execution/routines/invocation.js';
import type { Value } from '../../runtime/types/index.js';
import { imagePosition, type WriteEffects } from '../../runtime/execution/write-effects.js';
import type { AnyRow, TriggerContext } from './public-types.js';
import type { Session } from '../session/session.js';

/** A trigger that is firing, for one row or for the whole statement. */
export interface Firing {
  readonly trigger: TriggerDescriptor;
  readonly effects: WriteEffects;
  /** The old and new values of the rows that it fires for. */
  readonly images: readonly Inputs[];
  /** The text of the statement that fired it. */
  readonly statement: string;
}

/**
 * Runs a procedure and returns its result sets. `db` becomes `context.db`. The context expires when the procedure
 * returns.
 */
export function callProcedure(
  session: Session,
  db: object,
  firing: Firing | undefined,
  routine: RoutineDescriptor,
  run: (context: unknown) => unknown,
): AnyRow[][] {
  let isAlive = true;
  const environment = session.environmentOf(session.transaction.peek());
  const { user, role } = environment;
  const trigger = firing && triggerContext(firing, environment, () => isAlive);
  // A trigger acts with its owner's rights, and so does the SQL of a procedure that it calls.
  const switchesUser = firing !== undefined && firing.trigger.owner !== user;
  if (switchesUser) session.set({ user: firing.trigger.owner, role: null });
  try {
    const returned = run(expiring({ db: () => db, trigger: () => trigger }, () => isAlive));
    // A statement that the procedure returns is run here, still limited by the SQL access that the procedure declares.
    const sets = restricted(routine, resultSetsOf)(returned) as AnyRow[][];
    return routine.externalName === undefined ? sets.slice() : sets.slice(0, routine.resultSets ?? 0);
  } finally {
    isAlive = false;
    if (switchesUser) session.set({ user, role });
  }
}

/** Builds an object from getters, each of which throws once `isAlive` returns false. */
function expiring<Members extends object>(
  getters: { [Name in keyof Members]: () => Members[Name] },
  isAlive: () => boolean,
): Members {
  const members = {} as Members;
  for (const [name, get] of Object.entries<() => unknown>(getters)) {
    const guarded = (): unknown =>
      isAlive()
        ? get()
        : fail(SqlState.PROCEDURE_CONTEXT_EXPIRED, 'A context cannot be used after its procedure has returned');
    Object.defineProperty(members, name, { get: guarded, enumerable: true });
  }
  return members;
}

/** Builds `context.trigger`. Its rows have only the columns that the trigger's owner may read. */
function triggerContext(
  { trigger, effects, images, statement }: Firing,
  environment: Environment,
  isAlive: () => boolean,
): TriggerContext {
  const { table, event } = effects;
  const marshaller = ValueMarshaller.of(environment);
  const rows = (age: 'OLD' | 'NEW'): AnyRow[] => {
    if (event === (age === 'OLD' ? 'INSERT' : 'DELETE')) return [];
    const recorder = new ProviderRecorder(environment);
    const readable = table.columns.filter(({ slot }) =>
      hasPrivilege(recorder, ownerOf(trigger), table, 'SELECT', slot),
    );
    const readers = readable.map(({ label, type, slot }) => ({
      label,
      read: marshaller.toHost(type),
      at: imagePosition(slot, age),
    }));
    return images.map((image) =>
      Object.fromEntries(readers.map(({ label, read, at }) => [label, read(image[at] as Value)])),
    );
  };
  const row = (age: 'OLD' | 'NEW'): AnyRow | null => (trigger.forEach === 'ROW' ? (rows(age)[0] ?? null) : null);
  const getters = {
    name: () => trigger.label,
    timing: () => trigger.timing,
    event: () => event,
    table: () => table.label,
    statement: () => statement,
    columns: () =>
      effects.columns.filter((slot) => !indexColumnAt(table, slot)).map((slot) => columnAt(table, slot).label),
    old: () => row('OLD'),
    new: () => row('NEW'),
    oldRows: () => rows('OLD'),
    newRows: () => rows('NEW'),
  };
  return expiring<TriggerContext>(getters, isAlive);
}

/** Interprets a procedure's return value, which may be a statement, an array of rows, or an array of either. */
function resultSetsOf(returned: unknown): AnyRow[][] {
  const isStatement = (value: unknown): value is { all(): AnyRow[] } =>
    typeof (value as { all?: unknown } | null)?.all === 'function';
  if (isStatement(returned)) return [returned.all()];
  if (!Array.isArray(returned) || !returned.every((item) => typeof item === 'object' && item !== null)) return [];
  const isList = returned.length > 0 && returned.every((item) => Array.isArray(item) || isStatement(item));
  return isList ? returned.map((item) => (isStatement(item) ? item.all() : item)) : [returned];
}
