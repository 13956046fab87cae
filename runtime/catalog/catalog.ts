// The catalog, or data dictionary: the descriptors of a database's tables, indexes, views and other objects. It is a
// persistent data structure. DDL makes a new catalog that shares most of the old one, and a rollback goes back to the
// old one. The compiler reads it through dependencies.ts, whose invariant 1 this file provides.

import { assert } from '../types/assert.js';
import type { Descriptor } from './descriptors.js';
import { EMPTY_TRIE, forEachChange, lookUp, withEntry, type HashTrie } from './hash-trie.js';
import { keys, keysOf } from './keys.js';

type Lists = HashTrie<readonly Descriptor[]>;

/** The list under every key that has no descriptors. There is only one, so that two empty answers are identical. */
const NONE: readonly Descriptor[] = Object.freeze([]);

/** Whether a key comes from `keys.id`. Each descriptor is filed under exactly one such key, alone. */
const isIdKey = (key: string): boolean => key[0] === '#';

const byId = (a: Descriptor, b: Descriptor): number => a.id - b.id;

/**
 * An immutable set of descriptors, each filed in a few lists, such as "the indexes of table 7" (see keys.ts). A change
 * replaces only the lists that it touches, so `===` tells whether a list is unchanged in another catalog.
 */
export class Catalog {
  static readonly empty = new Catalog(EMPTY_TRIE, 1);

  /** The id for the next new object or counter. It is above every id that was used before. */
  readonly nextId: number;
  private readonly lists: Lists;

  private constructor(lists: Lists, nextId: number) {
    this.lists = lists;
    this.nextId = nextId;
  }

  /** The descriptors that are filed under a key, oldest first. `keys` makes the keys. */
  list<Kind extends Descriptor = Descriptor>(key: string): readonly Kind[] {
    return (lookUp(this.lists, key) ?? NONE) as readonly Kind[];
  }

  get<Kind extends Descriptor = Descriptor>(id: number): Kind | undefined {
    return this.list<Kind>(keys.id(id))[0];
  }

  /** Every descriptor, oldest first. */
  objects(): Descriptor[] {
    return this.changesSince(Catalog.empty).put.sort(byId);
  }

  /** The difference from an earlier catalog, as the file records it: new or altered descriptors, and dropped ids. */
  changesSince(earlier: Catalog): { put: Descriptor[]; removed: number[] } {
    const put: Descriptor[] = [];
    const removed: number[] = [];
    forEachChange(earlier.lists, this.lists, (key, before, after) => {
      if (!isIdKey(key)) return;
      if (after === undefined) removed.push(before![0].id);
      else if (after[0] !== before?.[0]) put.push(after[0]);
    });
    return { put, removed };
  }

  /** Returns a new catalog with `put` added, each replacing any descriptor of the same id, and `removed` dropped. */
  change(put: readonly Descriptor[], removed: readonly number[] = [], nextId = this.nextId): Catalog {
    if (put.length + removed.length === 0) return new Catalog(this.lists, nextId);
    const edited = new Map<string, Descriptor[]>();
    const editable = (key: string): Descriptor[] => {
      if (!edited.has(key)) edited.set(key, this.list(key).slice());
      return edited.get(key)!;
    };
    for (const id of new Set(removed.concat(put.map((object) => object.id)))) {
      const old = this.get(id);
      if (old) keysOf(old).forEach((key) => editable(key).splice(positionOf(editable(key), id), 1));
    }
    for (const object of put) {
      keysOf(object).forEach((key) => editable(key).splice(positionOf(editable(key), object.id), 0, object));
      nextId = Math.max(nextId, object.id + 1);
    }
    let { lists } = this;
    const fresh = new Set<object>();
    edited.forEach((list, key) => {
      DEBUG: assert(list !== this.list(key), 'a change replaces a list, and never edits it in place');
      DEBUG: assert(!isIdKey(key) || list.length <= 1, 'an id belongs to one descriptor');
      lists = withEntry(lists, key, list.length > 0 ? list : undefined, fresh);
    });
    return new Catalog(lists, nextId);
  }
}

/** Returns the position that an id has in a list, or would have. */
function positionOf(list: readonly Descriptor[], id: number): number {
  let low = 0;
  let high = list.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (list[middle].id < id) low = middle + 1;
    else high = middle;
  }
  return low;
}
