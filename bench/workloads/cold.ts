// The `cold` workload: what a test file does. A new process creates its tables and runs many different statements, once
// each. Each sample launches cold-probe.ts.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { theatreScript, type Script } from '../data/theatre.js';
import type { Engine, Row } from '../engines/engine.js';
import { builtEntry } from '../harness/paths.js';
import type { Workload, WorkloadOptions } from './workload.js';

const probe = fileURLToPath(new URL('./cold-probe.js', import.meta.url));

function launch(engine: Engine, script: Script): { rows: Row[]; time: number } {
  const specifier = engine.name === 'bowler' ? builtEntry('index.js') : engine.name;
  const input = JSON.stringify(script);
  return JSON.parse(
    execFileSync(process.execPath, [probe, specifier], { input, encoding: 'utf8', maxBuffer: Infinity }),
  );
}

export default ({ scale }: WorkloadOptions): Workload => {
  const script = theatreScript(scale);
  return {
    title: `${script.schema.length} tables and ${script.statements.length} different statements, in a new process`,
    engines: ['bowler', 'better-sqlite3'],
    cases: [
      {
        name: 'test-file',
        start: ({ engine }) => ({
          answer: () => launch(engine, script).rows,
          sample: () => launch(engine, script).time,
        }),
      },
    ],
  };
};
