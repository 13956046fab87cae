// The INFORMATION_SCHEMA views about routines, user-defined types and sequences. Each is declared with `view` from
// `define-view.ts`, and lists only what the connection's user may see.

import { ruleOf } from '../../runtime/storage/counters.js';
import { bigint, counterOption, fullNameColumns, integer, text, view, yesOrNo, type Views } from './define-view.js';
import type { CatalogReader } from './reader.js';
import { typeColumns } from './type-columns.js';

const routines = (reader: CatalogReader) => reader.all('function', 'procedure', 'aggregate');

export const routineViews: Views = {
  ROUTINES: () =>
    view(routines).with({
      ...fullNameColumns('specific', (routine) => routine),
      ...fullNameColumns('routine', (routine) => routine),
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
      ...fullNameColumns('specific', ({ routine }) => routine),
      ordinal_position: integer(({ position }) => position),
      parameter_mode: text(({ mode }) => mode),
      is_result: yesOrNo(({ isResult }) => isResult),
      parameter_name: text(({ label }) => label),
      ...typeColumns(({ type }) => type),
    }),

  USER_DEFINED_TYPES: () =>
    view((reader) => reader.all('type')).with({
      ...fullNameColumns('user_defined_type', (type) => type),
      external_name: text((type, reader) => reader.definition(type, type.externalName)),
      external_language: text(({ values }) => (values ? null : 'JAVASCRIPT')),
    }),

  SEQUENCES: () =>
    view((reader) => reader.all('sequence')).with({
      ...fullNameColumns('sequence', (sequence) => sequence),
      ...typeColumns(({ type }) => type),
      start_value: counterOption(({ counter }) => counter.start),
      minimum_value: counterOption(({ counter }) => counter.min),
      maximum_value: counterOption(({ counter }) => counter.max),
      increment: counterOption(({ counter }) => counter.increment),
      cycle_option: yesOrNo(({ counter }) => counter.cycle),
      next_value: bigint(({ counter, label }, { source }) => source.counters.peek(ruleOf(counter, label))),
    }),
};
