// An ESLint plugin that holds the architecture: each layer imports only from those below it, and no module needs itself.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

/** From the bottom up. */
const LAYERS = ['runtime', 'grammar', 'compiler', 'codegen', 'engine', 'tools'];
/** The folders inside a layer, from the bottom up. Whatever else the layer holds, such as its entry point, is above them. */
const FOLDERS = {
  runtime: ['types', 'functions', 'catalog', 'storage', 'persistence', 'execution'],
  compiler: ['plan', 'bind', 'rewrite', 'planner'],
  engine: ['system', 'prepare', 'session', 'execution', 'commands', 'api'],
};
const PUBLIC_ENTRIES = ['engine/index.ts', 'engine/node.ts'];
const NEEDS_NODE = /^(tools\/|engine\/node\.ts$|engine\/loader\/|runtime\/persistence\/node-[^/]*\.ts$)/;

const root = fileURLToPath(new URL('..', import.meta.url));
const pathOf = (file) => relative(root, file).split(sep).join('/');
const layerOf = (path) => LAYERS.indexOf(path.split('/')[0]);

/** How high a file stands inside its layer. */
function folderRankOf(path) {
  const [layer, folder] = path.split('/');
  const rank = FOLDERS[layer]?.indexOf(folder) ?? -1;
  return rank < 0 ? Infinity : rank;
}

const folderOf = (path) => path.split('/').slice(0, 2).join('/');

/** The source file behind a relative import. */
function resolveImport(file, specifier) {
  const target = resolve(dirname(file), specifier);
  return existsSync(target) ? target : target.replace(/\.js$/, '.ts');
}

/** Listeners that call `check` with the source of each import and re-export. */
function onImports(check) {
  const visit = (node) => typeof node.source?.value === 'string' && check(node.source, node);
  return {
    ImportDeclaration: visit,
    ImportExpression: visit,
    ExportAllDeclaration: visit,
    ExportNamedDeclaration: visit,
  };
}

function faultOf(file, specifier) {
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
  if (LAYERS[own] === 'tools' && other < own && !PUBLIC_ENTRIES.includes(to)) {
    return `tools/ may use only ${PUBLIC_ENTRIES.join(' and ')}`;
  }
}

const direction = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    if (layerOf(pathOf(context.filename)) < 0) return {};
    return onImports((source) => {
      const message = faultOf(context.filename, source.value);
      if (message) context.report({ node: source, message });
    });
  },
};

const loaded = new Map();

/** The files that loading `file` loads. `import type` loads none. */
function loadedBy(file) {
  const changed = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (changed === undefined) return [];
  if (loaded.get(file)?.changed !== changed) {
    const { statements } = ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest);
    const files = statements
      .filter((node) => node.moduleSpecifier?.text.startsWith('.') && !(node.importClause ?? node).isTypeOnly)
      .map((node) => resolveImport(file, node.moduleSpecifier.text));
    loaded.set(file, { changed, files });
  }
  return loaded.get(file).files;
}

/** The shortest chain of imports from `start` to `goal`, if there is one. */
function route(start, goal) {
  const routes = new Map([[start, [start]]]);
  for (const [file, chain] of routes) {
    if (file === goal) return chain;
    for (const next of loadedBy(file)) if (!routes.has(next)) routes.set(next, [...chain, next]);
  }
}

const noCycles = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    return onImports((source, node) => {
      if (!source.value.startsWith('.') || node.importKind === 'type' || node.exportKind === 'type') return;
      const chain = route(resolveImport(context.filename, source.value), context.filename);
      if (chain) context.report({ node: source, message: `Import cycle through ${chain.map(pathOf).join(' → ')}` });
    });
  },
};

export default { rules: { direction, 'no-cycles': noCycles } };
