// The pages of a string vector, in the order of their rows. A page serves the rows up to the next page's first.
//
// A vector may have hundreds of pages, of which a point read or an update wants one. So a list that was read from the
// file keeps its entries as plain numbers, and makes a page's handle when that is first needed. Handles for all of them
// would take most of the heap of a large database, and so lengthen each pause of JavaScript's garbage collector.

import type { BlockRef, Epoch } from './block.js';
import { StringPage } from './string-page.js';

const NOTHING_STORED: readonly number[] = [];

export class PageList {
  /** Each page's handle or, until it has one, the start of its numbers in `stored`. */
  private readonly entries: (StringPage | number)[];
  /** Five numbers for each page that was read from the file: its first row, and the fields of its reference. */
  private readonly stored: readonly number[];
  private readonly epoch: Epoch | null;

  private constructor(entries: (StringPage | number)[], stored = NOTHING_STORED, epoch: Epoch | null = null) {
    this.entries = entries;
    this.stored = stored;
    this.epoch = epoch;
  }

  /** Shared by all vectors without pages, and never changed. */
  static readonly EMPTY = new PageList([]);

  static of(page: StringPage): PageList {
    return new PageList([page]);
  }

  /** Returns a list of pages that are all evicted. */
  static ofSaved(epoch: Epoch, firstRows: readonly number[], refs: readonly BlockRef[]): PageList {
    const entries: (StringPage | number)[] = [];
    const stored: number[] = [];
    refs.forEach(({ position, length, checksum, total }, index) => {
      entries.push(stored.length);
      stored.push(firstRows[index], position, length, checksum, total);
    });
    return refs.length === 0 ? PageList.EMPTY : new PageList(entries, stored, epoch);
  }

  get length(): number {
    return this.entries.length;
  }

  at(index: number): StringPage {
    const entry = this.entries[index];
    return typeof entry === 'number' ? this.makeHandle(index, entry) : entry;
  }

  firstRowAt(index: number): number {
    const entry = this.entries[index];
    return typeof entry === 'number' ? this.stored[entry] | 0 : entry.first;
  }

  endsWith(page: StringPage): boolean {
    return page === this.entries[this.entries.length - 1];
  }

  /** Returns the index of the last page that starts at or before a row. The first starts at row 0. */
  indexOfRow(row: number): number {
    let low = 0;
    let high = this.entries.length - 1;
    const lastFirst = this.firstRowAt(high);
    if (lastFirst <= row) return high;
    // Pages tend to have equal numbers of rows, so the first probe is a guess.
    let middle = Math.floor((row * high) / lastFirst);
    while (high - low > 1) {
      if (this.firstRowAt(middle) > row) high = middle;
      else if (this.firstRowAt(middle + 1) > row) return middle;
      else low = middle + 1;
      middle = (low + high) >> 1;
    }
    return low;
  }

  /** Puts one or two pages in the place of the one that starts where `page` does. */
  replace(page: StringPage, following?: StringPage): void {
    const index = this.indexOfRow(page.first);
    this.entries[index] = page;
    if (following) this.entries.splice(index + 1, 0, following);
  }

  copy(): PageList {
    return this === PageList.EMPTY ? this : new PageList(this.entries.slice(), this.stored, this.epoch);
  }

  handles(): StringPage[] {
    return this.entries.map((_, index) => this.at(index));
  }

  /** Like `handles`, but a page that has no handle yet is given as its reference. */
  handlesOrRefs(): (StringPage | BlockRef)[] {
    return this.entries.map((entry) => (typeof entry === 'number' ? this.refAt(entry) : entry));
  }

  private refAt(start: number): BlockRef {
    const { stored } = this;
    return {
      position: stored[start + 1],
      length: stored[start + 2] | 0,
      checksum: stored[start + 3] | 0,
      total: stored[start + 4],
    };
  }

  private makeHandle(index: number, start: number): StringPage {
    const page = new StringPage(this.epoch!, this.stored[start] | 0);
    page.ref = this.refAt(start);
    page.unload();
    this.entries[index] = page;
    return page;
  }
}
