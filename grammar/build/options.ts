import { fail, SqlState } from '../../runtime/types/errors.js';
import { syntaxError } from '../syntax-error.js';
import type { Span } from '../tree/index.js';

/** One of several clauses that may come in any order, and the field that it sets. */
export interface Option {
  readonly field: string;
  readonly value: unknown;
  readonly at: number;
}

export function option({ at }: Span, field: string, value: unknown): Option {
  return { field, value, at };
}

/** The action of a clause that sets `field` to the rule's first value. */
export function named(field: string): (span: Span, value?: unknown) => Option {
  return (span, value) => option(span, field, value);
}

/** The action of a clause that always sets `field` to `value`. */
export function fixed(field: string, value: unknown): (span: Span) => Option {
  return (span) => option(span, field, value);
}

/** The action of a clause that is refused, where ignoring it would mislead. */
export function unsupported(feature: string): (span: Span) => never {
  return ({ at }) => fail(SqlState.FEATURE_NOT_SUPPORTED, `${feature} is not supported`, at);
}

/** The fields that the clauses set. None may be set twice. */
export function gather<Fields extends object>(options: readonly Option[]): Partial<Fields> {
  const fields: Record<string, unknown> = {};
  for (const { field, value, at } of options) {
    if (Object.hasOwn(fields, field)) syntaxError('this clause repeats or contradicts an earlier one', at);
    fields[field] = value;
  }
  return fields as Partial<Fields>;
}
