import { writeFileSync } from 'node:fs';
import { formatTopFunctions } from '../report/top-functions.mjs';
import { EngineProcess } from './engine-process.mjs';
import { UsageError, userPath } from './options.mjs';

/** Profiles the one chosen case, and returns the exit status. */
export async function profile(plans, options) {
  const choices = plans.flatMap(({ name: workload, cases }) =>
    cases.flatMap(({ name, engines }) => engines.map((engine) => ({ workload, name, engine }))),
  );
  if (choices.length > 1) {
    const names = choices.map(({ workload, name, engine }) => `\n  ${workload} ${name} on ${engine}`);
    throw new UsageError(`--profile needs one workload, case and engine. These match:${names.join('')}`);
  }
  const [{ workload, name, engine }] = choices;
  const child = new EngineProcess(engine, workload, options);
  const reply = await child.request('profile', name);
  child.stop();
  if (reply.status) {
    console.error(`${engine} ${reply.status}: ${reply.reason}`);
    return 1;
  }
  const path = userPath(`${`${workload}-${name}`.replace(/[^\w-]/g, '-')}.cpuprofile`);
  writeFileSync(path, JSON.stringify(reply.profile));
  console.log(`${formatTopFunctions(reply.profile)}\n\nOpen ${path} in Chrome's DevTools or VS Code.`);
  return 0;
}
