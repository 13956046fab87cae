import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';
import { writeOutput } from './output.mjs';

/** What programs import. The engine is the first. */
export const libraries = [
  { name: 'index', source: 'engine/node.ts' },
  { name: 'csv', source: 'tools/csv/index.ts' },
  { name: 'kysely', source: 'tools/kysely/index.ts', hasPeer: true },
];

const CHUNK_LIFE = 10 * 60_000;

/** Tools load the engine from its own bundle, so that a process has one `Database` and one `SqlError`. */
const besideEngine = (path) => ({
  packages: 'external',
  plugins: [
    {
      name: 'shared-engine',
      setup: (bundler) =>
        bundler.onResolve({ filter: /\/engine\/(node|index)\.js$/ }, () => ({ path, external: true })),
    },
  ],
});

// The engine's dependencies are bundled: one file loads faster than four, and a browser can import it as it is.
const common = {
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'es2022',
  logLevel: 'warning',
  write: false,
  // Assertions are written under this label: see runtime/types/assert.ts.
  dropLabels: ['DEBUG'],
};

/** Less for V8 to scan at start-up. Names stay, for stack traces and generated code. */
const compact = { minifyWhitespace: true, lineLimit: 200 };

/** Generated classes are strict anyway, but the code around them was written as modules. */
const commonJs = { format: 'cjs', banner: { js: "'use strict';" } };

async function bundle(options) {
  const { outputFiles } = await build({ ...common, ...options });
  // Entries come first in the list, and must not appear before the chunks that they load.
  for (const { path, text } of outputFiles.toReversed()) writeOutput(path, text);
  return outputFiles.map(({ path }) => path);
}

/** An ES module, for bundlers. */
export function bundleModule({ name, source }) {
  const linking = source.startsWith('tools/') && besideEngine('./index.js');
  return bundle({ entryPoints: [source], outfile: `dist/${name}.js`, ...compact, ...linking });
}

export function bundleBrowser() {
  return bundle({ entryPoints: ['engine/index.ts'], outfile: 'dist/browser.js', platform: 'browser' });
}

/** What Node runs. `import` gets a wrapper around the CommonJS file, so that a program which does both has one engine. */
export async function bundleForNode({ name, source, hasPeer }) {
  const outfile = `dist/commonjs/${name}.cjs`;
  const linking = source.startsWith('tools/') && besideEngine('./index.cjs');
  const { metafile } = await build({
    ...common,
    entryPoints: [source],
    metafile: true,
    logLevel: 'silent',
    ...linking,
  });
  const { exports } = Object.values(metafile.outputs)[0];
  if (linking) await bundle({ entryPoints: [source], outfile, ...commonJs, ...linking });
  else await bundleLoader(outfile, await bundleEngine(source), exports);
  // A peer has a copy for `import` and one for `require`, and the library must use the same one as the program.
  if (hasPeer)
    return bundle({ entryPoints: [source], outfile: `dist/commonjs/${name}.js`, ...besideEngine('./index.js') });
  const lines = [
    `import library from './${name}.cjs';`,
    `export const { ${exports.filter((exported) => exported !== 'default').join(', ')} } = library;`,
    ...(exports.includes('default') ? ['export default library.default;'] : []),
  ];
  writeOutput(`dist/commonjs/${name}.js`, `${lines.join('\n')}\n`);
}

/**
 * The file that engine/loader reads, as Latin-1. It is a CommonJS module, and also a script whose value is the function
 * that defines that module, so the loader needn't copy the text to wrap it. Returns the hash on its last line.
 */
async function bundleEngine(source) {
  const [{ text }] = (await build({ ...common, ...commonJs, ...compact, entryPoints: [source] })).outputFiles;
  if (Buffer.byteLength(text) !== text.length) throw new Error("The engine's bundle must be ASCII");
  const wrapper = '(define) => (this === globalThis ? define : define(module, require))';
  // The second pair of parentheses has V8 compile the function at once, rather than scan it twice.
  const hash = createHash('sha1').update(text).digest('hex');
  writeOutput('dist/commonjs/engine.cjs', `(${wrapper})((function (module, require) {\n${text}}));\n// ${hash}\n`);
  return hash;
}

async function bundleLoader(outfile, hash, exports) {
  await bundle({
    entryPoints: ['engine/loader/index.cts'],
    outfile,
    ...commonJs,
    define: { ENGINE_HASH: JSON.stringify(hash) },
    external: ['./engine.cjs'],
    // For tools that find a module's exports by reading it.
    footer: { js: `0 && (${['__esModule', ...exports].map((name) => `exports.${name} = 0`).join(', ')});` },
  });
  // Its first load leaves the code cache.
  execFileSync(process.execPath, [outfile], { stdio: 'inherit' });
}

/** In chunks, so that a run loads only the subcommand that it needs. */
export async function bundleCommand({ clean }) {
  const written = await bundle({
    entryPoints: { cli: 'tools/cli/main.ts', 'shell-worker': 'tools/cli/shell/worker.ts' },
    outdir: 'dist',
    splitting: true,
    chunkNames: 'cli-[name]-[hash]',
    ...besideEngine('./commonjs/index.js'),
  });
  // A command that is running may yet load a chunk of the build that it started from.
  for (const path of readdirSync('dist').flatMap((name) => (/^cli-.*\.js$/.test(name) ? resolve('dist', name) : []))) {
    const age = Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    if (!written.includes(path) && (clean || age > CHUNK_LIFE)) rmSync(path, { force: true });
  }
}
