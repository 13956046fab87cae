// Takes the timing samples of one trial, inside the engine's process. A short operation is warmed up and then repeated
// in calibrated batches by benchmark.js. A long one, or one that times itself, is sampled run by run.
import Benchmark, { type Deferred } from 'benchmark';
import type { Awaitable } from '../engines/engine.js';
import type { Trial } from '../workloads/workload.js';
import { collectGarbage } from './garbage.js';

/** How long each case is sampled for. */
const SECONDS = { full: 0.5, quick: 0.2 };
const WARM_UP_RUNS = 5;
const LONG_RUN_MS = 250;
const MIN_SAMPLES = 3;
const MAX_SAMPLES = 50;
/** Sampling stops after this long even with fewer than MIN_SAMPLES, as such a figure is far from any target. */
const PATIENCE_MS = 4000;

type Work = () => unknown;

/** Returns the samples of a trial, in milliseconds unless the trial has a ready `value`. */
export async function measure(trial: Trial, { async, quick }: { async: boolean; quick: boolean }): Promise<number[]> {
  if ('value' in trial) return [trial.value];
  const seconds = quick ? SECONDS.quick : SECONDS.full;
  collectGarbage();
  const timeOnce = 'sample' in trial ? trial.sample : () => elapsed(trial.operation);
  const start = performance.now();
  const first = await timeOnce();
  // Work this long was warmed up by the run that gave its answer.
  if (performance.now() - start > LONG_RUN_MS) return takeSamples(timeOnce, seconds, [first], start);

  if ('sample' in trial) {
    await warmUp(trial.sample, 0);
    return takeSamples(timeOnce, seconds);
  }
  const once = await warmUp(trial.operation, seconds * 0.3);
  // A run that fills a sample by itself gains nothing from calibration, which would repeat it several times.
  if (once > (seconds * 1000) / 10) return takeSamples(timeOnce, seconds);
  return benchmark(trial.operation, async, seconds);
}

/** Returns the milliseconds that `work` takes, waiting for it only if it returns a promise. */
export async function elapsed(work: Work): Promise<number> {
  const start = performance.now();
  const result = work();
  if (result instanceof Promise) await result;
  return performance.now() - start;
}

/** Repeats `work` without timing it, for the profiler. */
export async function repeatFor(seconds: number, work: Work): Promise<void> {
  const end = performance.now() + seconds * 1000;
  // Doubling keeps the clock out of the profile of an operation that takes less time than reading it.
  for (let runs = 1; performance.now() < end; runs = Math.min(runs * 2, 10_000)) {
    for (let run = 0; run < runs; run++) {
      const result = work();
      if (result instanceof Promise) await result;
    }
  }
}

/** Repeats `work` so that V8 optimizes it, and returns the milliseconds of the last run. */
async function warmUp(work: Work, seconds: number): Promise<number> {
  const start = performance.now();
  for (let runs = 1; ; runs++) {
    const last = await elapsed(work);
    const spent = (performance.now() - start) / 1000;
    if (spent >= seconds && (runs >= WARM_UP_RUNS || spent * 1000 > LONG_RUN_MS)) return last;
  }
}

async function takeSamples(
  sample: () => Awaitable<number>,
  seconds: number,
  samples: number[] = [],
  start = performance.now(),
): Promise<number[]> {
  const allowed = () => (samples.length < MIN_SAMPLES ? PATIENCE_MS : seconds * 1000);
  while (samples.length < MAX_SAMPLES && performance.now() - start < allowed()) samples.push(await sample());
  return samples;
}

/** Samples an operation with benchmark.js. If `async`, the operation returns a promise. */
function benchmark(operation: Work, async: boolean, seconds: number): Promise<number[]> {
  return new Promise((resolve, reject) => {
    const deferred = (run: Deferred) =>
      (operation() as Promise<unknown>).then(
        () => run.resolve(),
        (error) => {
          reject(error);
          run.benchmark.abort();
          run.resolve();
        },
      );
    // A bound function has no source, so benchmark.js calls it and doesn't paste it into a loop without its closure.
    new Benchmark((async ? deferred : operation).bind(null), {
      defer: async,
      delay: 0,
      minSamples: 5,
      minTime: seconds / 20,
      maxTime: seconds / 2,
      onError: (event) => reject(event.target.error),
      onComplete: (event) => resolve(event.target.stats.sample.map((period) => period * 1000)),
    }).run();
  });
}
