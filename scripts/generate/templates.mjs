// Precompiles the code generator's templates, so that the engine needs no JavaScript parser at run time. It finds each
// js`…` and expr`…` template in codegen/, parses it with acorn, and writes to codegen/templates.generated.ts a function
// that builds the template's ESTree nodes. A "hole" is one `${…}` of a template.
import { parse } from 'acorn';
import { transformSync } from 'esbuild';
import { readSources, refresh } from './refresh.mjs';

const folder = new URL('../../codegen/', import.meta.url);
const POSITIONS = ['start', 'end'];

/** Regenerates the template functions if a file in codegen/ has changed. */
export function compileTemplates() {
  const files = readSources(folder, '.ts');
  refresh(new URL('templates.generated.ts', folder), files, () => print(files.flatMap(templatesOf)));
}

/** Parses the templates of one source file. `key` is the text by which the engine looks a template up. */
function templatesOf({ name, text }) {
  const { code } = transformSync(text, { loader: 'ts' });
  return [...nodesOf(parse(code, { ecmaVersion: 'latest', sourceType: 'module' }))]
    .filter(({ type, tag }) => type === 'TaggedTemplateExpression' && ['js', 'expr'].includes(tag.name))
    .map(({ tag, quasi }) => {
      const parts = quasi.quasis.map(({ value }) => value.cooked);
      try {
        return { tag: tag.name, key: parts.join('$'), tree: treeOf(tag.name, parts) };
      } catch (cause) {
        throw new Error(`codegen/${name}: ${cause.message} in ${tag.name}\`${parts.join('${…}')}\``, { cause });
      }
    });
}

/** Yields every node of an ESTree. */
function* nodesOf(value) {
  if (typeof value !== 'object' || value === null) return;
  if (value.type) yield value;
  for (const child of Object.values(value)) yield* nodesOf(child);
}

/** Parses a template's text, with the identifiers $0, $1 and so on standing for its holes. */
function treeOf(tag, parts) {
  if (parts.some((part) => part.includes('$'))) throw new Error('A dollar sign would pass for a hole');
  const text = parts.reduce((joined, part, at) => `${joined}$${at - 1}${part}`);
  const { body } = parse(tag === 'expr' ? `(${text})` : text, { ecmaVersion: 2022, allowReturnOutsideFunction: true });
  return tag === 'expr' ? body[0].expression : body;
}

function print(templates) {
  const printer = new Printer();
  const table = (tag) => {
    const trees = new Map(templates.filter((each) => each.tag === tag).map(({ key, tree }) => [key, tree]));
    return [...trees].map(([key, tree]) => `  ${JSON.stringify(key)}: (h) => ${printer.print(tree)},`).join('\n');
  };
  const [statements, expressions] = [table('js'), table('expr')];
  return `import { type Builders, listOf, nodeOf, statementsOf } from './holes.js';

${[...printer.factories].map(([source, name]) => `const ${name} = ${source};`).join('\n')}

export const statements: Builders = {
${statements}
};

export const expressions: Builders = {
${expressions}
};
`;
}

/** If `node` stands for a hole, returns the code that reads the hole's value: `h[2]` for `$2`. */
const holeOf = (node) => (node?.type === 'Identifier' && node.name[0] === '$' ? `h[${node.name.slice(1)}]` : undefined);

/** Prints a tree as a JavaScript expression that builds it, given the values of the holes in an array `h`. */
class Printer {
  /**
   * Maps the source of each node factory to its name. Nodes of the same form share a factory, which keeps the output
   * small and gets the factories optimized by V8 early.
   */
  factories = new Map();

  print(value) {
    if (typeof value !== 'object' || value === null) return JSON.stringify(value);
    if (Array.isArray(value)) return this.list(value);
    return holeOf(value) ? `nodeOf(${holeOf(value)})` : this.node(value);
  }

  /** A hole in a list may hold any number of nodes, so such a list is flattened at run time. */
  list(items) {
    const holes = items.map((item) => holeOf(item.type === 'ExpressionStatement' ? item.expression : item));
    const list = `[${items.map((item, at) => holes[at] ?? this.print(item)).join(', ')}]`;
    if (!holes.some(Boolean)) return list;
    const firstHole = items[holes.findIndex(Boolean)];
    const flatten = firstHole.type === 'ExpressionStatement' ? 'statementsOf' : 'listOf';
    return `${flatten}(${list})`;
  }

  /** Prints a call of a factory. The type, flags and nulls are fixed in the factory; other fields are its arguments. */
  node(node) {
    const fields = Object.entries(node).filter(([key]) => !POSITIONS.includes(key));
    const isFixed = ([key, value]) => key === 'type' || typeof value === 'boolean' || value === null;
    const given = fields.filter((field) => !isFixed(field));
    const spell = (field) => (isFixed(field) ? JSON.stringify(field[1]) : `_${given.indexOf(field)}`);
    const params = given.map((_, at) => `_${at}: unknown`);
    const properties = fields.map((field) => `${field[0]}: ${spell(field)}`);
    const source = `(${params.join(', ')}) => ({ ${properties.join(', ')} })`;
    if (!this.factories.has(source)) this.factories.set(source, `n${this.factories.size}`);
    return `${this.factories.get(source)}(${given.map(([, value]) => this.print(value)).join(', ')})`;
  }
}
