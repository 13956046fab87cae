// Runs the built `bowler` command in a temporary folder, for the end-to-end tests of the command.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

/** Makes a temporary folder with these files, and returns helpers that run the built command in it. */
export function workspace(files: Record<string, string | Buffer> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'bowler-cli-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);

  function run(program: string, args: string[], input: string | Buffer = '') {
    const { status, stdout, stderr } = spawnSync(program, args, {
      cwd: folder,
      input,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    return { status, stdout, stderr };
  }
  return {
    folder,
    path: (name: string) => join(folder, name),
    bowler: (...args: string[]) => run(process.execPath, [CLI, ...args]),
    piped: (input: string | Buffer, ...args: string[]) => run(process.execPath, [CLI, ...args], input),
    bash: (line: string) =>
      run('bash', ['-o', 'pipefail', '-c', `bowler() { "${process.execPath}" "${CLI}" "$@"; }; ${line}`]),
  };
}
