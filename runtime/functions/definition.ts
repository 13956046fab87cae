// How a built-in scalar function is defined. A definition does overload resolution: given the arguments of a call, it
// returns the parameter types, the result type and the JavaScript implementation. The other files in this folder build
// their definitions from the helpers here, as in `REVERSE: signature([TEXT], TEXT, reverse)`.

import { resolveCast } from '../types/casts.js';
import type { Implementation, Operation } from '../types/operation.js';
import type { SqlType, Value } from '../types/types.js';

/** What is known about an argument when a call is compiled. */
export interface Argument {
  /** The type NULL marks an untyped NULL or parameter, which takes the type that the function gives it. */
  readonly type: SqlType;
  /** The value, if the argument is a literal. A definition reads it only if its types or behaviour depend on it. */
  readonly constant?: Value;
  /** Whether the literal is a string with an explicit cast, such as `'{}'::TEXT`, and so stands for nothing but text. */
  readonly isCast?: boolean;
}

/**
 * A function that is resolved for one call. `resolveFunction` adds the name and the SQL text to make an `Operation`.
 */
export interface Overload extends Omit<Operation, 'name' | 'toSql'> {
  /** A suffix for the operation's name, where a constant argument chose the behaviour: YEAR gives `extractYear`. */
  readonly variant?: string;
  /** Set if the result never ends in the padding of a CHAR argument, as that of RTRIM doesn't. */
  readonly dropsPadding?: boolean;
}

/** Resolves a function for the arguments of a call, or returns `undefined` if it does not accept them. */
export type Definition = (args: readonly Argument[]) => Overload | undefined;

/** Definitions by SQL name. A key may list synonyms, separated by spaces, as in `'CEIL CEILING'`. */
export type FunctionTable = Readonly<Record<string, Definition>>;

/** What the compiler must know about a function besides its types. `Overload` has the inherited fields. */
export interface FunctionTraits extends Pick<
  Overload,
  'acceptsNull' | 'returnsNull' | 'fails' | 'volatile' | 'ofShortened' | 'asFraction' | 'dropsPadding' | 'isMetered'
> {
  /** How many of the last parameters may be left out. */
  readonly optional?: number;
}

/** Marks a function that fails on some ordinary values, as SQRT does on a negative number. */
export const DOMAIN: FunctionTraits = { fails: 'domain' };
/** Marks a function that fails only if its result is too large. */
export const OVERFLOW: FunctionTraits = { fails: 'overflow' };

/** The argument's type, or `fallback` for an untyped NULL or parameter. */
export const typeOr = ({ type }: Argument, fallback: SqlType): SqlType => (type.name === 'NULL' ? fallback : type);

/** Defines a function with one signature. It accepts any arguments that can be cast implicitly to `params`. */
export function signature(
  params: readonly SqlType[],
  result: SqlType,
  implementation: Implementation,
  { optional = 0, ...traits }: FunctionTraits = {},
): Definition {
  return (args) => {
    if (args.length > params.length || args.length < params.length - optional) return undefined;
    if (!args.every(({ type }, at) => resolveCast(type, params[at], 'implicit'))) return undefined;
    return { params: params.slice(0, args.length), result, implementation, ...traits };
  };
}

/** Defines an overloaded function: a call gets the first definition that accepts its arguments. */
export function oneOf(...definitions: readonly Definition[]): Definition {
  return (args) => {
    for (const definition of definitions) {
      const overload = definition(args);
      if (overload) return overload;
    }
    return undefined;
  };
}

/** Chooses a definition by the type of the first argument, or by `fallback` if that is untyped. */
export function byFirstType(
  fallback: SqlType,
  choose: (type: SqlType, args: readonly Argument[]) => Definition | undefined,
): Definition {
  return (args) => (args.length > 0 ? choose(typeOr(args[0], fallback), args)?.(args) : undefined);
}
