import Benchmark from 'benchmark';

const SECONDS = { full: 0.5, quick: 0.2 };
const WARM_UP_RUNS = 5;
const LONG_RUN_MS = 250;
const MIN_SAMPLES = 3;
const MAX_SAMPLES = 50;
/** Past this, fewer than the minimum of samples will do: the figure is far from any target. */
const PATIENCE_MS = 4000;

/** Returns the samples of a trial, whose three forms workloads/index.mjs describes. */
export async function measure({ operation, sample, value }, { async, quick }) {
  if (!operation && !sample) return [value];
  const seconds = quick ? SECONDS.quick : SECONDS.full;
  globalThis.gc();
  const timeOnce = sample ?? (() => elapsed(operation));
  const start = performance.now();
  const first = await timeOnce();
  // Work this long was warmed up by the run that gave its answer.
  if (performance.now() - start > LONG_RUN_MS) return takeSamples(timeOnce, seconds, [first], start);

  const once = await warmUp(sample ?? operation, sample ? 0 : seconds * 0.3);
  // A run that fills a sample by itself gains nothing from calibration, which would repeat it several times.
  if (sample || once > (seconds * 1000) / 10) return takeSamples(timeOnce, seconds);
  return benchmark(operation, async, seconds);
}

/** The milliseconds that `work` takes. */
export async function elapsed(work) {
  const start = performance.now();
  const result = work();
  if (result instanceof Promise) await result;
  return performance.now() - start;
}

export async function repeatFor(seconds, work) {
  const end = performance.now() + seconds * 1000;
  // Doubling keeps the clock out of the profile of an operation that takes less time than reading it.
  for (let runs = 1; performance.now() < end; runs = Math.min(runs * 2, 10_000)) {
    for (let run = 0; run < runs; run++) {
      const result = work();
      if (result instanceof Promise) await result;
    }
  }
}

/** Lets V8 optimize, and returns the time of the last run. */
async function warmUp(work, seconds) {
  const start = performance.now();
  for (let runs = 1; ; runs++) {
    const last = await elapsed(work);
    const spent = (performance.now() - start) / 1000;
    if (spent >= seconds && (runs >= WARM_UP_RUNS || spent * 1000 > LONG_RUN_MS)) return last;
  }
}

async function takeSamples(sample, seconds, samples = [], start = performance.now()) {
  const allowed = () => (samples.length < MIN_SAMPLES ? PATIENCE_MS : seconds * 1000);
  while (samples.length < MAX_SAMPLES && performance.now() - start < allowed()) samples.push(await sample());
  return samples;
}

function benchmark(operation, async, seconds) {
  return new Promise((resolve, reject) => {
    const deferred = (run) =>
      operation().then(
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
