import { describe, type RoutineDescriptor } from '../../catalog/descriptors.js';
import type { Aggregation, SqlType } from '../../types/index.js';
import type { ValueMarshaller } from './value-marshaller.js';
import { guarded, type UserFunction } from './invocation.js';

export interface AggregateImplementation {
  /** A group's first state, or a function that makes it. */
  readonly start?: unknown;
  /** Returns the next state, or nothing if it has changed the one that it got. */
  readonly step: UserFunction;
  readonly result?: UserFunction;
}

/** As with the built-in aggregates, a row whose first argument is NULL is left out. */
export function userAggregation(
  routine: RoutineDescriptor,
  implementation: unknown,
  params: readonly SqlType[],
  crossing: ValueMarshaller,
): Aggregation {
  const own = (): AggregateImplementation => implementation as AggregateImplementation;
  const toHost = params.map((type) => crossing.toHost(type));
  const fromHost = crossing.importer(routine.returns!);
  const what = `the result of ${describe(routine)}`;
  const start = guarded(routine, () => {
    const first = own().start ?? null;
    // Groups must not share an array or object that `step` changes.
    return typeof first === 'function' ? first() : typeof first === 'object' ? structuredClone(first) : first;
  });
  const step = guarded(routine, (...args) => own().step(...args));
  const finish = guarded(routine, (state) => (own().result ? own().result!(state) : state));
  return {
    name: routine.label,
    params,
    result: routine.returns!,
    userDefined: true,
    create() {
      let state = start();
      return {
        add(...args) {
          const next = step(state, ...args.map((arg, at) => toHost[at](arg)));
          if (next !== undefined) state = next;
        },
        result: () => fromHost(finish(state) ?? null, what),
      };
    },
  };
}
