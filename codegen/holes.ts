// Turns the values in a template's `${…}` holes into ESTree nodes. The builders in templates.generated.ts call these.
import type * as ES from 'estree';

/** What may fill a hole. A primitive becomes a literal, so nothing is spliced in as text. A list is spread in place. */
export type Hole = ES.Node | readonly Hole[] | string | number | bigint | boolean | null | undefined;

/** Maps the text of each template, with `$` for each hole, to the function that builds its tree. */
export type Builders = Readonly<Record<string, ((holes: readonly Hole[]) => unknown) | undefined>>;

export function literal(value: string | number | bigint | boolean | null): ES.Expression {
  if (typeof value === 'bigint') return { type: 'Literal', value, bigint: String(value), raw: `${value}n` };
  return value === Infinity ? { type: 'Identifier', name: 'Infinity' } : { type: 'Literal', value };
}

/** Fills a hole that stands for one node. */
export function nodeOf(hole: Hole): unknown {
  return typeof hole === 'object' && hole !== null ? hole : literal(hole ?? null);
}

/** Fills the holes in a list, such as a call's arguments. It flattens nested lists, and drops `undefined`. */
export function listOf(items: readonly unknown[], list: unknown[] = []): unknown[] {
  for (let at = 0; at < items.length; at++) {
    const item = items[at] as Hole;
    if (Array.isArray(item)) listOf(item, list);
    else if (item !== undefined) list.push(nodeOf(item));
  }
  return list;
}

/** Like `listOf`, for a list of statements. An expression among them is wrapped in a statement. */
export function statementsOf(items: readonly unknown[]): unknown[] {
  const list = listOf(items) as ES.Node[];
  for (let at = 0; at < list.length; at++) {
    const { type } = list[at];
    if (!type.endsWith('Statement') && !type.endsWith('Declaration'))
      list[at] = { type: 'ExpressionStatement', expression: list[at] as ES.Expression };
  }
  return list;
}
