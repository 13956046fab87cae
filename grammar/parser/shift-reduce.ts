// The parser that parse.ts tries first: a shift-reduce (SLR) parser with backtracking. Its automaton is built from the
// Nearley grammar at build time, so its time for each token doesn't depend on the number of rules.
//
// SQL needs more than one token of lookahead, and most keywords are also names. So a state may allow several moves. The
// parser takes the first, and comes back for the next if that leads nowhere. The grammar is unambiguous, so any
// derivation that it finds is the only one. Backtracking can take exponential time, so the parser gives up after a
// number of moves that is linear in the tokens. The Earley parser (earley.ts) then takes over, as it does for an error.

import type { Token, TokenKind } from '../lexer/tokens.js';
import { ruleSet } from '../rules/rules.generated.js';
import { Derivation, semanticsOf, type Semantics } from './derivation.js';
import { hasAnyTerminal, terminalsOf, type StartRule } from './rule-set.js';

/** A statement without conflicts takes about three moves for each token. */
const MOVES_PER_TOKEN = 32;
const SPARE_MOVES = 256;

/** A rule, as the parser reduces by it. */
interface Reduction extends Semantics {
  readonly name: string;
  /** The FOLLOW set of its nonterminal. */
  readonly follow: string;
}

/** One thing to do before a token: a shift if it has a `target`, and otherwise a reduction. */
interface Move {
  readonly target: State | null;
  readonly reduction: Reduction | null;
  /** The move to try if this one leads nowhere. */
  readonly otherwise: Move | null;
}

/** An entry of the parser's stack. The stack is an immutable linked list, so going back to an old one costs nothing. */
interface Frame {
  readonly state: State;
  readonly value: unknown;
  /** The index of the token after this entry's symbol. */
  readonly end: number;
  readonly below: Frame | null;
}

/** A move that has not been tried, and the stack to try it on. */
interface ChoicePoint {
  readonly move: Move;
  readonly top: Frame;
}

/** A state of the automaton. It decodes each of its transitions on first use, to keep start-up quick. */
class State {
  private readonly shifts: string;
  private readonly gotos: string;
  private readonly reductions: Reduction[];
  private readonly moves = new Map<TokenKind, Move | null>();
  private readonly successors = new Map<Reduction, State | null>();

  constructor(spelling: string) {
    const fields = spelling.split(',');
    this.shifts = shiftLists[Number(fields[0])];
    this.gotos = fields[1];
    this.reductions = fields.slice(2).map(reductionOf);
  }

  /** Returns the first move before a token. Shifting it as a keyword comes first, then as a name, then reducing. */
  moveBefore(kind: TokenKind): Move | null {
    const known = this.moves.get(kind);
    return known === undefined ? this.findMoves(kind) : known;
  }

  /** Returns the state after a reduction that began in this state, or null if that was by the start rule. */
  after(reduction: Reduction): State | null {
    let state = this.successors.get(reduction);
    if (state === undefined) {
      state = targetIn(this.gotos, reduction.name);
      this.successors.set(reduction, state);
    }
    return state;
  }

  private findMoves(kind: TokenKind): Move | null {
    const terminals = terminalsOf(ruleSet, kind);
    let move: Move | null = null;
    for (let at = this.reductions.length - 1; at >= 0; at--) {
      const reduction = this.reductions[at];
      if (hasAnyTerminal(reduction.follow, terminals)) move = { target: null, reduction, otherwise: move };
    }
    for (let at = terminals.length - 1; at >= 0; at--) {
      const target = targetIn(this.shifts, terminals[at]);
      if (target !== null) move = { target, reduction: null, otherwise: move };
    }
    this.moves.set(kind, move);
    return move;
  }
}

const shiftLists = ruleSet.shifts.split(';');
const spellings = ruleSet.states.split(';');
const states = new Map<number, State>();
const reductions = new Map<string, Reduction>();

function stateAt(number: number): State {
  let state = states.get(number);
  if (state === undefined) {
    state = new State(spellings[number]);
    states.set(number, state);
  }
  return state;
}

/** Looks a symbol up in a list of transitions. */
function targetIn(transitions: string, symbol: string | number): State | null {
  const key = ` ${symbol}>`;
  const at = transitions.indexOf(key);
  return at < 0 ? null : stateAt(parseInt(transitions.slice(at + key.length), 10));
}

function reductionOf(spelling: string): Reduction {
  let reduction = reductions.get(spelling);
  if (reduction === undefined) {
    const parts = spelling.split('.');
    const nonterminal = ruleSet.names[parts[0]]();
    const { length, valuePositions, action, text } = semanticsOf(nonterminal[1][Number(parts[1])]);
    reduction = { name: parts[0], follow: ruleSet.sets[nonterminal[0]], length, valuePositions, action, text };
    reductions.set(spelling, reduction);
  }
  return reduction;
}

/** Returns the derivation of the tokens, or undefined if there is none or it would take too long to find. */
export function tryToDerive(start: StartRule, tokens: readonly Token[]): Derivation | undefined {
  const choices: ChoicePoint[] = [];
  const last = tokens.length - 1;
  let top: Frame = { state: stateAt(ruleSet.starts.indexOf(start)), value: undefined, end: 0, below: null };
  for (let movesLeft = MOVES_PER_TOKEN * tokens.length + SPARE_MOVES; movesLeft > 0; movesLeft--) {
    let move = top.state.moveBefore(tokens[top.end < last ? top.end : last].kind);
    if (move === null) {
      const choice = choices.pop();
      if (choice === undefined) return undefined;
      ({ move, top } = choice);
    }
    if (move.otherwise !== null) choices.push({ move: move.otherwise, top });
    const { end } = top;
    if (move.target !== null) {
      top = { state: move.target, value: tokens[end].value, end: end + 1, below: top };
      continue;
    }
    const reduction = move.reduction!;
    const { valuePositions, action } = reduction;
    const parts = action === undefined ? null : new Array<unknown>(valuePositions.length);
    let value: unknown = reduction.text;
    for (let at = reduction.length - 1, part = valuePositions.length - 1; at >= 0; at--) {
      if (part >= 0 && valuePositions[part] === at) {
        if (parts === null) value = top.value;
        else parts[part] = top.value;
        part--;
      }
      top = top.below!;
    }
    if (parts !== null) value = new Derivation(action!, parts, top.end, end);
    const state = top.state.after(reduction);
    if (state === null) return value as Derivation;
    top = { state, value, end, below: top };
  }
  return undefined;
}
