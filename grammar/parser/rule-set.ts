// The form of the compiled grammar. scripts/generate/grammar.mjs writes the .ne files to rules.generated.ts in this
// form, and the two parsers read it.

import { classes, type TokenKind } from '../lexer/tokens.js';
import type { Span } from '../tree/index.js';

/** The rules at which parsing may begin. They are in ../rules/common.ne. */
export type StartRule = 'whole_statement' | 'whole_expression' | 'whole_type';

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
  /** The start rules. The first states of the LR automaton are theirs, in this order. */
  readonly starts: readonly StartRule[];
  /** Lists of shifts, separated by semicolons. The shift ` 7>42` goes to state 42 on `terminals[7]`. */
  readonly shifts: string;
  /**
   * The automaton's states, separated by semicolons. `3, names>42,type.0,type.1` has list 3 of `shifts`, goes to state
   * 42 after the nonterminal `names`, and may reduce by the first two rules of `type`.
   */
  readonly states: string;
}

const terminalsByKind = new Map<TokenKind, readonly number[]>();

/** Returns the indexes of the terminals that a token matches: its keyword or symbol first, and then its classes. */
export function terminalsOf({ terminals }: RuleSet, kind: TokenKind): readonly number[] {
  let indexes = terminalsByKind.get(kind);
  if (indexes === undefined) {
    const spellings = [`"${kind.text}`];
    for (const name in classes) if (kind.classes & classes[name as keyof typeof classes]) spellings.push(`%${name}`);
    indexes = spellings.map((spelling) => terminals.indexOf(spelling)).filter((index) => index >= 0);
    terminalsByKind.set(kind, indexes);
  }
  return indexes;
}

/** Whether one of `sets` has any of these terminals. */
export function hasAnyTerminal(set: string, terminals: readonly number[]): boolean {
  return terminals.some((index) => (parseInt(set[set.length - 1 - (index >> 2)] ?? '0', 16) >> (index & 3)) & 1);
}
