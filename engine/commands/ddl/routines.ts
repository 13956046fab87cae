// CREATE FUNCTION, PROCEDURE, AGGREGATE and TYPE. The catalog stores only the signature and the external name. The
// JavaScript that it names is looked up when a statement uses the object (see `prepare/externals.ts`).

import { bindType } from '../../../compiler/bind/conversions.js';
import { namedAs } from '../../../compiler/bind/names.js';
import { requireDistinctNames } from '../../../compiler/bind/selections.js';
import type * as Tree from '../../../grammar/index.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import type { SqlType } from '../../../runtime/types/index.js';
import type { SchemaEditor } from './editor.js';

const typeOf = (editor: SchemaEditor, spec: Tree.TypeSpec): SqlType => bindType(spec, editor.scope(undefined).context);

function externalNameOf({ externalName, at }: { readonly externalName: string; readonly at: number }): string {
  return /^.+\.[^.]+$/s.test(externalName)
    ? externalName
    : fail(SqlState.INVALID_EXTERNAL_NAME, `EXTERNAL NAME must be 'module.member', not '${externalName}'`, at);
}

export function createRoutine(editor: SchemaEditor, node: Tree.CreateRoutine): void {
  const kind = node.form === 'FUNCTION' ? 'function' : 'procedure';
  const header = editor.newHeader(kind, node);
  if (!header) return;
  const { varargs, deterministic, nullOnNullInput, resultSets } = node;
  requireDistinctNames(
    node.params.flatMap((param) => param.name ?? []),
    SqlState.DUPLICATE_PARAMETER_NAME,
  );
  requireDistinctNames(
    (node.returnsTable ?? []).map((column) => column.name),
    SqlState.DUPLICATE_COLUMN,
  );
  if (varargs && node.params.at(-1)!.mode !== 'IN')
    fail(SqlState.SYNTAX_ERROR, 'Varargs cannot be OUT or INOUT', node.at);
  editor.put({
    kind,
    ...header,
    params: node.params.map(({ name, type, mode }) => ({ label: name?.text, type: typeOf(editor, type), mode })),
    varargs,
    returns: node.returns && typeOf(editor, node.returns),
    returnsTable: node.returnsTable?.map(({ name, type }) => ({ ...namedAs(name), type: typeOf(editor, type) })),
    externalName: externalNameOf(node),
    deterministic,
    nullOnNullInput,
    access: node.access ?? (kind === 'function' ? 'READS SQL DATA' : 'MODIFIES SQL DATA'),
    resultSets,
  });
}

export function createAggregate(editor: SchemaEditor, node: Tree.CreateAggregate): void {
  const header = editor.newHeader('aggregate', node);
  if (!header) return;
  const params = [{ type: typeOf(editor, node.input), mode: 'IN' } as const];
  const returns = typeOf(editor, node.returns ?? node.input);
  editor.put({
    kind: 'aggregate',
    ...header,
    params,
    varargs: false,
    returns,
    externalName: externalNameOf(node),
    deterministic: true,
    nullOnNullInput: true,
    access: 'READS SQL DATA',
  });
}

export function createType(editor: SchemaEditor, node: Tree.CreateType): void {
  const header = editor.newHeader('type', node);
  if (header) editor.put({ kind: 'type', ...header, externalName: externalNameOf(node) });
}
