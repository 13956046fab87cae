import type { SqlType, Value } from '../types/types.js';
import type { Catalog } from './catalog.js';
import { describe, type Descriptor, type RoutineDescriptor, type TypedName } from './descriptors.js';
import { namespaceOf, type Namespace } from './keys.js';

/** Ids tell the three catalogs apart: the database's own start at 1. */
export const FIRST_REGISTERED_ID = 2 ** 29;
export const FIRST_TEMPORARY_ID = 2 ** 30;

/** What a positioned write needs to know of an open cursor. */
export interface CursorTarget {
  readonly name: string;
  /** Absent unless it is FOR UPDATE. */
  readonly table?: number;
  /** Empty if it may update any column. */
  readonly columns: readonly number[];
}

export interface SystemView {
  readonly columns: readonly TypedName[];
  /** The argument is the executing statement's host. */
  readonly rows: (host: never) => Iterable<readonly Value[]>;
}

/** What belongs to the program, and stays the same for a database and its forks. */
export interface Externals {
  readonly decimals: 'string' | 'number';
  /** The JavaScript behind a routine. */
  implementation(routine: RoutineDescriptor): unknown;
  /** The JavaScript behind a user's type. */
  codec(type: SqlType, catalog: Catalog): unknown;
  systemView(schema: string, name: string): SystemView | undefined;
}

/** All that a compilation can depend on. A connection makes a new one whenever any of it changes. */
export interface Environment {
  readonly catalog: Catalog;
  /** The connection's temporary tables. */
  readonly temporary: Catalog;
  /** The routines that the program has registered. */
  readonly registered: Catalog;
  readonly cursors: ReadonlyMap<string, CursorTarget>;
  readonly schema: string;
  readonly user: string;
  readonly role: string | null;
  readonly externals: Externals;
}

export type CatalogName = 'catalog' | 'temporary' | 'registered';

/** One question that a compilation asked, with the answer that it got. */
export type Provider =
  | { readonly source: CatalogName; readonly key: string; readonly answer: readonly Descriptor[] }
  | { readonly source: 'cursors'; readonly key: string; readonly answer: CursorTarget | undefined };

export function catalogNameOf(id: number): CatalogName {
  return id >= FIRST_TEMPORARY_ID ? 'temporary' : id >= FIRST_REGISTERED_ID ? 'registered' : 'catalog';
}

/** The compiler's only way to the catalogs, so that no provider can be forgotten. */
export class ProviderRecorder {
  readonly schema: string;
  readonly user: string;
  readonly role: string | null;
  private readonly environment: Environment;
  private readonly asked = new Map<string, Provider>();

  constructor(environment: Environment) {
    this.environment = environment;
    this.schema = environment.schema;
    this.user = environment.user;
    this.role = environment.role;
  }

  get providers(): Provider[] {
    return [...this.asked.values()];
  }

  get externals(): Externals {
    return this.environment.externals;
  }

  list<Kind extends Descriptor>(source: CatalogName, key: string): readonly Kind[] {
    const answer = this.environment[source].list<Kind>(key);
    this.asked.set(source[0] + key, { source, key, answer });
    return answer;
  }

  /** A list that is filed under an object's id. */
  of<Kind extends Descriptor>(key: (id: number) => string, id: number): readonly Kind[] {
    return this.list<Kind>(catalogNameOf(id), key(id));
  }

  cursor(name: string): CursorTarget | undefined {
    const answer = this.environment.cursors.get(name);
    this.asked.set(`@${name}`, { source: 'cursors', key: name, answer });
    return answer;
  }

  /** For an error's suggestion. A failed compilation keeps no providers, so this isn't recorded. */
  labelsIn(namespace: Namespace, schema: string): string[] {
    const { catalog, temporary, registered } = this.environment;
    const objects = [
      ...catalog.objects().filter((o) => 'schema' in o && o.schema === schema),
      ...temporary.objects(),
      ...registered.objects(),
    ];
    return objects.flatMap((object) =>
      'label' in object && namespaceOf(object.kind) === namespace ? object.label : [],
    );
  }

  /** A type can't be dropped or changed while a column or routine has it, and those are recorded. */
  codec(type: SqlType): unknown {
    return this.environment.externals.codec(type, this.environment.catalog);
  }
}

/** The first provider that an environment answers otherwise. Without one, what was compiled is valid there. */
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

/** What has happened to a changed provider, in the words of the statement that would do it. */
export function describeChange(provider: Provider, environment: Environment): string {
  if (provider.source === 'cursors') return `cursor ${provider.key} is another cursor`;
  const before = provider.answer;
  const after = environment[provider.source].list(provider.key);
  const added = after.find((object) => !before.includes(object));
  const removed = before.find((object) => !after.includes(object));
  const object = added ?? removed ?? after[0];
  if (object.kind === 'grant' || object.kind === 'membership')
    return `${added ? 'GRANT' : 'REVOKE'} ${describe(object)}`;
  const isReplaced = added ? removed?.id === added.id : !removed;
  const verb = isReplaced ? 'ALTER' : added ? 'CREATE' : 'DROP';
  return `${verb} ${describe(object).replace(object.kind, object.kind.toUpperCase())}`;
}
