import nearley from 'nearley';
import type { Token } from '../lexer/tokens.js';
import { ruleSet } from '../rules/rules.generated.js';
import { reportUnexpected, type Column } from './expectations.js';
import { Tables, type Nonterminal } from './tables.js';

export type Start = 'whole_statement' | 'whole_expression' | 'whole_type';

/** How often a rule has matched the same tokens in two ways. The tests hold it at 0. */
export const statistics = { ambiguities: 0 };

/**
 * Stands between Nearley and the tokens, as its lexer. Nearley would predict every rule that could come next. Handing
 * over a token, this narrows the grammar to what the token after it allows, so a statement pays only for what it uses.
 */
class Feed {
  readonly grammar = new nearley.Grammar([new nearley.Rule('none', [])]);
  private readonly tables = new Tables(ruleSet, (nonterminal, from) => this.complete(nonterminal, from));
  /** Nearley's chart. It would drop old columns with `delete`, which is slow on a long array, so `next` does it. */
  columns: (Column | undefined)[] = [];
  private tokens: readonly Token[] = [];
  private lookahead = this.tables.beforeAnything;
  /** The index of the next token. */
  private position = 0;
  /** The position at which the whole grammar is in force. */
  private unfiltered = -1;
  /** The rules completed at this position, and where each began. */
  private readonly completed: number[] = [];
  private completedCount = 0;

  start(start: Start, tokens: readonly Token[], unfiltered: number): void {
    this.grammar.start = start;
    this.tokens = tokens;
    this.unfiltered = unfiltered;
    this.moveTo(0);
  }

  finish(): void {
    this.tokens = [];
    this.columns = [];
  }

  next(): Token | undefined {
    if (this.position === this.tokens.length) return undefined;
    if (this.position > 0) this.columns[this.position - 1] = undefined;
    this.moveTo(this.position + 1);
    return this.tokens[this.position - 1];
  }

  reset(): void {}

  save(): void {}

  private moveTo(position: number): void {
    const { kind } = this.tokens[Math.min(position, this.tokens.length - 1)];
    this.lookahead = position === this.unfiltered ? this.tables.beforeAnything : this.tables.before(kind);
    this.grammar.byName = this.lookahead.byName;
    this.position = position;
    this.completedCount = 0;
  }

  private complete(nonterminal: Nonterminal, from: number): number {
    if (!this.lookahead.mayEnd(nonterminal)) return -1;
    // Nearley never merges readings, so an ambiguity that slipped into the rules would cost exponential time.
    const key = nonterminal.id * this.tokens.length + from;
    for (let i = 0; i < this.completedCount; i++) {
      if (this.completed[i] !== key) continue;
      statistics.ambiguities++;
      return -1;
    }
    this.completed[this.completedCount++] = key;
    return this.position;
  }
}

/** Thrown through Nearley when no rule takes a token. */
class Stuck {
  constructor(
    readonly column: Column,
    readonly position: number,
  ) {}
}

class Parser extends nearley.Parser {
  declare readonly table: Column[];

  /** Replaces Nearley's own report, which can take seconds. */
  reportError(): never {
    throw new Stuck(this.table[this.current], this.current);
  }
}

let shared: Feed | undefined;

/** The derivation of the tokens, for `evaluate`. */
export function derive(start: Start, tokens: readonly Token[], sql: string): unknown {
  const outcome = run(start, tokens, -1);
  if (!(outcome instanceof Stuck)) return outcome;
  // The lookahead hid what else could have stood there, so come to the same token again without it.
  const { column, position } = run(start, tokens, outcome.position) as Stuck;
  return reportUnexpected(column, tokens, position, sql);
}

function run(start: Start, tokens: readonly Token[], unfiltered: number): unknown {
  const feed = (shared ??= new Feed());
  feed.start(start, tokens, unfiltered);
  try {
    const parser = new Parser(feed.grammar, { lexer: feed as unknown as nearley.Lexer, keepHistory: true });
    feed.columns = parser.table;
    return parser.feed('').results[0];
  } catch (error) {
    if (error instanceof Stuck) return error;
    throw error;
  } finally {
    feed.finish();
  }
}
