// Decides what a run will do: narrows the workloads to the cases and engines that the flags chose. Called by main.ts.
import type { EngineName } from '../engines/engine.js';
import { loadWorkload, type WorkloadName } from '../workloads/index.js';
import type { Case, Workload } from '../workloads/workload.js';
import { matchesAny, type RunOptions } from './options.js';
import { UsageError } from './usage-error.js';

/** A chosen case, with the chosen engines that can run it. */
export interface PlannedCase extends Case {
  engines: EngineName[];
}

export interface PlannedWorkload extends Pick<Workload, 'title' | 'nodeFlags' | 'timeoutFactor'> {
  name: WorkloadName;
  cases: PlannedCase[];
  /** The engines that run at least one of the cases. */
  engines: EngineName[];
}

/** Returns the chosen workloads, each with the chosen cases that at least one chosen engine can run. */
export async function planRun(options: RunOptions): Promise<PlannedWorkload[]> {
  const plans: PlannedWorkload[] = [];
  for (const name of options.workloads) {
    const workload = await loadWorkload(name, options);
    const cases = workload.cases
      .filter((each) => matchesAny(options.cases, each.name))
      .map((each) => {
        const able = each.engines ?? workload.engines ?? options.engines;
        return { ...each, engines: options.engines.filter((engine) => able.includes(engine)) };
      })
      .filter((each) => each.engines.length > 0);
    const engines = options.engines.filter((engine) => cases.some((each) => each.engines.includes(engine)));
    const { title, nodeFlags, timeoutFactor } = workload;
    if (cases.length > 0) plans.push({ name, title, nodeFlags, timeoutFactor, cases, engines });
  }
  if (plans.length === 0) throw new UsageError('No case matches those workloads, cases and engines.');
  return plans;
}
