import type { Value } from '../values/types.js';

/** Compares two rows of a buffer by their numbers. */
export type RowComparator = (a: number, b: number) => number;

/** One for each row of a buffer. */
export type Values = ArrayLike<Value>;

const INSERTION_RUN = 8;
/** Below this, a radix sort's tables cost more than comparing. */
const RADIX_ROWS = 256;
const DIGIT_BITS = 11;
/** How many code units of a string one number holds, and how many such numbers are tried before comparing. */
const UNITS = 7;
const MOST_ROUNDS = 12;

/** Orders two values of one type, with NULL highest. */
export function compareValues(a: Value, b: Value): number {
  if (a === b) return 0;
  return b === null || (a !== null && a < b) ? -1 : 1;
}

export function identityOrder(count: number): Int32Array {
  const order = new Int32Array(count);
  for (let at = 0; at < count; at++) order[at] = at;
  return order;
}

/** Sorts a stretch of `order` in place. It is stable, and linear on sorted input. */
export function mergeSort(order: Int32Array, compare: RowComparator, from = 0, to = order.length): Int32Array {
  sortRange(order, to - from > INSERTION_RUN ? new Int32Array((to - from + 1) >> 1) : order, compare, from, to);
  return order;
}

function sortRange(order: Int32Array, spare: Int32Array, compare: RowComparator, from: number, to: number): void {
  if (to - from <= INSERTION_RUN) {
    for (let next = from + 1; next < to; next++) {
      const row = order[next];
      let at = next;
      for (; at > from && compare(order[at - 1], row) > 0; at--) order[at] = order[at - 1];
      order[at] = row;
    }
    return;
  }
  const middle = (from + to) >>> 1;
  sortRange(order, spare, compare, from, middle);
  sortRange(order, spare, compare, middle, to);
  if (compare(order[middle - 1], order[middle]) <= 0) return;
  const size = middle - from;
  for (let at = 0; at < size; at++) spare[at] = order[from + at];
  for (let left = 0, right = middle, at = from; left < size; at++) {
    order[at] = right < to && compare(order[right], spare[left]) < 0 ? order[right++] : spare[left++];
  }
}

/** Sorts row numbers, stably, by numeric keys that are indexed by row number. It may reuse `order`. */
export function sortByNumbers(order: Int32Array, keys: readonly Float64Array[]): Int32Array {
  const compare: RowComparator = (a, b) => {
    for (let column = 0; column < keys.length; column++) {
      const key = keys[column];
      if (key[a] !== key[b]) return key[a] < key[b] ? -1 : 1;
    }
    return 0;
  };
  if (order.length < RADIX_ROWS) return mergeSort(order, compare);
  let sorted = 1;
  while (sorted < order.length && compare(order[sorted - 1], order[sorted]) <= 0) sorted++;
  return sorted === order.length ? order : keys.reduceRight(radixSort, order);
}

function radixSort(order: Int32Array, key: Float64Array): Int32Array {
  let min = Infinity;
  let max = -Infinity;
  let whole = true;
  for (let at = 0; at < order.length; at++) {
    const value = key[order[at]];
    if (value < min) min = value;
    if (value > max) max = value;
    if (value !== Math.floor(value)) whole = false;
  }
  const words = new Uint32Array(order.length);
  if (whole && max - min < 2 ** 32) {
    for (let at = 0; at < order.length; at++) words[at] = key[order[at]] - min;
    return sortByWords(order, words, 32 - Math.clz32(max - min));
  }
  // The bits of a double sort as it does once a negative one's are all flipped, and a positive one's sign.
  const view = new DataView(new ArrayBuffer(8));
  for (const offset of [4, 0]) {
    for (let at = 0; at < order.length; at++) {
      const value = key[order[at]] + 0;
      view.setFloat64(0, value);
      const word = view.getInt32(offset);
      words[at] = value < 0 ? ~word : offset === 0 ? word | 0x80000000 : word;
    }
    order = sortByWords(order, words, 32);
  }
  return order;
}

