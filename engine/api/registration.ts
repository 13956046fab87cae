// Implements `db.function()`, `db.aggregate()`, `db.table()` and `db.procedure()`. Each validates its options and adds
// a descriptor to a second catalog, of registered routines, which is never written to the file. Statements depend on
// it as they do on the main catalog, so registering a name again recompiles those that use it.

import { bindType } from '../../compiler/bind/conversions.js';
import { outermostScope } from '../../compiler/bind/statements.js';
import { parseType } from '../../grammar/index.js';
import { ProviderRecorder } from '../../runtime/catalog/dependencies.js';
import {
  OWNER,
  type RoutineDescriptor,
  type RoutineParameter,
  type TypedName,
} from '../../runtime/catalog/descriptors.js';
import { keys, namespaceOf } from '../../runtime/catalog/keys.js';
import { fail, SqlError, SqlState } from '../../runtime/types/errors.js';
import { failure } from '../../runtime/execution/routines/invocation.js';
import type { TableImplementation } from '../../runtime/execution/routines/tables.js';
import type { SqlType } from '../../runtime/types/index.js';
import type { AggregateOptions, FunctionOptions, ProcedureOptions, TableOptions } from './types.js';
import type { Executor } from '../execution/executor.js';
import { registeredCode } from '../prepare/externals.js';
import { warnOfUnknownOptions } from './unknown-options.js';

/** The options that better-sqlite3 has for a function, and that Bowler doesn't need. */
const SQLITE_OPTIONS = ['varargs', 'directOnly', 'safeIntegers'];

function requireFunction(value: unknown, what: string): void {
  if (typeof value !== 'function') throw new TypeError(`${what} must be a function`);
}

/** Parses and binds the name of an SQL type. `what` names the option, for the error message. */
function typeOf({ environment }: Executor, text: unknown, what: string): SqlType {
  if (typeof text !== 'string') throw new TypeError(`${what} must be the name of an SQL type, such as 'INTEGER'`);
  try {
    return bindType(parseType(text), outermostScope(new ProviderRecorder(environment), text).context);
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    fail(error.sqlState as SqlState, `${what}, '${text}', is not an SQL type: ${error.message}`);
  }
}

/** Parses parameter declarations such as `'INTEGER'` and `'OUT TEXT'`. */
function paramsOf(
  executor: Executor,
  texts: readonly string[] | undefined,
  name: string,
): RoutineParameter[] | undefined {
  return texts?.map((text, at) => {
    const [prefix = '', mode = 'IN'] = /^(IN|OUT|INOUT)\s+/i.exec(text) ?? [];
    return {
      mode: mode.toUpperCase() as RoutineParameter['mode'],
      type: typeOf(executor, prefix ? text.slice(prefix.length) : text, `Parameter ${at + 1} of ${name}`),
    };
  });
}

/** Adds or replaces a routine. `code` makes its implementation from the finished descriptor. */
function register(
  executor: Executor,
  label: string,
  fields: Pick<RoutineDescriptor, 'kind'> & Partial<RoutineDescriptor>,
  code: (routine: RoutineDescriptor) => unknown,
): void {
  if (typeof label !== 'string' || label === '') throw new TypeError("A routine's name must be a string");
  const { instance } = executor.session;
  const name = label.toUpperCase();
  const [old] = instance.registered.list(keys.named(namespaceOf(fields.kind), '', name));
  const defaults = {
    varargs: false,
    deterministic: false,
    nullOnNullInput: false,
    access: 'MODIFIES SQL DATA',
  } as const;
  const routine: RoutineDescriptor = {
    ...defaults,
    ...fields,
    id: old?.id ?? instance.registered.nextId,
    schema: '',
    name,
    label,
    owner: OWNER,
  };
  registeredCode.set(routine, code(routine));
  instance.registered = instance.registered.change([routine]);
}

