/**
 * A workload module's default export takes the options and returns `{ title, engines?, setUp?(engine), cases }`.
 * A case is `{ name, engines?, unit?, query?, unordered?, start(context) }`, where the context is the engine and
 * whatever `setUp` returned. `start` gives a trial, which has `answer()`, the rows to compare between engines, and
 * one of:
 *
 *   operation()  repeated and timed by the harness
 *   sample()     times itself and returns milliseconds, for work with untimed steps around it
 *   value        a figure that was taken while setting up
 */
export const workloadNames = [
  'startup',
  'small',
  'mixed',
  'compile',
  'fork',
  'durable',
  'function',
  'csv',
  'analytic',
  'scaling',
  'folder',
];

export const loadWorkload = async (name, options) => (await import(`./${name}.mjs`)).default(options);
