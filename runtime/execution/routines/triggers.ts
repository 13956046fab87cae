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
 * One change for each trigger, so that it fires once for all the rows that a statement changes by however many paths.
 * Tables and events keep their order, and within each the triggers come as they were created.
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
 * An update has worked out its rows' checks and generated columns from the old values in `slots`. This throws if a
 * trigger or routine has changed one of those since the log was at `mark`.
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
    if (tableSlot !== table.slot || !slots.includes(slot) || !(rows ??= new Set(rowIds)).has(rowId)) return;
    const column = `column ${columnAt(table, slot).label} of ${describe(table)}`;
    fail(
      SqlState.TRIGGERED_DATA_CHANGE,
      `A trigger or routine changed ${column} in a row that its statement was about to update`,
    );
  });
}
