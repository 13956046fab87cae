// Finds what each group captured, once the automaton has found where a match starts and ends. The technique is Henry Spencer's
// dissection, which gives PostgreSQL's answers: going from the left, each part of the pattern takes the longest or shortest
// text that still lets the rest match. A backward scan marks where the rest can start, and a forward scan where the part can end.
//
// That choice is final, unless the pattern has back-references. Those are checked here, and if one fails, the next choice is
// tried. Such backtracking has no linear bound, so it has a limit on its steps.

import { SqlState, fail } from '../../types/errors.js';
import { quote, widthAt } from '../../types/text.js';
import type { Automata } from './automata.js';
import type { Subject } from './subject.js';
import { BACK_REFERENCES, CAPTURES, MIXED, SHORTEST, combine, repeat, sequence } from './tree.js';
import type { Node, Repeat, Sequence } from './tree.js';

const MAX_STEPS = 200_000_000;
const MAX_STEPS_PER_CHARACTER = 1000;
/** The most choices that backtracking may remember in one list. */
const MAX_CHOICES = 1 << 21;
/** What one attempt to dissect costs, in characters read. */
const STEPS_PER_ATTEMPT = 32;

/** Two nodes, one after the other. */
interface Split {
  readonly head: Node;
  readonly rest: Node;
}

const needsDissection = (traits: number): boolean => (traits & (CAPTURES | BACK_REFERENCES)) !== 0;

/** Splits off a sequence's first part: as many plain items as agree in their preference, or else one item. */
function splitSequence({ items }: Sequence): Split {
  let count = 0;
  for (let traits = 0; count < items.length; count++) {
    traits = combine(traits, items[count].traits);
    if (needsDissection(traits) || traits & MIXED) break;
  }
  count = Math.max(count, 1);
  return { head: sequence(items.slice(0, count)), rest: sequence(items.slice(count)) };
}

/** Splits `x{m,n}` into `x{m-1,n-1}` and `x`, of which only the last captures. */
function splitRepeat({ body, min, max, traits }: Repeat): Split {
  return { head: { ...repeat(body, min - 1, max - 1, 0), traits: traits & SHORTEST }, rest: body };
}

/** The numbers of the groups within a node. */
function groupsOf(node: Node): number[] {
  if (node.kind === 'capture') return [node.group, ...groupsOf(node.body)];
  if (node.kind === 'repeat') return groupsOf(node.body);
  if (node.kind === 'sequence') return node.items.flatMap(groupsOf);
  return node.kind === 'choice' ? node.options.flatMap(groupsOf) : [];
}

function remembered<Key, Result>(known: Map<Key, Result>, key: Key, make: (key: Key) => Result): Result {
  if (!known.has(key)) known.set(key, make(key));
  return known.get(key)!;
}

export class Dissector {
  private readonly splits = new Map<Node, Split>();
  private readonly groups = new Map<Node, number[]>();
  /** For each repeat, by the number of rounds left, the node that matches those rounds. */
  private readonly remainders = new Map<Node, Node[]>();

  constructor(
    private readonly pattern: string,
    private readonly automata: Automata,
    private readonly ignoresCase: boolean,
  ) {}

  /**
   * Fills `spans` with the start and end of each group in a node, whose automaton has matched from `start` to `end`. Returns
   * false if a back-reference rules the match out.
   */
  dissect(node: Node, subject: Subject, start: number, end: number, spans: number[]): boolean {
    if (!needsDissection(node.traits)) return true;
    subject.spend(STEPS_PER_ATTEMPT);
    if (node.traits & BACK_REFERENCES) {
      if (subject.steps > MAX_STEPS + MAX_STEPS_PER_CHARACTER * subject.text.length) this.giveUp(subject);
      this.forget(node, spans);
    }
    switch (node.kind) {
      case 'capture':
        spans[2 * node.group] = start;
        spans[2 * node.group + 1] = end;
        return this.dissect(node.body, subject, start, end, spans);
      case 'backReference':
        return this.repeatsGroup(node.group, { min: 1, max: 1 }, subject, start, end, spans);
      case 'choice':
        return node.options.some((option) => {
          if (this.matches(option, subject, start, end) && this.dissect(option, subject, start, end, spans))
            return true;
          this.forget(option, spans);
          return false;
        });
      case 'sequence':
        return this.dissectSplit(
          remembered(this.splits, node, () => splitSequence(node)),
          subject,
          start,
          end,
          spans,
        );
      case 'repeat':
        return this.dissectRepeat(node, subject, start, end, spans);
      default:
        return true;
    }
  }

  private giveUp(subject: Subject): never {
    const what = `The back-references of the regular expression ${quote(this.pattern)}`;
    fail(SqlState.SIZE_LIMIT_EXCEEDED, `${what} take too many steps on ${quote(subject.text)}.`);
  }

  /**
   * The offsets up to `limit` at which a match of `node` from `start` ends, and that `fits`. The best one comes last. Unless
   * `wantsAll`, it is the only one.
   */
  ends(
    node: Node,
    subject: Subject,
    start: number,
    limit: number,
    wantsAll: boolean,
    fits?: (at: number) => boolean,
  ): number[] {
    const isShortest = (node.traits & SHORTEST) !== 0;
    const ends: number[] = [];
    const visit = (at: number): boolean => {
      if (fits && !fits(at)) return false;
      ends[wantsAll ? ends.length : 0] = at;
      if (ends.length > MAX_CHOICES) this.giveUp(subject);
      return isShortest && !wantsAll;
    };
    this.automata.of(node, subject).scan(subject, start, limit, { visit });
    subject.spend(4 * ends.length);
    return isShortest ? ends.reverse() : ends;
  }

