// The list of workloads, in the order in which they run. Each is imported on demand, because the flags are checked
// against this list before the packages that some workloads need have been installed.
import type { Workload, WorkloadOptions } from './workload.js';

const workloads = {
  startup: () => import('./startup.js'),
  cold: () => import('./cold.js'),
  small: () => import('./small.js'),
  mixed: () => import('./mixed.js'),
  compile: () => import('./compile.js'),
  fork: () => import('./fork.js'),
  durable: () => import('./durable.js'),
  function: () => import('./function.js'),
  documents: () => import('./documents.js'),
  csv: () => import('./csv.js'),
  bulk: () => import('./bulk.js'),
  analytic: () => import('./analytic.js'),
  scaling: () => import('./scaling.js'),
  events: () => import('./events.js'),
  'events-tenth': () => import('./events-tenth.js'),
  star: () => import('./star.js'),
  'star-tenth': () => import('./star-tenth.js'),
  paging: () => import('./paging.js'),
  folder: () => import('./folder.js'),
};

export type WorkloadName = keyof typeof workloads;

export const workloadNames = Object.keys(workloads) as WorkloadName[];

/** For each workload that repeats another with more or fewer rows, the one that it is judged against. */
export const baselines: Partial<Record<WorkloadName, WorkloadName>> = {
  scaling: 'analytic',
  'events-tenth': 'events',
  'star-tenth': 'star',
};

export async function loadWorkload(name: WorkloadName, options: WorkloadOptions): Promise<Workload> {
  const { default: createWorkload } = await workloads[name]();
  return createWorkload(options);
}
