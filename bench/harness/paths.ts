// The folders that the harness reads. They are relative to this file's compiled copy in bench/dist/harness/.

export const BENCH_FOLDER = new URL('../../', import.meta.url);
export const ROOT_FOLDER = new URL('../', BENCH_FOLDER);

/** Returns the URL of an entry point of Bowler's build, such as `index.js`. The build is measured, not the sources. */
export const builtEntry = (file: string): string => new URL(`dist/commonjs/${file}`, ROOT_FOLDER).href;
