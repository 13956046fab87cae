// CREATE SEQUENCE and ALTER SEQUENCE, and the counters that sequences and identity columns share. A counter's options
// are in the catalog. Its current value is kept outside, under the counter's id, and is not rolled back.

import { bindType } from '../../../compiler/bind/conversions.js';
import type * as Tree from '../../../grammar/index.js';
import type { Counter, SequenceDescriptor } from '../../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { INTEGER, integerRange, isInteger, toExact, typeToSql, type SqlType } from '../../../runtime/types/index.js';
import type { SchemaEditor } from './editor.js';

/**
 * Validates the options, and creates a counter that has produced no value yet. Altering a counter also creates a new
 * one, so that a rollback finds the old one's position untouched.
 */
export function newCounter(
  editor: SchemaEditor,
  owner: { readonly id: number },
  type: SqlType,
  options: Tree.SequenceOptions,
  at: number,
): Counter {
  if (!isInteger(type))
    fail(SqlState.INVALID_SEQUENCE_TYPE, `A counter must be SMALLINT, INTEGER or BIGINT, not ${typeToSql(type)}`, at);
  const [least, most] = integerRange(type);
  const { increment = 1n, min = least, max = most, cycle = false } = options;
  const { start = increment > 0n ? min : max } = options;
  if (increment === 0n) fail(SqlState.ZERO_INCREMENT, 'The increment cannot be 0', at);
  for (const value of [start, increment, min, max])
    if (value < least || value > most)
      fail(SqlState.VALUE_OUT_OF_RANGE, `${value} is out of range for ${typeToSql(type)}`, at);
  if (min >= max) fail(SqlState.INVALID_SEQUENCE_RANGE, `MINVALUE ${min} must be below MAXVALUE ${max}`, at);
  if (start < min || start > max)
    fail(SqlState.INVALID_SEQUENCE_START, `The start, ${start}, must lie from ${min} to ${max}`, at);
  const id = editor.nextId(owner);
  editor.executor.countersOf(id).set(id, undefined);
  return { id, start: String(start), increment: String(increment), min: String(min), max: String(max), cycle };
}

/** Converts a stored counter back to the options that would create it. */
export function optionsOf({
  start,
  increment,
  min,
  max,
  cycle,
}: Counter): Required<Omit<Tree.SequenceOptions, 'type'>> {
  return { start: BigInt(start), increment: BigInt(increment), min: BigInt(min), max: BigInt(max), cycle };
}

export function createSequence(editor: SchemaEditor, node: Tree.CreateSequence): void {
  const header = editor.newHeader('sequence', node);
  if (!header) return;
  const type = node.options.type ? bindType(node.options.type, editor.scope(undefined).context) : INTEGER;
  editor.put({
    kind: 'sequence',
    ...header,
    type,
    counter: newCounter(editor, header, type, node.options, node.at),
  });
}

export function alterSequence(editor: SchemaEditor, node: Tree.AlterSequence): void {
  const sequence = editor.resolver.require<SequenceDescriptor>('sequence', node.name, SqlState.UNDEFINED_OBJECT);
  editor.requireOwnership(sequence, node.name.at);
  const counter = newCounter(editor, sequence, sequence.type, optionsOf(sequence.counter), node.at);
  if (node.restart !== undefined) setNextValue(editor, counter, node.restart, node.at);
  editor.put({ ...sequence, counter });
}

/** Makes `value` the next one that a counter produces. Its START WITH is kept, for a later RESTART without a value. */
export function setNextValue(
  editor: SchemaEditor,
  { id, increment, min, max }: Counter,
  value: bigint,
  at: number,
): void {
  if (value < BigInt(min) || value > BigInt(max))
    fail(SqlState.VALUE_OUT_OF_RANGE, `The next value, ${value}, must lie from ${min} to ${max}`, at);
  editor.executor.countersOf(id).set(id, toExact(value - BigInt(increment)));
}
