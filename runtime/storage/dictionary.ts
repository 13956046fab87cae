// Dictionary encoding for string columns. Each column has one dictionary, which gives a small code to each of its
// repetitive strings. Scans then test, group and join by code, and touch each distinct string once.

import { Block, type Epoch } from './block.js';
import { ownCopy } from './text-bytes.js';

/** Codes stay below this, so that a statement can afford an array with an element per code. */
export const DICTIONARY_CODES = 4096;
const MAX_WORD_LENGTH = 128;
/** Stands in for a word that no row has. It is too long to be looked up. */
export const UNUSED_WORD = '\0'.repeat(MAX_WORD_LENGTH + 1);
/** A dictionary of this many words is abandoned if hardly any lookup has found its word. */
const TRIAL_WORDS = 512;
const MAX_LOOKUPS = 1e9;
/** The heap that a word takes in the list and in the map, besides its characters. */
const WORD_OVERHEAD = 64;

/** A dictionary's words as a block of the file. Once read, they stay in memory. */
export class WordList extends Block {
  words: string[] | null;

  constructor(epoch: Epoch, words: string[] | null) {
    super(epoch);
    this.words = words;
  }

  get bytes(): number {
    return this.words?.reduce((bytes, word) => bytes + WORD_OVERHEAD + word.length, 0) ?? 0;
  }

  get isResident(): boolean {
    return this.words !== null;
  }

  unload(): void {}
}

/** A dictionary only grows, so a code means the same in every segment of a table. Code 0 stands for any other string. */
export class Dictionary {
  /** By code. For a dictionary from a file, it is valid only after `load`. */
  words: string[] = [''];
  /** The block that has exactly these words, or null if none has been made since the last word was added. */
  saved: WordList | null = null;
  lookups = 0;
  /** The column has turned out not to repeat itself, and looking its strings up would be wasted. */
  isAbandoned = false;
  private codes: Map<string, number> | null = null;
  private isShared = false;

  /** Reads the words from the file, if that hasn't been done. */
  load(): void {
    if (this.saved === null || this.words === this.saved.words) return;
    this.words = this.saved.load().words!;
    this.isShared = true;
  }

  /** Returns the words as a block. */
  block(epoch: Epoch): WordList {
    return this.saved ?? new WordList(epoch, this.words);
  }

  /** Like `block`, but later calls return the same block, until a word is added. */
  freeze(epoch: Epoch): void {
    this.saved = this.block(epoch);
    this.isShared = true;
  }

  /** Returns the code of a string, adding it if there is room, and otherwise 0. */
  encode(word: string): number {
    if (this.isAbandoned || word.length > MAX_WORD_LENGTH) return 0;
    if (this.lookups < MAX_LOOKUPS) this.lookups++;
    return (this.codes ?? this.indexWords()).get(word) ?? this.add(word);
  }

  /** Returns a dictionary for another version of the table. Each copies the words only if it has to add one. */
  share(): Dictionary {
    this.isShared = true;
    return Object.assign(new Dictionary(), this);
  }

  private indexWords(): Map<string, number> {
    const codes = new Map<string, number>();
    for (let code = 1; code < this.words.length; code++) codes.set(this.words[code], code);
    this.codes = codes;
    return codes;
  }

  private add(word: string): number {
    const code = this.words.length;
    if (code === DICTIONARY_CODES || (code >= TRIAL_WORDS && code > this.lookups * 0.95)) {
      this.isAbandoned = true;
      this.codes = null;
      return 0;
    }
    if (this.isShared) {
      this.words = this.words.slice();
      this.codes = new Map(this.codes);
      this.isShared = false;
      this.saved = null;
    }
    const own = ownCopy(word);
    this.words.push(own);
    this.codes!.set(own, code);
    return code;
  }
}
