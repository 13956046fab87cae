// Connects the compiler to what lives outside the catalog: system views, and the JavaScript behind routines and
// user-defined types. `EXTERNAL NAME 'module.member'` is resolved here, against the `modules` option.

import type { Catalog } from '../../runtime/catalog/catalog.js';
import { originalOf } from '../../runtime/catalog/declared-types.js';
import type { Externals } from '../../runtime/catalog/dependencies.js';
import { describe, type RoutineDescriptor, type TypeDescriptor } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { systemView } from '../system/views.js';

/** The JavaScript of the routines that programs have registered. */
export const registeredCode = new WeakMap<RoutineDescriptor, unknown>();

const hasMethods = (value: unknown, ...names: string[]): boolean =>
  names.every((name) => typeof (value as Record<string, unknown> | null)?.[name] === 'function');

/** The two options of `new Database()` that affect compilation. */
interface ExternalOptions {
  readonly decimals?: Externals['decimals'];
  readonly modules?: Readonly<Record<string, object>>;
}

/** Builds the look-ups through which the compiler reaches system views and the program's JavaScript. */
export function externalsOf({ decimals = 'string', modules = {} }: ExternalOptions): Externals {
  /** Resolves an external name. Only own properties count, so a database file can never reach `constructor`. */
  function memberOf(object: RoutineDescriptor | TypeDescriptor): { module: object; member: unknown } {
    const path = object.externalName!;
    const dot = path.lastIndexOf('.');
    const [moduleName, memberName] = [path.slice(0, Math.max(0, dot)), path.slice(dot + 1)];
    const module = Object.hasOwn(modules, moduleName) ? modules[moduleName] : undefined;
    if (!module)
      fail(
        SqlState.UNDEFINED_MODULE,
        `The ${describe(object)} needs module '${moduleName}', which is not in the modules option`,
      );
    if (!Object.hasOwn(module, memberName))
      fail(
        SqlState.INVALID_MODULE_MEMBER,
        `The ${describe(object)} needs '${memberName}', which module '${moduleName}' doesn't have`,
      );
    return { module, member: (module as Record<string, unknown>)[memberName] };
  }

  return {
    decimals,
    systemView,
    implementation(routine) {
      if (routine.externalName === undefined) return registeredCode.get(originalOf(routine));
      const { module, member } = memberOf(routine);
      const isAggregate = routine.kind === 'aggregate';
      if (isAggregate ? !hasMethods(member, 'step') : typeof member !== 'function') {
        const expected = isAggregate ? 'an object with a step function' : 'a function';
        fail(
          SqlState.INVALID_MODULE_MEMBER,
          `The ${describe(routine)} needs '${routine.externalName}' to be ${expected}`,
        );
      }
      if (isAggregate) return member;
      const fn = (member as () => unknown).bind(module);
      return routine.returnsTable ? { rows: fn } : fn;
    },
    codec(type, catalog: Catalog) {
      const descriptor = catalog.get<TypeDescriptor>(type.user!.id)!;
      const { member } = memberOf(descriptor);
      if (!hasMethods(member, 'encode', 'decode'))
        fail(
          SqlState.INVALID_MODULE_MEMBER,
          `The ${describe(descriptor)} needs '${descriptor.externalName}' to have encode and decode functions`,
        );
      return member;
    },
  };
}
