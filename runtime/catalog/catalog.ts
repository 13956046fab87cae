// The catalog, or data dictionary: the descriptors of a database's tables, indexes, views and other objects. It is a
// persistent data structure. DDL makes a new catalog that shares most of the old one, and a rollback goes back to the
// old one. The compiler reads it through dependencies.ts, whose invariant 1 this file provides.

import { assert } from '../types/assert.js';
import type { Descriptor } from './descriptors.js';
import { keys, keysOf } from './keys.js';

/** A part of the catalog's map from keys to lists. A key's hash decides its shard. */
type Shard = ReadonlyMap<string, readonly Descriptor[]>;

const SHARDS = 64;
/** The list under every key that has no descriptors. There is only one, so that two empty answers are identical. */
const NONE: readonly Descriptor[] = Object.freeze([]);

/** Whether a key comes from `keys.id`. Each descriptor is filed under exactly one such key, alone. */
const isIdKey = (key: string): boolean => key[0] === '#';

function shardOf(key: string): number {
  let hash = 0;
  for (let at = 0; at < key.length; at++) hash = (hash * 31 + key.charCodeAt(at)) | 0;
  return hash & (SHARDS - 1);
}

/**
 * An immutable set of descriptors, each filed in a few lists, such as "the indexes of table 7" (see keys.ts). A change
 * replaces only the lists that it touches, so `===` tells whether a list is unchanged in another catalog.
 */
export class Catalog {
  static readonly empty = new Catalog(new Array<Shard>(SHARDS).fill(new Map()), 1);

  /** The id for the next new object or counter. It is above every id that was used before. */
  readonly nextId: number;
  /** The map is split into shards, so that a change copies only a small part of a large catalog. */
  private readonly shards: readonly Shard[];

  private constructor(shards: readonly Shard[], nextId: number) {
    this.shards = shards;
    this.nextId = nextId;
  }

  /** The descriptors that are filed under a key, oldest first. `keys` makes the keys. */
  list<Kind extends Descriptor = Descriptor>(key: string): readonly Kind[] {
    return (this.shards[shardOf(key)].get(key) ?? NONE) as readonly Kind[];
  }

  get<Kind extends Descriptor = Descriptor>(id: number): Kind | undefined {
    return this.list<Kind>(keys.id(id))[0];
  }

  /** Every descriptor, oldest first. */
  objects(): Descriptor[] {
    const all: Descriptor[] = [];
    for (const shard of this.shards) {
      for (const [key, list] of shard) if (isIdKey(key)) all.push(list[0]);
    }
    return all.sort((a, b) => a.id - b.id);
  }

  /** The difference from an earlier catalog, as the file records it: new or altered descriptors, and dropped ids. */
  changesSince(earlier: Catalog): { put: Descriptor[]; removed: number[] } {
    const put: Descriptor[] = [];
    const removed: number[] = [];
    this.shards.forEach((shard, number) => {
      const old = earlier.shards[number];
      if (shard === old) return;
      for (const [key, [object]] of shard) if (isIdKey(key) && old.get(key)?.[0] !== object) put.push(object);
      for (const [key, [object]] of old) if (isIdKey(key) && !shard.has(key)) removed.push(object.id);
    });
    return { put, removed };
  }

  /** Returns a new catalog with `put` added, each replacing any descriptor of the same id, and `removed` dropped. */
  change(put: readonly Descriptor[], removed: readonly number[] = [], nextId = this.nextId): Catalog {
    const shards = this.shards.slice();
    const edit = (key: string, change: (list: readonly Descriptor[]) => Descriptor[]): void => {
      const number = shardOf(key);
      // A shard is shared with this catalog until its first edit.
      if (shards[number] === this.shards[number]) shards[number] = new Map(shards[number]);
      const shard = shards[number] as Map<string, readonly Descriptor[]>;
      const list = change(shard.get(key) ?? NONE);
      DEBUG: assert(list !== this.list(key), 'a change replaces a list, and never edits it in place');
      DEBUG: assert(!isIdKey(key) || list.length <= 1, 'an id belongs to one descriptor');
      if (list.length > 0) shard.set(key, list);
      else shard.delete(key);
    };
    for (const id of [...removed, ...put.map((object) => object.id)]) {
      const old = this.get(id);
      if (old) for (const key of keysOf(old)) edit(key, (list) => list.filter((object) => object !== old));
    }
    for (const object of put) {
      for (const key of keysOf(object)) edit(key, (list) => [...list, object].sort((a, b) => a.id - b.id));
      nextId = Math.max(nextId, object.id + 1);
    }
    return new Catalog(shards, nextId);
  }
}
