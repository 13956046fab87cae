// Describes privileges and role memberships for `db.schema()`, each with the GRANT statement that recreates it.

import {
  columnsOf,
  OWNER,
  type GrantDescriptor,
  type MembershipDescriptor,
  type NamedDescriptor,
  type Relation,
  type RoleDescriptor,
} from '../../runtime/catalog/descriptors.js';
import { keys } from '../../runtime/catalog/keys.js';
import { nameOf, referenceTo } from './describe-common.js';
import type { SchemaGrant, SchemaMembership } from './description.js';
import type { CatalogReader } from './reader.js';
import { authorization, clauses, identifier } from './spelling.js';

export function describeGrant(grant: GrantDescriptor, reader: CatalogReader): SchemaGrant {
  const { id, privilege, grantee } = grant;
  const object = reader.get<NamedDescriptor>(grant.object);
  const reference = referenceTo(object, reader);
  const column =
    grant.column === undefined ? undefined : columnsOf(object as Relation).find(({ slot }) => slot === grant.column);
  const sql = clauses(
    `GRANT ${privilege}`,
    column && `(${identifier(column)})`,
    `ON ${object.kind === 'view' ? 'TABLE' : object.kind.toUpperCase()} ${reference.sqlName}`,
    `TO ${authorization(grantee)}`,
  );
  return {
    kind: 'grant',
    ...reference,
    id,
    owner: object.owner,
    dependsOn: [object.id],
    privilege,
    object: { kind: object.kind, ...reference },
    ...(column && { column: nameOf(column) }),
    grantee,
    sql,
  };
}

export function describeMembership(
  { id, role, grantee }: MembershipDescriptor,
  reader: CatalogReader,
): SchemaMembership {
  const roles = reader.source.environment.catalog.list<RoleDescriptor>(keys.named('role', '', role));
  const reference = referenceTo(roles.find(({ name }) => name === role) ?? roles[0], reader);
  const sql = `GRANT ${reference.sqlName} TO ${authorization(grantee)}`;
  return { kind: 'membership', ...reference, id, owner: OWNER, dependsOn: [reference.id], grantee, sql };
}
