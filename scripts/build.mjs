// Builds dist/. With --quick: only the grammar and the main entry. With --grammar: only the grammar.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { compileGrammar } from './grammar/compile.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const main = { source: 'engine/node.ts', output: 'dist/index.js', platform: 'node' };
const others = [
  { source: 'engine/index.ts', output: 'dist/browser.js', platform: 'browser' },
  { source: 'tools/cli/main.ts', output: 'dist/cli.js', platform: 'node', executable: true },
];

/** Tools load the engine from its own bundle, so that a process has one `Database` and one `SqlError`. */
const sharedEngine = {
  name: 'shared-engine',
  setup(bundler) {
    bundler.onResolve({ filter: /\/engine\/(node|index)\.js$/ }, () => ({ path: 'bowlerdb', external: true }));
  },
};

async function bundle({ source, output, platform, executable }) {
  if (!existsSync(source)) return;
  await build({
    entryPoints: [source],
    outfile: output,
    platform,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    logLevel: 'warning',
    // The engine's dependencies are bundled: one file loads faster than five, and a browser can import it as it is.
    ...(source.startsWith('tools/') && { packages: 'external', plugins: [sharedEngine] }),
  });
  if (executable) chmodSync(output, 0o755);
}

function emitDeclarations() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
}

compileGrammar();
if (process.argv.includes('--quick')) {
  await bundle(main);
} else if (!process.argv.includes('--grammar')) {
  await Promise.all([main, ...others].map(bundle));
  if (!process.argv.includes('--no-types')) emitDeclarations();
}
