// A lazy DFA: a deterministic automaton whose states are sets of an NFA's, each built when a scan first needs it. A known
// transition costs one look-up in a table, and a new one a visit to each NFA state at most. So a scan takes time in proportion
// to the text, whatever the pattern. It finds where matches end, and nothing else.
//
// An anchor depends on the characters on both sides of it. A state therefore remembers the kind of the character that led to
// it, and whether a match ends at an offset is known only from the transition on the character after that offset.

import { widthAt } from '../../types/text.js';
import { NEWLINE, isWordCharacter } from './character-sets.js';
import { ACCEPT, Nfa } from './nfa.js';
import type { Subject } from './subject.js';
import type { Anchor, Lookaround, Node } from './tree.js';

/** The kinds of character that anchors tell apart. EDGE is the lack of one, at either end of the text. */
const [EDGE, LINE_BREAK, WORD, OTHER] = [0, 1, 2, 3];
const NO_CHARACTER = -1;
const ASCII = 128;
/** A state's row in the table has a transition for each ASCII character, and before them one for NO_CHARACTER. */
const ROW = ASCII + 1;
/** The state from which no match can be reached. Any other state is the offset in the table of its transition on NUL. */
const DEAD = 0;
/** When the states take more memory than this, all are dropped, and are built again as they are needed. */
const MAX_BYTES = 1 << 20;
const CHARACTERS_PER_REPORT = 1 << 14;

interface DfaState {
  /** NFA states, before the moves that take no character. */
  readonly kernel: readonly number[];
  readonly lastKind: number;
  /** Unlike the offset in the table, this is never used again for another state. */
  readonly serial: number;
}

/** Where the automata of one pattern are kept. */
export interface AutomatonSource {
  /** The memory that they have taken. */
  bytes: number;
  holds(lookaround: Lookaround, subject: Subject): Uint8Array;
}

export interface ScanOptions {
  /** Is told each offset at which a match ends, and returns true to stop there. */
  readonly visit?: (at: number) => boolean;
  /** Stops the scan where an earlier one was in the same state. That scan must have found no match from there on. */
  readonly trail?: Uint32Array;
}

function holds(anchor: Anchor, before: number, after: number): boolean {
  switch (anchor) {
    case 'start':
      return before === EDGE;
    case 'end':
      return after === EDGE;
    case 'lineStart':
      return before === EDGE || before === LINE_BREAK;
    case 'lineEnd':
      return after === EDGE || after === LINE_BREAK;
    case 'wordStart':
      return before !== WORD && after === WORD;
    case 'wordEnd':
      return before === WORD && after !== WORD;
    case 'boundary':
      return (before === WORD) !== (after === WORD);
    case 'noBoundary':
      return (before === WORD) === (after === WORD);
  }
}

function characterBeside(text: string, at: number, isBefore: boolean): number {
  if (!isBefore) return at < text.length ? text.codePointAt(at)! : NO_CHARACTER;
  if (at === 0) return NO_CHARACTER;
  return text.codePointAt(at >= 2 ? at - widthAt(text, at - 2) : 0)!;
}

export class Automaton {
  private readonly nfa: Nfa;
  private readonly seesKinds: boolean;
  /**
   * The transitions. 0 is one that is not built yet. A positive one is the next state, and needs no other attention. A negative
   * one is the complement of twice the next state, plus 1 if a match ends before the character.
   */
  private table = new Int32Array(4 * ROW);
  /** The transitions on other characters, and those at an offset where a lookaround holds. */
  private readonly rareTransitions = new Map<number, number>();
  private readonly states: DfaState[] = [];
  private readonly statesByKey = new Map<string, number>();
  /** The first state, for each kind of character before it. */
  private readonly firstStates = [DEAD, DEAD, DEAD, DEAD];
  private bytes = 0;
  private serials = 0;
  /** For each NFA state, the number of the latest pass that reached it. */
  private readonly reached: Float64Array;
  private passes = 0;

  /** An automaton that `isFloating` finds matches that start anywhere in a scan, and not only at its first offset. */
  constructor(
    node: Node,
    private readonly source: AutomatonSource,
    private readonly isBackward: boolean,
    private readonly isFloating: boolean,
  ) {
    this.nfa = new Nfa(node, isBackward);
    this.reached = new Float64Array(this.nfa.states.length);
    this.seesKinds = this.nfa.states.some(({ anchor }) => anchor && anchor !== 'start' && anchor !== 'end');
    source.bytes += this.table.byteLength + 128 * this.nfa.states.length;
  }

