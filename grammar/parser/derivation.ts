import type { Token } from '../lexer/tokens.js';
import type { Action } from './rule-set.js';

/**
 * An action that is yet to run. An Earley parser completes rules for readings that it later drops, and for every prefix
 * of a list. Putting actions off until one parse is left runs each just once, so it may push onto a list or throw.
 */
export class Derivation {
  value: unknown = undefined;

  constructor(
    readonly action: Action,
    /** Values, and the derivations of values. */
    readonly parts: unknown[],
    /** The indexes of its first token, and of the token after its last. */
    readonly from: number,
    readonly to: number,
  ) {}
}

/** Runs the actions from the leaves up, and from left to right. A long list is a deep tree, so this doesn't recurse. */
export function evaluate(root: unknown, tokens: readonly Token[]): unknown {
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
