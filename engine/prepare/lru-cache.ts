const MOST_ENTRIES = 1000;
const MOST_CHARACTERS = 1 << 20;
/** A longer text isn't kept. */
export const LONGEST_KEY = MOST_CHARACTERS / 8;
/** Forks, users and uncommitted DDL can each need a class of their own for one text. */
export const MOST_VARIANTS = 6;

/** A few values for each text, bounded in number and in the texts' length. The least recently used goes first. */
export class LruCache<Item> {
  private readonly entries = new Map<string, Item[]>();
  private characters = 0;
  private newest = '';

  get(key: string): readonly Item[] | undefined {
    const items = this.entries.get(key);
    if (items && key !== this.newest) {
      this.entries.delete(key);
      this.entries.set((this.newest = key), items);
    }
    return items;
  }

  add(key: string, item: Item): void {
    if (key.length > LONGEST_KEY) return;
    const items = this.get(key);
    if (!items) this.characters += key.length;
    this.entries.set((this.newest = key), [item, ...(items ?? []).slice(0, MOST_VARIANTS - 1)]);
    for (const oldest of this.entries.keys()) {
      if (this.entries.size <= MOST_ENTRIES && this.characters <= MOST_CHARACTERS) break;
      this.entries.delete(oldest);
      this.characters -= oldest.length;
    }
  }

  values(): Item[] {
    return [...this.entries.values()].flat();
  }
}
