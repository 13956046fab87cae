// The entry point of `npm run bench`. Node 20 cannot run TypeScript, so this compiles each file of the harness to
// bench/dist/ with esbuild, and then starts harness/command.ts. The files are not bundled: the process of one engine
// must not load the others.
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { writeOutput } from '../scripts/build/output.mjs';
import '../scripts/install.mjs';

const FOLDERS = ['data', 'engines', 'harness', 'report', 'workloads'];
const bench = fileURLToPath(new URL('.', import.meta.url));

// On a fresh clone, esbuild exists only once install.mjs has run.
const { build, stop } = await import('esbuild');
const { outputFiles } = await build({
  absWorkingDir: bench,
  entryPoints: FOLDERS.flatMap((folder) => readdirSync(bench + folder).map((name) => `${folder}/${name}`)).filter(
    (path) => path.endsWith('.ts') && !path.endsWith('.d.ts'),
  ),
  outdir: 'dist',
  format: 'esm',
  target: 'node20',
  write: false,
});
await stop();
for (const { path, text } of outputFiles) writeOutput(path, text);

await import('./dist/harness/command.js');
