// Binds anything written as a function call, and decides what its name means: a window function, a special form such as
// COALESCE, an aggregate, a user's function or a built-in one. Called by expressions.ts.

import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { windowFunctionNames } from '../../runtime/execution/operators/window.js';
import { aggregateNames } from '../../runtime/functions/aggregates.js';
import { functionNames, resolveFunction } from '../../runtime/functions/index.js';
import { BIGINT, DATE, TEXT, TIME, TIMESTAMP, typeToSql, UNTYPED, type SqlType } from '../../runtime/types/index.js';
import { constant, NO_ARGS } from '../plan/expressions.js';
import type { Expression } from '../plan/nodes.js';
import { bindAggregate } from './aggregates.js';
import { bindClockForm, currentTime, isClockForm, timeArguments, timeResult } from './clock.js';
import { bindCoalesce, bindNullIf } from './conditionals.js';
import type { Context } from './context.js';
import { applyTo } from './conversions.js';
import { findFunction } from './function-lookup.js';
import { asWritten, suggestion } from './names.js';
import { describeArgument } from './operators.js';
import { bindFunctionCall } from './routines.js';
import type { Scope } from './scope.js';
import { SEQUENCE_FUNCTIONS } from './sequence-functions.js';
import { sqliteArgumentAdvice, sqliteNameAdvice } from './sqlite-names.js';
import { isBuiltInTableFunction } from './table-functions.js';
import { bindRowArguments } from './whole-rows.js';

type SpecialForm = (node: Tree.Call, scope: Scope, hint?: SqlType) => Expression;

/** Makes a special form that takes no arguments and reads the connection's state, such as CURRENT_USER. */
function fromConnection(bind: (context: Context) => Expression): SpecialForm {
  return (node, { context }) => {
    if (node.args.length > 0)
      fail(SqlState.WRONG_ARGUMENT_COUNT, `${asWritten(node.name)} takes no arguments`, node.at);
    if (context.recording) context.recording.varies = true;
    return bind(context);
  };
}

const clock = (type: SqlType): SpecialForm => fromConnection((context) => currentTime(type, context));
const lastIdentity = fromConnection(() => ({
  kind: 'Host',
  member: 'lastIdentity',
  args: NO_ARGS,
  type: BIGINT,
  nullable: true,
}));

/**
 * The calls that aren't plain functions of their arguments' values: they evaluate arguments lazily, or read the
 * connection. The user, role and schema can be constants because they are part of the statement cache's key.
 */
const SPECIAL_FORMS = new Map<string, SpecialForm>([
  ['COALESCE', bindCoalesce],
  ['VALUE', bindCoalesce],
  ['IFNULL', bindCoalesce],
  ['NULLIF', bindNullIf],
  ['CURRENT_TIMESTAMP', clock(TIMESTAMP)],
  ['NOW', clock(TIMESTAMP)],
  ['CURRENT_DATE', clock(DATE)],
  ['CURRENT_TIME', clock(TIME)],
  ['CURRENT_USER', fromConnection(({ binding }) => constant(binding.recorder.user, TEXT))],
  ['CURRENT_ROLE', fromConnection(({ binding }) => constant(binding.recorder.role, TEXT))],
  ['CURRENT_SCHEMA', fromConnection(({ binding }) => constant(binding.recorder.schema, TEXT))],
  ['IDENTITY_VAL_LOCAL', lastIdentity],
  ['IDENTITY', lastIdentity],
]);

/** Stands for a parameter in a function whose first argument must be known at compile time, such as DATE_TRUNC. */
const ANY_UNIT = { type: TEXT, constant: 'day' };

