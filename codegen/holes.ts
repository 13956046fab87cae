import type * as ES from 'estree';

/** Strings and numbers become literals: nothing is ever spliced in as text. A list spreads out where it stands. */
export type Hole = ES.Node | readonly Hole[] | string | number | bigint | boolean | null | undefined;

/** What the build makes of the templates: for the text of each, with `$` for a hole, what builds its tree. */
export type Builders = Readonly<Record<string, ((holes: readonly Hole[]) => unknown) | undefined>>;

export function literal(value: string | number | bigint | boolean | null): ES.Expression {
  if (typeof value === 'bigint') return { type: 'Literal', value, bigint: String(value), raw: `${value}n` };
  return value === Infinity ? { type: 'Identifier', name: 'Infinity' } : { type: 'Literal', value };
}

export function nodeOf(hole: Hole): unknown {
  return typeof hole === 'object' && hole !== null ? hole : literal(hole ?? null);
}

export function listOf(items: readonly unknown[], list: unknown[] = []): unknown[] {
  for (let at = 0; at < items.length; at++) {
    const item = items[at] as Hole;
    if (Array.isArray(item)) listOf(item, list);
    else if (item !== undefined) list.push(nodeOf(item));
  }
  return list;
}

/** An expression among them becomes a statement. */
export function statementsOf(items: readonly unknown[]): unknown[] {
  const list = listOf(items) as ES.Node[];
  for (let at = 0; at < list.length; at++) {
    const { type } = list[at];
    if (!type.endsWith('Statement') && !type.endsWith('Declaration'))
      list[at] = { type: 'ExpressionStatement', expression: list[at] as ES.Expression };
  }
  return list;
}
