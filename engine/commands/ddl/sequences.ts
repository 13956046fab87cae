// CREATE SEQUENCE and ALTER SEQUENCE, and the counters that sequences and identity columns share. A counter's options
// are in the catalog. Its current value is kept outside, under the counter's id, and is not rolled back.

import { bindType } from '../../../compiler/bind/conversions.js';
import type * as Tree from '../../../grammar/index.js';
import type {
  Counter,
  SequenceDescriptor,
  ColumnDescriptor,
  TableDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import {
  INTEGER,
  integerRange,
  isInteger,
  toExact,
  typeToSql,
  type SqlType,
  type Exact,
} from '../../../runtime/types/index.js';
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
  editor.executor.drawn.forget(id);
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

/**
 * Returns the MINVALUE and MAXVALUE that the user chose. One that is just the limit of `type` is left out, to follow a
 * new type.
 */
export function explicitBounds(counter: Counter, type: SqlType): Tree.SequenceOptions {
  const { min, max } = optionsOf(counter);
  const [least, most] = integerRange(type);
  return { min: min === least ? undefined : min, max: max === most ? undefined : max };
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

/** Changes a sequence's options. It goes on from the last value that it gave, unless it is restarted. */
export function alterSequence(editor: SchemaEditor, sequence: SequenceDescriptor, node: Tree.AlterSequence): void {
  const { restart, ...options } = node.options;
  const old = sequence.counter;
  const type = options.type ? bindType(options.type, editor.scope(undefined).context) : sequence.type;
  const kept = { ...optionsOf(old), ...explicitBounds(old, sequence.type) };
  const counter = newCounter(editor, sequence, type, { ...kept, ...options }, node.at);
  const { counters, drawn } = editor.executor;
  const last = counters.last.get(old.id);
  const isWithin = (value: Exact, { min, max }: Counter): boolean => value >= BigInt(min) && value <= BigInt(max);
  if (restart !== undefined) {
    if (restart !== true) setNextValue(editor, counter, restart, node.at);
  } else if (last === undefined) {
    if (counter.start !== old.start) setNextValue(editor, counter, BigInt(old.start), node.at);
  } else if (!isWithin(last, old)) {
    // It was restarted at one end of its range, and has given nothing since.
    setNextValue(editor, counter, BigInt(last) + BigInt(old.increment), node.at);
  } else if (isWithin(last, counter)) counters.set(counter.id, last);
  else
    fail(
      SqlState.VALUE_OUT_OF_RANGE,
      `The last value, ${last}, must lie from ${counter.min} to ${counter.max}`,
      node.at,
    );
  drawn.carryOver(old.id, counter.id);
  editor.put({ ...sequence, type, counter });
}

/** Creates the counter of an identity column, which starts at 1 unless its options say otherwise. */
export function newIdentity(
  editor: SchemaEditor,
  table: TableDescriptor,
  type: SqlType,
  options: NonNullable<Tree.ColumnDefinition['identity']>,
  at: number,
): ColumnDescriptor['identity'] {
  const { increment = 1n, start = (increment > 0n ? options.min : options.max) ?? 1n } = options;
  return { ...newCounter(editor, table, type, { ...options, start }, at), always: options.always };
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
