// Key encoding: emits the code that turns a key of any columns into one 32-bit integer, so that hash joins, GROUP BY,
// DISTINCT and set operations need tables of integers only. A single column is numbered by a table of its own
// (column-ids.ts), unless it is an integer that can be used as it is. Several columns are encoded in one of two ways:
//
//   - If all their combinations fit an array, or there are few rows, the columns' numbers are combined two at a time:
//     `pairs2.add(pairs1.add(aIds.add(a), bIds.add(b)), cIds.add(c))`.
//   - Otherwise the key is packed into 32-bit words, and hashed once: `(key[0] = a, key[1] = b, key[2] = c, groups.add())`.
//     An integer takes one word, a 64-bit number two, and a string one for its id. Further words have a bit for each NULL.
import type * as ES from 'estree';
import { PairIds } from '../runtime/execution/operators/pair-ids.js';
import { TupleIds } from '../runtime/execution/operators/tuple-ids.js';
import { assert } from '../runtime/types/assert.js';
import { wordOfDouble } from '../runtime/types/words.js';
import { ColumnIds } from './column-ids.js';
import { isInt, rangeOf, spanFor, type KeyPart, type Range } from './key-parts.js';
import { wordsOf } from './longs.js';
import { orNull, variable, type Operand } from './operand.js';
import { forComingRows, scannedRowOf, withPrefetch } from './prefetch.js';
import { binary, isSimple, sequence } from './syntax.js';
import { expr, js, literal, type Code, type Js, type Name } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** An estimate of what one column of one distinct key takes, for the memory limit. */
export const BYTES_PER_KEY = 48;
/** The most cells of a grid: the two-dimensional array in which `PairIds` looks up pairs without hashing. */
const MAX_GRID_SIZE = 1 << 23;
/** A key with more pairs than this is emitted as a sequence of assignments, as deep nesting overflows the stack. */
const MAX_NESTED_PAIRS = 8;
/** A table that is expected to have fewer keys gets no code for prefetching. This leaves a margin for a low estimate. */
const FEWEST_PREFETCHED_KEYS = 1500;
const NULLS_PER_WORD = 30;
/** The words that a column of each form takes in a packed key. Those with none are numbered, and take one for the id. */
const WORDS_OF_FORM: Record<KeyPart['form'], number> = { int: 1, boolean: 1, long: 2, float: 2, string: 0, other: 0 };

/** Emits the tables and the lookups that encode one operator's keys. */
export class KeyCoder {
  private readonly builder: ClassBuilder;
  private readonly parts: readonly KeyPart[];
  private readonly isDense: boolean;
  /** For each column, the table that numbers its values, if it has one. */
  private readonly ids: readonly (ColumnIds | undefined)[];
  /** The tables that combine the columns: a chain of `PairIds`, or one table of packed keys. */
  private readonly combiners: Name[] = [];
  private readonly isPacked: boolean;
  private readonly prefetches: boolean;
  /** The array to which a packed key of more than two words is written. */
  private key: Name | undefined;
  private readonly declarations: ES.Statement[] = [];

  /**
   * With `isDense`, keys are numbered from 0 in the order first seen. `rows` estimates the number of lookups, and `distinct`
   * the number of distinct keys.
   */
  constructor(
    builder: ClassBuilder,
    hint: string,
    parts: readonly KeyPart[],
    isDense: boolean,
    rows = 0,
    distinct = 0,
  ) {
    this.builder = builder;
    this.parts = parts;
    this.isDense = isDense;
    const largestGrid = Math.min(Math.max(rows * 4, 1024), MAX_GRID_SIZE);
    const isUsedAsIs = parts.map(
      (part) => isInt(part) && (parts.length === 1 ? !isDense : gainsNothing(part, largestGrid)),
    );
    // Where the numbers that each part gives will probably lie.
    const ranges = parts.map(({ spread }, at): Range => {
      if (isUsedAsIs[at]) return rangeOf(spread?.denseRange) ?? { base: 0, span: Infinity };
      return { base: 0, span: spanFor(spread?.distinct ?? Infinity) };
    });
    const cells = ranges.reduce((product, { span }) => product * span, 1);
    this.isPacked = parts.length > 1 && builder.isHot && cells > largestGrid;
    this.prefetches = this.mayGrowLarge(distinct);
    this.ids = parts.map((part, at) => {
      if (this.isPacked ? WORDS_OF_FORM[part.form] > 0 : isUsedAsIs[at]) return undefined;
      const name = part.name && parts.length > 1 ? `${part.name} ids` : hint;
      const expected = parts.length === 1 ? distinct : Math.min(distinct, part.spread?.distinct ?? 0);
      return new ColumnIds(
        builder,
        name,
        part,
        this.expecting(expected),
        builder.isRepeated,
        this.mayGrowLarge(expected),
      );
    });
    if (this.isPacked) this.declarePacked(hint, this.expecting(distinct));
    else this.declareChain(hint, ranges, rows, largestGrid);
  }

