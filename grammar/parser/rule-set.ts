import type { Span } from '../tree/index.js';

/**
 * Builds a rule's value from the stretch of text that it matched and the values of its symbols. Keywords and
 * punctuation have none. A rule without an action stands for its one value, for an array of several, or, if it has
 * only keywords, for their text: `"NO" "ACTION"` gives `'NO ACTION'`.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the .ne files give their symbols no types
export type Action = (span: Span, ...values: any[]) => unknown;

/** The set of terminals before which the rule is worth trying, and its symbols with spaces between them. */
export type Production = readonly [start: number, symbols: string, action?: Action];

/** The compiled .ne files. */
export interface RuleSet {
  /** Each is `%class` or `"TEXT`. */
  readonly terminals: readonly string[];
  /** Sets of terminals, in hexadecimal with a bit for each. The rules refer to them by index. */
  readonly sets: readonly string[];
  /** The set before which a name may end, and its rules. They are functions so that an unused one costs nothing. */
  readonly names: Readonly<Record<string, () => readonly [follow: number, rules: readonly Production[]]>>;
}
