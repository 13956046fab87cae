// The `--profile` mode: has one engine profile one case, writes the `.cpuprofile` file and prints the top functions.
import { writeFileSync } from 'node:fs';
import { isGap } from '../report/results.js';
import { formatTopFunctions } from '../report/top-functions.js';
import { EngineProcess } from './engine-process.js';
import { userPath, type RunOptions } from './options.js';
import type { PlannedWorkload } from './plan.js';
import { UsageError } from './usage-error.js';

/** Profiles the one chosen case, and returns the exit status. */
export async function profile(plans: PlannedWorkload[], options: RunOptions): Promise<number> {
  const choices = plans.flatMap(({ name: workload, cases }) =>
    cases.flatMap(({ name, engines }) => engines.map((engine) => ({ workload, name, engine }))),
  );
  if (choices.length > 1) {
    const names = choices.map(({ workload, name, engine }) => `\n  ${workload} ${name} on ${engine}`);
    throw new UsageError(`--profile needs one workload, case and engine. These match:${names.join('')}`);
  }
  const [{ workload, name, engine }] = choices;
  const child = new EngineProcess(engine, plans[0], options);
  const reply = await child.request('profile', name);
  child.stop();
  if (isGap(reply)) {
    console.error(`${engine} ${reply.status}: ${reply.reason}`);
    return 1;
  }
  const stem = `${workload}-${name}`.replace(/[^\w-]/g, '-');
  const path = userPath(`${stem}.cpuprofile`);
  writeFileSync(path, JSON.stringify(reply.profile));
  console.log(`${formatTopFunctions(reply.profile)}\n\nOpen ${path} in Chrome's DevTools or VS Code.`);
  return 0;
}
