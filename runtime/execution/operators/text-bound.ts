// Rules out the stored strings that lie beyond a bound, a page at a time: those that can't be a new MIN or MAX, enter a top-N
// sort, or pass a comparison with a constant. codegen/stored-strings.ts emits it in front of the real comparison.
import type { StringPage } from '../../storage/string-page.js';
import type { StringVector } from '../../storage/string-vector.js';
import { EncodedText } from './encoded-text.js';
import { PageFilter, REJECTED, UNDECIDED } from './page-filter.js';

/** Strings that agree with the bound in so many code units are left to the real comparison. */
const MAX_BOUND_LENGTH = 64;

export class TextBound extends PageFilter {
  /** The order against the bound that rules a string out. */
  private readonly losing: number;
  private bound = '';
  private encodedBound = '';
  private encoded = new EncodedText('');

  /** With `wantsGreater`, the strings below the bound are ruled out, and otherwise those above it. */
  constructor(wantsGreater: boolean) {
    super();
    this.losing = wantsGreater ? -1 : 1;
  }

  /** Returns false only if a row, which isn't NULL, is beyond the bound. From call to call, the bound may only get stricter. */
  mayReach(vector: StringVector, row: number, bound: string): boolean {
    this.bound = bound;
    return this.outcomeAt(vector, row) !== REJECTED;
  }

  protected classify(page: StringPage): void {
    if (this.bound !== this.encodedBound) {
      this.encodedBound = this.bound;
      this.encoded = new EncodedText(this.bound.slice(0, MAX_BOUND_LENGTH));
    }
    const { outcomes, encoded, losing } = this;
    const { spans, first, rows } = page;
    const best = page.extremeRow(losing < 0);
    if (best >= 0 && Math.sign(page.compare(best, this.bound)) === losing) {
      outcomes.fill(REJECTED, first, first + rows);
      // Only an empty string can be less than the row that was tested.
      if (losing > 0)
        for (let index = 0; index < rows; index++) if (page.sizeAt(index) === 0) outcomes[first + index] = UNDECIDED;
      return;
    }
    const view = page.view();
    for (let index = 0; index < rows; index++) {
      const start = spans[2 * index];
      const end = spans[2 * index + 1];
      const order = start === end && encoded.length > 0 ? -1 : encoded.compareAt(page, view, start, end);
      outcomes[first + index] = order === losing ? REJECTED : UNDECIDED;
    }
  }
}
