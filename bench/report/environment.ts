// Describes the machine, the engines' versions and the flags of a run, for `--json` and `--chart`.
import { cpus, totalmem } from 'node:os';
import { basename } from 'node:path';
import { versionOf } from '../engines/index.js';
import type { Options } from '../harness/options.js';
import type { Environment } from './results.js';

/** Returns what a reader needs to repeat a run. It holds no paths, so that the JSON can be published. */
export function describeRun({ engines, scale, quick, folder, cacheSize }: Options): Environment {
  return {
    date: new Date().toISOString(),
    machine: {
      cpu: cpus()[0]?.model,
      cores: cpus().length,
      memory: totalmem(),
      platform: `${process.platform} ${process.arch}`,
      node: process.version,
    },
    versions: Object.fromEntries(engines.map((engine) => [engine, versionOf(engine)])),
    scale,
    quick,
    folder: folder && basename(folder),
    cacheSize,
  };
}
