// The results of a run, as harness/race.ts makes them, the other files here print them, and `--json` writes them.

export type Unit = 'ms' | 'bytes';

/** A measurement, or a ratio of two. */
export interface Figure {
  value: number;
  /** The uncertainty as a fraction of the value, or null where there was a single sample. */
  spread: number | null;
  /** The number of samples, for a figure that was measured directly. */
  samples?: number;
}

/** Says why an engine has no figure for a case. */
export interface Gap {
  status: 'failed' | 'unsupported' | 'wrong answer' | 'timed out' | 'crashed' | 'skipped' | 'incomplete';
  reason: string;
}

export type Outcome = Figure | Gap;

/** One case's outcome on each engine. */
export interface CaseResult {
  workload: string;
  case: string;
  unit: Unit;
  /** Set on the row of a query's warm runs. */
  query?: boolean;
  /** Set on the row of a query's first run. */
  firstRun?: boolean;
  /** By engine name. An engine that did not take part has no entry. */
  engines: Record<string, Outcome>;
}

/** A row of the report. */
export interface ResultRow extends CaseResult {
  /** Bowler's figure divided by each peer's, by the peer's name. There is an entry only where both have a figure. */
  ratios: Record<string, Figure>;
}

/** The circumstances of a run. */
export interface Environment {
  date: string;
  machine: { cpu?: string; cores: number; memory: number; platform: string; node: string };
  versions: Record<string, string>;
  scale: number;
  quick: boolean;
  /** The last part of the path given to `--folder`. */
  folder?: string;
  /** The bytes of `--cache`. */
  cacheSize?: number;
}

export interface Run extends Environment {
  results: ResultRow[];
}

export const isGap = (reply: object | undefined): reply is Gap => reply !== undefined && 'status' in reply;

export const isMeasured = (outcome: Outcome | undefined): outcome is Figure => outcome !== undefined && !isGap(outcome);
