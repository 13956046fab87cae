// Name resolution for schema objects: finds the table, view, routine, sequence or type that a possibly qualified name
// means. Every lookup goes through the ProviderRecorder, even one that finds nothing, so that a statement is compiled
// again when DDL changes what its names mean. Used by the binder and by DDL.

import type { Name, QualifiedName } from '../../grammar/index.js';
import type { ProviderRecorder, SystemView } from '../../runtime/catalog/dependencies.js';
import {
  DEFAULT_SCHEMA,
  TEMPORARY_SCHEMA,
  type Descriptor,
  type NamedDescriptor,
  type Relation,
  type SchemaDescriptor,
  type SynonymDescriptor,
} from '../../runtime/catalog/descriptors.js';
import { keys, type Namespace } from '../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { findNamed, asWritten, suggestion } from './names.js';
import { isVisibleTo } from './privileges.js';
import { sqliteNameAdvice } from './sqlite-names.js';

/** The schemas of the system views. */
export const SYSTEM_SCHEMAS: readonly string[] = ['SYS', 'SYSIBM', 'INFORMATION_SCHEMA'];
/** The schemas that exist without being created. */
export const BUILT_IN_SCHEMAS: readonly string[] = [DEFAULT_SCHEMA, TEMPORARY_SCHEMA, ...SYSTEM_SCHEMAS];

/** Finds objects by name, relative to one default schema. */
export class Resolver {
  readonly recorder: ProviderRecorder;
  /** The schema of unqualified names. */
  readonly schema: string;

  constructor(recorder: ProviderRecorder, schema = recorder.schema) {
    this.recorder = recorder;
    this.schema = schema;
  }

  byId<Kind extends Descriptor>(id: number): Kind {
    return this.recorder.of<Kind>(keys.id, id)[0];
  }

  /** Returns a schema's name as the catalog spells it, or undefined if there is no such schema. */
  findSchema({ key }: Pick<Name, 'key'>): string | undefined {
    if (BUILT_IN_SCHEMAS.includes(key)) return key;
    const created = findNamed(this.recorder.list<SchemaDescriptor>('catalog', keys.named('schema', '', key)), key);
    return created?.name ?? BUILT_IN_SCHEMAS.find((name) => name === key.toUpperCase());
  }

  /** The schema that a name is qualified with, or the default one. Throws if the qualifier is unknown. */
  schemaOf({ schema }: QualifiedName): string {
    if (!schema) return this.schema;
    return (
      this.findSchema(schema) ??
      fail(SqlState.UNDEFINED_SCHEMA, `There is no schema ${schema.text}${this.hint('schema', '', schema)}`, schema.at)
    );
  }

  /**
   * Finds an object. A temporary one takes precedence over others of its name, except that a table from DECLARE GLOBAL
   * TEMPORARY TABLE is found only by its qualified name.
   */
  find<Kind extends NamedDescriptor>(namespace: Namespace, name: QualifiedName): Kind | undefined {
    const schema = name.schema ? this.findSchema(name.schema) : this.schema;
    if (schema === undefined) return undefined;
    const { key } = name.name;
    const isTemporary = !name.schema || schema === TEMPORARY_SCHEMA;
    const temporary = isTemporary ? this.lookUp<Kind>('temporary', namespace, TEMPORARY_SCHEMA, key) : undefined;
    if (temporary && (schema === TEMPORARY_SCHEMA || !('declared' in temporary))) return temporary;
    return this.lookUp<Kind>('catalog', namespace, schema, key);
  }

  /** Finds a routine in the catalog, or else among those that the program has registered. */
  findRoutine<Kind extends NamedDescriptor>(
    namespace: 'function' | 'procedure',
    name: QualifiedName,
  ): Kind | undefined {
    const stored = this.find<Kind>(namespace, name);
    return stored ?? (name.schema ? undefined : this.lookUp<Kind>('registered', namespace, '', name.name.key));
  }

  /** Finds an object, or throws `sqlState`. `noun` is what the message calls it. */
  require<Kind extends NamedDescriptor>(
    namespace: Namespace,
    name: QualifiedName,
    sqlState: SqlState,
    noun: string = namespace,
  ): Kind {
    return this.find<Kind>(namespace, name) ?? this.missing(namespace, name, sqlState, noun);
  }

  /** Throws the error for an unknown object, suggesting a similar name. */
  missing(namespace: Namespace, name: QualifiedName, sqlState: SqlState, noun: string): never {
    // A query finds a system view before it looks in the catalog, so this is a write or DDL.
    if (namespace === 'relation' && this.systemView(name))
      fail(sqlState, `${asWritten(name)} is a system view, which can only be queried`, name.at);
    const hint = this.hint(namespace, this.schemaOf(name), name.name);
    fail(sqlState, `There is no ${noun} ${asWritten(name)}${hint}`, name.at);
  }

  /** Finds a view of INFORMATION_SCHEMA or another system schema. These are not in the catalog. */
  systemView(name: QualifiedName): SystemView | undefined {
    const schema = this.schemaOf(name);
    if (!SYSTEM_SCHEMAS.includes(schema)) return undefined;
    return this.recorder.externals.systemView(schema, name.name.key.toUpperCase());
  }

  /** Finds a table or view, following synonyms, and returns those synonyms too. */
  relation(name: QualifiedName): { relation: Relation; synonyms: SynonymDescriptor[] } {
    const synonyms: SynonymDescriptor[] = [];
    let found = this.require<Relation | SynonymDescriptor>('relation', name, SqlState.UNDEFINED_TABLE, 'table or view');
    while (found.kind === 'synonym') {
      if (synonyms.includes(found))
        fail(SqlState.SYNONYM_CYCLE, `Synonym ${found.label} leads back to itself`, name.at);
      synonyms.push(found);
      const { label, targetSchema, targetName } = found;
      found =
        this.lookUp('catalog', 'relation', targetSchema, targetName) ??
        fail(
          SqlState.UNDEFINED_TABLE,
          `Synonym ${label} stands for ${targetSchema}.${targetName}, which doesn't exist`,
          name.at,
        );
    }
    return { relation: found, synonyms };
  }

  /** Looks for a name in exactly one place. */
  lookUp<Kind extends NamedDescriptor>(
    source: 'catalog' | 'temporary' | 'registered',
    namespace: Namespace,
    schema: string,
    key: string,
  ): Kind | undefined {
    return findNamed(this.recorder.list<Kind>(source, keys.named(namespace, schema, key)), key);
  }

  /** The declared names in a namespace that a message may suggest to the connection's user. */
  visibleLabels(namespace: Namespace, schema: string): string[] {
    const { recorder } = this;
    const visible = recorder.objectsIn(namespace, schema).filter((object) => isVisibleTo(recorder, recorder, object));
    return visible.map((object) => object.label);
  }

  private hint(namespace: Namespace, schema: string, name: Name): string {
    return sqliteNameAdvice(namespace, name.text) ?? suggestion(name.text, this.visibleLabels(namespace, schema));
  }
}
