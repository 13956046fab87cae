// Catalog access for the system views and `db.schema()`, with the rules for what a user may see. The database's owner
// sees everything. Others see what they own or hold a privilege on, and the definitions only of what they own.

import { findNamed } from '../../compiler/bind/names.js';
import { hasPrivilege, PUBLIC, withRoles } from '../../compiler/bind/privileges.js';
import { catalogNameOf, ProviderRecorder } from '../../runtime/catalog/dependencies.js';
import {
  OWNER,
  RELATION_PRIVILEGES,
  type Descriptor,
  type DescriptorOf,
  type GrantDescriptor,
  type MembershipDescriptor,
  type NamedDescriptor,
  type Privilege,
  type Relation,
  type SchemaDescriptor,
  type SynonymDescriptor,
  type TableDescriptor,
} from '../../runtime/catalog/descriptors.js';
import { keys } from '../../runtime/catalog/keys.js';
import type { TableStore } from '../../runtime/storage/table-store.js';
import type { SystemSource } from './source.js';

/**
 * Reads one connection's catalogs. `objects` and `all` filter by visibility, whereas `get`, `find` and `list` don't.
 */
export class CatalogReader {
  readonly source: SystemSource;
  readonly user: string;
  private readonly recorder: ProviderRecorder;

  constructor(source: SystemSource) {
    this.source = source;
    this.user = source.environment.user;
    this.recorder = new ProviderRecorder(source.environment);
  }

  get<Kind extends Descriptor>(id: number): Kind {
    return this.find(id) as Kind;
  }

  find(id: number): Descriptor | undefined {
    return this.source.environment[catalogNameOf(id)].get(id);
  }

  /** Returns one of the catalog's lists for an object: `list(keys.triggers, table.id)` gives a table's triggers. */
  list<Kind extends Descriptor>(key: (id: number) => string, id: number): readonly Kind[] {
    return this.source.environment[catalogNameOf(id)].list<Kind>(key(id));
  }

  /** Every object that the user may know of, oldest first. */
  objects(): Descriptor[] {
    const { catalog, registered, temporary } = this.source.environment;
    return [catalog, registered, temporary].flatMap((each) => each.objects()).filter((object) => this.sees(object));
  }

  /** Returns the visible objects of the given kinds. */
  all<Kind extends Descriptor['kind']>(...kinds: Kind[]): DescriptorOf<Kind>[] {
    return this.objects().filter((object) => kinds.includes(object.kind as Kind)) as DescriptorOf<Kind>[];
  }

  schemaNamed(name: string): SchemaDescriptor | undefined {
    const { catalog } = this.source.environment;
    return catalog.list<SchemaDescriptor>(keys.named('schema', '', name)).find((schema) => schema.name === name);
  }

  /** Returns a schema's name as it was declared, or `null` for the empty name of an object that is in no schema. */
  schemaLabel(name: string): string | null {
    return name === '' ? null : (this.schemaNamed(name)?.label ?? name);
  }

  /** Returns the object that a synonym stands for, if it exists and is visible. */
  targetOf({ targetSchema, targetName }: SynonymDescriptor): NamedDescriptor | undefined {
    const { catalog } = this.source.environment;
    const target = findNamed(
      catalog.list<NamedDescriptor>(keys.named('relation', targetSchema, targetName)),
      targetName,
    );
    return target && this.sees(target) ? target : undefined;
  }

  rowsOf(table: TableDescriptor): TableStore {
    return (table.temporary ? this.source.temporary : this.source.store).tables[table.slot]!;
  }

  /**
   * Whether the user owns the database, the object or the object's table. Temporary objects are always the user's own.
   */
  owns(object: NamedDescriptor): boolean {
    if (this.user === OWNER || this.user === object.owner) return true;
    return catalogNameOf(object.id) === 'temporary' || ('table' in object && this.owns(this.get(object.table)));
  }

  /**
   * Returns `sql` to the object's owner, and `null` to others. A definition may reveal data, such as values that a view
   * hides.
   */
  definition(object: NamedDescriptor, sql: string | undefined): string | null {
    return this.owns(object) ? (sql ?? null) : null;
  }

  /** Whether the user has a privilege on an object, or on one or `'any'` of its columns. */
  may(object: NamedDescriptor, privilege: Privilege, column?: number | 'any'): boolean {
    return this.owns(object) || hasPrivilege(this.recorder, this.source.environment, object, privilege, column);
  }

  seesColumn(relation: Relation, slot: number | 'any'): boolean {
    return RELATION_PRIVILEGES.some((privilege) => this.may(relation, privilege, slot));
  }

  /** The user, PUBLIC, and the roles that the user could set. */
  grantees(): Set<string> {
    const memberships = this.source.environment.catalog.list<MembershipDescriptor>(keys.memberships);
    return withRoles(memberships, [this.user, PUBLIC]);
  }

  /** The role that is set, and those that it contains. */
  enabledRoles(): Set<string> {
    const { catalog, role } = this.source.environment;
    const isGranted = role !== null && (this.user === OWNER || this.grantees().has(role));
    return withRoles(catalog.list<MembershipDescriptor>(keys.memberships), isGranted ? [role] : []);
  }

  /** Whether the user may know that an object exists. */
  sees(object: Descriptor): boolean {
    if (object.kind === 'text file') return false;
    if (this.user === OWNER) return true;
    if (object.kind === 'grant') return this.seesGrant(object);
    if (object.kind === 'membership') return this.grantees().has(object.grantee);
    if (this.owns(object)) return true;
    switch (object.kind) {
      case 'table':
      case 'view':
        return this.seesColumn(object, 'any');
      case 'index':
      case 'constraint': {
        const table = this.get<TableDescriptor>(object.table);
        return this.sees(table) && object.columns.every((slot) => this.seesColumn(table, slot));
      }
      case 'trigger':
        return this.may(this.get(object.table), 'TRIGGER');
      case 'function':
      case 'procedure':
        return this.may(object, 'EXECUTE');
      case 'aggregate':
      case 'sequence':
      case 'type':
        return this.may(object, 'USAGE');
      case 'role':
        return this.grantees().has(object.name);
      case 'schema': {
        const objects = this.source.environment.catalog.objects();
        return objects.some((member) => 'schema' in member && member.schema === object.name && this.sees(member));
      }
      case 'synonym':
      case 'statement':
        return false;
    }
  }

  private seesGrant({ object, grantee }: GrantDescriptor): boolean {
    return (
      this.owns(this.get(object)) || grantee === this.user || grantee === PUBLIC || this.enabledRoles().has(grantee)
    );
  }
}
