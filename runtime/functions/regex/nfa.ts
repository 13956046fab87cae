// Thompson's construction: turns a syntax tree into a nondeterministic automaton (NFA), for automaton.ts.
//
// No automaton can match a back-reference. It gets a copy of its group without that group's anchors, which matches all that
// the back-reference could, and dissection.ts then checks each match.

import type { CharacterSet } from './character-sets.js';
import type { Anchor, Lookaround, Node, Repeat } from './tree.js';

/** A state has at most one of `set`, `anchor` and `lookaround`. Only one with a set takes a character. */
export interface NfaState {
  readonly set: CharacterSet | undefined;
  readonly anchor: Anchor | undefined;
  /** The bit of a lookaround that must hold, or 0. */
  readonly lookaround: number;
  readonly next: number[];
}

export const ACCEPT = 0;

export class Nfa {
  readonly states: NfaState[] = [];
  /** The lookarounds, by the positions of their bits. */
  readonly lookarounds: Lookaround[] = [];
  readonly start: number;

  /** A backward automaton reads a match from its end to its start. */
  constructor(
    root: Node,
    private readonly isBackward: boolean,
  ) {
    this.start = this.build(root, this.add([]), false);
  }

  private add(next: number[], { set, anchor, lookaround = 0 }: Partial<NfaState> = {}): number {
    return this.states.push({ set, anchor, lookaround, next }) - 1;
  }

  /** Adds the states that match a node and then go on to `next`. Returns the first. */
  private build(node: Node, next: number, isCopy: boolean): number {
    switch (node.kind) {
      case 'character':
        return this.add([next], { set: node.set });
      case 'anchor':
        return isCopy ? next : this.add([next], { anchor: node.anchor });
      case 'lookaround':
        if (isCopy) return next;
        if (!this.lookarounds.includes(node)) this.lookarounds.push(node);
        return this.add([next], { lookaround: 1 << this.lookarounds.indexOf(node) });
      case 'sequence': {
        const prepend = (rest: number, item: Node): number => this.build(item, rest, isCopy);
        return this.isBackward ? node.items.reduce(prepend, next) : node.items.reduceRight(prepend, next);
      }
      case 'choice':
        return this.add(node.options.map((option) => this.build(option, next, isCopy)));
      case 'repeat':
        return this.buildRepeat(node, next, isCopy);
      case 'capture':
        return this.build(node.body, next, isCopy);
      case 'backReference':
        return this.build(node.body, next, true);
    }
  }

  private buildRepeat({ body, min, max }: Repeat, next: number, isCopy: boolean): number {
    let first = next;
    let required = min;
    if (max === Infinity) {
      const loop = this.add([next]);
      const again = this.build(body, loop, isCopy);
      this.states[loop].next.push(again);
      first = min > 0 ? again : loop;
      required--;
    } else {
      for (let count = min; count < max; count++) first = this.add([this.build(body, first, isCopy), next]);
    }
    for (; required > 0; required--) first = this.build(body, first, isCopy);
    return first;
  }
}
