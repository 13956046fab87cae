// Parses and checks the flags of `npm run bench`. docs/benchmarks.md describes each one.
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import type { EngineName } from '../engines/engine.js';
import { engineNames } from '../engines/index.js';
import { baselines, workloadNames, type WorkloadName } from '../workloads/index.js';
import { UsageError } from './usage-error.js';

/** The flags as plain data, which can be sent to each engine's process. Paths are absolute. */
export interface Options {
  workloads: WorkloadName[];
  engines: EngineName[];
  /** Patterns for the names of cases, in which `*` matches anything. */
  cases: string[];
  folder?: string;
  /** In bytes. */
  cacheSize?: number;
  scale: number;
  quick: boolean;
  /** In seconds. */
  timeout: number;
  json?: string;
  chart?: string;
  compare?: string;
  profile: boolean;
  build: boolean;
  help: boolean;
}

export interface RunOptions extends Options {
  /** A temporary folder, which is deleted after the run. */
  scratch: string;
}

export const usage = `Usage: npm run bench -- [options]

  --workload A,B     ${workloadNames.join(', ')}
                     (paging runs only when it is named)
  --engine A,B       ${engineNames.join(', ')}
  --case A,B         cases by the names in the table; * matches anything
  --folder DIR       a schema, data and queries for the folder workload
  --cache MB         runs the folder workload from a file, with a cache of this size
  --scale N          multiplies the rows of all generated data (default 1)
  --quick            fewer and shorter samples
  --timeout SECONDS  for one case on one engine (default 30); loading may take ten times as long
  --json FILE        write the results
  --chart FILE.svg   draw the ratios
  --compare OLD.json flag the ratios that are worse than in an earlier run
  --profile          take a CPU profile of one case, in place of timing it
  --no-build         use dist/ as it is`;

const flags = {
  workload: { type: 'string', multiple: true },
  engine: { type: 'string', multiple: true },
  case: { type: 'string', multiple: true },
  folder: { type: 'string' },
  cache: { type: 'string' },
  scale: { type: 'string', default: '1' },
  quick: { type: 'boolean', default: false },
  timeout: { type: 'string', default: '30' },
  json: { type: 'string' },
  chart: { type: 'string' },
  compare: { type: 'string' },
  profile: { type: 'boolean', default: false },
  'no-build': { type: 'boolean', default: false },
  help: { type: 'boolean', short: 'h', default: false },
} as const;

export function parseOptions(args: string[]): Options {
  const values = readFlags(args);
  return {
    workloads: chooseWorkloads(values),
    engines: choose('engine', values.engine, engineNames) ?? (values.profile ? ['bowler'] : engineNames),
    cases: split(values.case) ?? ['*'],
    folder: values.folder && userPath(values.folder),
    cacheSize: values.cache === undefined ? undefined : Math.ceil(positive('cache', values.cache) * 1e6),
    scale: positive('scale', values.scale),
    quick: values.quick,
    timeout: positive('timeout', values.timeout),
    json: values.json && userPath(values.json),
    chart: values.chart && userPath(values.chart),
    compare: values.compare && userPath(values.compare),
    profile: values.profile,
    build: !values['no-build'],
    help: values.help,
  };
}

/** Resolves a path against the folder that the user was in, which npm leaves before it runs a script. */
export const userPath = (path: string): string => resolve(process.env.INIT_CWD ?? '.', path);

export function matchesAny(patterns: string[], name: string): boolean {
  const source = (pattern: string) => pattern.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*');
  return patterns.some((pattern) => new RegExp(`^${source(pattern)}$`).test(name));
}

function readFlags(args: string[]) {
  try {
    return parseArgs({ args, options: flags }).values;
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

function chooseWorkloads({ workload, folder, cache, profile }: ReturnType<typeof readFlags>): WorkloadName[] {
  const chosen = choose('workload', workload, workloadNames);
  if (cache !== undefined && !folder)
    throw new UsageError('--cache is for the folder workload, and needs --folder DIR.');
  // Paging takes many minutes and several gigabytes of disk, so it runs only when it is named.
  if (!chosen) return workloadNames.filter((name) => name !== 'paging' && (name !== 'folder' || folder));
  if (chosen.includes('folder') && !folder) throw new UsageError('The folder workload needs --folder DIR.');
  if (!profile) chosen.push(...chosen.flatMap((name) => baselines[name] ?? []));
  return workloadNames.filter((name) => chosen.includes(name));
}

const split = (lists: string[] | undefined) => lists?.flatMap((list) => list.split(','));

/** Returns the names that a flag lists, in the order of `known`, or undefined if the flag was not given. */
function choose<Name extends string>(flag: string, lists: string[] | undefined, known: Name[]): Name[] | undefined {
  const names = split(lists);
  const unknown = names?.find((name) => !known.includes(name as Name));
  if (unknown !== undefined) throw new UsageError(`There is no ${flag} "${unknown}". Choose from ${known.join(', ')}.`);
  return names && known.filter((name) => names.includes(name));
}

function positive(flag: string, text: string): number {
  const number = Number(text);
  if (!(number > 0 && Number.isFinite(number)))
    throw new UsageError(`--${flag} needs a positive number, not "${text}".`);
  return number;
}
