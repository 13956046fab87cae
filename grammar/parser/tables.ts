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
  readonly follow: string;
  /** Those that are worth trying before a token. */
  readonly rulesBefore: (lookahead: Lookahead) => nearley.Rule[];
}

/** Told of each completed rule. It returns the index of the next token, or -1 to drop this reading. */
export type Completion = (nonterminal: Nonterminal, from: number) => number;

/** The part of the grammar that matters before some token. */
export class Lookahead {
  /** The rules to predict, as Nearley's `Grammar` holds them. A name is filled in when first read. */
  readonly byName: Record<string, nearley.Rule[]>;
  private readonly endings: (boolean | undefined)[] = [];

  /** `terminals` are the indexes of those that the token matches. Without them it matches all. */
  constructor(
    private readonly terminals: readonly number[] | undefined,
    find: (name: string) => Nonterminal,
  ) {
    const fill = (_: object, name: string): nearley.Rule[] => (this.byName[name] = find(name).rulesBefore(this));
    this.byName = Object.create(new Proxy({}, { get: fill })) as Lookahead['byName'];
  }

  mayEnd({ id, follow }: Nonterminal): boolean {
    return (this.endings[id] ??= this.isIn(follow));
  }

  /** A set has a bit for each terminal, in hexadecimal. */
  isIn(set: string): boolean {
    const has = (index: number): boolean =>
      ((parseInt(set[set.length - 1 - (index >> 2)] ?? '0', 16) >> (index & 3)) & 1) === 1;
    return this.terminals?.some(has) ?? set !== '0';
  }
}

const all: Action = (_, ...values) => values;

/** Nearley's rules, and their selection by lookahead. Each piece is built when first needed, to keep startup quick. */
export class Tables {
  private readonly nonterminals = new Map<string, Nonterminal>();
  private readonly lookaheads = new Map<TokenKind, Lookahead>();
  /** The whole grammar. */
  readonly beforeAnything = new Lookahead(undefined, (name) => this.find(name));

  constructor(
    private readonly set: RuleSet,
    private readonly complete: Completion,
  ) {}

  before(kind: TokenKind): Lookahead {
    let lookahead = this.lookaheads.get(kind);
    if (!lookahead) {
      const own = Object.entries(classes).flatMap(([name, mask]) => (kind.classes & mask ? [`%${name}`] : []));
      const indexes = [`"${kind.text}`, ...own].map((spelling) => this.set.terminals.indexOf(spelling));
      const terminals = indexes.filter((index) => index >= 0);
      this.lookaheads.set(kind, (lookahead = new Lookahead(terminals, (name) => this.find(name))));
    }
    return lookahead;
  }

  private find(name: string): Nonterminal {
    const known = this.nonterminals.get(name);
    if (known) return known;
    const { sets, names } = this.set;
    const [follow, productions] = names[name]();
    const rules: nearley.Rule[] = [];
    const found: Nonterminal = {
      id: this.nonterminals.size,
      follow: sets[follow],
      rulesBefore: (lookahead) =>
        productions.flatMap((production, at) =>
          lookahead.isIn(sets[production[0]])
            ? (rules[at] ??= this.createRule(name, found, production[1], production[2]))
            : [],
        ),
    };
    this.nonterminals.set(name, found);
    return found;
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
