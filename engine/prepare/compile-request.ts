import { bindAction } from '../../compiler/bind/statements.js';
import { bindExecute } from '../../compiler/bind/stored-statements.js';
import type { Root } from '../../compiler/plan/nodes.js';
import type * as Tree from '../../grammar/index.js';
import type { CompileRequest, StatementInfo } from './compiled-statement.js';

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

/** A statement that the caller gave. */
export function compileRequestOf(text: string, node: Compilable, parameters: StatementInfo): CompileRequest {
  return {
    text,
    bind(scope) {
      if (node.kind !== 'ExecuteStatement') {
        const root = bindAction(node, scope);
        return { root, traits: statementInfoOf(node, root, parameters) };
      }
      const { root, action, parsed } = bindExecute(node, scope);
      return {
        root,
        traits: { ...statementInfoOf(action, root, parsed ?? parameters), ...(parsed ? {} : { outParameters: [] }) },
      };
    },
  };
}
