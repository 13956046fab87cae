// A recursive-descent parser for the core of the SQL/JSON path language, as in `$.items[*] ? (@.qty > 1).sku`. It has
// accessors, filters and predicates. Arithmetic, `like_regex` and most methods are refused. path-evaluator.ts runs the tree.

import { SqlError, SqlState, fail } from '../../types/errors.js';
import { normalizeJson } from '../../types/json-parse.js';
import { unquoteJson } from '../../types/json-tree.js';
import { quote } from '../../types/text.js';

/** An index into an array. `last - 1` is an offset of -1 from the last element. */
export interface Position {
  readonly fromLast: boolean;
  readonly offset: number;
}

export type Step =
  | { readonly kind: 'member'; readonly key: string }
  | { readonly kind: 'members' | 'elements' | 'descendants' | 'size' | 'type' }
  | { readonly kind: 'ranges'; readonly ranges: readonly (readonly [Position, Position])[] }
  | { readonly kind: 'filter'; readonly test: Predicate };

/** An expression that gives a sequence of items. */
export type Items =
  | { readonly kind: 'root' | 'current' }
  | { readonly kind: 'variable'; readonly name: string }
  | { readonly kind: 'literal'; readonly text: string }
  | { readonly kind: 'step'; readonly input: Items; readonly step: Step };

export type Predicate =
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Predicate[] }
  | { readonly kind: 'not' | 'isUnknown'; readonly operand: Predicate }
  | { readonly kind: 'exists'; readonly items: Items }
  | { readonly kind: 'compare'; readonly operator: string; readonly left: Items; readonly right: Items };

export interface JsonPath {
  readonly text: string;
  readonly isStrict: boolean;
  readonly body: Items | Predicate;
}

/** The limit on a path's steps and parentheses together, which bounds the recursion. */
const MAX_STEPS = 200;
/** The pattern is inside a function because building its Unicode classes would slow every start-up. */
const tokenPattern = (): RegExp =>
  /\$?"(?:[^"\\]|\\.)*"|\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|\$?[\p{L}_][\p{L}\p{N}_]*|[=!<>]=|<>|&&|\|\||\*\*|\S/gu;
const COMPARISONS = ['==', '!=', '<>', '<', '<=', '>', '>='];
const UNSUPPORTED = ['+', '-', '*', '/', '%', '{', 'like_regex'];
const OTHER_METHODS = ['abs', 'ceiling', 'datetime', 'double', 'floor', 'keyvalue'];

export const isPredicate = (node: Items | Predicate): node is Predicate =>
  !['root', 'current', 'variable', 'literal', 'step'].includes(node.kind);

class PathParser {
  private readonly tokens: Iterator<RegExpMatchArray, undefined>;
  /** The next token, or '' at the end, and its offset. */
  private token = '';
  private at = 0;
  private steps = 0;
  private filterDepth = 0;

  constructor(private readonly text: string) {
    this.tokens = text.matchAll(tokenPattern());
    this.advance();
  }

  path(): JsonPath {
    const isStrict = !this.takes('lax') && this.takes('strict');
    const body = this.disjunction();
    if (this.token !== '') this.expected('the end');
    return { text: this.text, isStrict, body };
  }

  private advance(): string {
    const { token } = this;
    const { value: match } = this.tokens.next();
    this.token = match?.[0] ?? '';
    this.at = match?.index ?? this.text.length;
    return token;
  }

  private takes(token: string): boolean {
    return this.token.toLowerCase() === token && this.advance() !== '';
  }

  private require(token: string): void {
    if (!this.takes(token)) this.expected(`'${token}'`);
  }

  private countStep(): void {
    if (++this.steps > MAX_STEPS)
      fail(SqlState.SIZE_LIMIT_EXCEEDED, `The JSON path ${quote(this.text)} has more than ${MAX_STEPS} steps.`);
  }

  private asPredicate(node: Items | Predicate): Predicate {
    return isPredicate(node) ? node : this.expected('a comparison');
  }

  private asItems(node: Items | Predicate): Items {
    return isPredicate(node) ? this.unsupported('a condition as a value') : node;
  }

  private connected(kind: 'and' | 'or', token: string, operand: () => Items | Predicate): Items | Predicate {
    const first = operand();
    if (this.token !== token) return first;
    const operands = [this.asPredicate(first)];
    while (this.takes(token)) operands.push(this.asPredicate(operand()));
    return { kind, operands };
  }

  private disjunction(): Items | Predicate {
    return this.connected('or', '||', () => this.connected('and', '&&', () => this.comparison()));
  }

  private parenthesized(): Items | Predicate {
    this.countStep();
    this.require('(');
    const inner = this.disjunction();
    this.require(')');
    return inner;
  }

