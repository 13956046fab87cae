// LIKE and ILIKE on the stored strings of a scan, a page at a time, for codegen/stored-strings.ts. A row is rejected if its
// bytes lack the pattern's fixed start, its fixed end, or its longest other literal. For a pattern such as `abc%` or `%abc%`,
// any other row is accepted. Only the rest are cut out for the full matcher.
import type { StringPage } from '../../storage/string-page.js';
import type { StringVector } from '../../storage/string-vector.js';
import { compileLike, likeLiterals, unitsFoldingTo, type Matcher } from '../../types/like.js';
import type { WorkMeter } from '../../types/operation.js';
import { hasSurrogates } from '../../types/text.js';
import { EncodedText, UNKNOWN_ORDER } from './encoded-text.js';
import { MAX_NEEDLE_UNITS, NeedleSearch } from './needle-search.js';
import { ACCEPTED, PageFilter, REJECTED, UNDECIDED } from './page-filter.js';

/** What the bytes of a row are tested for. */
interface Tests {
  readonly prefix: EncodedText;
  readonly suffix: EncodedText;
  readonly needle: NeedleSearch | null;
  readonly needleLength: number;
  /** The outcome of a row that passes them all. */
  readonly outcome: number;
}

/** Tests rows for one LIKE of one execution. */
export class LikeScanner extends PageFilter {
  private readonly meter: WorkMeter;
  private readonly ignoreCase: boolean;
  private readonly escape: string | undefined;
  private pattern = '';
  private matches: Matcher;
  private byteTests: Tests | null = null;

  constructor(meter: WorkMeter, ignoreCase: boolean, escape?: string) {
    super();
    this.meter = meter;
    this.ignoreCase = ignoreCase;
    this.escape = escape;
    this.matches = compileLike('', escape, ignoreCase);
  }

  /** Whether a row that isn't NULL matches. */
  test(vector: StringVector, row: number, pattern: string): boolean {
    if (pattern !== this.pattern) this.compile(pattern);
    const outcome = this.outcomeAt(vector, row);
    return outcome === UNDECIDED ? this.matches(vector.scan(row, true), this.meter) : outcome === ACCEPTED;
  }

  protected classify(page: StringPage): void {
    this.byteTests ??= this.planTests();
    const { prefix, suffix, needle, needleLength, outcome } = this.byteTests;
    const isRuledOut = prefix.length > 0 && liesOutsideZone(prefix, page);
    this.outcomes.fill(isRuledOut ? REJECTED : outcome, page.first, page.first + page.rows);
    if (isRuledOut) return;
    if (prefix.length > 0) this.require(page, prefix, false);
    if (suffix.length > 0) this.require(page, suffix, true);
    if (needle !== null) this.requireOneOf(page, needle.findAll(page), page.isWide ? 2 * needleLength : needleLength);
  }

  private compile(pattern: string): void {
    this.matches = compileLike(pattern, this.escape, this.ignoreCase);
    this.pattern = pattern;
    this.byteTests = null;
    this.vector = null;
  }

  private planTests(): Tests {
    const { ignoreCase } = this;
    const { prefix, suffix, needle, areSufficient } = likeLiterals(this.pattern, this.escape, ignoreCase);
    // The case of a surrogate pair is that of both halves together.
    const sought = ignoreCase && hasSurrogates(needle) ? '' : needle.slice(0, MAX_NEEDLE_UNITS);
    const units = sought.split('').map((unit) => (ignoreCase ? unitsFoldingTo(unit) : [unit.charCodeAt(0)]));
    return {
      prefix: new EncodedText(prefix),
      suffix: new EncodedText(suffix),
      needle: units.length > 0 ? new NeedleSearch(units) : null,
      needleLength: units.length,
      outcome: areSufficient && sought === needle ? ACCEPTED : UNDECIDED,
    };
  }

  /** Rejects the rows that don't start with `part`, or with `atEnd` those that don't end with it. */
  private require(page: StringPage, part: EncodedText, atEnd: boolean): void {
    const { outcomes } = this;
    const { spans, first, rows } = page;
    const view = page.view();
    const size = page.isWide ? 2 * part.length : part.length;
    for (let index = 0; index < rows; index++) {
      const start = spans[2 * index];
      const end = spans[2 * index + 1];
      const order = end - start < size ? -1 : part.compareAt(page, view, atEnd ? end - size : start, end);
      if (order !== 0) outcomes[first + index] = order === UNKNOWN_ORDER ? UNDECIDED : REJECTED;
    }
  }

  /** Rejects the rows that don't contain `size` bytes from one of the ascending `offsets` on. */
  private requireOneOf({ spans, first, rows }: StringPage, offsets: readonly number[], size: number): void {
    const { outcomes } = this;
    let next = 0;
    for (let index = 0; index < rows; index++) {
      const start = spans[2 * index];
      const last = spans[2 * index + 1] - size;
      // Rows lie in order unless they have been updated, so the search mostly goes on from where it was.
      if (last >= start && next > 0 && offsets[next - 1] >= start) next = firstFrom(offsets, start);
      while (last >= start && next < offsets.length && offsets[next] < start) next++;
      if (last < start || next === offsets.length || offsets[next] > last) outcomes[first + index] = REJECTED;
    }
  }
}

/** Whether a page's least and greatest string show that none of its strings starts with a prefix. */
function liesOutsideZone(prefix: EncodedText, page: StringPage): boolean {
  const greatest = page.extremeRow(true);
  if (greatest < 0) return false;
  const orderOf = (index: number): number =>
    prefix.compareAt(page, page.view(), page.spans[2 * index], page.spans[2 * index + 1]);
  return orderOf(greatest) === -1 || orderOf(page.extremeRow(false)) === 1;
}

/** The index of the first of the ascending `offsets` that is at least `start`, by binary search. */
function firstFrom(offsets: readonly number[], start: number): number {
  let low = 0;
  for (let high = offsets.length; low < high;) {
    const middle = (low + high) >> 1;
    if (offsets[middle] < start) low = middle + 1;
    else high = middle;
  }
  return low;
}
