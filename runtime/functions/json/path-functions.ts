// JSONB_PATH_QUERY and its kin. Each takes a document, a SQL/JSON path as text, and optionally an object with the path's
// variables and a flag that silences the errors of a strict path.

import { SqlState, fail } from '../../types/errors.js';
import { parseJsonb } from '../../types/json-parse.js';
import { writeJsonb, type JsonObject } from '../../types/json-tree.js';
import type { WorkMeter } from '../../types/operation.js';
import { checkLength, quote } from '../../types/text.js';
import { BOOLEAN, JSONB, TEXT, type SqlType, type Value } from '../../types/types.js';
import { signature, type Definition, type FunctionTable } from '../definition.js';
import type { TableFunctionTable } from '../table-definition.js';
import { finisherOf } from './encoding.js';
import { Mismatch, PathEvaluator } from './path-evaluator.js';
import { parseJsonPath, type JsonPath } from './path-parser.js';
import { requireKind } from './signatures.js';

const PARAMS = [JSONB, TEXT, JSONB, BOOLEAN];

/** One call of a path function. */
class PathCall {
  readonly evaluator: PathEvaluator;
  private readonly path: JsonPath;
  private readonly isSilent: boolean;

  constructor(path: JsonPath, [document, , variables = '{}', isSilent = false]: readonly Value[], meter?: WorkMeter) {
    const values = parseJsonb(requireKind(variables as string, 'object', "A JSON path's list of variables"));
    this.evaluator = new PathEvaluator(path, parseJsonb(document as string), values as JsonObject, meter);
    this.path = path;
    this.isSilent = isSilent === true;
  }

  /** Raises an error or, if the call is silent, returns NULL. */
  refuse(reason: string): null {
    if (this.isSilent) return null;
    return fail(SqlState.INVALID_ARGUMENT_VALUE, `The JSON path ${quote(this.path.text)} does not fit: ${reason}.`);
  }

  /** The items, as JSONB values. */
  *values(): Generator<string> {
    for (const item of this.evaluator.run()) {
      if (item instanceof Mismatch) this.refuse(item.reason);
      else yield writeJsonb(item);
    }
  }
}

/** Returns a function that starts a call. It keeps the last path's tree, as that is mostly the same for each row. */
function callMaker(): (args: readonly Value[], meter?: WorkMeter) => PathCall {
  let path: JsonPath | undefined;
  return (args, meter) => {
    if (!path || path.text !== args[1]) path = parseJsonPath(args[1] as string);
    return new PathCall(path, args, meter);
  };
}

function pathFunction(result: SqlType, compute: (call: PathCall) => Value): Definition {
  return (args) => {
    const start = callMaker();
    const count = args.length;
    const implementation = (...values: unknown[]): Value =>
      compute(start(values.slice(0, count) as Value[], values[count] as WorkMeter | undefined));
    const overload = signature(PARAMS, result, implementation, { optional: 2, fails: 'domain', returnsNull: true })(
      args,
    );
    return overload && { ...overload, isMetered: true };
  };
}

function exists(call: PathCall): Value {
  const found = call.evaluator.findAny(call.evaluator.run());
  return found instanceof Mismatch ? call.refuse(found.reason) : found;
}

function match(call: PathCall): Value {
  const [first, second] = call.values();
  if (second !== undefined || !['true', 'false', 'null'].includes(first))
    return call.refuse('it must give one boolean');
  return first === 'null' ? null : first === 'true';
}

function queryFirst(call: PathCall): Value {
  let first: string | undefined;
  // A later item may still be an error.
  for (const value of call.values()) first ??= value;
  return first ?? null;
}

function queryArray(call: PathCall): Value {
  let text = '';
  for (const value of call.values()) {
    checkLength(text.length + value.length);
    text += text === '' ? value : `, ${value}`;
  }
  return finisherOf(JSONB, [])(`[${text}]`);
}

/** `@?` and `@@`, which are the silent forms of JSONB_PATH_EXISTS and JSONB_PATH_MATCH. */
function pathOperator(compute: (call: PathCall) => Value): Definition {
  return (args) => {
    if (args[0].type.name !== 'JSONB') return undefined;
    const start = callMaker();
    const implementation = (document: string, path: string, meter?: WorkMeter) =>
      compute(start([document, path, '{}', true], meter));
    const overload = signature([JSONB, TEXT], BOOLEAN, implementation, { fails: 'domain', returnsNull: true })(args);
    return overload && { ...overload, isMetered: true };
  };
}

export const jsonPathOperators: FunctionTable = { '@?': pathOperator(exists), '@@': pathOperator(match) };

export const jsonPathFunctions: FunctionTable = {
  JSONB_PATH_EXISTS: pathFunction(BOOLEAN, exists),
  JSONB_PATH_MATCH: pathFunction(BOOLEAN, match),
  JSONB_PATH_QUERY_FIRST: pathFunction(JSONB, queryFirst),
  JSONB_PATH_QUERY_ARRAY: pathFunction(JSONB, queryArray),
};

export const jsonPathTableFunctions: TableFunctionTable = {
  JSONB_PATH_QUERY(args) {
    const params = jsonPathFunctions.JSONB_PATH_EXISTS(args)?.params;
    const start = callMaker();
    function* rows(meter: WorkMeter, ...values: Value[]): Generator<Value[]> {
      if (!values.includes(null)) for (const value of start(values, meter).values()) yield [value];
    }
    return params && { params, columns: [{ type: JSONB }], rows, expectedRows: 10 };
  },
};