  /** The table whose `size` is the number of distinct keys. Only a dense coder has one. */
  get table(): Name {
    return this.combiners.at(-1) ?? this.ids[0]!.table;
  }

  /** Whether a key is a single integer that is its own number, or a 64-bit one that is so if it is small. */
  get keepsIntegers(): boolean {
    return this.parts.length === 1 && (this.ids[0] === undefined || this.keepsSmallLongs);
  }

  private get keepsSmallLongs(): boolean {
    const [{ form, nullable }] = this.parts;
    return this.parts.length === 1 && form === 'long' && !nullable && !this.isDense && this.builder.isHot;
  }

  /** Emits the creation of the tables. Call it after every lookup has been generated, since a lookup may add a cache. */
  declare(): Code {
    return [...this.ids.flatMap((ids) => ids?.declare() ?? []), ...this.declarations];
  }

  /** Emits the key's id, adding the key if it is new. Given `code`, it puts each column's id in a variable there. */
  add(operands: readonly Operand[], code?: ES.Statement[]): Js {
    return this.encode(operands, true, code);
  }

  /** Emits the key's id without adding the key. An unknown key gets a number that no added key has. */
  find(operands: readonly Operand[]): Js {
    return this.encode(operands, false);
  }

  /** Rounds an estimate for a table's constructor. A table that is created many times is not sized in advance. */
  private expecting(distinct: number): number {
    return this.builder.isRepeated ? 0 : Math.round(Math.min(distinct, 2 ** 30));
  }

  private mayGrowLarge(distinct: number): boolean {
    return this.expecting(distinct) >= FEWEST_PREFETCHED_KEYS;
  }

  private declareCombiner(hint: string, table: Js): Name {
    const name = this.builder.local(hint);
    this.declarations.push(...js`const ${name} = ${table};`);
    this.combiners.push(name);
    return name;
  }

  private declareChain(hint: string, ranges: readonly Range[], rows: number, largestGrid: number): void {
    let left = ranges[0];
    for (const right of ranges.slice(1)) {
      const cells = left.span * right.span;
      const grid = cells <= largestGrid ? [0, left.base, left.span, right.base, right.span] : [];
      this.declareCombiner(hint, expr`new ${this.builder.runtime(PairIds)}(${grid})`);
      left = { base: 0, span: Math.min(cells, spanFor(rows || Infinity)) };
    }
  }

  private declarePacked(hint: string, expected: number): void {
    const { builder, parts } = this;
    const flagged = parts.filter(({ form, nullable }) => nullable && WORDS_OF_FORM[form] > 0).length;
    const width = parts.reduce(
      (sum, { form }) => sum + (WORDS_OF_FORM[form] || 1),
      Math.ceil(flagged / NULLS_PER_WORD),
    );
    if (width === 2) {
      this.declareCombiner(hint, expr`new ${builder.runtime(PairIds)}(${expected})`);
      return;
    }
    const table = this.declareCombiner(hint, expr`new ${builder.runtime(TupleIds)}(${width}, ${expected})`);
    this.key = builder.local('packed key');
    this.declarations.push(...js`const ${this.key} = ${table}.key;`);
  }

  /** Returns what is hashed for a column's value: the value, or its comparison key. */
  private hashed(operand: Operand, at: number): Operand {
    const { toKey } = this.parts[at];
    if (!toKey) return operand;
    const code = expr`${this.builder.constant(toKey, 'comparisonKey')}(${operand.code})`;
    return { code, isNull: operand.isNull, derivedFrom: operand.stored ? operand : operand.derivedFrom };
  }

