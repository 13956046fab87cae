// Key encoding: emits the code that turns a key of any columns into one 32-bit integer, so that hash joins, GROUP BY,
// DISTINCT and set operations need tables of integers only. Each column's values are numbered by a `KeyIds`, unless
// they are integers that can be used as they are. The numbers are then combined two at a time by `PairIds`:
//
//   (a, b, c)    becomes    pairs2.add(pairs1.add(aIds.add(a), bIds.add(b)), cIds.add(c))
import type * as ES from 'estree';
import type { KeySpread } from '../compiler/plan/nodes.js';
import { KeyIds, PairIds } from '../runtime/execution/operators/key-ids.js';
import { ID_BIAS, cacheKeyId } from '../runtime/execution/operators/dictionary-cache.js';
import { DICTIONARY_CODES } from '../runtime/storage/dictionary.js';
import { assert } from '../runtime/types/assert.js';
import { orNull, type Operand } from './operand.js';
import { dictionaryCodeOf } from './stored-columns.js';
import { sequence } from './syntax.js';
import { expr, js, literal, type Code, type Js, type Name } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** One column of a key. */
export interface KeyPart {
  /** Whether the value is always a 32-bit integer, and never NULL. */
  readonly isInt: boolean;
  readonly isString: boolean;
  /** What the statistics say of its range and its number of distinct values. */
  readonly spread?: KeySpread;
  readonly name?: string;
}

/** An estimate of what one column of one distinct key takes, for the memory limit. */
export const BYTES_PER_KEY = 48;
/** The most cells of a grid: the two-dimensional array in which `PairIds` looks up pairs without hashing. */
const MAX_GRID_SIZE = 1 << 23;
/** A key with more pairs than this is emitted as a sequence of assignments, as deep nesting overflows the stack. */
const MAX_NESTED_PAIRS = 8;

/** The integers from `base` up to, but not including, `base + span`. */
export interface Range {
  readonly base: number;
  readonly span: number;
}

/** Converts the least and greatest value of an integer key, if the statistics have them, to a `Range`. */
export const rangeOf = (bounds: KeySpread['denseRange']): Range | undefined =>
  bounds && { base: bounds.min, span: bounds.max - bounds.min + 1 };

/** How many ids to make room for, given an estimate of the distinct values. It leaves a margin, and an id for NULL. */
export const spanFor = (count: number): number => Math.ceil(count * 1.25) + 2;

/** Emits the tables and the lookups that encode one operator's keys. */
export class KeyCoder {
  private readonly builder: ClassBuilder;
  /**
   * Whether the tables are created many times in an execution. A cache by dictionary code then costs more than it
   * saves.
   */
  private readonly isShortLived: boolean;
  private readonly parts: readonly (KeyPart & { readonly ids?: Name })[];
  private readonly pairs: readonly Name[];
  private readonly declarations: ES.Statement[] = [];

  /** With `isDense`, keys are numbered from 0 in the order first seen. `rows` estimates the number of lookups. */
  constructor(builder: ClassBuilder, hint: string, parts: readonly KeyPart[], isDense: boolean, rows = 0) {
    this.builder = builder;
    this.isShortLived = builder.isRepeated;
    const declare = (value: Js, partName?: string): Name => {
      const name = builder.local(partName && parts.length > 1 ? `${partName} ids` : hint);
      this.declarations.push(...js`const ${name} = ${value};`);
      return name;
    };
    const largestGrid = Math.min(Math.max(rows * 4, 1024), MAX_GRID_SIZE);
    // Where the numbers that each part gives will probably lie.
    const ranges: Range[] = [];
    this.parts = parts.map((part) => {
      const { distinct = Infinity, denseRange } = part.spread ?? {};
      const valueRange = rangeOf(denseRange);
      // Numbering integers costs a lookup. It pays only if they are sparse, and their numbers would fit in a grid.
      const gainsNothing = valueRange ? valueRange.span < distinct * 4 : distinct > largestGrid / 2;
      const isUsedAsIs = part.isInt && (parts.length === 1 ? !isDense : gainsNothing);
      if (isUsedAsIs) {
        ranges.push(valueRange ?? { base: 0, span: Infinity });
        return part;
      }
      ranges.push({ base: 0, span: spanFor(distinct) });
      const args = valueRange ? [valueRange.base, valueRange.span] : [];
      const ids = expr`new ${builder.runtime(KeyIds)}(${args})`;
      return { ...part, ids: declare(part.isString ? builder.watchText(ids) : ids, part.name) };
    });
    let left = ranges[0];
    this.pairs = ranges.slice(1).map((right) => {
      const cells = left.span * right.span;
      const grid = cells <= largestGrid ? [left.base, left.span, right.base, right.span] : [];
      left = { base: 0, span: Math.min(cells, spanFor(rows || Infinity)) };
      return declare(expr`new ${builder.runtime(PairIds)}(${grid})`);
    });
  }

