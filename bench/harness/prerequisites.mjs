import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const bench = new URL('../', import.meta.url);
const root = new URL('../../', import.meta.url);

/** Output goes to standard error, which leaves standard output to the results. */
const run = (command, cwd) => execSync(command, { cwd, stdio: ['ignore', 2, 2] });

export function installPeers() {
  const { dependencies } = JSON.parse(readFileSync(new URL('package.json', bench), 'utf8'));
  if (Object.keys(dependencies).every((name) => existsSync(new URL(`node_modules/${name}`, bench)))) return;
  console.error('Installing the peers. Where better-sqlite3 has to be compiled, this takes a few minutes.');
  run('npm ci --no-audit --no-fund', bench);
}

export function buildBowler(workloads) {
  run('node scripts/install.mjs', root);
  // A quick build has only the main entry.
  run(`node scripts/build.mjs ${workloads.includes('csv') ? '--no-types' : '--quick'}`, root);
}
