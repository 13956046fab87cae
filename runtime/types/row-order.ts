// Sorts a buffer's rows one key at a time, each key as numbers, so that most rows are placed without a comparator.

import { RADIX_ROWS, identityOrder, mergeSort, sortByNumbers, type RowComparator, type Values } from './sorting.js';

/** How many code units of a string one number holds. */
const UNITS = 7;
/** How many numbers are tried for a row before comparing. */
const MOST_ROUNDS = 16;
const INSERTION_ROWS = 48;

export interface SortColumn {
  readonly values: Values;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** The numbers of a buffer's rows, stably in the order of the keys. `compare` must give that same order. */
export function sortRows(count: number, compare: RowComparator, keys: readonly SortColumn[]): Int32Array {
  return sortSome(identityOrder(count), compare, keys);
}

/** The same for some of its rows, in place. */
export function sortSome(order: Int32Array, compare: RowComparator, keys: readonly SortColumn[]): Int32Array {
  if (order.length < RADIX_ROWS) return mergeSort(order, compare);
  new Rounds(order, compare, keys).sort(0, order.length, 0, commonPrefix(keys[0].values), 0);
  return order;
}

class Rounds {
  /** For each place in `order`, its row's number in the current round. */
  private readonly numbers: Float64Array;

  constructor(
    private readonly order: Int32Array,
    private readonly compare: RowComparator,
    private readonly keys: readonly SortColumn[],
  ) {
    this.numbers = new Float64Array(order.length);
  }

  /** Sorts a stretch that is equal in the keys before `column` and, if that one is a string, in its first `offset` units. */
  sort(from: number, to: number, column: number, offset: number, round: number): void {
    const { numbers } = this;
    this.number(from, to, this.keys[column], offset);
    if (to - from <= INSERTION_ROWS) this.insert(from, to);
    else this.permute(from, to);
    for (let end = from + 1; end <= to; end++) {
      if (end < to && numbers[end] === numbers[from]) continue;
      if (end - from > 1) this.breakTie(from, end, column, offset, round + 1);
      from = end;
    }
  }

  private breakTie(from: number, to: number, column: number, offset: number, round: number): void {
    const { order, keys } = this;
    const { values } = keys[column];
    const tie = this.numbers[from];
    const first = values[order[from]];
    let isEqual = true;
    if (typeof first === 'string' || Math.abs(tie) > Number.MAX_SAFE_INTEGER)
      for (let at = from + 1; at < to && isEqual; at++) isEqual = values[order[at]] === first;
    if (isEqual && column + 1 === keys.length) return;
    if (round >= MOST_ROUNDS) mergeSort(order, this.compare, from, to);
    else if (isEqual) this.sort(from, to, column + 1, 0, round);
    else if (typeof first === 'string' && isFull(tie)) this.sort(from, to, column, offset + UNITS, round);
    else mergeSort(order, this.compare, from, to);
  }

  private number(from: number, to: number, key: SortColumn, offset: number): void {
    const { order, numbers } = this;
    for (let at = from; at < to; at++) numbers[at] = sortNumber(key, order[at], offset);
  }

  private insert(from: number, to: number): void {
    const { order, numbers } = this;
    for (let next = from + 1; next < to; next++) {
      const row = order[next];
      const number = numbers[next];
      let at = next;
      for (; at > from && numbers[at - 1] > number; at--) {
        order[at] = order[at - 1];
        numbers[at] = numbers[at - 1];
      }
      order[at] = row;
      numbers[at] = number;
    }
  }

  private permute(from: number, to: number): void {
    const { order, numbers } = this;
    const unsorted = numbers.slice(from, to);
    const places = sortByNumbers(identityOrder(to - from), [unsorted]);
    for (let at = 0; at < places.length; at++) {
      numbers[from + at] = unsorted[places[at]];
      places[at] = order[from + places[at]];
    }
    order.set(places, from);
  }
}

/**
 * A number for a row that never contradicts the key's order, but may tie where that doesn't. Strings must be alike in
 * their first `offset` units.
 */
export function sortNumber({ values, descending, nullsFirst }: SortColumn, row: number, offset: number): number {
  const value = values[row];
  if (value === null) return nullsFirst ? -Infinity : Infinity;
  const number =
    typeof value === 'number' ? value : typeof value === 'string' ? leadingUnits(value, offset) : Number(value);
  return descending ? 0 - number : number;
}

export function commonPrefix(values: Values): number {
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
