// Adapts a user's JavaScript aggregate (`start`, `step`, `result`) to the `Aggregation` interface of the built-in ones.
// The binder calls this when a query uses one.
import { describe, type RoutineDescriptor } from '../../catalog/descriptors.js';
import type { Aggregation, SqlType } from '../../types/index.js';
import type { ValueMarshaller } from './value-marshaller.js';
import { guarded, type UserFunction } from './invocation.js';

export interface AggregateImplementation {
  /** A group's first state, or a function that makes it. */
  readonly start?: unknown;
  /** Returns the next state, or undefined if it has changed the given state in place. */
  readonly step: UserFunction;
  readonly result?: UserFunction;
}

/** As with the built-in aggregates, a row whose first argument is NULL is left out. */
export function userAggregation(
  routine: RoutineDescriptor,
  implementation: unknown,
  params: readonly SqlType[],
  marshaller: ValueMarshaller,
): Aggregation {
  const definition = (): AggregateImplementation => implementation as AggregateImplementation;
  const toHost = params.map((type) => marshaller.toHost(type));
  const fromHost = marshaller.importer(routine.returns!);
  const what = `the result of ${describe(routine)}`;
  const start = guarded(routine, () => {
    const first = definition().start ?? null;
    if (typeof first === 'function') return first();
    // Each group gets its own copy of an array or object, since `step` may change it.
    return typeof first === 'object' ? structuredClone(first) : first;
  });
  const step = guarded(routine, (...args) => definition().step(...args));
  const finish = guarded(routine, (state) => (definition().result ? definition().result!(state) : state));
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