  private forget(node: Node, spans: number[]): void {
    for (const group of remembered(this.groups, node, groupsOf)) spans.fill(-1, 2 * group, 2 * group + 2);
  }

  private matches(node: Node, subject: Subject, start: number, end: number): boolean {
    return this.automata.of(node, subject).scan(subject, start, end, {}) === end;
  }

  /** Returns a test of whether `node` matches from an offset, which is at least `start`, to `end`. */
  private startsOf(node: Node, subject: Subject, start: number, end: number): (at: number) => boolean {
    const marks = new Uint8Array(end - start + 1);
    subject.spend(marks.length >> 5);
    const visit = (at: number): boolean => {
      marks[at - start] = 1;
      return false;
    };
    this.automata.of(node, subject, true).scan(subject, end, start, { visit });
    return (at) => marks[at - start] === 1;
  }

  private dissectSplit({ head, rest }: Split, subject: Subject, start: number, end: number, spans: number[]): boolean {
    const middles = this.middlesOf(head, rest, subject, start, end);
    while (middles.length > 0) {
      const middle = middles.pop()!;
      if (this.dissect(head, subject, start, middle, spans) && this.dissect(rest, subject, middle, end, spans))
        return true;
      this.forget(head, spans);
      this.forget(rest, spans);
    }
    return false;
  }

  /** The offsets at which `head` can end and `rest` start, with the best one last. A fixed width saves the scans. */
  private middlesOf(head: Node, rest: Node, subject: Subject, start: number, end: number): number[] {
    const { text } = subject;
    if (head.width >= 0) {
      for (let count = 0; count < head.width; count++) start += widthAt(text, start);
      return [start];
    }
    if (rest.width >= 0) {
      for (let count = 0; count < rest.width; count++) end -= end >= 2 ? widthAt(text, end - 2) : 1;
      return [end];
    }
    const mayFail = ((head.traits | rest.traits) & BACK_REFERENCES) !== 0;
    return this.ends(head, subject, start, end, mayFail, this.startsOf(rest, subject, start, end));
  }

  private dissectRepeat(node: Repeat, subject: Subject, start: number, end: number, spans: number[]): boolean {
    const { body, min, max } = node;
    if (body.kind === 'backReference') return this.repeatsGroup(body.group, node, subject, start, end, spans);
    if (min > 0 && !(body.traits & BACK_REFERENCES))
      return this.dissectSplit(
        remembered(this.splits, node, () => splitRepeat(node)),
        subject,
        start,
        end,
        spans,
      );
    if (start === end && min === 0) {
      // One empty round is better than none, since it sets the groups.
      const isTried = !(body.traits & SHORTEST) && this.matches(body, subject, start, end);
      if (isTried && !this.dissect(body, subject, start, end, spans)) this.forget(body, spans);
      return true;
    }
    if (body.traits & BACK_REFERENCES) return this.searchRounds(node, subject, start, end, spans);
    return this.dissect(body, subject, max === 1 ? start : this.lastRound(node, subject, start, end), end, spans);
  }

  /** Where the last round of `x{0,n}` starts, if each round in turn takes the text that it prefers. */
  private lastRound(node: Repeat, subject: Subject, start: number, end: number): number {
    const { body, max } = node;
    const remainders = remembered(this.remainders, node, () => []);
    let restStartsAt: ((at: number) => boolean) | undefined;
    for (let left = max - 1; ; left--) {
      if (!restStartsAt || left < Infinity) {
        const slot = left < Infinity ? left : 0;
        remainders[slot] ??= repeat(body, 0, left, 0);
        restStartsAt = this.startsOf(remainders[slot], subject, start, end);
      }
      const [next] = this.ends(body, subject, start, end, false, (at) => at > start && restStartsAt!(at));
      if (next === end) return start;
      start = next;
    }
  }

  /** Divides a text into rounds of a body with back-references, by a depth-first search that skips what has failed before. */
  private searchRounds(
    { body, min, max }: Repeat,
    subject: Subject,
    start: number,
    end: number,
    spans: number[],
  ): boolean {
    const rounds = [{ from: start, ends: this.ends(body, subject, start, end, true) }];
    const tried = new Set<number>();
    while (rounds.length > 0) {
      const count = rounds.length;
      const { from, ends } = rounds[count - 1];
      const to = ends.pop();
      if (to === undefined) rounds.pop();
      if (to === undefined || (to === from && count > min)) continue;
      const key = (max < Infinity ? count : Math.min(count, min)) * (end + 1) + to;
      if (tried.has(key) || !this.dissect(body, subject, from, to, spans)) continue;
      if (to === end && count >= min) return true;
      if (tried.add(key).size > MAX_CHOICES) this.giveUp(subject);
      if (count < max) rounds.push({ from: to, ends: this.ends(body, subject, to, end, true) });
    }
    return false;
  }

  /** Whether the text from `start` to `end` is an allowed number of copies of what a group captured. */
  private repeatsGroup(
    group: number,
    { min, max }: Pick<Repeat, 'min' | 'max'>,
    subject: Subject,
    start: number,
    end: number,
    spans: readonly number[],
  ): boolean {
    if (spans[2 * group] < 0) return false;
    const captured = subject.text.slice(spans[2 * group], spans[2 * group + 1]);
    if (captured === '') return start === end;
    const count = (end - start) / captured.length;
    if (!Number.isInteger(count) || count < min || count > max) return false;
    subject.spend(end - start);
    const [text, copies] = [subject.text.slice(start, end), captured.repeat(count)];
    return text === copies || (this.ignoresCase && text.toUpperCase() === copies.toUpperCase());
  }
}
