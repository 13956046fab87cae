// Turns the compiled grammar (see rule-set.ts) into Nearley's Rule objects, and selects the rules that apply before
// each kind of token. earley.ts swaps these selections in as it parses. Everything is built on first use, to keep
// startup quick.

import nearley from 'nearley';
import { classes, type Token, type TokenKind } from '../lexer/tokens.js';
import { Derivation, semanticsOf } from './derivation.js';
import { hasAnyTerminal, terminalsOf, type Production, type RuleSet } from './rule-set.js';

/** A symbol of the grammar that matches one token: a keyword, a punctuation mark, or any token of a class. */
export class Terminal {
  /** The keyword or symbol, or the name of the class. */
  readonly text: string;
  /** The class's bit, or 0 for a keyword or punctuation mark. */
  readonly mask: number;

  constructor(spelling: string) {
    this.text = spelling.slice(1);
    this.mask = spelling[0] === '%' ? classes[this.text as keyof typeof classes] : 0;
  }

  /** Whether a token matches. Nearley calls this as it scans. */
  test({ kind }: Token): boolean {
    return this.mask === 0 ? kind.text === this.text : (kind.classes & this.mask) !== 0;
  }
}

/** A symbol of the grammar that is defined by rules, such as `expression`. */
export interface Nonterminal {
  readonly id: number;
  /** Its FOLLOW set: the terminals that may come after it, as a bit set in hexadecimal. */
  readonly follow: string;
  /** Returns those of its rules that can match, given the next token. */
  readonly rulesBefore: (lookahead: Lookahead) => nearley.Rule[];
}

/**
 * Called when Nearley completes a rule that began at the token `from`. Returns the index of the token after the rule,
 * or -1 to reject this parse.
 */
export type Completion = (nonterminal: Nonterminal, from: number) => number;

/** The part of the grammar that applies when the next token is of one kind. */
export class Lookahead {
  /** The rules to predict for each nonterminal, as Nearley's `Grammar` holds them. Entries are filled on first read. */
  readonly byName: Record<string, nearley.Rule[]>;
  private readonly mayEndById: (boolean | undefined)[] = [];

  /** `terminals` has the index of each terminal that the token matches. Undefined stands for any token. */
  constructor(
    private readonly terminals: readonly number[] | undefined,
    find: (name: string) => Nonterminal,
  ) {
    // The proxy is the prototype, so it runs only for a missing entry. Later reads are plain property reads.
    const fill = (_: object, name: string): nearley.Rule[] => {
      const rules = find(name).rulesBefore(this);
      this.byName[name] = rules;
      return rules;
    };
    this.byName = Object.create(new Proxy({}, { get: fill })) as Lookahead['byName'];
  }

  /** Whether a nonterminal may end just before this token. */
  mayEnd({ id, follow }: Nonterminal): boolean {
    this.mayEndById[id] ??= this.isIn(follow);
    return this.mayEndById[id];
  }

  /** Whether the token matches any terminal in `set`, which is a bit set in hexadecimal. */
  isIn(set: string): boolean {
    return this.terminals ? hasAnyTerminal(set, this.terminals) : set !== '0';
  }
}

/** The grammar's nonterminals, and a Lookahead for each kind of token. */
export class ParserTables {
  private readonly nonterminals = new Map<string, Nonterminal>();
  private readonly lookaheads = new Map<TokenKind, Lookahead>();
  /** The whole grammar, with no rule filtered out. */
  readonly beforeAnything = new Lookahead(undefined, (name) => this.find(name));

  constructor(
    private readonly set: RuleSet,
    private readonly complete: Completion,
  ) {}

  /** Returns the part of the grammar that applies when the next token is of this kind. */
  before(kind: TokenKind): Lookahead {
    let lookahead = this.lookaheads.get(kind);
    if (!lookahead) {
      lookahead = new Lookahead(terminalsOf(this.set, kind), (name) => this.find(name));
      this.lookaheads.set(kind, lookahead);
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
        productions.flatMap((production, at) => {
          if (!lookahead.isIn(sets[production[0]])) return [];
          rules[at] ??= this.createRule(name, found, production);
          return rules[at];
        }),
    };
    this.nonterminals.set(name, found);
    return found;
  }

  /** Makes Nearley's rule for a production. When it matches, it gives a Derivation if there is an action to run. */
  private createRule(name: string, owner: Nonterminal, production: Production): nearley.Rule {
    const spelling = production[1];
    const words = spelling ? spelling.split(' ') : [];
    const symbols = words.map((word) => (word[0] === '"' || word[0] === '%' ? new Terminal(word) : word));
    const { valuePositions, text, action: deferred } = semanticsOf(production);
    const { complete } = this;
    const valueAt = (children: unknown[], at: number): unknown =>
      typeof symbols[at] === 'string' ? children[at] : (children[at] as Token).value;

    return new nearley.Rule(name, symbols, (children, from = 0, reject) => {
      const to = complete(owner, from);
      if (to < 0) return reject;
      if (!deferred) return valuePositions.length > 0 ? valueAt(children, valuePositions[0]) : text;
      const parts = new Array<unknown>(valuePositions.length);
      for (let i = 0; i < valuePositions.length; i++) parts[i] = valueAt(children, valuePositions[i]);
      return new Derivation(deferred, parts, from, to);
    });
  }
}
