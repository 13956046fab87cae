// The parts of benchmark.js and ECharts that the harness uses. Both are installed only when the benchmarks first run,
// and these declarations let the type checker work without them.

declare module 'benchmark' {
  /** What an asynchronous operation is given, to say when it has finished. */
  export interface Deferred {
    benchmark: Benchmark;
    resolve(): void;
  }

  interface Options {
    defer: boolean;
    delay: number;
    minSamples: number;
    minTime: number;
    maxTime: number;
    onError(event: { target: Benchmark }): void;
    onComplete(event: { target: Benchmark }): void;
  }

  export default class Benchmark {
    constructor(operation: (deferred: Deferred) => unknown, options: Options);
    error: unknown;
    /** Each sample is the seconds that one operation took. */
    stats: { sample: number[] };
    run(): this;
    abort(): this;
  }
}

declare module 'echarts' {
  interface Chart {
    setOption(option: object): void;
    renderToSVGString(): string;
    dispose(): void;
  }

  export function init(
    element: null,
    theme: null,
    options: { renderer: 'svg'; ssr: true; width: number; height: number },
  ): Chart;
}
