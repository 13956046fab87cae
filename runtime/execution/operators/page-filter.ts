// The base of the tests that a scan makes on stored strings a page at a time. When the scan comes to a page, a short loop
// classifies all of its rows by their bytes. Each row's test is then one read of an array, and only an undecided row is cut
// out as a string. A scan that asks for few of a segment's rows gets no classification in the next.
import { SEGMENT_ROWS } from '../../storage/layout.js';
import { PAGE_BYTES, type StringPage } from '../../storage/string-page.js';
import { NO_CODES, type StringVector } from '../../storage/string-vector.js';

/** What is known of a row. It is 0 until the row's page has been classified. */
export const REJECTED = 1;
export const ACCEPTED = 2;
export const UNDECIDED = 3;

/** A segment's pages are classified only if the segment before it had more rows tested than this. */
const FEWEST_TESTS = SEGMENT_ROWS / 8;
/** A larger page has one long value, and isn't classified: no limit on time or memory could stop that work. */
const MAX_CLASSIFIED_BYTES = 2 * PAGE_BYTES;

export abstract class PageFilter {
  /** For each row of `vector`. */
  protected readonly outcomes = new Uint8Array(SEGMENT_ROWS);
  /** The vector of the current segment. Setting it to null discards the outcomes. */
  protected vector: StringVector | null = null;
  private tests = FEWEST_TESTS;
  private isDense = true;

  /** Sets the outcome of each row of a page, from `outcomes[page.first]` on. */
  protected abstract classify(page: StringPage): void;

  /** Returns what the bytes say of a row that isn't NULL. */
  protected outcomeAt(vector: StringVector, row: number): number {
    this.tests++;
    return (vector === this.vector && this.outcomes[row]) || this.findOutcome(vector, row);
  }

  private findOutcome(vector: StringVector, row: number): number {
    const { outcomes } = this;
    if (vector !== this.vector) {
      if (this.isDense) outcomes.fill(0);
      this.vector = vector;
      this.isDense = this.tests > FEWEST_TESTS;
      this.tests = 0;
    }
    // Reading the page may evict the vector, so its codes are taken first.
    const { codes } = vector;
    const page = this.isDense ? vector.pageAt(row) : null;
    if (page === null || page.used > MAX_CLASSIFIED_BYTES) return UNDECIDED;
    this.classify(page);
    // A row whose string is in the dictionary looks empty in its page.
    const end = codes === NO_CODES ? 0 : Math.min(page.first + page.rows, codes.length);
    for (let other = page.first; other < end; other++) if (codes[other] !== 0) outcomes[other] = UNDECIDED;
    return outcomes[row];
  }
}
