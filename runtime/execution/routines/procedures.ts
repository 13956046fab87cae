// Adapts a user's JavaScript procedure for CALL: it converts the arguments, and reads back the OUT and INOUT
// parameters.
import type { Host } from '../activation.js';
import { describe, type RoutineDescriptor } from '../../catalog/descriptors.js';
import type { SqlType, Value } from '../../types/index.js';
import type { ValueMarshaller } from './value-marshaller.js';
import { guarded, type UserFunction } from './invocation.js';

/** A procedure gets an OUT or INOUT parameter as a holder whose `value` it may set. */
interface Holder {
  value: unknown;
}

/** Returns a function that runs the procedure, and then returns the values of all its parameters. */
export function procedureCall(
  routine: RoutineDescriptor,
  implementation: unknown,
  params: readonly SqlType[],
  marshaller: ValueMarshaller,
): (host: Host, args: Value[]) => Value[] {
  const fn = guarded(routine, implementation as UserFunction);
  const isOutput = (at: number): boolean => (routine.params?.[at]?.mode ?? 'IN') !== 'IN';
  const toHost = params.map((type) => marshaller.toHost(type));
  return (host, args) => {
    const given = args.map((arg, at) => (isOutput(at) ? { value: toHost[at](arg) } : toHost[at](arg)));
    host.callProcedure(routine, (context) => fn(context, ...given));
    return args.map((arg, at) =>
      isOutput(at)
        ? marshaller.importer(params[at])(
            (given[at] as Holder).value ?? null,
            `parameter ${at + 1} of ${describe(routine)}`,
          )
        : arg,
    );
  };
}
