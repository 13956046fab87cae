// Grammar actions for clauses that may come in any order, such as a sequence's START WITH and INCREMENT BY. Each clause
// parses to an Option. `gather` then merges the options into one object, and refuses a repeated clause.

import { fail, SqlState } from '../../runtime/types/errors.js';
import { syntaxError } from '../syntax-error.js';
import type { Span } from '../tree/index.js';

/** A parsed clause: the field of the node that it sets, and the value. */
export interface Option {
  readonly field: string;
  readonly value: unknown;
  readonly at: number;
}

export function option({ at }: Span, field: string, value: unknown): Option {
  return { field, value, at };
}

/** Returns an action that sets `field` to the rule's first value. */
export function named(field: string): (span: Span, value?: unknown) => Option {
  return (span, value) => option(span, field, value);
}

/** Returns an action that always sets `field` to `value`. */
export function fixed(field: string, value: unknown): (span: Span) => Option {
  return (span) => option(span, field, value);
}

/** Returns an action that refuses its clause. It is for clauses that would mislead the user if they were ignored. */
export function unsupported(feature: string): (span: Span) => never {
  return ({ at }) => fail(SqlState.FEATURE_NOT_SUPPORTED, `${feature} is not supported`, at);
}

/** Merges options into an object. Throws a syntax error if two of them set the same field. */
export function gather<Fields extends object>(options: readonly Option[]): Partial<Fields> {
  const fields: Record<string, unknown> = {};
  for (const { field, value, at } of options) {
    if (Object.hasOwn(fields, field)) syntaxError('this clause repeats or contradicts an earlier one', at);
    fields[field] = value;
  }
  return fields as Partial<Fields>;
}
