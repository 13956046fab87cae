// The allocator for a file's space. It hands out runs of granules by best fit, and grows the used part of the file when
// no hole fits. Nothing is freed singly: the garbage collector (collector.ts) marks what is in use, and the holes are
// rebuilt from its marks. So the holes needn't be stored in the file, and a crash can neither leak nor reuse a block.

import { GRANULE } from './format.js';

/** Holes of up to this many granules are listed by size. */
const MAX_LISTED_SIZE = 128;

/** A run of granules. */
interface Run {
  start: number;
  size: number;
}

/** One bit for each granule of a file. */
export class Marks {
  private words = new Int32Array(64);

  add(position: number, length: number): void {
    const end = Math.ceil((position + length) / GRANULE);
    if (end > this.words.length * 32) {
      const words = new Int32Array(Math.max(2 * this.words.length, Math.ceil(end / 32)));
      words.set(this.words);
      this.words = words;
    }
    const { words } = this;
    for (let granule = Math.floor(position / GRANULE); granule < end;) {
      const bits = Math.min(32 - (granule & 31), end - granule);
      words[granule >>> 5] |= (-1 >>> (32 - bits)) << (granule & 31);
      granule += bits;
    }
  }

  /** Removes the marks of the granule at `position` and of all after it. */
  clearFrom(position: number): void {
    const granule = Math.floor(position / GRANULE);
    const index = Math.floor(granule / 32);
    if (index >= this.words.length) return;
    this.words[index] &= ~(-1 << (granule & 31));
    this.words.fill(0, index + 1);
  }

  has(position: number): boolean {
    const granule = Math.floor(position / GRANULE);
    return granule < this.words.length * 32 && ((this.words[granule >>> 5] >> (granule & 31)) & 1) === 1;
  }

  /** Calls `visit` with the first granule and the size of each run of marked granules, in order. */
  forEachRun(visit: (start: number, size: number) => void): void {
    const { words } = this;
    let start = -1;
    for (let index = 0; index < words.length; index++) {
      const word = words[index];
      if (word === (start < 0 ? 0 : -1)) continue;
      for (let bit = 0; bit < 32; bit++) {
        if (((word >> bit) & 1) === (start < 0 ? 0 : 1)) continue;
        if (start >= 0) visit(start, index * 32 + bit - start);
        start = start < 0 ? index * 32 + bit : -1;
      }
    }
    if (start >= 0) visit(start, words.length * 32 - start);
  }
}

export class FreeSpace {
  /** Nothing from here on is in use. */
  end: number;
  /** The bytes in the known holes before `end`. */
  holeBytes = 0;
  /** While a collection is under way, its marks. Whatever is allocated meanwhile is marked at once. */
  marks: Marks | null = null;
  /** The starts of the small holes of each size. */
  private bySize: number[][] = [];
  /** The other holes, from the end of the file to its start. */
  private large: Run[] = [];

  constructor(end: number) {
    this.end = end;
  }

  get usedBytes(): number {
    return this.end - this.holeBytes;
  }

  /** Returns the position of `length` bytes that were free. */
  allocate(length: number): number {
    const size = Math.ceil(length / GRANULE);
    const start = this.holeBytes === 0 ? -1 : this.takeHole(size);
    const position = start < 0 ? this.end : start * GRANULE;
    if (start < 0) this.end += size * GRANULE;
    this.marks?.add(position, length);
    return position;
  }

  /** Ends a collection: every granule without a mark is free. Holes from `limit` on are left unused. */
  sweep(marks: Marks, limit = Infinity): void {
    this.marks = null;
    this.bySize = [];
    this.large = [];
    this.holeBytes = 0;
    let end = 0;
    marks.forEachRun((start, size) => {
      this.addHole(end, Math.min(start, Math.floor(limit / GRANULE)) - end);
      end = start + size;
    });
    this.end = end * GRANULE;
    // Holes are taken from the ends of the lists, and those near the start of the file should go first.
    this.large.reverse();
    this.bySize.forEach((starts) => starts.reverse());
  }

  /** Calls `visit` with the position and length of each hole. */
  forEachHole(visit: (position: number, length: number) => void): void {
    this.bySize.forEach((starts, size) => starts.forEach((start) => visit(start * GRANULE, size * GRANULE)));
    for (const { start, size } of this.large) visit(start * GRANULE, size * GRANULE);
  }

  private addHole(start: number, size: number): void {
    if (size <= 0) return;
    this.holeBytes += size * GRANULE;
    if (size > MAX_LISTED_SIZE) this.large.push({ start, size });
    else {
      this.bySize[size] ??= [];
      this.bySize[size].push(start);
    }
  }

  private takeHole(size: number): number {
    for (let listed = size; listed < this.bySize.length; listed++) {
      const start = this.bySize[listed]?.pop();
      if (start === undefined) continue;
      this.holeBytes -= listed * GRANULE;
      this.addHole(start + size, listed - size);
      return start;
    }
    const index = this.large.findLastIndex((run) => run.size >= size);
    if (index < 0) return -1;
    const run = this.large[index];
    const { start } = run;
    run.start += size;
    run.size -= size;
    this.holeBytes -= size * GRANULE;
    if (run.size <= MAX_LISTED_SIZE) {
      this.large.splice(index, 1);
      this.holeBytes -= run.size * GRANULE;
      this.addHole(run.start, run.size);
    }
    return start;
  }
}