export function registerFunction(executor: Executor, name: string, options: FunctionOptions, fn: unknown): void {
  warnOfUnknownOptions('db.function()', options, {
    names: ['returns', 'params', 'deterministic'],
    ignored: SQLITE_OPTIONS,
  });
  if (options?.returns === undefined)
    throw new TypeError(
      `Function ${name} needs the SQL type of its result: db.function('${name}', { returns: 'INTEGER' }, fn)`,
    );
  requireFunction(fn, `The body of ${name}`);
  const returns = typeOf(executor, options.returns, `What ${name} returns`);
  register(
    executor,
    name,
    {
      kind: 'function',
      returns,
      params: paramsOf(executor, options.params, name),
      deterministic: options.deterministic === true,
    },
    () => fn,
  );
}

export function registerAggregate(executor: Executor, name: string, options: AggregateOptions): void {
  warnOfUnknownOptions('db.aggregate()', options, {
    names: ['returns', 'params', 'start', 'step', 'result'],
    isOpen: true,
  });
  requireFunction(options?.step, `The step of ${name}`);
  if (options.returns === undefined)
    throw new TypeError(
      `Aggregate ${name} needs the SQL type of its result: db.aggregate('${name}', { returns: 'DOUBLE', start, step })`,
    );
  const returns = typeOf(executor, options.returns, `What ${name} returns`);
  register(
    executor,
    name,
    { kind: 'aggregate', returns, params: paramsOf(executor, options.params, name), deterministic: true },
    () => options,
  );
}

export function registerProcedure(executor: Executor, name: string, options: ProcedureOptions, fn: unknown): void {
  warnOfUnknownOptions('db.procedure()', options, { names: ['params'] });
  if (typeof options === 'function')
    throw new TypeError(`Procedure ${name} needs options before its body: db.procedure('${name}', {}, fn)`);
  requireFunction(fn, `The body of ${name}`);
  register(executor, name, { kind: 'procedure', params: paramsOf(executor, options?.params, name) }, () => fn);
}

/** Whether `parameters` lists names rather than types, as it does in better-sqlite3. */
function areNames(executor: Executor, parameters: TableOptions['parameters']): boolean {
  if (!Array.isArray(parameters) || !parameters.every((text) => /^\w+$/.test(text))) return false;
  try {
    paramsOf(executor, parameters, '');
    return false;
  } catch (error) {
    if (error instanceof SqlError) return true;
    throw error;
  }
}

export function registerTable(executor: Executor, name: string, options: TableOptions): void {
  warnOfUnknownOptions('db.table()', options, { names: ['columns', 'parameters', 'rows'], isOpen: true });
  const { columns, parameters, rows } = options;
  if (typeof columns !== 'function' && (typeof columns !== 'object' || columns === null || Array.isArray(columns)))
    throw new TypeError(
      `The columns of ${name} must map names to SQL types, as in { columns: { word: 'TEXT' }, rows }`,
    );
  requireFunction(rows, `The rows of ${name}`);
  const typedColumns = (types: Readonly<Record<string, string>>): TypedName[] => {
    const entries = Object.entries(types);
    if (entries.length === 0) fail(SqlState.SYNTAX_ERROR, `Table function ${name} needs a column`);
    // Columns whose names differ only in case keep that case, as if they were quoted.
    const isShared = (label: string): boolean =>
      entries.some(([other]) => other !== label && other.toUpperCase() === label.toUpperCase());
    return entries.map(([label, type]) => ({
      name: isShared(label) ? label : label.toUpperCase(),
      label,
      type: typeOf(executor, type, `Column ${label} of ${name}`),
    }));
  };
  const params = areNames(executor, parameters)
    ? undefined
    : paramsOf(executor, parameters && Object.values(parameters), name);
  const returnsTable = typeof columns === 'function' ? undefined : typedColumns(columns);
  register(executor, name, { kind: 'function', params, returnsTable }, (routine): TableImplementation => ({
    rows: rows.bind(options),
    columnsFor(args) {
      try {
        return typedColumns((columns as Extract<typeof columns, (...values: never) => unknown>)(...args));
      } catch (cause) {
        throw failure(routine, cause);
      }
    },
  }));
}
