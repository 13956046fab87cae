import { resolveCast } from '../types/casts.js';
import type { Implementation, Operation } from '../types/operation.js';
import type { SqlType, Value } from '../types/types.js';

export interface Argument {
  /** The type NULL marks an untyped NULL or parameter, which takes the type that the function gives it. */
  readonly type: SqlType;
  /** Present for a literal. A definition reads it only where the types or the behaviour depend on it. */
  readonly constant?: Value;
}

/** An operation still without its name and spelling. */
export interface Overload extends Omit<Operation, 'name' | 'toSql'> {
  /** Ends the operation's name, where a constant argument chose the behaviour. */
  readonly variant?: string;
}

/** Returns `undefined` if the arguments don't fit. */
export type Definition = (args: readonly Argument[]) => Overload | undefined;

/** By SQL name. A key may list synonyms, separated by blanks. */
export type Family = Readonly<Record<string, Definition>>;

export interface Traits extends Pick<Operation, 'acceptsNull' | 'returnsNull' | 'fails' | 'volatile'> {
  /** How many of the last parameters may be left out. */
  readonly optional?: number;
}

export const DOMAIN: Traits = { fails: 'domain' };
export const OVERFLOW: Traits = { fails: 'overflow' };

export const typeOr = ({ type }: Argument, fallback: SqlType): SqlType => (type.name === 'NULL' ? fallback : type);

/** Takes whatever converts implicitly to `params`. */
export function fixed(
  params: readonly SqlType[],
  result: SqlType,
  implementation: Implementation,
  { optional = 0, ...traits }: Traits = {},
): Definition {
  return (args) => {
    if (args.length > params.length || args.length < params.length - optional) return undefined;
    if (!args.every(({ type }, at) => resolveCast(type, params[at], 'implicit'))) return undefined;
    return { params: params.slice(0, args.length), result, implementation, ...traits };
  };
}

/** The first definition that fits. */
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
