// Follows docs/tutorial.md in an empty folder, against the built package. Each `js` block is saved under the name in
// its first line. Each command of a `console` block is run, and must print what the page shows below it.

import { execSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

const root = join(import.meta.dirname, '../..');

/** Creates a project in which this clone is installed as `bowlerdb`. */
function createProject(): string {
  const folder = mkdtempSync(join(tmpdir(), 'bowler-tutorial-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/bowlerdb'), 'junction');
  return folder;
}

function run(command: string, cwd: string): string {
  // npx would ask the registry for a command that it doesn't find, so call the built one directly.
  const local = command.replace(/^npx bowler /, 'node node_modules/bowlerdb/dist/cli.js ');
  expect(local).toMatch(/^node /);
  return execSync(local, { cwd, encoding: 'utf8', env: { ...process.env, NO_COLOR: '1' } });
}

test('each step of the tutorial prints what the page shows', () => {
  const page = readFileSync(join(root, 'docs/tutorial.md'), 'utf8');
  const folder = createProject();
  let commandsRun = 0;
  for (const [, language, block] of page.matchAll(/^```(js|console)\n([^]*?)^```/gm)) {
    if (language === 'js') {
      const [, name] = /^\/\/ ([\w.]+\.mjs)\n/.exec(block)!;
      writeFileSync(join(folder, name), block);
      continue;
    }
    for (const step of block.split(/^\$ /m).slice(1)) {
      const [command, ...output] = step.split('\n');
      expect(run(command, folder), command).toBe(output.join('\n'));
      commandsRun++;
    }
  }
  expect(commandsRun).toBeGreaterThan(0);
  expect(commandsRun).toBe(page.match(/^\$ /gm)?.length);
});
