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

/** Reads the catalogs for one connection, and knows how much of them its user may see. */
export class Reader {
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

  /** One of the lists that are filed under an object's id. */
  list<Kind extends Descriptor>(key: (id: number) => string, id: number): readonly Kind[] {
    return this.source.environment[catalogNameOf(id)].list<Kind>(key(id));
  }

  /** Every object that the user may know of, oldest first. */
  objects(): Descriptor[] {
    const { catalog, registered, temporary } = this.source.environment;
    return [catalog, registered, temporary].flatMap((each) => each.objects()).filter((object) => this.sees(object));
  }

  all<Kind extends Descriptor['kind']>(...kinds: Kind[]): DescriptorOf<Kind>[] {
    return this.objects().filter((object) => kinds.includes(object.kind as Kind)) as DescriptorOf<Kind>[];
  }

  schemaNamed(name: string): SchemaDescriptor | undefined {
    const { catalog } = this.source.environment;
    return catalog.list<SchemaDescriptor>(keys.named('schema', '', name)).find((schema) => schema.name === name);
  }

  /** The schema's name as declared, or NULL for what belongs to none. */
  schemaLabel(name: string): string | null {
    return name === '' ? null : (this.schemaNamed(name)?.label ?? name);
  }

  /** What a synonym stands for, which needn't exist. */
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

  owns(object: NamedDescriptor): boolean {
    if (this.user === OWNER || this.user === object.owner) return true;
    return catalogNameOf(object.id) === 'temporary' || ('table' in object && this.owns(this.get(object.table)));
  }

  /** A definition can hold anything, such as the values that a view hides, so it is for its owner alone. */
  definition(object: NamedDescriptor, sql: string | undefined): string | null {
    return this.owns(object) ? (sql ?? null) : null;
  }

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

  sees(object: Descriptor): boolean {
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