/** Binds a call. `hint` is the type that the surroundings expect, for untyped parameters among the arguments. */
export function bindCall(node: Tree.Call, scope: Scope, hint?: SqlType): Expression {
  const { context } = scope;
  const { schema } = node.name;
  // Some functions are written without parentheses. A column of the same name takes precedence over those.
  if (node.orColumn && scope.findField({ name: node.orColumn }))
    return scope.column({ ...node, kind: 'ColumnName', name: node.orColumn });
  const name = node.name.name.key.toUpperCase();
  if (node.over || (name === 'GROUPING' && !schema)) {
    const what = node.over ? 'A window function' : 'GROUPING';
    return (
      scope.bindWindowOrGrouping?.(node) ??
      fail(SqlState.MISPLACED_AGGREGATE_OR_WINDOW, `${what} can only stand in the select list or ORDER BY`, node.at)
    );
  }
  const special = schema ? undefined : SPECIAL_FORMS.get(name);
  const routine = special ? undefined : findFunction(node.name, context);
  if (routine ? routine.kind === 'aggregate' : !schema && aggregateNames.includes(name))
    return bindAggregate(node, routine, scope);
  if (node.star || node.distinct || node.filter || node.orderBy?.length)
    fail(SqlState.SYNTAX_ERROR, `${asWritten(node.name)} is not an aggregate`, node.at);
  if (special) return special(node, scope, hint);
  if (routine ? !routine.returns && scope.bindSetFunction : isBuiltInTableFunction(node.name)) {
    const where = 'can only stand in FROM, a select list, GROUP BY or ORDER BY';
    return (
      scope.bindSetFunction?.(node) ??
      fail(SqlState.FEATURE_NOT_SUPPORTED, `${name} returns a set, so it ${where}`, node.at)
    );
  }
  if (routine) return bindFunctionCall(routine, node, scope);
  if (isClockForm(name) && (!schema || schema.key === 'SYSFUN')) return bindClockForm(name, node, scope);
  const sequenceFunction = !schema || schema.key === 'PG_CATALOG' ? SEQUENCE_FUNCTIONS.get(name) : undefined;
  if (sequenceFunction) return sequenceFunction(node, scope);
  if (windowFunctionNames.includes(name)) fail(SqlState.SYNTAX_ERROR, `${name} needs an OVER clause`, node.at);
  if ((schema && schema.key !== 'SYSFUN') || !functionNames.includes(name)) {
    const known = [...functionNames, ...aggregateNames, ...SPECIAL_FORMS.keys()];
    known.push(...context.resolver.visibleLabels('function', context.resolver.schemaOf(node.name)));
    const hint = sqliteNameAdvice('function', name) ?? suggestion(node.name.name.text, known);
    fail(SqlState.UNDEFINED_ROUTINE, `There is no function ${asWritten(node.name)}${hint}`, node.at);
  }
  bindRowArguments(name, node, scope);
  const given = node.args.map((arg) => scope.bind(arg, hint));
  const args = timeArguments(name, given, context);
  refuseNow(name, args, node.at);
  const described = args.map(describeArgument);
  const operation = resolveFunction(name, described);
  if (!operation) {
    const [first] = args;
    const takesUnit = first?.kind === 'Parameter' && resolveFunction(name, [ANY_UNIT, ...described.slice(1)]);
    if (!takesUnit) failArgumentTypes(name, args, node.at);
    // The unit decides which operation is called. This plan serves only for a NULL, and variants for the other values.
    context.binding.unitParameters.push(first.index);
    return constant(null, UNTYPED);
  }
  if (operation.volatile && context.recording) context.recording.varies = true;
  return timeResult(name, applyTo(operation, args, context, node.at));
}

/** Refuses SQLite's `date('now')` with advice, under the SQLSTATE that the function has for any text that it can't read. */
function refuseNow(name: string, args: readonly Expression[], at: number): void {
  const [arg] = args;
  if (args.length !== 1 || arg.kind !== 'Constant' || arg.value !== 'now') return;
  if (name !== 'DATE' && name !== 'TIME' && name !== 'TIMESTAMP') return;
  const sqlState = name === 'TIME' ? SqlState.INVALID_DATETIME_FORMAT : SqlState.INVALID_DATETIME_ARGUMENT;
  fail(sqlState, `'now' is not a valid ${name}. Write CURRENT_${name}`, at);
}

function failArgumentTypes(name: string, args: readonly Expression[], at: number): never {
  fail(
    SqlState.WRONG_ARGUMENT_TYPES,
    `${name} cannot take (${args.map((arg) => typeToSql(arg.type)).join(', ')})${sqliteArgumentAdvice(name, args.length)}`,
    at,
  );
}
