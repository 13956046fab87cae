// The messages between the harness (engine-process.ts) and the child process of one engine (worker.ts).
// The child answers each request with that command's reply, or else with the reason why it could not, as a `Gap`
// (report/results.ts).
import type { Profiler } from 'node:inspector';
import type { EngineName } from '../engines/engine.js';
import type { WorkloadName } from '../workloads/index.js';
import type { PlainRow } from './answers.js';
import type { RunOptions } from './options.js';

/** The first request to a new process: load the engine and the workload's data. */
export interface SetUpRequest {
  command: 'setUp';
  engine: EngineName;
  workload: WorkloadName;
  options: RunOptions;
}

/** The reply to each command that is about one case. */
export interface CaseReplies {
  /** `firstRun` is the milliseconds that it took to start the case and get its rows. */
  answer: { rows?: PlainRow[]; firstRun: number };
  measure: { samples: number[] };
  profile: { profile: Profiler.Profile };
}

export interface CaseRequest {
  command: keyof CaseReplies;
  /** The name of the case. */
  name: string;
}

export type WorkerRequest = SetUpRequest | CaseRequest;
