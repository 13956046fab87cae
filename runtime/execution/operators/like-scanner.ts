// LIKE and ILIKE on the stored strings of a scan, for codegen/stored-strings.ts. The fixed start and end of a pattern are
// compared with a row's bytes in place. Its longest other literal is searched for in the text of a whole page, so that one
// search rules out many rows. Only a row that passes those tests is cut out for the full matcher, if the pattern needs that.
import type { StringPage } from '../../storage/string-page.js';
import type { StringVector } from '../../storage/string-vector.js';
import { compileLike, foldCase, likeLiterals, type LikeLiterals, type Matcher } from '../../types/like.js';
import type { WorkMeter } from '../../types/operation.js';
import { hasSurrogates } from '../../types/text.js';

/** What a search of a page says about one of its rows. */
const ABSENT = 0;
const PRESENT = 1;
const UNKNOWN = 2;

/** Tests rows for one LIKE of one execution. */
export class LikeScanner {
  private readonly meter: WorkMeter;
  private readonly ignoreCase: boolean;
  private readonly escape: string | undefined;
  private pattern: string | null = null;
  private matches: Matcher | null = null;
  private literals: LikeLiterals = { prefix: '', suffix: '', needle: '', areSufficient: false };
  /** The decoded text of the page that was searched last, and its form in which the needle is searched for, if any. */
  private pageText = '';
  private haystack: string | null = null;
  /** The needle's first occurrence from `searchedFrom` on is at `foundAt`, which is past the end if there is none. */
  private searchedFrom = 0;
  private foundAt = -1;

  constructor(meter: WorkMeter, ignoreCase: boolean, escape?: string) {
    this.meter = meter;
    this.ignoreCase = ignoreCase;
    this.escape = escape;
  }

  /** Whether a row that isn't NULL matches. */
  test(vector: StringVector, row: number, pattern: string): boolean {
    if (pattern !== this.pattern) this.compile(pattern);
    const page = vector.pageAt(row);
    if (page === null) return this.matches!(vector.scan(row, true), this.meter);
    const index = row - page.first;
    const { prefix, suffix, needle, areSufficient } = this.literals;
    if (prefix.length > 0 && !page.has(index, prefix, false)) return false;
    if (suffix.length > 0 && !page.has(index, suffix, true)) return false;
    const outcome = needle.length > 0 ? this.search(page, index, needle) : PRESENT;
    if (outcome === ABSENT) return false;
    return (areSufficient && outcome === PRESENT) || this.matches!(page.scan(index, true), this.meter);
  }

  private compile(pattern: string): void {
    this.matches = compileLike(pattern, this.escape, this.ignoreCase);
    this.literals = likeLiterals(pattern, this.escape, this.ignoreCase);
    this.pattern = pattern;
    this.pageText = '';
    this.haystack = null;
  }

  private search(page: StringPage, index: number, needle: string): number {
    const text = page.decoded;
    // The full matcher reads the row, and enough such reads make the page decode itself.
    if (text === null) return UNKNOWN;
    if (text !== this.pageText) this.startPage(text);
    const shift = page.isWide ? 1 : 0;
    const from = page.spans[2 * index] >> shift;
    // Updates leave rows out of order in their page. Searching the page again for each would take quadratic time.
    if (this.haystack === null || from < this.searchedFrom) return UNKNOWN;
    if (from > this.foundAt) {
      const found = this.haystack.indexOf(needle, from);
      this.searchedFrom = from;
      this.foundAt = found < 0 ? text.length : found;
    }
    return this.foundAt + needle.length <= page.spans[2 * index + 1] >> shift ? PRESENT : ABSENT;
  }

  private startPage(text: string): void {
    this.pageText = text;
    this.searchedFrom = 0;
    this.foundAt = -1;
    if (!this.ignoreCase) this.haystack = text;
    // Lone surrogates of two neighbouring rows could fold as one letter.
    else this.haystack = hasSurrogates(text) ? null : foldCase(text);
  }
}
