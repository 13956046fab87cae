// An ESLint plugin that enforces the architecture, used by eslint.config.js. It has two rules:
//   direction   a layer, or a folder inside one, imports only from those below it, and only some files may use Node
//   no-cycles   no module imports itself, directly or through others, even if only for types
import { existsSync, readFileSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

/** The top-level folders, from the lowest layer to the highest. */
const LAYERS = ['runtime', 'grammar', 'compiler', 'codegen', 'engine', 'tools'];
/** The folders inside a layer, from lowest to highest. The layer's other files, such as its entry point, are above them. */
const FOLDERS = {
  runtime: ['types', 'functions', 'catalog', 'storage', 'persistence', 'execution'],
  compiler: ['plan', 'bind', 'rewrite', 'planner'],
  engine: ['system', 'prepare', 'session', 'execution', 'commands', 'api'],
};
/** The entry points through which tools/ uses the engine. */
const PUBLIC_ENTRIES = ['engine/index.ts', 'engine/node.ts'];
/** Small helpers that tools/ may import too. They don't import the engine, so a tool's bundle can have its own copy. */
const SHARED_HELPERS = ['engine/api/unknown-options.ts', 'runtime/persistence/node-modules.ts'];
/** The files that may import Node's modules. All others must run in a browser too. */
const NEEDS_NODE = /^(tools\/|engine\/node\.ts$|engine\/loader\/|runtime\/persistence\/node-[^/]*\.ts$)/;

const root = fileURLToPath(new URL('..', import.meta.url));
const pathOf = (file) => relative(root, file).split(sep).join('/');
const layerOf = (path) => LAYERS.indexOf(path.split('/')[0]);

/** Returns the position of a file's folder in `FOLDERS`, or Infinity for a file in none of them. */
function folderRankOf(path) {
  const [layer, folder] = path.split('/');
  const rank = FOLDERS[layer]?.indexOf(folder) ?? -1;
  return rank < 0 ? Infinity : rank;
}

const folderOf = (path) => path.split('/').slice(0, 2).join('/');

/** Returns the source file that a relative import names: `./a.js` usually means `./a.ts`. */
function resolveImport(file, specifier) {
  const target = resolve(dirname(file), specifier);
  return existsSync(target) ? target : target.replace(/\.js$/, '.ts');
}

/** Returns ESLint listeners that call `check` with the module specifier of each import and re-export, types included. */
function onImports(check) {
  const visit = (node) => typeof node.source?.value === 'string' && check(node.source);
  return {
    ImportDeclaration: visit,
    ImportExpression: visit,
    ExportAllDeclaration: visit,
    ExportNamedDeclaration: visit,
    TSImportType: visit,
  };
}

/** Returns why `file` may not import `specifier`, or undefined if it may. */
function violationOf(file, specifier) {
  const from = pathOf(file);
  if (isBuiltin(specifier)) return NEEDS_NODE.test(from) ? undefined : `${from} must run in a browser too`;
  if (!specifier.startsWith('.')) return undefined;
  const to = pathOf(resolveImport(file, specifier));
  const [own, other] = [layerOf(from), layerOf(to)];
  if (other < 0) return `${to} is in no layer`;
  if (other > own) return `${LAYERS[own]}/ must not import from ${LAYERS[other]}/, which is above it`;
  if (other === own && folderRankOf(to) > folderRankOf(from))
    return `${folderOf(from)} must not import from ${folderOf(to)}, which is above it`;
  if (NEEDS_NODE.test(to) && !NEEDS_NODE.test(from)) return `${to} needs Node, and ${from} must run in a browser too`;
  if (LAYERS[own] === 'tools' && other < own && !PUBLIC_ENTRIES.includes(to) && !SHARED_HELPERS.includes(to)) {
    return `tools/ may use only ${PUBLIC_ENTRIES.join(' and ')}`;
  }
}

const direction = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    if (layerOf(pathOf(context.filename)) < 0) return {};
    return onImports((source) => {
      const message = violationOf(context.filename, source.value);
      if (message) context.report({ node: source, message });
    });
  },
};

/** Caches each file's imports, with the file's modification time. */
const importCache = new Map();

/** Returns the project's files that `file` imports in any way: for values or types, statically or dynamically. */
function importsOf(file) {
  const changed = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (changed === undefined) return [];
  if (importCache.get(file)?.changed !== changed) {
    const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'));
    const specifiers = importedFiles.map(({ fileName }) => fileName).filter((specifier) => specifier.startsWith('.'));
    importCache.set(file, { changed, files: specifiers.map((specifier) => resolveImport(file, specifier)) });
  }
  return importCache.get(file).files;
}

/** Returns the shortest chain of imports from `start` to `goal`, if there is one, by breadth-first search. */
function route(start, goal) {
  const routes = new Map([[start, [start]]]);
  for (const [file, chain] of routes) {
    if (file === goal) return chain;
    for (const next of importsOf(file)) if (!routes.has(next)) routes.set(next, [...chain, next]);
  }
}

const noCycles = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    return onImports((source) => {
      if (!source.value.startsWith('.')) return;
      const chain = route(resolveImport(context.filename, source.value), context.filename);
      if (chain) context.report({ node: source, message: `Import cycle through ${chain.map(pathOf).join(' → ')}` });
    });
  },
};

export default { rules: { direction, 'no-cycles': noCycles } };
