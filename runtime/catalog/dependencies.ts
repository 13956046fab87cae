// The dependency manager, which decides whether a compiled statement is still valid after the schema has changed.
//
// As in Apache Derby, a dependent is something that relies on the schema, and a provider is what it relies on. Here a
// provider is one catalog lookup together with its answer, such as "the indexes of table 7". The compiler records its
// lookups in a `ProviderRecorder`. Before a statement runs in a new environment, engine/prepare repeats them with
// `changedProvider`, and recompiles if any answer differs. CREATE INDEX, for example, replaces the list of its table's
// indexes, and so invalidates just the statements that read that list. Nothing is ever marked as invalid, so forks,
// uncommitted DDL and rollbacks need no special case.
//
// Invariants:
//   1. A catalog's lists are immutable, and a change replaces each list that it touches. Two answers that are `===`
//      therefore have the same descriptors. `Catalog.change` asserts this.
//   2. The compiler reads the catalogs only through the recorder, which records every lookup, even one that finds
//      nothing: creating an object can change what a name means.
//   3. A compilation sees one environment, so a repeated lookup gets the same answer, and one record of it is enough.
//   4. The three catalogs use separate ranges of ids, so an id alone says which catalog has the object.
//
// Stored dependents, such as views and triggers, are handled before a change instead. The catalog files each under
// `keys.dependents` of all that it uses, and engine/commands/ddl/dependents.ts decides whether it blocks the change, is
// dropped or is rebuilt.

import { assert } from '../types/assert.js';
import type { TimeZone } from '../types/time-zones.js';
import type { SqlType, Value } from '../types/types.js';
import type { Catalog } from './catalog.js';
import {
  describe,
  type Descriptor,
  type RoutineDescriptor,
  type TypedName,
  type NamedDescriptor,
} from './descriptors.js';
import { namespaceOf, type Namespace } from './keys.js';

/** The first id of the routines that are registered through the API. The database's own objects have lower ids. */
export const FIRST_REGISTERED_ID = 2 ** 29;
/** The first id of temporary tables, and of their indexes and constraints. */
export const FIRST_TEMPORARY_ID = 2 ** 30;

/** What an UPDATE or DELETE with WHERE CURRENT OF needs to know about an open cursor. */
export interface CursorTarget {
  readonly name: string;
  /** The id of the cursor's table. Absent unless the cursor was declared FOR UPDATE. */
  readonly table?: number;
  /** The columns of FOR UPDATE OF. Empty if any column may be updated. */
  readonly columns: readonly number[];
}

/** A view in INFORMATION_SCHEMA or SYS, whose rows are computed by JavaScript. */
export interface SystemView {
  readonly columns: readonly TypedName[];
  /** The argument is the host of the executing statement, whose type this layer cannot import. */
  readonly rows: (host: never) => Iterable<readonly Value[]>;
}

/** What the application and the engine supply from outside the catalog. A database and its forks share it. */
export interface Externals {
  /** How the API returns a DECIMAL. */
  readonly decimals: 'string' | 'number';
  /** The JavaScript that implements a user's function, procedure or aggregate. */
  implementation(routine: RoutineDescriptor): unknown;
  /** The JavaScript that encodes and decodes the values of a user-defined type. */
  codec(type: SqlType, catalog: Catalog): unknown;
  systemView(schema: string, name: string): SystemView | undefined;
}

/** Everything that a compilation can depend on. A connection makes a new one whenever any part changes. */
export interface Environment {
  readonly catalog: Catalog;
  /** The connection's temporary tables. */
  readonly temporary: Catalog;
  /** The routines that the application has registered through the API. */
  readonly registered: Catalog;
  readonly cursors: ReadonlyMap<string, CursorTarget>;
  readonly schema: string;
  readonly user: string;
  readonly role: string | null;
  readonly timeZone: TimeZone;
  readonly externals: Externals;
}

export type CatalogName = 'catalog' | 'temporary' | 'registered';

/** One lookup that a compilation made, with the answer that it got. */
export type Provider =
  | { readonly source: CatalogName; readonly key: string; readonly answer: readonly Descriptor[] }
  | { readonly source: 'cursors'; readonly key: string; readonly answer: CursorTarget | undefined };

