// The steps that command.ts takes before a run: installing the peers into bench/node_modules, and building Bowler.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import type { WorkloadName } from '../workloads/index.js';
import { BENCH_FOLDER, ROOT_FOLDER } from './paths.js';

/** Output goes to standard error, which leaves standard output to the results. */
const run = (command: string, cwd: URL) => execSync(command, { cwd, stdio: ['ignore', 2, 2] });

export function installPeers(): void {
  const { dependencies } = JSON.parse(readFileSync(new URL('package.json', BENCH_FOLDER), 'utf8'));
  if (Object.keys(dependencies).every((name) => existsSync(new URL(`node_modules/${name}`, BENCH_FOLDER)))) return;
  console.error('Installing the peers. Where better-sqlite3 has to be compiled, this takes a few minutes.');
  run('npm ci --no-audit --no-fund', BENCH_FOLDER);
}

export function buildBowler(workloads: WorkloadName[]): void {
  // A quick build has only the main entry point, and importing CSV needs another.
  const importsCsv = workloads.includes('csv') || workloads.includes('bulk');
  run(`node scripts/build.mjs ${importsCsv ? '--no-types' : '--quick'}`, ROOT_FOLDER);
}
