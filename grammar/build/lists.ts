import type { Span } from '../tree/index.js';

export const none = (): unknown[] => [];

export const first = <Item>(_: Span, item: Item): Item[] => [item];

/** In place: an action runs once, and only for the parse that won. */
export function append<Item>(_: Span, list: Item[], item: Item): Item[] {
  list.push(item);
  return list;
}
