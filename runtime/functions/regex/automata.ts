// The automata of one pattern and of its parts. Each is built on first use, and all are dropped if they take too much memory.

import { Automaton, type AutomatonSource } from './automaton.js';
import type { Subject } from './subject.js';
import type { Lookaround, Node } from './tree.js';

const MAX_BYTES = 8 << 20;

export class Automata implements AutomatonSource {
  bytes = 0;
  private readonly byNode = new Map<Node, (Automaton | undefined)[]>();

  of(node: Node, subject: Subject, isBackward = false, isFloating = false): Automaton {
    const slot = Number(isBackward) + 2 * Number(isFloating);
    const known = this.byNode.get(node)?.[slot];
    if (known) return known;
    if (this.bytes > MAX_BYTES) {
      this.byNode.clear();
      this.bytes = 0;
    }
    subject.spend(32 * node.size);
    const variants = this.byNode.get(node) ?? [];
    variants[slot] = new Automaton(node, this, isBackward, isFloating);
    this.byNode.set(node, variants);
    return variants[slot];
  }

  /** Returns a 1 for each offset of the text at which a match of the node starts or, unless `atStarts`, ends. */
  markMatches(node: Node, subject: Subject, atStarts: boolean): Uint8Array {
    const { length } = subject.text;
    const marks = new Uint8Array(length + 1);
    const visit = (at: number): boolean => {
      marks[at] = 1;
      return false;
    };
    this.of(node, subject, atStarts, true).scan(subject, atStarts ? length : 0, atStarts ? 0 : length, { visit });
    return marks;
  }

  /** Decides a lookaround for all offsets in one scan, so that it costs no more than any other part of a pattern. */
  holds(lookaround: Lookaround, subject: Subject): Uint8Array {
    subject.lookarounds ??= new Map();
    let marks = subject.lookarounds.get(lookaround);
    if (marks) return marks;
    marks = this.markMatches(lookaround.body, subject, lookaround.isAhead);
    if (lookaround.isNegated) for (let at = 0; at < marks.length; at++) marks[at] ^= 1;
    subject.lookarounds.set(lookaround, marks);
    return marks;
  }
}
