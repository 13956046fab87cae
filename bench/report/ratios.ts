// Works out the ratios of a result: Bowler's figure divided by each peer's. Below 1, Bowler is ahead.
import { isMeasured, type CaseResult, type Figure, type ResultRow } from './results.js';
import { divide } from './statistics.js';

export function withRatios(row: CaseResult): ResultRow {
  const { bowler, ...peers } = row.engines;
  const ratios: Record<string, Figure> = {};
  for (const [peer, outcome] of Object.entries(peers)) {
    if (isMeasured(bowler) && isMeasured(outcome)) ratios[peer] = divide(bowler, outcome);
  }
  return { ...row, ratios };
}
