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

  /** Nearley calls this. */
  test({ kind }: Token): boolean {
    return this.mask === 0 ? kind.text === this.text : (kind.classes & this.mask) !== 0;
  }
}

/** A name of the grammar, with its rules as Nearley wants them. */
export interface Nonterminal {
  readonly id: number;
  /** The terminals before which it may end. */
  readonly follow: bigint;
  readonly rules: { readonly rule: nearley.Rule; readonly start: bigint }[];
}

/** Told of each completed rule. It returns the index of the next token, or -1 to drop this reading. */
export type Completion = (nonterminal: Nonterminal, from: number) => number;

/** The part of the grammar that matters before some token. */
export class Lookahead {
  /** The rules to predict, as Nearley's `Grammar` holds them. A name is filled in when first read. */
  readonly byName: Record<string, nearley.Rule[]>;
  private readonly endings: (boolean | undefined)[] = [];

  /** `terminals` is the set of those that the token matches. */
  constructor(
    private readonly terminals: bigint,
    find: (name: string) => Nonterminal,
  ) {
    const fill = (_: object, name: string): nearley.Rule[] =>
      (this.byName[name] = find(name).rules.flatMap(({ rule, start }) => (start & terminals ? [rule] : [])));
    this.byName = Object.create(new Proxy({}, { get: fill })) as Lookahead['byName'];
  }

  mayEnd({ id, follow }: Nonterminal): boolean {
    return (this.endings[id] ??= (follow & this.terminals) !== 0n);
  }
}

const all: Action = (_, ...values) => values;

/** Nearley's rules, and their selection by lookahead. Each piece is built when first needed, to keep startup quick. */
export class Tables {
  private readonly nonterminals = new Map<string, Nonterminal>();
  private readonly lookaheads = new Map<TokenKind, Lookahead>();
  /** The whole grammar. */
  readonly beforeAnything = new Lookahead(-1n, (name) => this.find(name));

  constructor(
    private readonly set: RuleSet,
    private readonly complete: Completion,
  ) {}

  before(kind: TokenKind): Lookahead {
    let lookahead = this.lookaheads.get(kind);
    if (!lookahead) {
      const own = Object.entries(classes).flatMap(([name, mask]) => (kind.classes & mask ? [`%${name}`] : []));
      const indexes = [`"${kind.text}`, ...own].map((spelling) => this.set.terminals.indexOf(spelling));
      const terminals = indexes.reduce((set, index) => (index < 0 ? set : set | (1n << BigInt(index))), 0n);
      this.lookaheads.set(kind, (lookahead = new Lookahead(terminals, (name) => this.find(name))));
    }
    return lookahead;
  }

  private find(name: string): Nonterminal {
    let found = this.nonterminals.get(name);
    if (!found) {
      const [follow, productions] = this.set.names[name]();
      found = { id: this.nonterminals.size, follow: this.terminalSet(follow), rules: [] };
      for (const [start, symbols, action] of productions) {
        found.rules.push({ rule: this.createRule(name, found, symbols, action), start: this.terminalSet(start) });
      }
      this.nonterminals.set(name, found);
    }
    return found;
  }

  private terminalSet(index: number): bigint {
    return BigInt(`0x${this.set.sets[index]}`);
  }

  private createRule(name: string, owner: Nonterminal, spelling: string, action?: Action): nearley.Rule {
    const words = spelling ? spelling.split(' ') : [];
    const symbols = words.map((word) => (word[0] === '"' || word[0] === '%' ? new Terminal(word) : word));
    const slots = [...words.keys()].filter((at) => words[at][0] !== '"');
    const text = spelling.replaceAll('"', '') || undefined;
    const deferred = action ?? (slots.length > 1 ? all : undefined);
    const { complete } = this;
    const valueAt = (children: unknown[], at: number): unknown =>
      typeof symbols[at] === 'string' ? children[at] : (children[at] as Token).value;

    return new nearley.Rule(name, symbols, (children, from = 0, reject) => {
      const to = complete(owner, from);
      if (to < 0) return reject;
      if (!deferred) return slots.length > 0 ? valueAt(children, slots[0]) : text;
      const parts = new Array<unknown>(slots.length);
      for (let i = 0; i < slots.length; i++) parts[i] = valueAt(children, slots[i]);
      return new Derivation(deferred, parts, from, to);
    });
  }
}
