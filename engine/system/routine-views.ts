import { ruleOf } from '../../runtime/storage/counters.js';
import { bigint, counted, fullNameOf, integer, text, view, yesOrNo, type Views } from './define-view.js';
import type { Reader } from './reader.js';
import { typeColumns } from './type-columns.js';

const routines = (reader: Reader) => reader.all('function', 'procedure', 'aggregate');

/** The views of INFORMATION_SCHEMA about routines, types and sequences. */
export const routineViews: Views = {
  ROUTINES: () =>
    view(routines).with({
      ...fullNameOf('specific', (routine) => routine),
      ...fullNameOf('routine', (routine) => routine),
      routine_type: text(({ kind }) => kind.toUpperCase()),
      ...typeColumns(({ returns }) => returns),
      routine_body: text(() => 'EXTERNAL'),
      routine_definition: text(() => null),
      external_name: text((routine, reader) => reader.definition(routine, routine.externalName)),
      external_language: text(() => 'JAVASCRIPT'),
      is_deterministic: yesOrNo(({ deterministic }) => deterministic),
      sql_data_access: text(({ access }) => access),
      is_null_call: yesOrNo(({ nullOnNullInput }) => nullOnNullInput),
      max_dynamic_result_sets: integer(({ resultSets }) => resultSets ?? 0),
      security_type: text(() => 'INVOKER'),
    }),

  PARAMETERS: () =>
    view((reader) =>
      routines(reader).flatMap((routine) => {
        const results = (routine.returnsTable ?? []).map((column) => ({ ...column, mode: 'OUT', isResult: true }));
        const params = (routine.params ?? []).map((param) => ({ ...param, isResult: false }));
        return [...params, ...results].map((param, at) => ({ ...param, routine, position: at + 1 }));
      }),
    ).with({
      ...fullNameOf('specific', ({ routine }) => routine),
      ordinal_position: integer(({ position }) => position),
      parameter_mode: text(({ mode }) => mode),
      is_result: yesOrNo(({ isResult }) => isResult),
      parameter_name: text(({ label }) => label),
      ...typeColumns(({ type }) => type),
    }),

  USER_DEFINED_TYPES: () =>
    view((reader) => reader.all('type')).with({
      ...fullNameOf('user_defined_type', (type) => type),
      external_name: text((type, reader) => reader.definition(type, type.externalName)),
      external_language: text(() => 'JAVASCRIPT'),
    }),

  SEQUENCES: () =>
    view((reader) => reader.all('sequence')).with({
      ...fullNameOf('sequence', (sequence) => sequence),
      ...typeColumns(({ type }) => type),
      start_value: counted(({ counter }) => counter.start),
      minimum_value: counted(({ counter }) => counter.min),
      maximum_value: counted(({ counter }) => counter.max),
      increment: counted(({ counter }) => counter.increment),
      cycle_option: yesOrNo(({ counter }) => counter.cycle),
      next_value: bigint(({ counter, label }, { source }) => source.counters.peek(ruleOf(counter, label))),
    }),
};
