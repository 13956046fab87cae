import type { Descriptor } from './descriptors.js';
import { keys, keysOf } from './keys.js';

type Shard = ReadonlyMap<string, readonly Descriptor[]>;

const SHARDS = 64;
const NONE: readonly Descriptor[] = Object.freeze([]);

function shardOf(key: string): number {
  let hash = 0;
  for (let at = 0; at < key.length; at++) hash = (hash * 31 + key.charCodeAt(at)) | 0;
  return hash & (SHARDS - 1);
}

/**
 * An immutable set of descriptors, each filed in a few lists. A change replaces only the lists that it touches, so
 * whoever has read a list can tell by its identity whether the answer still holds in another catalog.
 */
export class Catalog {
  static readonly empty = new Catalog(new Array<Shard>(SHARDS).fill(new Map()), 1);

  /** The least id that no object or counter has had. */
  readonly nextId: number;
  /** Split, so that a change copies a small part of a large catalog. */
  private readonly shards: readonly Shard[];

  private constructor(shards: readonly Shard[], nextId: number) {
    this.shards = shards;
    this.nextId = nextId;
  }

  /** The descriptors under one of `keys`, oldest first. */
  list<Kind extends Descriptor = Descriptor>(key: string): readonly Kind[] {
    return (this.shards[shardOf(key)].get(key) ?? NONE) as readonly Kind[];
  }

  get<Kind extends Descriptor = Descriptor>(id: number): Kind | undefined {
    return this.list<Kind>(keys.id(id))[0];
  }

  /** Every descriptor, oldest first. */
  objects(): Descriptor[] {
    const all: Descriptor[] = [];
    for (const shard of this.shards) for (const [key, list] of shard) if (key[0] === '#') all.push(list[0]);
    return all.sort((a, b) => a.id - b.id);
  }

  /** The descriptors that an earlier catalog lacks or has in another form, and the ids that only it has. */
  changesSince(earlier: Catalog): { put: Descriptor[]; removed: number[] } {
    const put: Descriptor[] = [];
    const removed: number[] = [];
    this.shards.forEach((shard, number) => {
      const old = earlier.shards[number];
      if (shard === old) return;
      for (const [key, [object]] of shard) if (key[0] === '#' && old.get(key)?.[0] !== object) put.push(object);
      for (const [key, [object]] of old) if (key[0] === '#' && !shard.has(key)) removed.push(object.id);
    });
    return { put, removed };
  }

  /** A catalog with descriptors added or replaced, by id, and others removed. */
  change(put: readonly Descriptor[], removed: readonly number[] = [], nextId = this.nextId): Catalog {
    const shards = this.shards.slice();
    const edit = (key: string, change: (list: readonly Descriptor[]) => Descriptor[]): void => {
      const number = shardOf(key);
      if (shards[number] === this.shards[number]) shards[number] = new Map(shards[number]);
      const shard = shards[number] as Map<string, readonly Descriptor[]>;
      const list = change(shard.get(key) ?? NONE);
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
