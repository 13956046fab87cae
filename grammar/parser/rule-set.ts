import type { Span } from '../tree/index.js';

/**
 * Builds a rule's value from the stretch of text that it matched and the values of its symbols. Keywords and
 * punctuation have none. A rule without an action stands for its one value, for an array of several, or, if it has
 * only keywords, for their text: `"NO" "ACTION"` gives `'NO ACTION'`.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the .ne files give their symbols no types
export type Action = (span: Span, ...values: any[]) => unknown;

/** The compiled .ne files. */
export interface RuleSet {
  readonly names: readonly string[];
  /** Each is `%class` or `"TEXT`. */
  readonly terminals: readonly string[];
  /** By terminal, with commas between them: the indexes of the rules worth predicting when it comes next. */
  readonly predicts: readonly string[];
  /** Likewise, the indexes of the names that it may follow. */
  readonly follows: readonly string[];
  /** A symbol is an index into `names`, or the complement of one into `terminals`. */
  readonly rules: readonly (readonly [name: number, symbols: readonly number[], action?: Action])[];
}
