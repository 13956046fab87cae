// A recursive-descent parser for PostgreSQL's regular expressions, which it calls advanced regular expressions. regex.ts calls it.

import { SqlState, fail } from '../../types/errors.js';
import { lengthOf, quote } from '../../types/text.js';
import { CharacterSet, NEWLINE, classTest, rangeTest, type CharacterTest } from './character-sets.js';
import { applyFlag, type Flags } from './flags.js';
import * as tree from './tree.js';
import type { Anchor, Node } from './tree.js';

/** The limit on a pattern's length, and on its size once each `{m,n}` is written out. */
export const MAX_SIZE = 100_000;
const MAX_COUNT = 255;
const MAX_DEPTH = 100;
/** Each capturing group, back-reference and non-greedy quantifier deepens the recursion that finds the captures. */
const MAX_PARTS = 500;
/** The lookarounds that hold at a position are bits in the key of a transition. */
const MAX_LOOKAROUNDS = 16;

// prettier-ignore
const ANCHORS: Partial<Record<string, Anchor>> = {
  A: 'start', Z: 'end', m: 'wordStart', M: 'wordEnd', y: 'boundary', Y: 'noBoundary',
};
const CONTROLS: Partial<Record<string, number>> = { a: 7, b: 8, B: 92, e: 27, f: 12, n: 10, r: 13, t: 9, v: 11 };
const SHORTHANDS: Partial<Record<string, string>> = { d: 'digit', s: 'space', w: 'word' };
const HEX_DIGITS: Partial<Record<string, RegExp>> = { x: /[\da-f]+/iy, u: /[\da-f]{4}/iy, U: /[\da-f]{8}/iy };

export interface ParsedPattern {
  readonly root: Node;
  readonly groupCount: number;
  readonly ignoresCase: boolean;
}

export const parsePattern = (pattern: string, flags: Flags): ParsedPattern => new Parser(pattern, { ...flags }).parse();

class Parser {
  private at = 0;
  private depth = 0;
  private parts = 0;
  private lookarounds = 0;
  private isInLookaround = false;
  /** The body of each capturing group, once it is closed. */
  private readonly groups: (Node | undefined)[] = [];

  constructor(
    private readonly pattern: string,
    private readonly flags: Flags,
  ) {}

  parse(): ParsedPattern {
    if (this.pattern.length > MAX_SIZE) this.tooComplex(`${MAX_SIZE} characters`);
    if (!this.flags.isLiteral) this.readFlags();
    const root = this.flags.isLiteral ? this.literalRest() : this.choice();
    if (this.at < this.pattern.length) this.invalid('the ) closes nothing', this.at);
    return { root, groupCount: this.groups.length, ignoresCase: this.flags.ignoresCase === true };
  }

  private invalid(fault: string, at: number): never {
    const place = `at character ${lengthOf(this.pattern.slice(0, at)) + 1}`;
    const message = `The regular expression ${quote(this.pattern)} is not valid ${place}: ${fault}.`;
    return fail(SqlState.INVALID_REGULAR_EXPRESSION, message);
  }

  private tooComplex(limit: string): never {
    return fail(SqlState.SIZE_LIMIT_EXCEEDED, `The regular expression ${quote(this.pattern)} has more than ${limit}.`);
  }

  private checkSize(node: Node): Node {
    return node.size > MAX_SIZE ? this.tooComplex(`${MAX_SIZE} parts, once its repetitions are written out`) : node;
  }

  private countPart(): void {
    if (++this.parts > MAX_PARTS) this.tooComplex(`${MAX_PARTS} groups, back-references and non-greedy quantifiers`);
  }

  /** Moves past `text` if it comes next. */
  private accept(text: string): boolean {
    const isNext = this.pattern.startsWith(text, this.at);
    if (isNext) this.at += text.length;
    return isNext;
  }

  /** Moves past a match of a sticky `token`, if one comes next. */
  private read(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.at;
    const match = token.exec(this.pattern);
    if (match) this.at = token.lastIndex;
    return match;
  }

  private nextCode(): number {
    const code = this.pattern.codePointAt(this.at)!;
    this.at += code > 0xffff ? 2 : 1;
    return code;
  }

