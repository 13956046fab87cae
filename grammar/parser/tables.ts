import nearley from 'nearley';
import { classes, type Token, type TokenKind } from '../lexer/tokens.js';
import { Derivation } from './derivation.js';
import type { Action, RuleSet } from './rule-set.js';

export class Terminal {
  /** The keyword or symbol, or the name of the class. */
  readonly text: string;
  /** The class's bit, or 0. */
  readonly mask: number;

  constructor(spelling: string) {
    this.text = spelling.slice(1);
    this.mask = spelling[0] === '%' ? classes[this.text as keyof typeof classes] : 0;
  }

  matches(kind: TokenKind): boolean {
    return this.mask === 0 ? kind.text === this.text : (kind.classes & this.mask) !== 0;
  }

  /** Nearley calls this. */
  test(token: Token): boolean {
    return this.matches(token.kind);
  }
}

/** The part of the grammar that matters before some token. */
export interface Lookahead {
  /** The rules to predict, as Nearley's `Grammar` holds them. */
  readonly byName: Record<string, nearley.Rule[]>;
  /** By the index of a name, 1 if it may end here. */
  readonly mayEnd: Uint8Array;
}

/** Told of each completed rule. It returns the index of the next token, or -1 to drop this reading. */
export type Completion = (name: number, from: number) => number;

const all: Action = (_, ...values) => values;

/** Nearley's rules, and their selection by lookahead. Each piece is built when first needed. */
export class Tables {
  private readonly terminals: readonly Terminal[];
  private readonly rules: (nearley.Rule | undefined)[];
  private readonly lookaheads = new Map<TokenKind, Lookahead>();
  private whole: Lookahead | undefined;

  constructor(
    private readonly set: RuleSet,
    private readonly complete: Completion,
  ) {
    this.terminals = set.terminals.map((spelling) => new Terminal(spelling));
    this.rules = set.rules.map(() => undefined);
  }

  before(kind: TokenKind): Lookahead {
    let lookahead = this.lookaheads.get(kind);
    if (!lookahead) {
      const union = (sets: readonly string[]): Set<number> => {
        const matching = sets.filter((set, terminal) => set !== '' && this.terminals[terminal].matches(kind));
        return new Set(JSON.parse(`[${matching.join()}]`) as number[]);
      };
      this.lookaheads.set(kind, (lookahead = this.select(union(this.set.predicts), union(this.set.follows))));
    }
    return lookahead;
  }

  /** The whole grammar. */
  beforeAnything(): Lookahead {
    return (this.whole ??= this.select(this.set.rules.keys(), this.set.names.keys()));
  }

  private select(predicted: Iterable<number>, ending: Iterable<number>): Lookahead {
    const byName = Object.create(null) as Lookahead['byName'];
    for (const index of predicted) {
      const rule = (this.rules[index] ??= this.createRule(...this.set.rules[index]));
      (byName[rule.name] ??= []).push(rule);
    }
    const mayEnd = new Uint8Array(this.set.names.length);
    for (const name of ending) mayEnd[name] = 1;
    return { byName, mayEnd };
  }

  private createRule(name: number, codes: readonly number[], action?: Action): nearley.Rule {
    const symbols = codes.map((code) => (code < 0 ? this.terminals[~code] : this.set.names[code]));
    const slots = [...codes.keys()].filter((at) => codes[at] >= 0 || this.terminals[~codes[at]].mask !== 0);
    const text = slots.length > 0 ? '' : symbols.map((symbol) => (symbol as Terminal).text).join(' ');
    const deferred = action ?? (slots.length > 1 ? all : undefined);
    const { complete } = this;
    const valueAt = (children: unknown[], at: number): unknown =>
      codes[at] < 0 ? (children[at] as Token).value : children[at];

    return new nearley.Rule(this.set.names[name], symbols, (children, from = 0, reject) => {
      const to = complete(name, from);
      if (to < 0) return reject;
      if (!deferred) return slots.length > 0 ? valueAt(children, slots[0]) : text || undefined;
      const parts = new Array<unknown>(slots.length);
      for (let i = 0; i < slots.length; i++) parts[i] = valueAt(children, slots[i]);
      return new Derivation(deferred, parts, from, to);
    });
  }
}
