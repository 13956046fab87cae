// Grammar actions that build arrays, for rules such as `items -> item {% first %} | items "," item {% append %}`.

import type { Span } from '../tree/index.js';

export const none = (): unknown[] => [];

export const first = <Item>(_: Span, item: Item): Item[] => [item];

/** Appends to the list in place. That is safe because actions run once, and only for the final parse. */
export function append<Item>(_: Span, list: Item[], item: Item): Item[] {
  list.push(item);
  return list;
}
