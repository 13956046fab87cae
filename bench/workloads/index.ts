// The list of workloads, in the order in which they run. Each is imported on demand, because the flags are checked
// against this list before the packages that some workloads need have been installed.
import type { Workload, WorkloadOptions } from './workload.js';

const workloads = {
  startup: () => import('./startup.js'),
  small: () => import('./small.js'),
  mixed: () => import('./mixed.js'),
  compile: () => import('./compile.js'),
  fork: () => import('./fork.js'),
  durable: () => import('./durable.js'),
  function: () => import('./function.js'),
  csv: () => import('./csv.js'),
  analytic: () => import('./analytic.js'),
  scaling: () => import('./scaling.js'),
  paging: () => import('./paging.js'),
  folder: () => import('./folder.js'),
};

export type WorkloadName = keyof typeof workloads;

export const workloadNames = Object.keys(workloads) as WorkloadName[];

export async function loadWorkload(name: WorkloadName, options: WorkloadOptions): Promise<Workload> {
  const { default: createWorkload } = await workloads[name]();
  return createWorkload(options);
}
