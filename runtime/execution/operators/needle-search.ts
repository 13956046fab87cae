// Finds where a literal may occur in the bytes of a page, for like-scanner.ts, without reading most of them. An occurrence of
// a literal of n bytes covers one of every n - 1 pairs of neighbouring bytes. So the search reads pairs at that stride, and
// looks each up in a table of the literal's own pairs (a q-gram filter). Only a hit is compared in full.
import type { StringPage } from '../../storage/string-page.js';

/** A longer literal is searched for by its start, since each of its places is a bit in a table of bytes. */
export const MAX_NEEDLE_UNITS = 8;

export class NeedleSearch {
  /** For each place in the needle, the code units that match there. */
  private readonly units: readonly (readonly number[])[];
  /** For each code unit, a bit for each place at which it matches. */
  private readonly places = new Uint8Array(1 << 16);
  /** For each pair of bytes, a bit for each place at which it may start. */
  private readonly pairs = new Uint8Array(1 << 16);

  constructor(units: readonly (readonly number[])[]) {
    this.units = units;
    units.forEach((choices, place) => {
      for (const unit of choices) {
        this.places[unit] |= 1 << place;
        for (const next of units[place + 1] ?? [])
          if ((unit | next) <= 0xff) this.pairs[unit | (next << 8)] |= 1 << place;
      }
    });
  }

  /** Returns the offsets in bytes at which the needle starts in a page's text, in ascending order. */
  findAll(page: StringPage): number[] {
    const { length } = this.units;
    const found: number[] = [];
    const { text, used, isWide } = page;
    if (!isWide && length === 1) {
      for (let at = 0; at < used; at++) if (this.places[text[at]] !== 0) found.push(at);
      return found;
    }
    // In a page of two-byte text, a pair is one code unit.
    const table = isWide ? this.places : this.pairs;
    const stride = isWide ? 2 * length : length - 1;
    const view = page.view();
    for (
      let at = nextHit(view, table, 0, stride, used);
      at >= 0;
      at = nextHit(view, table, at + stride, stride, used)
    ) {
      for (let bits = table[view.getUint16(at, true)]; bits !== 0;) {
        const place = 31 - Math.clz32(bits);
        bits ^= 1 << place;
        const start = at - (isWide ? 2 * place : place);
        if (this.occursAt(page, start)) found.push(start);
      }
    }
    return found;
  }

  private occursAt({ text, used, isWide }: StringPage, start: number): boolean {
    const { length } = this.units;
    if (start < 0 || start + (isWide ? 2 * length : length) > used) return false;
    for (let place = 0; place < length; place++) {
      const unit = isWide ? text[start + 2 * place] | (text[start + 2 * place + 1] << 8) : text[start + place];
      if ((this.places[unit] & (1 << place)) === 0) return false;
    }
    return true;
  }
}

/** Returns the first offset from `at` on, at the stride, whose pair is in the table, or -1. */
function nextHit(view: DataView, table: Uint8Array, at: number, stride: number, used: number): number {
  for (; at + 3 * stride + 2 <= used; at += 4 * stride) {
    const firstHalf = table[view.getUint16(at, true)] | table[view.getUint16(at + stride, true)];
    const secondHalf = table[view.getUint16(at + 2 * stride, true)] | table[view.getUint16(at + 3 * stride, true)];
    if ((firstHalf | secondHalf) !== 0) break;
  }
  for (; at + 2 <= used; at += stride) if (table[view.getUint16(at, true)] !== 0) return at;
  return -1;
}
