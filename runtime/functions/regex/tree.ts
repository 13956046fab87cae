// The syntax tree of a regular expression. Each constructor works out what the matcher needs to know about its node, such as
// its size, and whether it prefers a long or a short match by PostgreSQL's rules.

import type { CharacterSet } from './character-sets.js';

/** The bits of a node's `traits`. A node prefers the longest match, or the shortest, or has no preference. */
export const LONGEST = 1;
export const SHORTEST = 2;
/** Parts of the node have opposite preferences. */
export const MIXED = 4;
export const CAPTURES = 8;
export const BACK_REFERENCES = 16;
const PREFERENCE = LONGEST | SHORTEST;

export type Anchor = 'start' | 'end' | 'lineStart' | 'lineEnd' | 'wordStart' | 'wordEnd' | 'boundary' | 'noBoundary';

interface Summary {
  readonly traits: number;
  /** About how many states the node's automaton has. */
  readonly size: number;
  /** The number of characters in each match, or NaN if that varies. */
  readonly width: number;
}

export interface Sequence extends Summary {
  readonly kind: 'sequence';
  readonly items: readonly Node[];
}

export interface Repeat extends Summary {
  readonly kind: 'repeat';
  readonly body: Node;
  readonly min: number;
  readonly max: number;
}

export interface Lookaround extends Summary {
  readonly kind: 'lookaround';
  readonly body: Node;
  readonly isAhead: boolean;
  readonly isNegated: boolean;
}

export type Node =
  | Sequence
  | Repeat
  | Lookaround
  | (Summary & { readonly kind: 'character'; readonly set: CharacterSet; readonly literal?: string })
  | (Summary & { readonly kind: 'anchor'; readonly anchor: Anchor })
  | (Summary & { readonly kind: 'choice'; readonly options: readonly Node[] })
  | (Summary & { readonly kind: 'capture' | 'backReference'; readonly body: Node; readonly group: number });

/** The traits of one thing followed by another. The first preference wins. */
export function combine(first: number, second: number): number {
  const all = first | second;
  const mixed = (all & PREFERENCE) === PREFERENCE ? MIXED : 0;
  return (all & ~PREFERENCE) | mixed | (first & PREFERENCE || second & PREFERENCE);
}

const totalSize = (nodes: readonly Node[]): number => nodes.reduce((sum, node) => sum + node.size, 1);

/** One character of a set. `literal` is that character, if the set is known to have no other. */
export function character(set: CharacterSet, literal?: string): Node {
  return { kind: 'character', set, literal, traits: 0, size: 1, width: 1 };
}

export const anchor = (name: Anchor): Node => ({ kind: 'anchor', anchor: name, traits: 0, size: 1, width: 0 });

export function lookaround(body: Node, isAhead: boolean, isNegated: boolean): Node {
  return { kind: 'lookaround', body, isAhead, isNegated, traits: 0, size: body.size + 1, width: 0 };
}

export function sequence(items: readonly Node[]): Node {
  if (items.length === 1) return items[0];
  const traits = items.reduce((earlier, item) => combine(earlier, item.traits), 0);
  const width = items.reduce((sum, item) => sum + item.width, 0);
  return { kind: 'sequence', items, traits, size: totalSize(items), width };
}

export function choice(options: readonly Node[]): Node {
  if (options.length === 1) return options[0];
  const traits = options.reduce((earlier, option) => combine(earlier, option.traits), LONGEST);
  const width = options.every((option) => option.width === options[0].width) ? options[0].width : NaN;
  return { kind: 'choice', options, traits, size: totalSize(options), width };
}

/** `preference` is 0 for `{n}`, which passes on that of its body. */
export function repeat(body: Node, min: number, max: number, preference: number): Node {
  if (max === 0) return sequence([]);
  const size = (body.size + 1) * (max === Infinity ? Math.max(min, 1) : max);
  const width = min === max ? min * body.width : NaN;
  return { kind: 'repeat', body, min, max, traits: combine(preference, body.traits), size, width };
}

export function capture(body: Node, group: number): Node {
  return { kind: 'capture', body, group, traits: body.traits | CAPTURES, size: body.size, width: body.width };
}

/** `body` is that of the group which is referred to. */
export function backReference(body: Node, group: number): Node {
  return { kind: 'backReference', body, group, traits: BACK_REFERENCES, size: body.size, width: body.width };
}