  /** The table whose `size` is the number of distinct keys. Only a dense coder has one. */
  get table(): Name {
    return this.pairs.at(-1) ?? this.parts[0].ids!;
  }

  /**
   * Emits the creation of the tables. Call it after every lookup has been generated, since a lookup may add a cache.
   */
  declare(): Code {
    return this.declarations;
  }

  /** Emits the key's id, adding the key if it is new. Given `code`, it puts each column's id in a variable there. */
  add(operands: readonly Operand[], code?: ES.Statement[]): Js {
    return this.encode(operands, true, code);
  }

  /** Emits the key's id without adding the key. An unknown key gets a number that no added key has. */
  find(operands: readonly Operand[]): Js {
    return this.encode(operands, false);
  }

  private encode(operands: readonly Operand[], adds: boolean, code?: ES.Statement[]): Js {
    DEBUG: assert(operands.length === this.parts.length, 'a key has one operand for each of its parts');
    const [first, ...rest] = operands.map((operand, at) => {
      const id = this.encodePart(operand, at, adds);
      const { ids, name = 'key' } = this.parts[at];
      return code && ids && operands.length > 1 ? this.builder.copy({ code: id }, `${name} id`, code).code : id;
    });
    const pair = (left: Js, right: Js, at: number): Js =>
      adds ? expr`${this.pairs[at]}.add(${left}, ${right})` : expr`${this.pairs[at]}.find(${left}, ${right})`;
    if (rest.length <= MAX_NESTED_PAIRS) return rest.reduce(pair, first ?? literal(0));
    const id = this.builder.temporary();
    return sequence([expr`${id} = ${first}`, ...rest.map((part, at) => expr`${id} = ${pair(id, part, at)}`)]);
  }

  private encodePart(operand: Operand, at: number, adds: boolean): Js {
    const { builder } = this;
    const { ids, isInt } = this.parts[at];
    // The caller has not tested a derived operand for NULL, because it is evaluated only here, on a cache miss.
    const int = (): Js => (operand.derivedFrom ? orNull(operand) : operand.code);
    if (!ids) return int();
    let id: Js;
    if (!adds) id = expr`${ids}.find(${orNull(operand)})`;
    else if (isInt) id = expr`${ids}.addInt(${int()})`;
    else id = expr`${ids}.add(${orNull(operand)})`;
    const code = this.isShortLived ? undefined : dictionaryCodeOf(builder, operand.derivedFrom ?? operand);
    if (!code) return id;
    // Cache the id for each dictionary code, so that each distinct string is hashed once.
    const cache = builder.local(`${ids.name} byCode`);
    this.declarations.push(...js`const ${cache} = new Int32Array(${DICTIONARY_CODES});`);
    return expr`(${cache}[${code}] || ${builder.runtime(cacheKeyId)}(${cache}, ${code}, ${id})) - ${ID_BIAS}`;
  }
}