function sortByWords(order: Int32Array, words: Uint32Array, bits: number): Int32Array {
  const count = order.length;
  const digitBits = Math.ceil(bits / Math.ceil(bits / DIGIT_BITS));
  const mask = (1 << digitBits) - 1;
  const starts = new Int32Array(mask + 1);
  let nextOrder: Int32Array = new Int32Array(count);
  let nextWords: Uint32Array = new Uint32Array(count);
  for (let shift = 0; shift < bits; shift += digitBits) {
    starts.fill(0);
    for (let at = 0; at < count; at++) starts[(words[at] >>> shift) & mask]++;
    for (let digit = 0, start = 0; digit <= mask; digit++) {
      const size = starts[digit];
      starts[digit] = start;
      start += size;
    }
    for (let at = 0; at < count; at++) {
      const to = starts[(words[at] >>> shift) & mask]++;
      nextOrder[to] = order[at];
      nextWords[to] = words[at];
    }
    [order, nextOrder, words, nextWords] = [nextOrder, order, nextWords, words];
  }
  return order;
}

/** A buffer's first sort key, by which most rows can be placed without calling the comparator. */
export interface LeadingKey {
  readonly values: Values;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** The numbers of a buffer's rows, in order. */
export function sortRows(count: number, compare: RowComparator, leading?: LeadingKey): Int32Array {
  if (count < RADIX_ROWS || !leading) return mergeSort(identityOrder(count), compare);
  const order = identityOrder(count);
  const key = new Float64Array(count);

  /** Sorts a stretch whose strings, if it has any, are equal before `offset`. */
  function sortFrom(from: number, to: number, offset: number, round: number): void {
    const stretch = order.subarray(from, to);
    roughKey(leading!, stretch, offset, key);
    const sorted = sortByNumbers(stretch, [key]);
    if (sorted !== stretch) stretch.set(sorted);
    for (let end = from + 1; end <= to; end++) {
      const tie = key[order[from]];
      if (end < to && key[order[end]] === tie) continue;
      if (
        end - from > INSERTION_RUN &&
        round < MOST_ROUNDS &&
        isFull(tie) &&
        typeof leading!.values[order[from]] === 'string'
      )
        sortFrom(from, end, offset + UNITS, round + 1);
      else if (end - from > 1) mergeSort(order, compare, from, end);
      from = end;
    }
  }

  sortFrom(0, count, commonPrefix(leading.values), 0);
  return order;
}

/** Gives some rows numbers that never contradict the key's order, but may tie where it doesn't. */
function roughKey(
  { values, descending, nullsFirst }: LeadingKey,
  rows: Int32Array,
  offset: number,
  key: Float64Array,
): void {
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    const value = values[row];
    if (value === null) key[row] = nullsFirst ? -Infinity : Infinity;
    else {
      const number = typeof value === 'string' ? leadingUnits(value, offset) : Number(value);
      key[row] = descending ? 0 - number : number;
    }
  }
}

function commonPrefix(values: Values): number {
  let first: string | undefined;
  let length = 0;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value === null) continue;
    if (typeof value !== 'string') return 0;
    if (first === undefined) length = (first = value).length;
    let same = 0;
    while (same < length && value.charCodeAt(same) === first.charCodeAt(same)) same++;
    if ((length = same) === 0) break;
  }
  return length;
}

/** Whether strings that tie on this number have all of its units, and so may differ only after them. */
function isFull(units: number): boolean {
  const last = Math.abs(units) % 128;
  return last > 0 && last < 127;
}

/** Seven code units of seven bits. One that doesn't fit hides those after it. */
function leadingUnits(text: string, from: number): number {
  let number = 0;
  let hidden = false;
  for (let at = from; at < from + UNITS; at++) {
    const unit: number = hidden ? 127 : at < text.length ? Math.min(127, text.charCodeAt(at)) : 0;
    hidden = unit === 127;
    number = number * 128 + unit;
  }
  return number;
}
