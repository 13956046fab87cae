import { parse } from 'acorn';
import type * as ES from 'estree';

export type Js = ES.Expression;
export type Name = ES.Identifier;
export type Code = readonly ES.Statement[];

/** Strings and numbers become literals: nothing is ever spliced in as text. A list spreads out where it stands. */
export type Hole = ES.Node | readonly Hole[] | string | number | bigint | boolean | null | undefined;

type Builder = (holes: readonly Hole[]) => unknown;

const HOLE = /^\$(\d+)$/;
const builders = new WeakMap<TemplateStringsArray, Builder>();

export function literal(value: string | number | bigint | boolean | null): Js {
  if (typeof value === 'bigint') return { type: 'Literal', value, bigint: String(value), raw: `${value}n` };
  return value === Infinity ? { type: 'Identifier', name: 'Infinity' } : { type: 'Literal', value };
}

const nodeOf = (hole: Hole): unknown => (typeof hole === 'object' && hole !== null ? hole : literal(hole ?? null));

function holeIn(node: unknown): number {
  const { type, name, expression } = (node ?? {}) as { type?: string; name?: string; expression?: unknown };
  if (type === 'ExpressionStatement') return holeIn(expression);
  return type === 'Identifier' ? Number(HOLE.exec(name!)?.[1] ?? -1) : -1;
}

function spread(hole: Hole, isStatement: boolean, list: unknown[]): void {
  if (Array.isArray(hole)) for (const item of hole as Hole[]) spread(item, isStatement, list);
  else if (hole === undefined) return;
  else if (!isStatement || /(Statement|Declaration)$/.test((hole as ES.Node).type)) list.push(nodeOf(hole));
  else list.push({ type: 'ExpressionStatement', expression: hole });
}

/** A function that copies the paths from a node to its holes. It is absent for a node without any, which is shared. */
function builderOf(node: unknown): Builder | undefined {
  if (typeof node !== 'object' || node === null) return undefined;
  if (Array.isArray(node)) {
    const items = node.map((item: ES.Node) => ({ item, hole: holeIn(item), build: builderOf(item) }));
    if (items.every(({ build }) => !build)) return undefined;
    return (holes) => {
      const list: unknown[] = [];
      for (const { item, hole, build } of items) {
        if (hole >= 0) spread(holes[hole], item.type === 'ExpressionStatement', list);
        else list.push(build ? build(holes) : item);
      }
      return list;
    };
  }
  const hole = (node as ES.Node).type === 'Identifier' ? holeIn(node) : -1;
  if (hole >= 0) return (holes) => nodeOf(holes[hole]);
  const fields = Object.entries(node).flatMap(([key, child]) => {
    const build = builderOf(child);
    return build ? { key, build } : [];
  });
  if (fields.length === 0) return undefined;
  const plain = { ...node };
  return (holes) => {
    const copy: Record<string, unknown> = { ...plain };
    for (const { key, build } of fields) copy[key] = build(holes);
    return copy;
  };
}

function instantiate(parts: TemplateStringsArray, holes: readonly Hole[], isExpression: boolean): unknown {
  let build = builders.get(parts);
  if (!build) {
    const text = parts.reduce((joined, part, at) => `${joined}$${at - 1}${part}`);
    const { body } = parse(isExpression ? `(${text})` : text, { ecmaVersion: 2022, allowReturnOutsideFunction: true });
    const tree = isExpression ? (body[0] as unknown as ES.ExpressionStatement).expression : body;
    builders.set(parts, (build = builderOf(tree) ?? (() => tree)));
  }
  return build(holes);
}

/**
 * Statements. Each template is parsed once.
 *
 * @example
 * js`if (${test}) { ${body}; }`
 */
export function js(parts: TemplateStringsArray, ...holes: Hole[]): Code {
  return instantiate(parts, holes, false) as Code;
}

/** One expression. */
export function expr(parts: TemplateStringsArray, ...holes: Hole[]): Js {
  return instantiate(parts, holes, true) as Js;
}
