// Adapts a user's JavaScript scalar function to an `Operation`, so that generated code calls it like a built-in one.
// The adapter converts the arguments and the result, and turns whatever the function throws into a SqlError.
import { describe, type RoutineDescriptor } from '../../catalog/descriptors.js';
import type { Implementation, Operation, SqlType, Value } from '../../types/index.js';
import type { ValueMarshaller } from './value-marshaller.js';
import { failure, refusePromise, restricted, type UserFunction } from './invocation.js';

/** Returns the operation for a call of the function with arguments of these types. */
export function functionOperation(
  routine: RoutineDescriptor,
  implementation: unknown,
  params: readonly SqlType[],
  marshaller: ValueMarshaller,
): Operation {
  const result = routine.returns!;
  const target = restricted(routine, implementation as UserFunction);
  const toHost = params.map((type) => marshaller.toHost(type));
  const isDirect = params.every((type) => !marshaller.exporter(type));
  const fn: UserFunction = isDirect ? target : (...args) => target(...args.map((arg, at) => toHost[at](arg)));
  const fromHost = marshaller.importer(result);
  const what = `the result of ${describe(routine)}`;
  // V8 inlines this, and `fn` with it, into the loop that calls it.
  const invoke: Implementation = (...args): Value => {
    let returned: unknown;
    try {
      returned = fn(...args);
    } catch (cause) {
      throw failure(routine, cause);
    }
    if (typeof returned === 'object') refusePromise(routine, returned);
    return fromHost(returned === undefined ? null : returned, what);
  };
  return {
    name: `call ${routine.label}`,
    params,
    result,
    implementation: invoke,
    toSql: (args) => `${describe(routine).slice('function '.length)}(${args.join(', ')})`,
    acceptsNull: !routine.nullOnNullInput,
    returnsNull: true,
    fails: 'domain',
    volatile: !routine.deterministic,
  };
}