  private readFlags(): void {
    this.flags.isLiteral = this.accept('***=');
    if (this.flags.isLiteral) return;
    this.accept('***:');
    if (!this.read(/\(\?(?=[a-z])/iy)) return;
    for (; !this.accept(')'); this.at++) {
      if (!applyFlag(this.flags, this.pattern.charAt(this.at))) this.invalid('expected a flag or )', this.at);
    }
  }

  private literalRest(): Node {
    const rest = this.pattern.slice(this.at);
    this.at = this.pattern.length;
    return tree.sequence(Array.from(rest, (letter) => this.literal(letter.codePointAt(0)!)));
  }

  private literal(code: number): Node {
    const { ignoresCase } = this.flags;
    // A search for half of a surrogate pair could stop inside a character.
    const isExact = !ignoresCase && (code < 0xd800 || code > 0xdfff);
    const set = new CharacterSet([rangeTest(code, code)], { ignoresCase });
    return tree.character(set, isExact ? String.fromCodePoint(code) : undefined);
  }

  private skipComments(): void {
    const comment = this.flags.isExpanded ? /\s+|#[^\n]*|\(\?#[^)]*\)?/y : /\(\?#[^)]*\)?/y;
    while (this.read(comment));
  }

  private choice(): Node {
    const options = [this.sequence()];
    while (this.accept('|')) options.push(this.sequence());
    return this.checkSize(tree.choice(options));
  }

  private sequence(): Node {
    const items: Node[] = [];
    for (this.skipComments(); !'|)'.includes(this.pattern.charAt(this.at)); this.skipComments()) {
      items.push(this.constraint() ?? this.quantified(this.atom()));
    }
    return tree.sequence(items);
  }

  /** Reads an anchor or a lookaround. Neither may have a quantifier. */
  private constraint(): Node | undefined {
    const { at, pattern, flags } = this;
    if (this.accept('^')) return tree.anchor(flags.anchorsAtLines ? 'lineStart' : 'start');
    if (this.accept('$')) return tree.anchor(flags.anchorsAtLines ? 'lineEnd' : 'end');
    if (this.accept('[[:<:]]')) return tree.anchor('wordStart');
    if (this.accept('[[:>:]]')) return tree.anchor('wordEnd');
    if (this.read(/\\[AZmMyY]/y)) return tree.anchor(ANCHORS[pattern[at + 1]]!);
    const opening = this.read(/\(\?(<?)([=!])/y);
    if (!opening) return undefined;
    if (++this.lookarounds > MAX_LOOKAROUNDS) this.tooComplex(`${MAX_LOOKAROUNDS} lookarounds`);
    const wasInLookaround = this.isInLookaround;
    this.isInLookaround = true;
    const body = this.enclosed(at);
    this.isInLookaround = wasInLookaround;
    return tree.lookaround(body, opening[1] === '', opening[2] === '!');
  }

  /** Reads the rest of the parentheses that open at `start`. */
  private enclosed(start: number): Node {
    if (++this.depth > MAX_DEPTH) this.tooComplex(`${MAX_DEPTH} levels of parentheses`);
    const body = this.choice();
    this.depth--;
    return this.accept(')') ? body : this.invalid('the ( is never closed', start);
  }

  private atom(): Node {
    const { at } = this;
    if (this.read(/[*+?]|\{\d/y)) this.invalid(`the ${this.pattern[at]} has nothing to repeat`, at);
    if (this.accept('.')) return this.anyBut([]);
    if (this.accept('[')) return this.bracket(at);
    if (this.accept('(')) return this.group(at);
    if (!this.accept('\\')) return this.literal(this.nextCode());
    const escaped = this.backReference(at) ?? this.escape(at);
    if (typeof escaped === 'function') return tree.character(new CharacterSet([escaped]));
    return typeof escaped === 'number' ? this.literal(escaped) : escaped;
  }

  private group(start: number): Node {
    if (this.accept('?:')) return this.enclosed(start);
    if (this.accept('?')) this.invalid('(? must go on with :, =, !, <= or <!, or hold flags at the very start', start);
    if (this.isInLookaround) return this.enclosed(start);
    this.countPart();
    const group = this.groups.push(undefined);
    const body = this.enclosed(start);
    this.groups[group - 1] = body;
    return tree.capture(body, group);
  }

  private quantified(atom: Node): Node {
    this.skipComments();
    const { at } = this;
    const [symbol] = this.read(/[*+?]|\{(?=\d)/y) ?? [];
    if (!symbol) return atom;
    let min = symbol === '+' ? 1 : 0;
    let max = symbol === '?' ? 1 : Infinity;
    let isExact = false;
    if (symbol === '{') {
      const [, low, comma, high] = this.read(/(\d+)(,(\d*))?\}/y) ?? this.invalid('expected {m}, {m,} or {m,n}', at);
      isExact = !comma;
      min = Number(low);
      if (high !== '') max = Number(high ?? low);
      if (min > MAX_COUNT || Number(high) > MAX_COUNT) this.invalid(`a count is at most ${MAX_COUNT}`, at);
      if (min > max) this.invalid('the counts are out of order', at);
    }
    const isLazy = this.accept('?');
    if (isLazy) this.countPart();
    const preference = isLazy ? tree.SHORTEST : tree.LONGEST;
    return this.checkSize(tree.repeat(atom, min, max, isExact ? 0 : preference));
  }

  /** Reads the digits of `\1`. Several digits are a character in octal, unless there are that many groups. */
  private backReference(start: number): Node | undefined {
    const group = Number(this.read(/[1-9]\d*/y)?.[0] ?? 0);
    if (group === 0 || (group > 9 && group > this.groups.length)) {
      this.at = start + 1;
      return undefined;
    }
    if (this.isInLookaround) this.invalid('a lookaround cannot hold a back-reference', start);
    this.countPart();
    const body = this.groups[group - 1] ?? this.invalid(`no group ${group} ends before the back-reference`, start);
    return tree.backReference(body, group);
  }

  /** Reads what follows the backslash at `start`: one character, or a class such as `\d`. */
  private escape(start: number): number | CharacterTest {
    if (this.at === this.pattern.length) this.invalid('nothing follows the backslash', start);
    const octal = this.read(/[0-3][0-7]{0,2}|[4-7][0-7]?/y);
    if (octal && (octal[0] === '0' || octal[0].length > 1)) return parseInt(octal[0], 8);
    this.at = start + 1;
    const code = this.nextCode();
    const letter = String.fromCodePoint(code);
    if (!/[a-z\d]/i.test(letter)) return code;
    const shorthand = SHORTHANDS[letter.toLowerCase()];
    if (shorthand) {
      const test = classTest(shorthand)!;
      return letter in SHORTHANDS ? test : (other) => !test(other);
    }
    if (letter === 'c' && this.at < this.pattern.length) return this.nextCode() & 31;
    const digits = HEX_DIGITS[letter] && this.read(HEX_DIGITS[letter]);
    const value = digits ? parseInt(digits[0], 16) : CONTROLS[letter];
    if (value !== undefined && value <= 0x10ffff) return value;
    return this.invalid(`${this.pattern.slice(start, Math.min(this.at, start + 12))} is not an escape`, start);
  }

  private anyBut(members: CharacterTest[]): Node {
    const { ignoresCase, stopsAtNewline } = this.flags;
    if (stopsAtNewline) members.push(rangeTest(NEWLINE, NEWLINE));
    return tree.character(new CharacterSet(members, { ignoresCase, isNegated: true }));
  }

  /** Reads the rest of the bracket expression that opens at `start`. A `]` that comes first is a member. */
  private bracket(start: number): Node {
    const isNegated = this.accept('^');
    const members: CharacterTest[] = [];
    const acceptsDash = (): boolean => this.read(/-(?=[^\]])/y) !== null;
    do {
      const { at } = this;
      const low = this.member(start);
      if (!acceptsDash()) {
        members.push(typeof low === 'number' ? rangeTest(low, low) : low);
        continue;
      }
      const high = this.member(start);
      if (typeof low !== 'number' || typeof high !== 'number' || low > high || acceptsDash())
        this.invalid('a range must go from one character up to another', at);
      members.push(rangeTest(low, high));
    } while (!this.accept(']'));
    return isNegated ? this.anyBut(members) : tree.character(new CharacterSet(members, this.flags));
  }

  private member(bracket: number): number | CharacterTest {
    const { at, pattern } = this;
    if (at === pattern.length) this.invalid('the [ is never closed', bracket);
    if (this.accept('\\')) return this.escape(at);
    if (!this.read(/\[[:.=]/y)) return this.nextCode();
    const close = pattern.indexOf(`${pattern[at + 1]}]`, this.at);
    if (close < 0) this.invalid(`the [${pattern[at + 1]} is never closed`, at);
    const name = pattern.slice(this.at, close);
    this.at = close + 2;
    if (pattern[at + 1] === ':') return classTest(name) ?? this.invalid(`there is no class ${quote(name)}`, at);
    if (lengthOf(name) === 1) return name.codePointAt(0)!;
    return fail(
      SqlState.FEATURE_NOT_SUPPORTED,
      `The collating element ${quote(name)} in ${quote(pattern)} is not supported.`,
    );
  }
}
