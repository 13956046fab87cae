// Turns a parsed query, write, CALL or EXECUTE STATEMENT into the `CompileRequest` that `CompiledStatement` takes. The
// statement cache and EXPLAIN call it. Other statements, such as DDL, are not compiled: see `commands/`.

import { bindAction } from '../../compiler/bind/statements.js';
import { bindExecute } from '../../compiler/bind/stored-statements.js';
import type { Root } from '../../compiler/plan/nodes.js';
import type * as Tree from '../../grammar/index.js';
import type { CompileRequest, StatementInfo } from './compiled-statement.js';

/** A statement that runs as generated code. */
export type Compilable = Tree.Action | Tree.ExecuteStatement;

const COMPILABLE: readonly string[] = [
  'Query',
  'Insert',
  'Update',
  'Delete',
  'Merge',
  'CallProcedure',
  'ExecuteStatement',
] satisfies Compilable['kind'][];

export const isCompilable = (node: Tree.Statement): node is Compilable => COMPILABLE.includes(node.kind);

/** Works out a statement's `StatementInfo` from its tree, its bound plan, and the parameters that the parser found. */
export function statementInfoOf(
  action: Tree.Action,
  root: Root,
  { parameterCount, parameterNames }: StatementInfo,
): StatementInfo {
  const body = action.kind === 'Insert' ? action.source?.body : undefined;
  const setsIdentity = action.kind === 'Insert' && (!body || (body.kind === 'Values' && body.rows.length === 1));
  if (action.kind !== 'CallProcedure' || root.input.kind !== 'TableFunction')
    return { parameterCount, parameterNames, setsIdentity };
  const { args } = root.input;
  // The binder has put NULL in the place of each OUT parameter.
  const outParameters = action.args.flatMap((arg, at) =>
    arg.kind === 'Parameter' && args[at].kind === 'Constant' ? arg.index : [],
  );
  return { parameterCount, parameterNames, isCall: true, outParameters };
}

/** Builds the request for a statement that came through the public API. */
export function compileRequestOf(text: string, node: Compilable, parameters: StatementInfo): CompileRequest {
  return {
    text,
    bind(scope) {
      if (node.kind !== 'ExecuteStatement') {
        const root = bindAction(node, scope);
        return { root, info: statementInfoOf(node, root, parameters) };
      }
      const { root, action, parsed } = bindExecute(node, scope);
      return {
        root,
        info: { ...statementInfoOf(action, root, parsed ?? parameters), ...(parsed ? {} : { outParameters: [] }) },
      };
    },
  };
}
