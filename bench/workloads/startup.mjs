import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const probe = fileURLToPath(new URL('./startup-probe.mjs', import.meta.url));

function launch(engine, variables) {
  const start = performance.now();
  const output = execFileSync(process.execPath, [probe, engine.name], {
    encoding: 'utf8',
    env: { ...process.env, ...variables },
  });
  return { wholeProcess: performance.now() - start, ...JSON.parse(output) };
}

const caseOf = (name, figure, variables) => ({
  name,
  start: ({ engine }) => ({
    answer: () => [launch(engine, variables).row],
    sample: () => launch(engine, variables)[figure],
  }),
});

export default () => ({
  title: 'from import to the first row, in a new process',
  cases: [
    caseOf('in-process', 'inProcess'),
    caseOf('whole-process', 'wholeProcess'),
    caseOf('without-cache', 'inProcess', { NODE_DISABLE_COMPILE_CACHE: '1' }),
  ],
});
