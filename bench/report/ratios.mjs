import { divide } from './statistics.mjs';

export const isMeasured = (figure) => figure?.value !== undefined;

/** Adds Bowler's figure divided by each peer's: below 1, Bowler is ahead. */
export function withRatios(row) {
  const { bowler, ...peers } = row.engines;
  const measured = isMeasured(bowler) ? Object.entries(peers).filter(([, figure]) => isMeasured(figure)) : [];
  return { ...row, ratios: Object.fromEntries(measured.map(([peer, figure]) => [peer, divide(bowler, figure)])) };
}
