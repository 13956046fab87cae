// Two helpers for triggers, used by generated writes and by the engine. One groups a statement's changes by the trigger
// that they fire. The other detects a trigger or routine that changes a row which its statement is about to update.
import type { Inputs } from '../activation.js';
import { columnAt, describe, type TableDescriptor, type TriggerDescriptor } from '../../catalog/descriptors.js';
import { fail, SqlState } from '../../types/errors.js';
import type { Store } from '../../storage/store.js';
import type { WriteEffects } from '../write-effects.js';

/** The rows that one clause or cascade of a statement changes. */
export interface Change {
  readonly effects: WriteEffects;
  readonly images: Inputs[];
}

/**
 * Regroups changes into one for each trigger, so that a trigger fires once even if a statement changes its table by
 * several paths. Tables and events keep their order. Within each, triggers come in the order of their creation.
 */
export function byTrigger(changes: readonly Change[], timing: 'before' | 'after'): readonly Change[] {
  if (changes.length < 2) return changes;
  const events = new Map<string, Map<TriggerDescriptor, Change[]>>();
  for (const change of changes) {
    const key = `${change.effects.table.id} ${change.effects.event}`;
    const triggers = events.get(key) ?? new Map<TriggerDescriptor, Change[]>();
    events.set(key, triggers);
    for (const trigger of change.effects[timing]) {
      if (!triggers.has(trigger)) triggers.set(trigger, []);
      triggers.get(trigger)!.push(change);
    }
  }
  return [...events.values()]
    .flatMap((triggers) => [...triggers].sort(([a], [b]) => a.id - b.id))
    .map(([trigger, parts]) => ({
      effects: {
        ...parts[0].effects,
        [timing]: [trigger],
        columns: [...new Set(parts.flatMap(({ effects }) => effects.columns))],
      },
      images: parts.flatMap(({ images }) => images),
    }));
}

/**
 * An UPDATE has computed its rows' checks and generated columns from the old values of the columns in `slots`. This
 * throws if the undo log shows, after position `mark`, that a trigger or routine has changed one of those values.
 */
export function refuseInterference(
  { log }: Store,
  mark: number,
  table: TableDescriptor,
  slots: readonly number[],
  rowIds: readonly number[],
): void {
  let rows: Set<number> | undefined;
  log.forEach(mark, (slot, tableSlot, rowId) => {
    if (tableSlot !== table.slot || !slots.includes(slot)) return;
    rows ??= new Set(rowIds);
    if (!rows.has(rowId)) return;
    const column = `column ${columnAt(table, slot).label} of ${describe(table)}`;
    fail(
      SqlState.TRIGGERED_DATA_CHANGE,
      `A trigger or routine changed ${column} in a row that its statement was about to update`,
    );
  });
}
