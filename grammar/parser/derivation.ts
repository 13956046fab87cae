// The derivation (parse tree) that a parser finds, and the pass that turns it into a syntax tree by running
// each rule's action. Both parsers make the same derivations, and parse.ts runs their actions.

import type { Token } from '../lexer/tokens.js';
import type { Action, Production } from './rule-set.js';

/** How a rule gets its value: from its action if it has one, or else from its one value, or else it is `text`. */
export interface Semantics {
  /** The number of its symbols. */
  readonly length: number;
  /** The positions of the symbols that have a value, which are all but keywords and punctuation. */
  readonly valuePositions: readonly number[];
  readonly action: Action | undefined;
  readonly text: string | undefined;
}

/** The action of a rule that has several values and no action of its own. */
const allValues: Action = (_, ...values) => values;

export function semanticsOf(production: Production): Semantics {
  const spelling = production[1];
  const words = spelling ? spelling.split(' ') : [];
  const valuePositions: number[] = [];
  for (let at = 0; at < words.length; at++) if (words[at][0] !== '"') valuePositions.push(at);
  const action = production[2] ?? (valuePositions.length > 1 ? allValues : undefined);
  return { length: words.length, valuePositions, action, text: spelling.replaceAll('"', '') || undefined };
}

/**
 * A rule that has matched, with its action not yet run. A parser also completes rules for parses that it later
 * abandons, and for every prefix of a list. Actions are deferred until one parse is left, so that each runs exactly
 * once and can safely append to a list or throw an error.
 */
export class Derivation {
  value: unknown = undefined;

  constructor(
    readonly action: Action,
    /** The action's arguments. Each is a value, or a Derivation that will give one. */
    readonly parts: unknown[],
    /** The index of the rule's first token. `to` is the index of the token after its last. */
    readonly from: number,
    readonly to: number,
  ) {}
}

/**
 * Runs the actions bottom-up and from left to right, and returns the root's value. It uses its own stack, because the
 * derivation of a long list is too deep for recursion.
 */
export function runActions(root: unknown, tokens: readonly Token[]): unknown {
  if (!(root instanceof Derivation)) return root;
  const order: Derivation[] = [];
  const pending = [root];
  for (let next = pending.pop(); next; next = pending.pop()) {
    order.push(next);
    const { parts } = next;
    for (let i = 0; i < parts.length; i++) if (parts[i] instanceof Derivation) pending.push(parts[i] as Derivation);
  }
  for (let next = order.pop(); next; next = order.pop()) {
    const { action, parts, from, to } = next;
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i];
      if (part instanceof Derivation) parts[i] = part.value;
    }
    const at = tokens[from].at;
    next.value = action({ at, end: to > from ? tokens[to - 1].end : at }, ...parts);
  }
  return root.value;
}
