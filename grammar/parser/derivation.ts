// The derivation (parse tree) that the Earley parser finds, and the pass that turns it into a syntax tree by running
// each rule's action. tables.ts makes the derivations, and parse.ts runs their actions.

import type { Token } from '../lexer/tokens.js';
import type { Action } from './rule-set.js';

/**
 * A rule that has matched, with its action not yet run. An Earley parser also completes rules for parses that it later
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
    for (const part of next.parts) if (part instanceof Derivation) pending.push(part);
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
