// Grammar actions that build CREATE FUNCTION, PROCEDURE, AGGREGATE and TYPE, for ../rules/routines.ne.

import { fail, SqlState } from '../../runtime/types/errors.js';
import { excerpt, syntaxError } from '../syntax-error.js';
import type * as T from '../tree/index.js';
import { gather, option, type Option } from './options.js';
import { wholeNumber } from './types.js';

type Created = Pick<T.CreateRoutine, 'name' | 'ifNotExists'>;

/** Builds the LANGUAGE clause, and refuses any language but JavaScript. */
export function language(span: T.Span, name: T.Name): Option {
  if (name.key !== 'JAVASCRIPT') {
    fail(
      SqlState.FEATURE_NOT_SUPPORTED,
      `LANGUAGE ${excerpt(name.key)} is not supported: routines are in LANGUAGE JAVASCRIPT`,
      name.at,
    );
  }
  return option(span, 'language', name.key);
}

export function resultSets(span: T.Span, _dynamic: string | undefined, count: T.Literal): Option {
  return option(span, 'resultSets', wholeNumber(count));
}

/** Returns the value of the EXTERNAL NAME clause, which is required. */
function externalNameIn(clauses: readonly Option[], { end }: T.Span): string {
  return gather<T.CreateRoutine>(clauses).externalName ?? syntaxError("expected EXTERNAL NAME 'module.member'", end);
}

/** Builds CREATE FUNCTION or CREATE PROCEDURE, and checks that its clauses and parameters suit that form. */
export function routine(
  span: T.Span,
  form: T.CreateRoutine['form'],
  created: Created,
  [params, dots]: [T.CreateRoutine['params'], string?] = [[]],
  clauses: readonly Option[],
): T.CreateRoutine {
  const fields = gather<T.CreateRoutine>(clauses);
  const { returns, returnsTable, deterministic = false, nullOnNullInput = false, access, resultSets } = fields;
  const results = Number(!!returns) + Number(!!returnsTable);
  if (form === 'FUNCTION') {
    if (results !== 1) syntaxError('a function needs one RETURNS clause', span.at);
    const output = params.find(({ mode }) => mode !== 'IN');
    if (output) syntaxError(`only a procedure has ${output.mode} parameters`, output.type.at);
  } else if (results > 0) {
    syntaxError('a procedure has no RETURNS clause', span.at);
  }
  const externalName = externalNameIn(clauses, span);
  const traits = { returns, returnsTable, externalName, deterministic, nullOnNullInput, access, resultSets };
  return { kind: 'CreateRoutine', form, ...created, params, varargs: !!dots, ...traits, ...span };
}

export function aggregate(
  span: T.Span,
  _: string,
  created: Created,
  input: T.TypeSpec,
  returns: T.TypeSpec | undefined,
  clauses: readonly Option[],
): T.CreateAggregate {
  return { kind: 'CreateAggregate', ...created, input, returns, externalName: externalNameIn(clauses, span), ...span };
}

export function type(span: T.Span, created: Created, clauses: readonly Option[]): T.CreateType {
  return { kind: 'CreateType', ...created, externalName: externalNameIn(clauses, span), ...span };
}
