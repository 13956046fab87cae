import type * as ES from 'estree';
import type { KeySpread } from '../compiler/plan/nodes.js';
import { KeyIds, PairIds } from '../runtime/execution/operators/key-ids.js';
import { ID_BIAS, remember } from '../runtime/execution/operators/support.js';
import { DICTIONARY_CODES } from '../runtime/storage/dictionary.js';
import { orNull, type Operand } from './operand.js';
import { codeOf } from './stored-columns.js';
import { sequence } from './syntax.js';
import { expr, js, literal, type Code, type Js, type Name } from './template.js';
import type { ClassBuilder } from './class-builder.js';

export interface KeyPart {
  /** It is a 32-bit integer, and never NULL. */
  readonly isInt: boolean;
  readonly spread?: KeySpread;
  readonly name?: string;
}

export const BYTES_PER_KEY = 48;
const LARGEST_GRID = 1 << 23;

/** Room for an estimated number of ids, and for NULL's. */
export const spanFor = (count: number): number => Math.ceil(count * 1.25) + 2;

/** Turns a key of any columns into one integer, by numbering each column's values and then pairs of numbers. */
export class KeyCoder {
  private readonly builder: ClassBuilder;
  /** It is made again and again, so an array for each dictionary would cost more than it saves. */
  private readonly isShortLived: boolean;
  private readonly parts: readonly (KeyPart & { readonly ids?: Name })[];
  private readonly pairs: readonly Name[];
  private readonly declarations: ES.Statement[] = [];

  /** With `isDense`, keys are numbered from 0 in the order first seen. It will be asked about so many `rows`. */
  constructor(builder: ClassBuilder, hint: string, parts: readonly KeyPart[], isDense: boolean, rows = 0) {
    this.builder = builder;
    this.isShortLived = builder.isRepeated;
    const declare = (value: Js, own?: string): Name => {
      const name = builder.local(own && parts.length > 1 ? `${own} ids` : hint);
      this.declarations.push(...js`const ${name} = ${value};`);
      return name;
    };
    const largestGrid = Math.min(Math.max(rows * 4, 1024), LARGEST_GRID);
    /** Where the numbers that each part gives will probably lie. */
    const ranges: { base: number; span: number }[] = [];
    this.parts = parts.map((part) => {
      const { distinct = Infinity, window } = part.spread ?? {};
      const own = window && { base: window.min, span: window.max - window.min + 1 };
      // Numbering integers that lie far apart costs a lookup, and pays only if that lets their pairs into a grid.
      const isPlain =
        part.isInt && (parts.length === 1 ? !isDense : own ? own.span < distinct * 4 : distinct > largestGrid / 2);
      ranges.push(isPlain ? (own ?? { base: 0, span: Infinity }) : { base: 0, span: spanFor(distinct) });
      return isPlain
        ? part
        : {
            ...part,
            ids: declare(expr`new ${builder.runtime(KeyIds)}(${own ? [own.base, own.span] : []})`, part.name),
          };
    });
    let left = ranges[0];
    this.pairs = ranges.slice(1).map((right) => {
      const cells = left.span * right.span;
      const grid = cells <= largestGrid ? [left.base, left.span, right.base, right.span] : [];
      left = { base: 0, span: Math.min(cells, spanFor(rows || Infinity)) };
      return declare(expr`new ${builder.runtime(PairIds)}(${grid})`);
    });
  }

  /** The table whose `size` is the number of keys, if they are dense. */
  get table(): Name {
    return this.pairs.at(-1) ?? this.parts[0].ids!;
  }

  /** Valid once the code of every lookup has been made. */
  declare(): Code {
    return this.declarations;
  }

  /** Given somewhere to put statements, it works out the parts of a long key one to a line. */
  add(operands: readonly Operand[], code?: ES.Statement[]): Js {
    return this.encode(operands, true, code);
  }

  /** Gives a number that no key has if this one was never added. */
  find(operands: readonly Operand[]): Js {
    return this.encode(operands, false);
  }

  private encode(operands: readonly Operand[], adds: boolean, code?: ES.Statement[]): Js {
    const [first, ...rest] = operands.map((operand, at) => {
      const id = this.encodePart(operand, at, adds);
      const { ids, name = 'key' } = this.parts[at];
      return code && ids && operands.length > 1 ? this.builder.copy({ code: id }, `${name} id`, code).code : id;
    });
    const pair = (left: Js, right: Js, at: number): Js =>
      adds ? expr`${this.pairs[at]}.add(${left}, ${right})` : expr`${this.pairs[at]}.find(${left}, ${right})`;
    if (rest.length <= 8) return rest.reduce(pair, first ?? literal(0));
    const id = this.builder.temporary();
    return sequence([expr`${id} = ${first}`, ...rest.map((part, at) => expr`${id} = ${pair(id, part, at)}`)]);
  }

  private encodePart(operand: Operand, at: number, adds: boolean): Js {
    const { builder } = this;
    const { ids, isInt } = this.parts[at];
    // One that has a source is worked out here, so its test for NULL has yet to run.
    const int = (): Js => (operand.source ? orNull(operand) : operand.code);
    if (!ids) return int();
    const id = !adds
      ? expr`${ids}.find(${orNull(operand)})`
      : isInt
        ? expr`${ids}.addInt(${int()})`
        : expr`${ids}.add(${orNull(operand)})`;
    const code = this.isShortLived ? undefined : codeOf(builder, operand.source ?? operand);
    if (!code) return id;
    const known = builder.local(`${ids.name} byCode`);
    this.declarations.push(...js`const ${known} = new Int32Array(${DICTIONARY_CODES});`);
    return expr`(${known}[${code}] || ${builder.runtime(remember)}(${known}, ${code}, ${id})) - ${ID_BIAS}`;
  }
}
