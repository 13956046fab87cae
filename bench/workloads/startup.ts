// The `startup` workload: the time to a first row in a new process. Each sample launches startup-probe.ts.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Engine, Row } from '../engines/engine.js';
import { builtEntry } from '../harness/paths.js';
import type { Case, Workload } from './workload.js';

const probe = fileURLToPath(new URL('./startup-probe.js', import.meta.url));

interface Launch {
  row: Row;
  /** The milliseconds from the import to the row. */
  inProcess: number;
  /** The milliseconds of the whole process, with Node's own start and exit. */
  wholeProcess: number;
}

function launch(engine: Engine, variables?: NodeJS.ProcessEnv): Launch {
  const start = performance.now();
  const output = execFileSync(process.execPath, [probe, engine.name, builtEntry('index.js')], {
    encoding: 'utf8',
    env: { ...process.env, ...variables },
  });
  return { wholeProcess: performance.now() - start, ...JSON.parse(output) };
}

const caseOf = (name: string, figure: 'inProcess' | 'wholeProcess', variables?: NodeJS.ProcessEnv): Case => ({
  name,
  start: ({ engine }) => ({
    answer: () => [launch(engine, variables).row],
    sample: () => launch(engine, variables)[figure],
  }),
});

export default (): Workload => ({
  title: 'from import to the first row, in a new process',
  cases: [
    caseOf('in-process', 'inProcess'),
    caseOf('whole-process', 'wholeProcess'),
    caseOf('without-cache', 'inProcess', { NODE_DISABLE_COMPILE_CACHE: '1' }),
  ],
});
