// A compiled regular expression, and the search for its matches, for ../regular-expressions.ts.
//
// Bowler has a matcher of its own, for three reasons. PostgreSQL takes the longest match at the leftmost position, where
// `RegExp` and RE2's default take the first alternative that fits: `a|ab` finds `ab`. A time-out must be able to stop one long
// match, which neither `RegExp` nor re2js allows. And re2js has no lookarounds or back-references, and would add its Unicode
// tables to every start-up, since a synchronous call cannot import it on demand. A lazy DFA is about as fast as `RegExp` on
// everyday patterns, so no pattern needs to be proved safe for that.

import { SqlState, fail } from '../../types/errors.js';
import { quote, widthAt } from '../../types/text.js';
import { Automata } from './automata.js';
import type { Automaton, ScanOptions } from './automaton.js';
import { Dissector } from './dissection.js';
import { applyFlag, type Flags } from './flags.js';
import { parsePattern } from './parser.js';
import type { Subject } from './subject.js';
import { BACK_REFERENCES, SHORTEST, type Node } from './tree.js';

/** The start and end offsets of a match, and then those of each group. Both are -1 for a group that took no part. */
export type Match = number[];

const MAX_FLAGS = 100;
/** At worst, `indexOf` takes time in proportion to the text times what it looks for. */
const MAX_PREFIX = 16;

const FIRST_END: ScanOptions = { visit: () => true, trail: undefined };
const LAST_END: ScanOptions = { visit: undefined, trail: undefined };

/** The nodes that every match goes through in order. */
function spineOf(node: Node): Node[] {
  if (node.kind === 'sequence') return node.items.flatMap(spineOf);
  return node.kind === 'capture' ? spineOf(node.body) : [node];
}

/** The text that the nodes are sure to start with. */
function literalPrefix(spine: readonly Node[]): string {
  let prefix = '';
  for (const node of spine) {
    if (node.kind !== 'character' || node.literal === undefined || prefix.length >= MAX_PREFIX) break;
    prefix += node.literal;
  }
  return prefix;
}

export class Regex {
  readonly groupCount: number;
  /** Whether the flags have a `g`, which asks for every match. */
  readonly isGlobal: boolean;
  /** Whether a match can start only where the text does. */
  private readonly isAnchored: boolean;
  /** The text that every match starts with. */
  private readonly prefix: string;
  private readonly root: Node;
  private readonly automata = new Automata();
  private readonly dissector: Dissector;
  private anchored: Automaton | undefined = undefined;
  private floating: Automaton | undefined = undefined;

  constructor(
    readonly pattern: string,
    readonly letters: string,
  ) {
    const flags: Flags = {};
    if (letters.length > MAX_FLAGS)
      fail(SqlState.INVALID_ARGUMENT_VALUE, `${quote(letters)} is too long for a list of flags.`);
    for (const letter of letters) {
      if (letter !== 'g' && !applyFlag(flags, letter))
        fail(
          SqlState.INVALID_ARGUMENT_VALUE,
          `${quote(letter)} in ${quote(letters)} is not a flag of a regular expression.`,
        );
    }
    const { root, groupCount, ignoresCase } = parsePattern(pattern, flags);
    const spine = spineOf(root);
    this.root = root;
    this.groupCount = groupCount;
    this.isGlobal = letters.includes('g');
    this.isAnchored = spine[0]?.kind === 'anchor' && spine[0].anchor === 'start';
    this.prefix = literalPrefix(spine);
    this.dissector = new Dissector(pattern, this.automata, ignoresCase);
  }

  /** Whether the text has a match. */
  test(subject: Subject): boolean {
    const { root, prefix } = this;
    const { text } = subject;
    if (root.traits & BACK_REFERENCES) return this.find(subject, 0, false) !== undefined;
    const from = prefix === '' ? 0 : this.findPrefix(subject, 0);
    if (from < 0) return false;
    this.floating ??= this.automata.of(root, subject, false, !this.isAnchored);
    return this.floating.scan(subject, from, text.length, FIRST_END) >= 0;
  }