  private encode(values: readonly Operand[], adds: boolean, code?: ES.Statement[]): Js {
    const operands = values.map((value, at) => this.hashed(value, at));
    DEBUG: assert(operands.length === this.parts.length, 'a key has one operand for each of its parts');
    if (operands.length === 0) return literal(0);
    if (this.keepsSmallLongs) {
      const setUp: Js[] = [];
      const int = this.ids[0]!.intOf(this.repeatable(operands[0], setUp), adds);
      return sequence([...setUp, int]);
    }
    const numberOf = (operand: Operand, at: number): Js => {
      const ids = this.ids[at];
      // The caller has not tested a derived operand for NULL, because it is evaluated only here.
      if (!ids) return operand.derivedFrom ? orNull(operand) : operand.code;
      const id = ids.idOf(operand, adds);
      const { name = 'key' } = this.parts[at];
      return code && operands.length > 1 ? this.builder.copy({ code: id }, `${name} id`, code).code : id;
    };
    const pair = (left: Js, right: Js, at: number): Js =>
      adds ? expr`${this.combiners[at]}.add(${left}, ${right})` : expr`${this.combiners[at]}.find(${left}, ${right})`;
    if (this.isPacked) return this.lookUpPacked(operands, adds, numberOf);
    const [first, ...rest] = operands.map(numberOf);
    if (rest.length <= MAX_NESTED_PAIRS) return rest.reduce(pair, first);
    const id = this.builder.temporary();
    return sequence([expr`${id} = ${first}`, ...rest.map((part, at) => expr`${id} = ${pair(id, part, at)}`)]);
  }

  private lookUpPacked(
    operands: readonly Operand[],
    adds: boolean,
    numberOf: (operand: Operand, at: number) => Js,
  ): Js {
    const { builder, table, key } = this;
    const call = (method: 'add' | 'find' | 'touch', idOf: typeof numberOf, first: Js[] = []): Js => {
      const setUp: Js[] = [];
      const words = this.pack(operands, idOf, setUp);
      const stores = key ? words.map((word, at) => expr`${key}[${at}] = ${word}`) : [];
      const name: Name = { type: 'Identifier', name: method };
      return sequence([...setUp, ...stores, expr`${table}.${name}(${key ? first : [...first, ...words]})`]);
    };
    const id = call(adds ? 'add' : 'find', numberOf);
    const row = this.prefetches ? scannedRowOf(operands) : undefined;
    // The id of a coming row's string is known in advance only through its dictionary code.
    const cachedId = (operand: Operand, at: number): Js => this.ids[at]!.cachedIdOf(operand)!;
    if (!row || operands.some((operand, at) => this.ids[at] && !cachedId(operand, at))) return id;
    const prefetch = forComingRows(builder, row, (lookahead) => call('touch', cachedId, [lookahead]));
    return withPrefetch(builder, row, table, id, prefetch);
  }

  /** Emits the words of a packed key. The expressions that it adds to `setUp` must be evaluated first. */
  private pack(operands: readonly Operand[], numberOf: (operand: Operand, at: number) => Js, setUp: Js[]): Js[] {
    const words: Js[] = [];
    const nullTests: (Js | undefined)[] = [];
    this.parts.forEach(({ form, nullable }, at) => {
      if (this.ids[at]) return void words.push(numberOf(operands[at], at));
      const operand = this.repeatable(operands[at], setUp);
      const isNull = nullable ? operand.isNull : undefined;
      if (nullable) nullTests.push(isNull);
      for (const word of this.wordsOfValue(operand, form)) words.push(isNull ? expr`${isNull} ? 0 : ${word}` : word);
    });
    for (let first = 0; first < nullTests.length; first += NULLS_PER_WORD) {
      const bits = nullTests
        .slice(first, first + NULLS_PER_WORD)
        .flatMap((isNull, bit) => (isNull ? expr`${isNull} ? ${1 << bit} : 0` : []));
      words.push(bits.length === 0 ? literal(0) : bits.reduce((flags, bit) => binary('|', flags, bit)));
    }
    return words;
  }

  private wordsOfValue(operand: Operand, form: KeyPart['form']): Js[] {
    const { builder } = this;
    if (form === 'long') return wordsOf(builder, operand);
    if (form === 'float') return [0, 1].map((word) => expr`${builder.runtime(wordOfDouble)}(${operand.code}, ${word})`);
    return [form === 'boolean' ? expr`${operand.code} ? 1 : 0` : operand.code];
  }

  /** Returns an operand that may be emitted several times. If this one may not, `setUp` copies it into a temporary. */
  private repeatable(operand: Operand, setUp: Js[]): Operand {
    if (operand.stored || isSimple(orNull(operand))) return operand;
    const name = this.builder.temporary();
    setUp.push(expr`${name} = ${orNull(operand)}`);
    return variable(name, operand.isNull !== undefined, operand.bound);
  }
}

/** Numbering integers costs a lookup. It pays only if they are sparse, and their numbers would fit in a grid. */
function gainsNothing({ spread }: KeyPart, largestGrid: number): boolean {
  const { distinct = Infinity, denseRange } = spread ?? {};
  const range = rangeOf(denseRange);
  return range ? range.span < distinct * 4 : distinct > largestGrid / 2;
}