  private comparison(): Items | Predicate {
    if (this.takes('!')) {
      const operand = this.token === '(' ? this.asPredicate(this.parenthesized()) : this.exists();
      return { kind: 'not', operand };
    }
    if (this.token.toLowerCase() === 'exists') return this.exists();
    const left = this.accessors();
    if (isPredicate(left)) {
      if (!this.takes('is')) return left;
      this.require('unknown');
      return { kind: 'isUnknown', operand: left };
    }
    if (COMPARISONS.includes(this.token))
      return { kind: 'compare', operator: this.advance(), left, right: this.asItems(this.accessors()) };
    if (!this.takes('starts')) return left;
    this.require('with');
    return { kind: 'compare', operator: 'starts with', left, right: this.primary() };
  }

  private exists(): Predicate {
    this.require('exists');
    return { kind: 'exists', items: this.asItems(this.parenthesized()) };
  }

  private accessors(): Items | Predicate {
    let input = this.token === '(' ? this.parenthesized() : this.primary();
    for (let step = this.step(); step; step = this.step()) {
      this.countStep();
      input = { kind: 'step', input: this.asItems(input), step };
    }
    return input;
  }

  private primary(): Items {
    if (this.takes('$')) return { kind: 'root' };
    if (this.filterDepth > 0 && this.takes('@')) return { kind: 'current' };
    if (this.token.startsWith('$')) return { kind: 'variable', name: this.name(1) };
    if (/^("|true$|false$|null$)/.test(this.token)) return { kind: 'literal', text: this.literal(this.token) };
    const sign = this.takes('-') ? '-' : '';
    if (/^\d/.test(this.token)) return { kind: 'literal', text: this.literal(sign + this.token) };
    return sign ? this.unsupported('arithmetic') : this.expected('a value');
  }

  /** Takes the next token, and returns the normal form of `json`, which is its text. */
  private literal(json: string): string {
    try {
      const normal = normalizeJson(json);
      this.advance();
      return normal;
    } catch (error) {
      if (error instanceof SqlError) this.expected('a valid literal');
      throw error;
    }
  }

  /** Takes a word or a string, which starts at an offset into the next token. */
  private name(offset: number): string {
    const text = this.token.slice(offset);
    if (text.startsWith('"')) return unquoteJson(this.literal(text));
    return /^[\p{L}_]/u.test(text) ? this.advance().slice(offset) : this.expected('a key');
  }

  private step(): Step | undefined {
    if (this.takes('[')) return this.subscripts();
    if (this.takes('?')) {
      this.filterDepth++;
      const test = this.asPredicate(this.parenthesized());
      this.filterDepth--;
      return { kind: 'filter', test };
    }
    if (!this.takes('.')) return undefined;
    if (this.takes('*')) return { kind: 'members' };
    if (this.takes('**')) return { kind: 'descendants' };
    const key = this.name(0);
    if (this.token !== '(') return { kind: 'member', key };
    if (OTHER_METHODS.includes(key)) this.unsupported(`the method ${key}()`);
    if (key !== 'size' && key !== 'type') return this.expected('no parenthesis');
    this.require('(');
    this.require(')');
    return { kind: key };
  }

  private subscripts(): Step {
    const ranges: [Position, Position][] = [];
    if (!this.takes('*')) {
      do {
        const from = this.position();
        ranges.push([from, this.takes('to') ? this.position() : from]);
      } while (this.takes(','));
    }
    this.require(']');
    return ranges.length === 0 ? { kind: 'elements' } : { kind: 'ranges', ranges };
  }

  private position(): Position {
    const fromLast = this.takes('last');
    if (fromLast && this.token !== '-') return { fromLast, offset: 0 };
    const sign = this.takes('-') ? -1 : 1;
    if (/^[$@(]/.test(this.token)) this.unsupported('a computed subscript');
    if (!/^\d/.test(this.token)) this.expected('a subscript');
    return { fromLast, offset: sign * Math.trunc(Number(this.advance())) };
  }

  private unsupported(what: string): never {
    return fail(
      SqlState.FEATURE_NOT_SUPPORTED,
      `The JSON path ${quote(this.text)} has ${what}, which is not supported.`,
    );
  }

  private expected(what: string): never {
    if (UNSUPPORTED.includes(this.token) && what !== 'a value') this.unsupported(quote(this.token));
    const place = this.token === '' ? 'its end' : `character ${this.at + 1}`;
    return fail(
      SqlState.INVALID_TEXT_FOR_CAST,
      `${quote(this.text)} is not a valid JSON path: expected ${what} at ${place}.`,
    );
  }
}

export const parseJsonPath = (text: string): JsonPath => new PathParser(text).path();
