// The esbuild bundles in dist/: each library as an ES module and as CommonJS, the engine for browsers, and the `bowler`
// command. scripts/build.mjs calls these functions from the repository's root.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';
import { writeOutput } from './output.mjs';

/** The package's entry points, the engine first. `hasPeer` marks one that imports a peer dependency. */
export const libraries = [
  { name: 'index', source: 'engine/node.ts' },
  { name: 'csv', source: 'tools/csv/index.ts' },
  { name: 'kysely', source: 'tools/kysely/index.ts', hasPeer: true },
];

/** How long the command's chunks from an earlier build are kept. */
const OLD_CHUNK_LIFETIME_MS = 10 * 60_000;

/**
 * Options that make a tool import the engine from `path` instead of bundling a copy, so that a process has only one
 * `Database` class and one `SqlError` class.
 */
const externalEngine = (path) => ({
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
export const releaseOptions = {
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'es2022',
  logLevel: 'warning',
  write: false,
  // Assertions are written under this label: see runtime/types/assert.ts.
  dropLabels: ['DEBUG'],
};

/** Removing whitespace leaves V8 less to scan at start-up. Names are kept, for stack traces and generated code. */
const compact = { minifyWhitespace: true, lineLimit: 200 };

/** The sources are ES modules, which are strict. A CommonJS file is strict only if it says so. */
const commonJs = { format: 'cjs', banner: { js: "'use strict';" } };

/** A CommonJS library may be loaded by Jest with jsdom, which hides some of Node's globals. */
const commonJsLibrary = { ...commonJs, inject: ['engine/loader/missing-globals.ts'] };

/**
 * Removes a variable that Nearley assigns and never reads. The minifier of webpack 5.114 turns those two lines into a
 * syntax error, which would break every production bundle that includes the engine.
 */
const withoutDeadVariable = {
  name: 'nearley-without-dead-variable',
  setup: (bundler) =>
    bundler.onLoad({ filter: /nearley[\\/]lib[\\/]nearley\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(/^ *(var |if \()nextLineBreak .*$/gm, ''),
    })),
};

/** Builds and writes a bundle, and returns the paths of its files. */
async function bundle(options) {
  const { outputFiles } = await build({ ...releaseOptions, plugins: [withoutDeadVariable], ...options });
  // esbuild lists entry points before chunks. Write in reverse, so that no entry point is on disk before its chunks.
  for (const { path, text } of outputFiles.toReversed()) writeOutput(path, text);
  return outputFiles.map(({ path }) => path);
}

/** Writes a library as an ES module, for users' bundlers. */
export function bundleModule({ name, source }) {
  const linking = source.startsWith('tools/') && externalEngine('./index.js');
  return bundle({ entryPoints: [source], outfile: `dist/${name}.js`, ...compact, ...linking });
}

/** Writes the engine without its Node file system, as one ES module. */
export function bundleBrowser() {
  return bundle({ entryPoints: ['engine/index.ts'], outfile: 'dist/browser.js', platform: 'browser' });
}

/**
 * Writes a library for Node: a CommonJS file, and an ES module that wraps it. A program that uses both `require` and
 * `import` therefore loads one engine.
 */
export async function bundleForNode({ name, source, hasPeer }) {
  const outfile = `dist/commonjs/${name}.cjs`;
  const linking = source.startsWith('tools/') && externalEngine('./index.cjs');
  // This build is only for learning the names that the library exports.
  const { metafile } = await build({
    ...releaseOptions,
    entryPoints: [source],
    metafile: true,
    logLevel: 'silent',
    ...linking,
  });
  const { exports } = Object.values(metafile.outputs)[0];
  if (linking) await bundle({ entryPoints: [source], outfile, ...commonJsLibrary, ...linking });
  else await bundleLoader(outfile, await bundleEngine(source), exports);
  // A peer dependency has one copy for `import` and another for `require`. The library must use the same copy as the
  // program does, so it gets a real ES module instead of a wrapper.
  if (hasPeer)
    return bundle({ entryPoints: [source], outfile: `dist/commonjs/${name}.js`, ...externalEngine('./index.js') });
  const lines = [
    `import library from './${name}.cjs';`,
    `export const { ${exports.filter((exported) => exported !== 'default').join(', ')} } = library;`,
    ...(exports.includes('default') ? ['export default library.default;'] : []),
  ];
  writeOutput(`dist/commonjs/${name}.js`, `${lines.join('\n')}\n`);
}

/**
 * Writes engine.cjs, which engine/loader reads as Latin-1, so it must be ASCII. The file works both as a CommonJS
 * module and as a script that evaluates to the module's defining function, so the loader needn't copy the text to wrap
 * it. Returns the hash of the code, which is also the file's last line.
 */
async function bundleEngine(source) {
  const [{ text }] = (
    await build({
      ...releaseOptions,
      ...commonJsLibrary,
      ...compact,
      entryPoints: [source],
      plugins: [withoutDeadVariable],
    })
  ).outputFiles;
  if (Buffer.byteLength(text) !== text.length) throw new Error("The engine's bundle must be ASCII");
  const wrapper = '(define) => (this === globalThis ? define : define(module, require))';
  const hash = createHash('sha1').update(text).digest('hex');
  // The extra parentheses around `function` make V8 compile it at once, instead of scanning it twice.
  writeOutput('dist/commonjs/engine.cjs', `(${wrapper})((function (module, require) {\n${text}}));\n// ${hash}\n`);
  return hash;
}

/** Writes the package's main file, which loads engine.cjs through V8's code cache. */
async function bundleLoader(outfile, hash, exports) {
  await bundle({
    entryPoints: ['engine/loader/index.cts'],
    outfile,
    ...commonJs,
    define: { ENGINE_HASH: JSON.stringify(hash) },
    external: ['./engine.cjs'],
    // Dead code that lists the exports, for tools that find a CommonJS module's exports without running it.
    footer: { js: `0 && (${['__esModule', ...exports].map((name) => `exports.${name} = 0`).join(', ')});` },
  });
  // Load the engine once, which writes the code cache.
  execFileSync(process.execPath, [outfile], { stdio: 'inherit' });
}

/** Writes the `bowler` command, split into chunks so that a run loads only the subcommand that it needs. */
export async function bundleCommand({ clean }) {
  const written = await bundle({
    entryPoints: { cli: 'tools/cli/main.ts', 'shell-worker': 'tools/cli/shell/worker.ts' },
    outdir: 'dist',
    splitting: true,
    chunkNames: 'cli-[name]-[hash]',
    ...externalEngine('./commonjs/index.js'),
  });
  // Old chunks are kept for a while: a running command may still load one from the build that it started with.
  const chunks = readdirSync('dist').filter((name) => /^cli-.*\.js$/.test(name));
  for (const path of chunks.map((name) => resolve('dist', name))) {
    const age = Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    if (!written.includes(path) && (clean || age > OLD_CHUNK_LIFETIME_MS)) rmSync(path, { force: true });
  }
}
