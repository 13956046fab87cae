// The shape of a workload: a set of cases that share their data. Each workload is a module in this folder whose default
// export takes the options and returns a `Workload`. harness/worker.ts runs it, once for each engine.
import type { Awaitable, Engine, EngineName, Row } from '../engines/engine.js';
import type { Unit } from '../report/results.js';

export interface WorkloadOptions {
  /** Multiplies the rows of all generated data. */
  scale: number;
  /** A temporary folder, which is deleted after the run. */
  scratch: string;
  /** The value of `--folder`. */
  folder?: string;
  /** The value of `--cache`, in bytes. */
  cacheSize?: number;
}

/** `Fixture` is what the cases share, such as a loaded database. */
export interface Workload<Fixture extends object = object> {
  title: string;
  /** The engines that can run the workload. By default all can. */
  engines?: EngineName[];
  /** More flags for Node in each engine's process. */
  nodeFlags?: string[];
  /** Multiplies `--timeout`, for a workload whose cases are slow by design. */
  timeoutFactor?: number;
  setUp?(engine: Engine): Awaitable<Fixture>;
  cases: Case<Fixture>[];
}

export type Context<Fixture extends object = object> = Fixture & { engine: Engine };

/** One row of the report. */
export interface Case<Fixture extends object = object> {
  name: string;
  /** Replaces the workload's list of engines. */
  engines?: EngineName[];
  /** By default, milliseconds. */
  unit?: Unit;
  /** Whether the case counts towards the geometric mean, and has its first run reported. */
  query?: boolean;
  /** Whether the rows of the answer may come in any order. */
  unordered?: boolean;
  start(context: Context<Fixture>): Awaitable<Trial>;
}

/**
 * A case that is ready to run on one engine. `answer` returns the rows that are compared between engines. The figure
 * comes from one of these:
 *
 *   operation()  is repeated and timed by the harness
 *   sample()     times itself and returns milliseconds, for work with untimed steps around it
 *   value        was taken during the set-up
 */
export type Trial = { answer?(): Awaitable<Row[]> } & (
  { operation(): unknown } | { sample(): Awaitable<number> } | { value: number }
);
