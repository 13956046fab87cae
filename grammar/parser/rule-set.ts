// The form of the compiled grammar. scripts/generate/grammar.mjs writes the .ne files to rules.generated.ts in this
// form, and tables.ts reads it.

import type { Span } from '../tree/index.js';

/**
 * Builds a rule's value from the span of text that it matched and the values of its symbols. Keywords and punctuation
 * have no value, and are not passed.
 *
 * A rule without an action gives its one value, or an array if it has several. If it has only keywords, it gives their
 * text: `"NO" "ACTION"` gives `'NO ACTION'`.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the .ne files give their symbols no types
export type Action = (span: Span, ...values: any[]) => unknown;

/**
 * One rule of a nonterminal. `start` is an index into `sets`: the rule is tried only if the next token is in that set.
 * `symbols` is the rule's right side, separated by spaces.
 */
export type Production = readonly [start: number, symbols: string, action?: Action];

/** The compiled .ne files. */
export interface RuleSet {
  /** Every terminal, spelled `%class` for a class of token, or `"TEXT` for a keyword or punctuation. */
  readonly terminals: readonly string[];
  /** Sets of terminals. Each is a bit set in hexadecimal, where bit i stands for `terminals[i]`. */
  readonly sets: readonly string[];
  /**
   * For each nonterminal, the index of its FOLLOW set, and its rules. Each entry is a function, so that a nonterminal
   * that is never used costs nothing at startup.
   */
  readonly names: Readonly<Record<string, () => readonly [follow: number, rules: readonly Production[]]>>;
}