  /** Reads the text from one offset to another. Returns the last offset at which it saw a match end, or -1. */
  scan(subject: Subject, from: number, to: number, { visit, trail }: ScanOptions): number {
    const { text } = subject;
    const { isBackward } = this;
    const lookarounds = this.nfa.lookarounds.length > 0 ? this.lookaroundsIn(subject) : undefined;
    const isPlain = !isBackward && !lookarounds && !trail;
    let state = this.firstState(this.kindOf(characterBeside(text, from, !isBackward)));
    let found = -1;
    let reported = from;
    let at = from;
    for (;;) {
      if (isPlain) {
        // The hot loop: known transitions on ASCII.
        const { table } = this;
        for (const stop = Math.min(to, at + CHARACTERS_PER_REPORT); at < stop; at++) {
          const code = text.charCodeAt(at);
          const next = code < ASCII ? table[state + code] : 0;
          if (next > 0) state = next;
          else if (next === 0 || visit) break;
          else {
            if (~next & 1) found = at;
            state = ~next >> 1;
            if (state !== DEAD) continue;
            subject.spend(at - reported + 1);
            return found;
          }
        }
      } else if (trail && at !== from) {
        const { serial } = this.states[(state - 1) / ROW];
        if (trail[at] === serial) break;
        trail[at] = serial;
      }
      const code = characterBeside(text, at, isBackward);
      let holding = 0;
      if (lookarounds) for (let bit = 0; bit < lookarounds.length; bit++) holding |= lookarounds[bit][at] << bit;
      const known = code < ASCII && holding === 0 ? this.table[state + code] : 0;
      const transition = known || this.rareTransition(subject, state, code, holding);
      state = transition > 0 ? transition : ~transition >> 1;
      if (transition < 0 && ~transition & 1) {
        found = at;
        if (visit?.(at)) break;
      }
      if (at === to || state === DEAD) break;
      const width = code > 0xffff ? 2 : 1;
      at += isBackward ? -width : width;
      if (Math.abs(at - reported) >= CHARACTERS_PER_REPORT) {
        subject.spend(Math.abs(at - reported));
        reported = at;
      }
    }
    subject.spend(Math.abs(at - reported) + 1);
    return found;
  }

  /** Skips the ASCII characters with which no match is known to start, and returns the offset after them. */
  skip(text: string, at: number): number {
    const first = this.firstStates[OTHER];
    if (this.seesKinds || at === 0 || first === DEAD || this.nfa.lookarounds.length > 0) return at;
    for (const { table } = this; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code >= ASCII || table[first + code] !== ~DEAD) break;
    }
    return at;
  }

  private lookaroundsIn(subject: Subject): Uint8Array[] {
    return this.nfa.lookarounds.map((lookaround) => this.source.holds(lookaround, subject));
  }

  private kindOf(code: number): number {
    if (code === NO_CHARACTER) return EDGE;
    if (!this.seesKinds) return OTHER;
    if (code === NEWLINE) return LINE_BREAK;
    return isWordCharacter(code) ? WORD : OTHER;
  }

  private firstState(lastKind: number): number {
    this.firstStates[lastKind] ||= this.stateOf([this.nfa.start], lastKind);
    return this.firstStates[lastKind];
  }

  /** Finds or builds a transition that isn't in the table. `holding` has the bits of the lookarounds that hold. */
  private rareTransition(subject: Subject, state: number, code: number, holding: number): number {
    const index = (state - 1) / ROW;
    // A code point takes 21 bits, a state's index less than 16, and the lookarounds at most 16.
    const key = (holding * 2 ** 16 + index) * 2 ** 21 + code + 1;
    const known = this.rareTransitions.get(key);
    if (known) return known;
    const { kernel, endsMatch } = this.step(subject, this.states[index], code, holding);
    const isFull = this.bytes > MAX_BYTES;
    if (isFull) this.dropStates();
    const next = kernel.length > 0 ? this.stateOf(kernel, this.kindOf(code)) : DEAD;
    const transition = endsMatch || next === DEAD ? ~(2 * next + Number(endsMatch)) : next;
    if (isFull) return transition;
    if (code < ASCII && holding === 0) this.table[state + code] = transition;
    else {
      this.rareTransitions.set(key, transition);
      this.allocate(48);
    }
    return transition;
  }

  /** Follows every move of the NFA that takes no character, and then those that take `code`. */
  private step(
    subject: Subject,
    from: DfaState,
    code: number,
    holding: number,
  ): { kernel: number[]; endsMatch: boolean } {
    const { reached, nfa } = this;
    const kinds = [from.lastKind, this.kindOf(code)];
    const [before, after] = this.isBackward ? kinds.reverse() : kinds;
    const pass = ++this.passes;
    const targets = new Set(this.isFloating ? [nfa.start] : []);
    const pending = [...from.kernel];
    let visits = 0;
    for (; pending.length > 0; visits++) {
      const index = pending.pop()!;
      if (reached[index] === pass) continue;
      reached[index] = pass;
      const { set, anchor, lookaround, next } = nfa.states[index];
      if (set) {
        if (code !== NO_CHARACTER && set.has(code)) targets.add(next[0]);
      } else if ((!anchor || holds(anchor, before, after)) && (holding & lookaround) === lookaround) {
        for (const target of next) pending.push(target);
      }
    }
    subject.spend(32 * visits);
    return { kernel: [...targets].sort((a, b) => a - b), endsMatch: reached[ACCEPT] === pass };
  }

  private stateOf(kernel: readonly number[], lastKind: number): number {
    const key = `${lastKind} ${kernel.join()}`;
    const known = this.statesByKey.get(key);
    if (known) return known;
    const state = this.states.length * ROW + 1;
    this.states.push({ kernel, lastKind, serial: ++this.serials });
    this.statesByKey.set(key, state);
    this.allocate(4 * ROW + 16 * kernel.length);
    if (state + ASCII > this.table.length) {
      const grown = new Int32Array(2 * this.table.length);
      grown.set(this.table);
      this.table = grown;
    }
    return state;
  }

  private allocate(bytes: number): void {
    this.bytes += bytes;
    this.source.bytes += bytes;
  }

  private dropStates(): void {
    this.table.fill(0);
    this.firstStates.fill(DEAD);
    this.rareTransitions.clear();
    this.statesByKey.clear();
    this.states.length = 0;
    this.bytes = 0;
  }
}
