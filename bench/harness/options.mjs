import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { engineNames } from '../engines/index.mjs';
import { workloadNames } from '../workloads/index.mjs';

export class UsageError extends Error {}

export const usage = `Usage: npm run bench -- [options]

  --workload A,B     ${workloadNames.join(', ')}
  --engine A,B       ${engineNames.join(', ')}
  --case A,B         cases by the names in the table; * matches anything
  --folder DIR       a schema, data and queries for the folder workload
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
  scale: { type: 'string', default: '1' },
  quick: { type: 'boolean', default: false },
  timeout: { type: 'string', default: '30' },
  json: { type: 'string' },
  chart: { type: 'string' },
  compare: { type: 'string' },
  profile: { type: 'boolean', default: false },
  'no-build': { type: 'boolean', default: false },
  help: { type: 'boolean', short: 'h', default: false },
};

/** Returns plain data, since the options are sent to every engine's process. */
export function parseOptions(args) {
  const values = readFlags(args);
  return {
    workloads: chooseWorkloads(values),
    engines: choose('engine', values.engine, engineNames) ?? (values.profile ? ['bowler'] : engineNames),
    cases: split(values.case) ?? ['*'],
    folder: userPath(values.folder),
    scale: positive('scale', values.scale),
    quick: values.quick,
    timeout: positive('timeout', values.timeout),
    json: userPath(values.json),
    chart: userPath(values.chart),
    compare: userPath(values.compare),
    profile: values.profile,
    build: !values['no-build'],
    help: values.help,
  };
}

/** Resolves against the folder that the user was in, which npm leaves before it runs a script. */
export const userPath = (path) => path && resolve(process.env.INIT_CWD ?? '.', path);

export function matchesAny(patterns, name) {
  const source = (pattern) => pattern.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*');
  return patterns.some((pattern) => new RegExp(`^${source(pattern)}$`).test(name));
}

function readFlags(args) {
  try {
    return parseArgs({ args, options: flags }).values;
  } catch (error) {
    throw new UsageError(error.message);
  }
}

function chooseWorkloads({ workload, folder, profile }) {
  const chosen = choose('workload', workload, workloadNames);
  if (!chosen) return workloadNames.filter((name) => name !== 'folder' || folder);
  if (chosen.includes('folder') && !folder) throw new UsageError('The folder workload needs --folder DIR.');
  // Scaling is judged against the analytic workload of the same run.
  if (chosen.includes('scaling') && !profile) chosen.push('analytic');
  return workloadNames.filter((name) => chosen.includes(name));
}

const split = (lists) => lists?.flatMap((list) => list.split(','));

function choose(flag, lists, known) {
  const names = split(lists);
  const unknown = names?.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new UsageError(`There is no ${flag} "${unknown}". Choose from ${known.join(', ')}.`);
  return names && known.filter((name) => names.includes(name));
}

function positive(flag, text) {
  const number = Number(text);
  if (!(number > 0 && Number.isFinite(number)))
    throw new UsageError(`--${flag} needs a positive number, not "${text}".`);
  return number;
}