  /** Finds the first match that starts at `from` or later. The searches of one subject must not overlap or go back. */
  find(subject: Subject, from: number, wantsGroups: boolean): Match | undefined {
    const { text } = subject;
    this.anchored ??= this.automata.of(this.root, subject);
    const last = this.isAnchored ? 0 : text.length;
    for (let start = from; start <= last; start += widthAt(text, start)) {
      if (!this.isAnchored) start = this.nextCandidate(subject, start);
      if (start < 0) break;
      const match = this.matchAt(subject, start, wantsGroups);
      if (match) return match;
    }
    return undefined;
  }

  /** Finds the match after another. An empty match may follow a longer one directly, but not another empty one. */
  findNext(subject: Subject, [start, end]: Match, wantsGroups: boolean): Match | undefined {
    return this.find(subject, end > start ? end : end + widthAt(subject.text, end), wantsGroups);
  }

  /**
   * The next offset at which a match may start, or -1. Trying each offset in turn is quickest as a rule, but reads the text
   * over and over for a pattern such as `a*b`. Once that shows, one backward scan marks the true starts, and a trail keeps a
   * search from reading on where the one before it found nothing.
   */
  private nextCandidate(subject: Subject, from: number): number {
    const { text } = subject;
    if (!subject.starts && subject.searchSteps > 4 * text.length + 256) {
      subject.starts = this.automata.markMatches(this.root, subject, true);
      subject.trail = new Uint32Array(text.length + 1);
    }
    if (subject.starts) return subject.starts.indexOf(1, from);
    if (this.prefix !== '') return this.findPrefix(subject, from);
    const start = this.anchored!.skip(text, from);
    subject.spend(start - from);
    return start;
  }

  private findPrefix(subject: Subject, from: number): number {
    const at = subject.text.indexOf(this.prefix, from);
    subject.spend((at < 0 ? subject.text.length : at) - from);
    return at;
  }

  private matchAt(subject: Subject, start: number, wantsGroups: boolean): Match | undefined {
    const { root, dissector } = this;
    const { text, trail, steps } = subject;
    if (root.traits & BACK_REFERENCES) {
      const ends = dissector.ends(root, subject, start, text.length, true);
      subject.searchSteps += subject.steps - steps;
      while (ends.length > 0) {
        const match = this.withGroups(subject, start, ends.pop()!);
        if (match) return match;
      }
      return undefined;
    }
    const longest = trail ? { visit: undefined, trail } : LAST_END;
    const end = this.anchored!.scan(subject, start, text.length, root.traits & SHORTEST ? FIRST_END : longest);
    subject.searchSteps += subject.steps - steps;
    if (end < 0) return undefined;
    return wantsGroups ? this.withGroups(subject, start, end) : [start, end];
  }

  private withGroups(subject: Subject, start: number, end: number): Match | undefined {
    const match = [start, end];
    for (let group = 0; group < this.groupCount; group++) match.push(-1, -1);
    return this.dissector.dissect(this.root, subject, start, end, match) ? match : undefined;
  }
}

const CACHED_PATTERNS = 32;
const cache = new Map<string, Regex>();

/** Returns a function that compiles patterns for one call in a statement. Most calls have the same pattern for every row. */
export function patternCompiler(): (pattern: string, letters: string, subject: Subject) => Regex {
  let last: Regex | undefined;
  return (pattern, letters, subject) => {
    if (last?.pattern === pattern && last.letters === letters) return last;
    const key = `${letters.length} ${letters}${pattern}`;
    last = cache.get(key);
    if (last) return last;
    subject.spend(128 * key.length);
    last = new Regex(pattern, letters);
    if (cache.size === CACHED_PATTERNS) cache.delete(cache.keys().next().value!);
    cache.set(key, last);
    return last;
  };
}
