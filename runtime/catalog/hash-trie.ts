// A persistent hash trie with string keys, in which the catalog keeps its lists. A change copies only the path to one
// small leaf, and two versions are compared by visiting only the parts that they don't share.

/** A leaf is a map. A branch has a child for each value of the next few bits of a key's hash. */
export type HashTrie<Item> = ReadonlyMap<string, Item> | readonly HashTrie<Item>[];

export const EMPTY_TRIE: HashTrie<never> = new Map<string, never>();

const BRANCH_BITS = 5;
const BRANCHES = 1 << BRANCH_BITS;
const HASH_BITS = 30;
/** A leaf with more entries is split, unless the hash has no bits left. */
const LEAF_ENTRIES = 24;

const isBranch = Array.isArray as <Item>(trie: HashTrie<Item>) => trie is readonly HashTrie<Item>[];

/** The FNV-1a hash, without its two lowest bits. */
function hashOf(key: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return hash >>> (32 - HASH_BITS);
}

export function lookUp<Item>(trie: HashTrie<Item>, key: string): Item | undefined {
  for (let hash = isBranch(trie) ? hashOf(key) : 0; isBranch(trie); hash >>= BRANCH_BITS) trie = trie[hash % BRANCHES];
  return trie.get(key);
}

/**
 * Returns a trie in which the key has this item, or none for `undefined`. `fresh` collects the nodes that a series of
 * changes has made. No other version has those, so they are changed in place.
 */
export function withEntry<Item>(
  trie: HashTrie<Item>,
  key: string,
  item: Item | undefined,
  fresh: Set<object>,
  hash = hashOf(key),
  shift = 0,
): HashTrie<Item> {
  if (isBranch(trie)) {
    const branch = fresh.has(trie) ? (trie as HashTrie<Item>[]) : trie.slice();
    fresh.add(branch);
    const at = (hash >> shift) % BRANCHES;
    branch[at] = withEntry(branch[at], key, item, fresh, hash, shift + BRANCH_BITS);
    return branch;
  }
  const leaf = fresh.has(trie) ? (trie as Map<string, Item>) : new Map(trie);
  fresh.add(leaf);
  if (item === undefined) leaf.delete(key);
  else leaf.set(key, item);
  return leaf.size > LEAF_ENTRIES && shift < HASH_BITS ? split(leaf, shift) : leaf;
}

function split<Item>(leaf: ReadonlyMap<string, Item>, shift: number): HashTrie<Item>[] {
  const branch = new Array<ReadonlyMap<string, Item>>(BRANCHES).fill(EMPTY_TRIE as ReadonlyMap<string, Item>);
  leaf.forEach((item, key) => {
    const at = (hashOf(key) >> shift) % BRANCHES;
    if (branch[at] === EMPTY_TRIE) branch[at] = new Map();
    (branch[at] as Map<string, Item>).set(key, item);
  });
  return branch;
}

/** Calls `visit` for each key whose item differs between two tries, in no particular order. */
export function forEachChange<Item>(
  before: HashTrie<Item>,
  after: HashTrie<Item>,
  visit: (key: string, before: Item | undefined, after: Item | undefined) => void,
  shift = 0,
): void {
  if (before === after) return;
  if (!isBranch(before) && !isBranch(after)) {
    after.forEach((item, key) => before.get(key) !== item && visit(key, before.get(key), item));
    before.forEach((item, key) => !after.has(key) && visit(key, item, undefined));
    return;
  }
  const earlier = isBranch(before) ? before : split(before, shift);
  const later = isBranch(after) ? after : split(after, shift);
  for (let at = 0; at < BRANCHES; at++) forEachChange(earlier[at], later[at], visit, shift + BRANCH_BITS);
}
