// Describes the columns of a hash key by what their values can be, which decides how keys.ts encodes them.
import type { Expression, KeySpread } from '../compiler/plan/nodes.js';
import { keyFunctionOf, representationOf } from '../runtime/types/index.js';
import { isLong } from '../runtime/types/words.js';

/** One column of a key. */
export interface KeyPart {
  /** A `long` is an exact number that fits 64 bits. An `other` may be any value. */
  readonly form: 'int' | 'long' | 'float' | 'boolean' | 'string' | 'other';
  readonly nullable: boolean;
  /** What the statistics say of its range and its number of distinct values. */
  readonly spread?: KeySpread;
  readonly name?: string;
  /** The key function of its type, if it has one. */
  readonly toKey?: (value: string) => string;
}

/** A column of which nothing is known. */
export const ANY_VALUE: KeyPart = { form: 'other', nullable: true };

function formOf(node: Expression): KeyPart['form'] {
  const { type } = node;
  const representation = representationOf(type);
  // A number that is only compared may lie outside its type.
  if ((node.kind === 'Parameter' || node.kind === 'Input') && representation !== 'string') return 'other';
  if (representation !== 'exact') return representation;
  return isLong(type) ? 'long' : 'other';
}

/** Describes a column that gets the values of all these expressions, as a join's key gets those of both sides. */
export function keyPartOf(
  sources: readonly Expression[],
  nullable = sources.some((source) => source.nullable),
): KeyPart {
  const form = formOf(sources[0]);
  return {
    form: sources.every((source) => formOf(source) === form) ? form : 'other',
    nullable,
    toKey: keyFunctionOf(sources[0].type),
  };
}

/** Whether a column's value is always a 32-bit integer. */
export const isInt = ({ form, nullable }: KeyPart): boolean => form === 'int' && !nullable;

/** The integers from `base` up to, but not including, `base + span`. */
export interface Range {
  readonly base: number;
  readonly span: number;
}

/** Converts the least and greatest value of an integer key, if the statistics have them, to a `Range`. */
export const rangeOf = (bounds: KeySpread['denseRange']): Range | undefined =>
  bounds && { base: bounds.min, span: bounds.max - bounds.min + 1 };

/** How many ids to make room for, given an estimate of the distinct values. It leaves a margin, and an id for NULL. */
export const spanFor = (count: number): number => Math.ceil(count * 1.25) + 2;