/** The catalog that has the object with this id (invariant 4). */
export function catalogNameOf(id: number): CatalogName {
  if (id >= FIRST_TEMPORARY_ID) return 'temporary';
  return id >= FIRST_REGISTERED_ID ? 'registered' : 'catalog';
}

/** The compiler's only access to the catalogs. It records each lookup, so that none is forgotten (invariant 2). */
export class ProviderRecorder {
  readonly schema: string;
  readonly user: string;
  readonly role: string | null;
  private readonly environment: Environment;
  private readonly recorded = new Map<string, Provider>();

  constructor(environment: Environment) {
    this.environment = environment;
    this.schema = environment.schema;
    this.user = environment.user;
    this.role = environment.role;
  }

  get providers(): Provider[] {
    return [...this.recorded.values()];
  }

  get externals(): Externals {
    return this.environment.externals;
  }

  /** Looks up a key in one of the catalogs, and records the answer. */
  list<Kind extends Descriptor>(source: CatalogName, key: string): readonly Kind[] {
    const answer = this.environment[source].list<Kind>(key);
    DEBUG: assert(
      answer.every(({ id }) => catalogNameOf(id) === source),
      "an object's id says which catalog has it",
    );
    this.record(source[0] + key, { source, key, answer });
    return answer;
  }

  /** Looks up a list that belongs to an object, as in `of(keys.indexes, table.id)`. */
  of<Kind extends Descriptor>(key: (id: number) => string, id: number): readonly Kind[] {
    return this.list<Kind>(catalogNameOf(id), key(id));
  }

  /** Looks up an open cursor, and records the answer. */
  cursor(name: string): CursorTarget | undefined {
    const answer = this.environment.cursors.get(name);
    this.record(`@${name}`, { source: 'cursors', key: name, answer });
    return answer;
  }

  /**
   * The objects in a namespace, from which an error message suggests a similar name. This lookup is not recorded,
   * because a compilation that fails leaves nothing to invalidate.
   */
  objectsIn(namespace: Namespace, schema: string): NamedDescriptor[] {
    const { catalog, temporary, registered } = this.environment;
    const objects = [
      ...catalog.objects().filter((object) => 'schema' in object && object.schema === schema),
      ...temporary.objects(),
      ...registered.objects(),
    ];
    return objects.filter(
      (object): object is NamedDescriptor => 'label' in object && namespaceOf(object.kind) === namespace,
    );
  }

  /**
   * The codec of a user-defined type. This lookup is not recorded: a type cannot be dropped or changed while a column
   * or routine has it, and the lookup of that column or routine was recorded.
   */
  codec(type: SqlType): unknown {
    return this.environment.externals.codec(type, this.environment.catalog);
  }

  private record(lookup: string, provider: Provider): void {
    DEBUG: assert(
      !this.recorded.has(lookup) || this.recorded.get(lookup)!.answer === provider.answer,
      'a repeated lookup gets the same answer throughout a compilation',
    );
    this.recorded.set(lookup, provider);
  }
}

/** The first provider whose lookup has a different answer in `environment`, or `undefined` if none has changed. */
export function changedProvider(providers: readonly Provider[], environment: Environment): Provider | undefined {
  for (const provider of providers) {
    const answer =
      provider.source === 'cursors'
        ? environment.cursors.get(provider.key)
        : environment[provider.source].list(provider.key);
    if (answer !== provider.answer) return provider;
  }
  return undefined;
}

/** Says why a statement must be recompiled, by naming the DDL that changed a provider: "CREATE INDEX by_name". */
export function describeChange(provider: Provider, environment: Environment): string {
  if (provider.source === 'cursors') return `cursor ${provider.key} is another cursor`;
  const before = provider.answer;
  const after = environment[provider.source].list(provider.key);
  DEBUG: assert(before !== after, 'only a provider that has changed is described');
  const added = after.find((object) => !before.includes(object));
  const removed = before.find((object) => !after.includes(object));
  const object = added ?? removed ?? after[0];
  if (object.kind === 'grant' || object.kind === 'membership')
    return `${added ? 'GRANT' : 'REVOKE'} ${describe(object)}`;
  const isReplaced = added ? removed?.id === added.id : !removed;
  let verb = added ? 'CREATE' : 'DROP';
  if (isReplaced) verb = 'ALTER';
  return `${verb} ${describe(object).replace(object.kind, object.kind.toUpperCase())}`;
}
