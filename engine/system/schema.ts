// Implements `db.schema()`: describes each object in the catalog as plain data, with the SQL that creates it, and sorts
// them so that this SQL can be run in order. Dumps and the other tools are built on it.

import {
  OWNER,
  type Descriptor,
  type RoutineDescriptor,
  type ConstraintDescriptor,
} from '../../runtime/catalog/descriptors.js';
import { keys, usesOf } from '../../runtime/catalog/keys.js';
import { typeToSql } from '../../runtime/types/types.js';
import { commentStatements } from './comments.js';
import { describeCounter, headOf, nameOf } from './describe-common.js';
import { describeGrant, describeMembership } from './describe-privileges.js';
import { describeRoutine, describeType, signatureOf } from './describe-routines.js';
import { describeConstraint, describeIndex, describeTable, describeTrigger, describeView } from './describe-tables.js';
import type { SchemaDescription, SchemaObject, SchemaSystemView } from './description.js';
import { CatalogReader } from './reader.js';
import type { SystemSource } from './source.js';
import { authorization, clauses, appendableSql, counterOptions, qualified } from './spelling.js';
import { systemView, systemViewNames } from './views.js';

export type * from './description.js';
/** The nodes of `db.explain(sql).tree`, in which a tool reads a view's query or a check's condition. */
export type * as QueryTree from '../../grammar/tree/index.js';

/**
 * The order of the kinds of object. Within a kind the oldest comes first, which preserves the order in which triggers
 * fire.
 */
const ORDER = [
  ...['role', 'membership', 'schema', 'type', 'function', 'aggregate', 'procedure', 'sequence', 'table'],
  ...['constraint', 'index', 'foreign key', 'synonym', 'view', 'statement', 'trigger', 'grant'],
];

const rankOf = (object: Descriptor): number =>
  ORDER.indexOf(object.kind === 'constraint' && object.type === 'FOREIGN KEY' ? 'foreign key' : object.kind);

/** Sorts topologically: by `ORDER`, except that an object is preceded by whatever it uses. */
function inDependencyOrder(objects: Descriptor[], reader: CatalogReader): Descriptor[] {
  const waiting = new Map(objects.map((object) => [object.id, object]));
  const ordered: Descriptor[] = [];
  const visit = (id: number): void => {
    const object = waiting.get(id);
    if (!object) return;
    waiting.delete(id);
    for (const use of usesOf(object)) visit(use.id);
    ordered.push(object);
    // An object's grants follow it at once, since creating another user's object may need them.
    for (const grant of reader.list(keys.grants, id)) visit(grant.id);
  };
  for (const { id } of objects.sort((a, b) => rankOf(a) - rankOf(b))) visit(id);
  return ordered;
}

function describeObject(object: Descriptor, reader: CatalogReader): SchemaObject {
  switch (object.kind) {
    case 'schema': {
      const head = headOf(object, reader);
      const owner = object.owner !== OWNER && `AUTHORIZATION ${authorization(object.owner)}`;
      return { ...head, sql: clauses(`CREATE SCHEMA ${head.sqlName}`, owner) };
    }
    case 'role':
      return { ...headOf(object, reader), sql: `CREATE ROLE ${qualified(object, reader)}` };
    case 'sequence': {
      const head = headOf(object, reader);
      const type = typeToSql(object.type);
      const sql = clauses(`CREATE SEQUENCE ${head.sqlName} AS ${type}`, ...counterOptions(object.counter, object.type));
      return { ...head, type, counter: describeCounter(object.counter, reader), sql };
    }
    case 'synonym': {
      const head = headOf(object, reader);
      const target = { schema: object.targetSchema, name: object.targetName };
      const sql = `CREATE SYNONYM ${head.sqlName} FOR ${qualified({ ...target, label: target.name }, reader)}`;
      return { ...head, target, sql };
    }
    case 'statement': {
      const head = headOf(object, reader);
      const text = appendableSql(object.text);
      return { ...head, text, sql: `CREATE STATEMENT ${head.sqlName} AS ${text}` };
    }
    case 'table':
      return describeTable(object, reader);
    case 'view':
      return describeView(object, reader);
    case 'index':
      return describeIndex(object, reader);
    case 'constraint':
      return describeConstraint(object, reader);
    case 'trigger':
      return describeTrigger(object, reader);
    case 'function':
    case 'procedure':
    case 'aggregate':
      return describeRoutine(object, reader);
    case 'type':
      return describeType(object, reader);
    case 'grant':
      return describeGrant(object, reader);
    case 'membership':
      return describeMembership(object, reader);
    case 'text file':
      throw new TypeError("The state of a text table's file is no part of the schema");
  }
}

function describeWithComments(object: Descriptor, reader: CatalogReader): SchemaObject {
  const described = describeObject(object, reader);
  if (!('label' in object)) return described;
  const statements = commentStatements(object, reader);
  described.sql += statements;
  if (object.comment !== undefined) described.comment = object.comment;
  if (described.kind === 'table') {
    const constraints = reader.list<ConstraintDescriptor>(keys.constraints, object.id);
    described.sqlWithConstraints += statements + constraints.map((it) => commentStatements(it, reader)).join('');
  }
  return described;
}

/** The views of SYS that `db.schema()` lists apart from its fixed `systemViews`. A new system view belongs here. */
const EXTENSION_VIEWS = ['STORAGE', 'SYSENUMS', 'SYSCOMMENTS'];

/** Describes the whole database without checking privileges. The caller must make sure that the user is its owner. */
export function describeSchema(source: SystemSource): SchemaDescription {
  const reader = new CatalogReader(source);
  const { catalog, temporary, registered } = source.environment;
  const objects = [...catalog.objects(), ...temporary.objects()].filter(
    (object) => object.kind !== 'text file' && (object.kind !== 'index' || object.constraint === undefined),
  );
  const views = systemViewNames().map(([schema, name]) => ({
    schema,
    name,
    label: name.toLowerCase(),
    columns: systemView(schema, name)!.columns.map((it) => ({ ...nameOf(it), type: typeToSql(it.type) })),
  }));
  const isExtension = ({ schema, name }: SchemaSystemView) => schema === 'SYS' && EXTENSION_VIEWS.includes(name);
  return {
    objects: inDependencyOrder(objects, reader).map((object) => describeWithComments(object, reader)),
    registered: (registered.objects() as RoutineDescriptor[]).map((routine) => ({
      kind: routine.kind,
      ...nameOf(routine),
      ...signatureOf(routine),
    })),
    systemViews: views.filter((view) => !isExtension(view)),
    extensionViews: views.filter(isExtension),
  };
}
