// Dictionary encoding for a string column: each distinct string gets a small integer code. String vectors store the
// codes, so generated code can test or group by a string once for each code instead of once for each row.

/** Codes stay below this, so that a statement can afford an array with an element per code. */
export const DICTIONARY_CODES = 4096;
const LONGEST_WORD = 128;
const TRIAL_WORDS = 512;

/**
 * The repetitive strings of one column. It only grows, so a code means the same in every segment of a table.
 * Code 0 stands for a string that isn't here.
 */
export class Dictionary {
  words: string[] = [''];
  private codes: Map<string, number> | null = null;
  private shared = false;
  private lookups = 0;
  /** The column has turned out not to repeat itself, and looking its strings up would be wasted. */
  private abandoned = false;

  /** A dictionary of distinct words, with codes from 1, that `uses` rows have between them. */
  static of(words: readonly string[], uses: number): Dictionary {
    const dictionary = new Dictionary();
    dictionary.words = ['', ...words];
    dictionary.codes = new Map(words.map((word, at) => [word, at + 1]));
    dictionary.lookups = Math.min(uses, 1e9);
    return dictionary;
  }

  encode(word: string): number {
    if (this.abandoned || word.length > LONGEST_WORD) return 0;
    if (this.lookups < 1e9) this.lookups++;
    return this.codes?.get(word) ?? this.add(word);
  }

  /** A dictionary for another epoch, which copies the words only if it has to add one. */
  share(): Dictionary {
    const copy = Object.assign(new Dictionary(), this);
    copy.shared = true;
    return copy;
  }

  private add(word: string): number {
    const code = this.words.length;
    if (code === DICTIONARY_CODES || (code >= TRIAL_WORDS && code > this.lookups * 0.95)) {
      this.abandoned = true;
      this.codes = null;
      return 0;
    }
    if (this.shared || this.codes === null) {
      this.words = this.words.slice();
      this.codes = new Map(this.codes);
      this.shared = false;
    }
    // V8 makes a long substring a view of its parent, which may be a whole file. Joining makes a copy.
    const own = word.length < 13 ? word : [word[0], word.slice(1)].join('');
    this.words.push(own);
    this.codes.set(own, code);
    return code;
  }
}
