// The text that a regular expression is matched against, with what the searches in it have learned, and the work they did.

import type { WorkMeter } from '../../types/operation.js';
import type { Lookaround } from './tree.js';

/** Steps are reported in batches, so that a match in a short text never calls the meter. */
const STEPS_PER_REPORT = 1024;
/** About this many steps take as long as a row of a scan. */
const STEPS_PER_ROW = 2;

export class Subject {
  /** The characters read so far, and the states visited to build transitions. */
  steps = 0;
  /** The steps that went into finding where matches end, and not into their groups. */
  searchSteps = 0;
  /** For each lookaround, a 1 at each offset where it holds. */
  lookarounds: Map<Lookaround, Uint8Array> | undefined = undefined;
  /** A 1 at each offset where a match may start. */
  starts: Uint8Array | undefined = undefined;
  /** The state in which the latest search passed each offset. */
  trail: Uint32Array | undefined = undefined;
  private reported = 0;

  constructor(
    readonly text: string,
    private readonly meter: WorkMeter | undefined,
  ) {}

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps - this.reported < STEPS_PER_REPORT) return;
    this.meter?.accountWork(Math.ceil((this.steps - this.reported) / STEPS_PER_ROW));
    this.reported = this.steps;
  }
}
