// Dispatches DDL, GRANT and REVOKE to their handlers, each as one atomic statement. DDL is transactional: a handler
// makes all its changes through a `SchemaEditor`, which logs them for rollback. The two smallest handlers, CREATE
// SCHEMA and CREATE SYNONYM, are here too.

import { namedAs } from '../../../compiler/bind/names.js';
import type * as Tree from '../../../grammar/index.js';
import { TEMPORARY_SCHEMA, type SynonymDescriptor } from '../../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { requireAccess } from '../../../runtime/execution/routines/invocation.js';
import type { Executor } from '../../execution/executor.js';
import { setTable } from '../text-tables/set-table.js';
import { alterCounter } from './alter-column.js';
import { alterTable } from './alter-table.js';
import { setComment } from './comments.js';
import { createIndex } from './create-index.js';
import { createTable } from './create-table.js';
import { drop } from './drop.js';
import { SchemaEditor } from './editor.js';
import { alterType, createEnum } from './enums.js';
import { createRole, dropRoles, grant, grantRoles } from './grants.js';
import { maintain, truncate } from './maintenance.js';
import { rename, moveToSchema } from './rename.js';
import { createAggregate, createRoutine, createType } from './routines.js';
import { createSequence } from './sequences.js';
import { createStatement, createTrigger, enableTriggers, recompileStatement } from './stored-queries.js';
import { createView } from './views.js';

type Handlers = {
  readonly [Node in Tree.Definition as Node['kind']]: (editor: SchemaEditor, node: Node) => number | void;
};

const HANDLERS: Handlers = {
  CreateSchema: createSchema,
  CreateTable: createTable,
  CreateIndex: createIndex,
  CreateView: createView,
  CreateSequence: createSequence,
  CreateSynonym: createSynonym,
  CreateTrigger: createTrigger,
  CreateRoutine: createRoutine,
  CreateAggregate: createAggregate,
  CreateType: createType,
  CreateEnum: createEnum,
  AlterType: alterType,
  CreateStatement: createStatement,
  CreateRole: createRole,
  AlterTable: alterTable,
  SetTable: setTable,
  AlterSequence: alterCounter,
  EnableTrigger: enableTriggers,
  RecompileStatement: recompileStatement,
  Rename: rename,
  MoveToSchema: moveToSchema,
  Comment: setComment,
  Drop: (editor, node) => (node.object === 'ROLE' ? dropRoles : drop)(editor, node),
  Truncate: truncate,
  Maintain: maintain,
  Grant: grant,
  GrantRole: grantRoles,
};

/** Runs a statement that changes the catalog. Returns how many rows it stored, which only CREATE TABLE … AS does. */
export function runDefinition(executor: Executor, text: string, node: Tree.Definition): number {
  requireAccess('MODIFIES SQL DATA');
  if (executor.statementsUsingTables > 0)
    fail(SqlState.NESTED_SCHEMA_CHANGE, 'The schema cannot be changed inside a trigger or a function');
  executor.session.transaction.read();
  const handler = HANDLERS[node.kind] as (editor: SchemaEditor, definition: Tree.Definition) => number | undefined;
  // A default or a check may call a function, which mustn't start another change in the middle of this one.
  executor.statementsUsingTables++;
  try {
    return executor.atomically(() => handler(new SchemaEditor(executor, text), node)) ?? 0;
  } finally {
    executor.statementsUsingTables--;
  }
}

function createSchema(editor: SchemaEditor, { name: { name }, authorization, ifNotExists }: Tree.CreateSchema): void {
  const existing = editor.resolver.findSchema(name);
  if (existing !== undefined && (ifNotExists || existing === TEMPORARY_SCHEMA)) return;
  if (existing === name.key) fail(SqlState.DUPLICATE_OBJECT, `Schema ${name.text} exists already`, name.at);
  editor.createSchema(namedAs(name), authorization?.key ?? editor.user, name.at);
}

/** The target needn't exist yet, which only gives a warning. A cycle of synonyms is an error. */
function createSynonym(editor: SchemaEditor, node: Tree.CreateSynonym): void {
  const header = editor.newHeader('synonym', node);
  if (!header) return;
  const { schema, name, at } = node.target;
  const targetSchema = schema ? (editor.resolver.findSchema(schema) ?? schema.key) : header.schema;
  const synonym = editor.put<SynonymDescriptor>({ kind: 'synonym', ...header, targetSchema, targetName: name.key });
  let next = editor.resolver.lookUp('catalog', 'relation', targetSchema, name.key);
  if (!next)
    editor.executor.warn(
      SqlState.SYNONYM_TARGET_MISSING,
      `Synonym ${synonym.label} stands for ${name.text}, which doesn't exist`,
    );
  while (next?.kind === 'synonym') {
    if (next === synonym) fail(SqlState.SYNONYM_CYCLE, `Synonym ${synonym.label} would lead back to itself`, at);
    next = editor.resolver.lookUp('catalog', 'relation', next.targetSchema, next.targetName);
  }
}
