// Compares the catalog's persistent hash trie with copies of a `Map`.

import { expect, test } from 'vitest';
import { EMPTY_TRIE, forEachChange, lookUp, withEntry, type HashTrie } from '../../../runtime/catalog/hash-trie.js';
import { Random, testSeeds } from '../storage/random.js';

const KEYS = Array.from({ length: 3000 }, (_, at) => `key ${at}`);

test.each(testSeeds(2))('every version keeps its entries, and any two can be compared: seed %i', (seed) => {
  const random = new Random(seed);
  const versions = [{ trie: EMPTY_TRIE as HashTrie<number>, model: new Map<string, number>() }];
  for (let round = 1; round <= 30; round++) {
    const base = random.pick(versions.slice(-3));
    let { trie } = base;
    const model = new Map(base.model);
    const fresh = new Set<object>();
    for (let left = random.below(round * 20); left > 0; left--) {
      const key = random.pick(KEYS);
      const item = random.chance(0.2) ? undefined : round;
      trie = withEntry(trie, key, item, fresh);
      if (item === undefined) model.delete(key);
      else model.set(key, item);
    }
    versions.push({ trie, model });
  }
  for (const { trie, model } of versions) {
    expect(KEYS.filter((key) => lookUp(trie, key) !== model.get(key))).toEqual([]);
    const other = random.pick(versions);
    const changes: string[] = [];
    forEachChange(other.trie, trie, (key, before, after) => changes.push(`${key} ${before} ${after}`));
    const changed = KEYS.filter((key) => other.model.get(key) !== model.get(key));
    expect(changes.sort()).toEqual(changed.map((key) => `${key} ${other.model.get(key)} ${model.get(key)}`).sort());
  }
});
