// Parses the `js` and `expr` templates of codegen/ with acorn, and prints for each a function that builds its ESTree.
import { parse } from 'acorn';
import { transformSync } from 'esbuild';
import { readSources, refresh } from './refresh.mjs';

const folder = new URL('../../codegen/', import.meta.url);
const POSITIONS = ['start', 'end'];

export function compileTemplates() {
  const files = readSources(folder, '.ts');
  refresh(new URL('templates.generated.ts', folder), files, () => print(files.flatMap(templatesOf)));
}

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

function* nodesOf(value) {
  if (typeof value !== 'object' || value === null) return;
  if (value.type) yield value;
  for (const child of Object.values(value)) yield* nodesOf(child);
}

/** Its holes are the identifiers $0, $1 and so on. */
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

${[...printer.makers].map(([source, name]) => `const ${name} = ${source};`).join('\n')}

export const statements: Builders = {
${statements}
};

export const expressions: Builders = {
${expressions}
};
`;
}

const holeOf = (node) => (node?.type === 'Identifier' && node.name[0] === '$' ? `h[${node.name.slice(1)}]` : undefined);

/** Prints a tree as the expression that builds it from the holes `h`. */
class Printer {
  /** A function for each form of node, by its source. Sharing them keeps the output small, and V8 soon has them hot. */
  makers = new Map();

  print(value) {
    if (typeof value !== 'object' || value === null) return JSON.stringify(value);
    if (Array.isArray(value)) return this.list(value);
    return holeOf(value) ? `nodeOf(${holeOf(value)})` : this.node(value);
  }

  list(items) {
    const holes = items.map((item) => holeOf(item.type === 'ExpressionStatement' ? item.expression : item));
    const list = `[${items.map((item, at) => holes[at] ?? this.print(item)).join(', ')}]`;
    if (!holes.some(Boolean)) return list;
    return `${items[holes.findIndex(Boolean)].type === 'ExpressionStatement' ? 'statementsOf' : 'listOf'}(${list})`;
  }

  node(node) {
    const fields = Object.entries(node).filter(([key]) => !POSITIONS.includes(key));
    const isFixed = ([key, value]) => key === 'type' || typeof value === 'boolean' || value === null;
    const given = fields.filter((field) => !isFixed(field));
    const spell = (field) => (isFixed(field) ? JSON.stringify(field[1]) : `_${given.indexOf(field)}`);
    const params = given.map((_, at) => `_${at}: unknown`);
    const source = `(${params.join(', ')}) => ({ ${fields.map((field) => `${field[0]}: ${spell(field)}`).join(', ')} })`;
    if (!this.makers.has(source)) this.makers.set(source, `n${this.makers.size}`);
    return `${this.makers.get(source)}(${given.map(([, value]) => this.print(value)).join(', ')})`;
  }
}
