// A string in the forms in which it is compared with the bytes of a page, four at a time: for a page with one byte for each
// code unit, and for one with two. like-scanner.ts and text-bound.ts use it.
import type { StringPage } from '../../storage/string-page.js';

/** Returned by `compareAt` if the bytes that it may read don't decide. */
export const UNKNOWN_ORDER = 2;

export class EncodedText {
  readonly length: number;
  /** How many leading code units fit one byte. */
  private readonly narrowLength: number;
  /** The code units in words that sort like them, with the first in the highest bits. */
  private readonly narrow: Int32Array;
  private readonly wide: Int32Array;

  constructor(text: string) {
    this.length = text.length;
    this.narrow = new Int32Array((text.length + 3) >> 2);
    this.wide = new Int32Array((text.length + 1) >> 1);
    let narrowLength = 0;
    for (let at = 0; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      this.wide[at >> 1] |= unit << (at & 1 ? 0 : 16);
      if (unit > 0xff || narrowLength < at) continue;
      this.narrow[at >> 2] |= unit << (24 - 8 * (at & 3));
      narrowLength++;
    }
    this.narrowLength = narrowLength;
  }

  /**
   * Compares the text of a page's bytes from `start` up to `end` with this one, as far as the shorter goes. Returns -1 if the
   * page's sorts first, 1 if it sorts last, and 0 if they agree. `view` is that of the page.
   */
  compareAt(page: StringPage, view: DataView, start: number, end: number): number {
    const { isWide } = page;
    const words = isWide ? this.wide : this.narrow;
    const size = Math.min(end - start, isWide ? 2 * this.length : this.narrowLength);
    if (start + size + 3 > page.text.length) return UNKNOWN_ORDER;
    for (let at = 0; at < size; at += 4) {
      let word = view.getInt32(start + at, isWide);
      if (isWide) word = (word << 16) | (word >>> 16);
      const unused = size - at < 4 ? 32 - 8 * (size - at) : 0;
      const stored = word >>> unused;
      const own = words[at >> 2] >>> unused;
      if (stored !== own) return stored < own ? -1 : 1;
    }
    // This text may go on with a code unit that is greater than any in the page.
    return !isWide && this.narrowLength < this.length && size < end - start ? -1 : 0;
  }
}
