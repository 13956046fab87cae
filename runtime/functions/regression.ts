// The aggregates of two variables: covariance, correlation and linear regression. Each takes `(y, x)`, and skips a row in
// which either is NULL. aggregates.ts lists them with the others.

import type { Accumulator, Aggregation } from '../types/operation.js';
import { checkDouble } from '../types/ranges.js';
import { BIGINT, DOUBLE, isNumeric, type SqlType, type Value } from '../types/types.js';

/** Computes an aggregate from the moments of one or more rows. */
type Measure = (moments: Moments) => number | null;

/** The means, and the sums of squares and products of the distances from them, kept by Welford's algorithm. */
class Moments implements Accumulator {
  count = 0;
  /** The first row. The running means are measured from it, so that large values such as timestamps lose no digits. */
  private originX = 0;
  private originY = 0;
  private offsetX = 0;
  private offsetY = 0;
  xx = 0;
  yy = 0;
  xy = 0;

  constructor(
    private readonly measure: Measure,
    private readonly ofNoRows: Value,
  ) {}

  get meanX(): number {
    return this.originX + this.offsetX;
  }
  get meanY(): number {
    return this.originY + this.offsetY;
  }

  add(y: Value, x: Value): void {
    if (x === null) return;
    this.startAt(x as number, y as number);
    this.include(1, (x as number) - this.originX, (y as number) - this.originY);
  }
  merge(later: this): void {
    if (later.count === 0) return;
    this.startAt(later.originX, later.originY);
    this.include(
      later.count,
      later.originX - this.originX + later.offsetX,
      later.originY - this.originY + later.offsetY,
    );
    this.xx += later.xx;
    this.yy += later.yy;
    this.xy += later.xy;
  }
  result(): Value {
    if (this.count === 0) return this.ofNoRows;
    for (const sum of [this.xx, this.yy, this.xy]) checkDouble(sum);
    const value = this.measure(this);
    return value === null ? null : checkDouble(value);
  }

  private startAt(x: number, y: number): void {
    if (this.count > 0) return;
    this.originX = x;
    this.originY = y;
  }

  /** Adds `count` rows that all lie at these offsets from the origin. */
  private include(count: number, x: number, y: number): void {
    const distanceX = x - this.offsetX;
    const distanceY = y - this.offsetY;
    const total = this.count + count;
    const pairs = this.count * count;
    this.xx += (pairs * distanceX * distanceX) / total;
    this.yy += (pairs * distanceY * distanceY) / total;
    this.xy += (pairs * distanceX * distanceY) / total;
    this.offsetX += (count * distanceX) / total;
    this.offsetY += (count * distanceY) / total;
    this.count = total;
  }
}

function correlation({ xx, yy, xy }: Moments): number | null {
  if (xx === 0 || yy === 0) return null;
  // One root is more exact than two, unless the product is out of range.
  const spread = Math.sqrt(xx * yy);
  const ratio = xy / (spread > 0 && spread < Infinity ? spread : Math.sqrt(xx) * Math.sqrt(yy));
  return Math.max(-1, Math.min(ratio, 1));
}

function determination({ xx, yy, xy }: Moments): number | null {
  if (xx === 0) return null;
  return yy === 0 ? 1 : Math.min((xy / xx) * (xy / yy), 1);
}

function ofPairs(measure: Measure, result = DOUBLE, ofNoRows: Value = null) {
  const create = () => new Moments(measure, ofNoRows);
  return (args: readonly SqlType[]): Omit<Aggregation, 'name'> | undefined => {
    const fits = args.length === 2 && args.every((type) => isNumeric(type) || type.name === 'NULL');
    return fits ? { params: [DOUBLE, DOUBLE], result, create } : undefined;
  };
}

export const regressionAggregates = {
  CORR: ofPairs(correlation),
  COVAR_POP: ofPairs(({ xy, count }) => xy / count),
  COVAR_SAMP: ofPairs(({ xy, count }) => (count > 1 ? xy / (count - 1) : null)),
  REGR_COUNT: ofPairs(({ count }) => count, BIGINT, 0),
  REGR_AVGX: ofPairs(({ meanX }) => meanX),
  REGR_AVGY: ofPairs(({ meanY }) => meanY),
  REGR_SXX: ofPairs(({ xx }) => xx),
  REGR_SYY: ofPairs(({ yy }) => yy),
  REGR_SXY: ofPairs(({ xy }) => xy),
  REGR_SLOPE: ofPairs(({ xx, xy }) => (xx === 0 ? null : xy / xx)),
  REGR_INTERCEPT: ofPairs(({ xx, xy, meanX, meanY }) => (xx === 0 ? null : meanY - (meanX * xy) / xx)),
  REGR_R2: ofPairs(determination),
};
