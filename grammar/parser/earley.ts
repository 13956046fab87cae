// Runs Nearley, an Earley parser, over the tokens of a statement, and returns their derivation to parse.ts. It
// takes the statements that shift-reduce.ts gives up on, and is the one that can say what a syntax error expected.
//
// A plain Earley parser predicts every rule that could come next, which is slow for a grammar as large as SQL's. This
// one adds a token of lookahead: it predicts a rule only if the next token can start it (its FIRST set), and completes
// a rule only if the next token can follow it (its FOLLOW set).

import nearley from 'nearley';
import type { Token } from '../lexer/tokens.js';
import { ruleSet } from '../rules/rules.generated.js';
import { reportUnexpected, type ChartColumn } from './expectations.js';
import type { StartRule } from './rule-set.js';
import { ParserTables, type Nonterminal } from './tables.js';

/** Counts the times that a rule has matched the same tokens in two ways. Tests check that it stays 0. */
export const statistics = { ambiguities: 0 };

/**
 * The lexer that Nearley sees. Each time that it hands over a token, it replaces Nearley's grammar with just the rules
 * that the following token allows.
 */
class LookaheadLexer {
  readonly grammar = new nearley.Grammar([new nearley.Rule('none', [])]);
  private readonly tables = new ParserTables(ruleSet, (nonterminal, from) => this.complete(nonterminal, from));
  /**
   * Nearley's chart, with a column for each token. `next` clears the old columns, because Nearley would do that with
   * `delete`, which is slow on a long array.
   */
  columns: (ChartColumn | undefined)[] = [];
  private tokens: readonly Token[] = [];
  private lookahead = this.tables.beforeAnything;
  /** The index of the next token. */
  private position = 0;
  /** The position at which no lookahead is applied, or -1. It is set to find the expected tokens for an error. */
  private unfilteredAt = -1;
  /** The nonterminals completed at this position. Each entry encodes a nonterminal and where it began. */
  private readonly completed: number[] = [];
  private completedCount = 0;

  start(start: StartRule, tokens: readonly Token[], unfilteredAt: number): void {
    this.grammar.start = start;
    this.tokens = tokens;
    this.unfilteredAt = unfilteredAt;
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

  /** Nearley requires `reset` and `save` of a lexer. They have nothing to do here. */
  reset(): void {}

  save(): void {}

  private moveTo(position: number): void {
    const { kind } = this.tokens[Math.min(position, this.tokens.length - 1)];
    this.lookahead = position === this.unfilteredAt ? this.tables.beforeAnything : this.tables.before(kind);
    this.grammar.byName = this.lookahead.byName;
    this.position = position;
    this.completedCount = 0;
  }

  /** Accepts or rejects a rule that Nearley has completed. See `Completion`. */
  private complete(nonterminal: Nonterminal, from: number): number {
    if (!this.lookahead.mayEnd(nonterminal)) return -1;
    // Keep only the first parse of these tokens. Nearley never merges parses, so an ambiguity in the grammar would
    // otherwise take exponential time.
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

/** Thrown from within Nearley, and caught by `run`, when no rule accepts the token at `position`. */
class ParseFailure {
  constructor(
    readonly column: ChartColumn,
    readonly position: number,
  ) {}
}

class Parser extends nearley.Parser {
  declare readonly table: ChartColumn[];

  /** Replaces Nearley's own error report, which can take seconds to build. */
  reportError(): never {
    throw new ParseFailure(this.table[this.current], this.current);
  }
}

/** Made on first use and then kept, because it caches the parser's tables. */
let sharedLexer: LookaheadLexer | undefined;

/** Returns the derivation of the tokens, to be passed to `runActions`. Throws a syntax error if there is none. */
export function derive(start: StartRule, tokens: readonly Token[], sql: string): unknown {
  const outcome = run(start, tokens, -1);
  if (!(outcome instanceof ParseFailure)) return outcome;
  // The lookahead removed the very rules that say what was expected. Parse again without it at the failing token.
  const { column, position } = run(start, tokens, outcome.position) as ParseFailure;
  return reportUnexpected(column, tokens, position, sql);
}

/** Parses once, and returns either the derivation or a ParseFailure. */
function run(start: StartRule, tokens: readonly Token[], unfilteredAt: number): unknown {
  sharedLexer ??= new LookaheadLexer();
  const lexer = sharedLexer;
  lexer.start(start, tokens, unfilteredAt);
  try {
    const parser = new Parser(lexer.grammar, { lexer: lexer as unknown as nearley.Lexer, keepHistory: true });
    lexer.columns = parser.table;
    return parser.feed('').results[0];
  } catch (error) {
    if (error instanceof ParseFailure) return error;
    throw error;
  } finally {
    lexer.finish();
  }
}
