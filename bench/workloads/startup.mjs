import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const probe = fileURLToPath(new URL('./startup-probe.mjs', import.meta.url));

function launch(engine) {
  const start = performance.now();
  const output = execFileSync(process.execPath, [probe, engine.name], { encoding: 'utf8' });
  return { wholeProcess: performance.now() - start, ...JSON.parse(output) };
}

const caseOf = (name, figure) => ({
  name,
  start: ({ engine }) => ({ answer: () => [launch(engine).row], sample: () => launch(engine)[figure] }),
});

export default () => ({
  title: 'from import to the first row, in a new process',
  cases: [caseOf('in-process', 'inProcess'), caseOf('whole-process', 'wholeProcess')],
});
