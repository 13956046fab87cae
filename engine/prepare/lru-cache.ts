// The least-recently-used map behind the statement cache. Each SQL text maps to a short list of variants, newest first.
// Both the number of keys and their total length are bounded.

const MAX_ENTRIES = 1000;
const MAX_CHARACTERS = 1 << 20;
/** A longer key is not cached. */
export const MAX_KEY_LENGTH = MAX_CHARACTERS / 8;
/** How many values one key can have. Forks, users and uncommitted DDL can each need their own plan for one text. */
export const MAX_VARIANTS = 6;

export class LruCache<Item> {
  /** A `Map` iterates in insertion order, so the first key is the least recently used. */
  private readonly entries = new Map<string, Item[]>();
  private characters = 0;
  /** The most recently used key, which `get` needn't move to the end. */
  private newest = '';

  get(key: string): readonly Item[] | undefined {
    const items = this.entries.get(key);
    if (items && key !== this.newest) {
      this.entries.delete(key);
      this.entries.set(key, items);
      this.newest = key;
    }
    return items;
  }

  add(key: string, item: Item): void {
    if (key.length > MAX_KEY_LENGTH) return;
    const items = this.get(key);
    if (!items) this.characters += key.length;
    this.entries.set(key, [item, ...(items ?? []).slice(0, MAX_VARIANTS - 1)]);
    this.newest = key;
    for (const oldest of this.entries.keys()) {
      if (this.entries.size <= MAX_ENTRIES && this.characters <= MAX_CHARACTERS) break;
      this.entries.delete(oldest);
      this.characters -= oldest.length;
    }
  }

  values(): Item[] {
    return [...this.entries.values()].flat();
  }
}
