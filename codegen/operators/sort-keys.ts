// Emits the key arrays of a sort or a window, and the comparator and the description from which the runtime sorts them.
//
// A hot class normalizes its numeric keys, so that they fit typed arrays. A NULL becomes the infinity at its end of the
// order, and a 64-bit integer becomes two keys: its nearest double, and what it exceeds that by.
import type * as ES from 'estree';
import type { SortKey } from '../../compiler/plan/nodes.js';
import { FloatList, IntList } from '../../runtime/execution/operators/lists.js';
import { sortTopN } from '../../runtime/execution/operators/window-top-n.js';
import { FRACTION_PLACES } from '../../runtime/types/fractions.js';
import { DOUBLE, INTEGER, representationOf, type Representation, type SqlType } from '../../runtime/types/index.js';
import { sortRows } from '../../runtime/types/row-order.js';
import { identityOrder } from '../../runtime/types/sorting.js';
import { isLong } from '../../runtime/types/words.js';
import type { RowBuffer } from '../buffer.js';
import { nearestOf, residualOfLong } from '../longs.js';
import { boundOf, orNull, type Operand } from '../operand.js';
import { binary } from '../syntax.js';
import { expr, js, literal, type Code, type Js, type Name } from '../template.js';
import type { ClassBuilder } from '../class-builder.js';

/** One array by which the rows are sorted. */
interface KeyArray {
  readonly array: Name;
  readonly type: SqlType;
  readonly key: SortKey;
  /** Whether its elements may be `null`. */
  readonly nullable: boolean;
  /** In a top-N sort: the class of `array`, if it is a typed list whose slots are overwritten. */
  readonly list: typeof IntList | typeof FloatList | undefined;
}

const LISTS: Partial<Record<Representation, KeyArray['list']>> = { int: IntList, float: FloatList };

const elementOf = ({ array, list }: KeyArray, index: Js): Js =>
  list ? expr`${array}.values[${index}]` : expr`${array}[${index}]`;

export class SortKeys {
  /** The arrays of each key. */
  private readonly arrays: readonly (readonly KeyArray[])[];

  constructor(
    private readonly builder: ClassBuilder,
    private readonly buffer: RowBuffer,
    private readonly keys: readonly SortKey[],
    isTopN = false,
  ) {
    this.arrays = keys.map((key, at) => {
      const { type, nullable } = key.value;
      const array = (name: string, itsType: SqlType, mayBeNull: boolean): KeyArray => {
        const list = isTopN && builder.isHot && !mayBeNull ? LISTS[representationOf(itsType)] : undefined;
        const plain = (): Name => (isTopN ? buffer.array(name) : buffer.values(name, itsType));
        const made = list ? buffer.list(name, list) : plain();
        return { array: made, type: itsType, key, nullable: mayBeNull, list };
      };
      if (!this.isNormalized(at)) return [array(`key ${at + 1}`, type, nullable)];
      const number = array(`key ${at + 1}`, DOUBLE, false);
      return mayBeWide(type) ? [number, array(`key ${at + 1} residual`, INTEGER, false)] : [number];
    });
  }

  /** The arrays of the keys from `from` up to `to`. Rows are equal in those keys if they are so in these arrays. */
  arraysOf(from: number, to: number): Name[] {
    return this.arrays.slice(from, to).flatMap((arrays) => arrays.map(({ array }) => array));
  }

  /** Emits the element of a normalized key's first array, or returns undefined if the key is kept as it is. */
  numberOf(at: number, value: Operand): Js | undefined {
    if (!this.isNormalized(at)) return undefined;
    const { value: node, descending, nullsFirst } = this.keys[at];
    const number = mayBeWide(node.type) ? nearestOf(this.builder, value) : value.code;
    const infinity = nullsFirst === descending ? literal(Infinity) : expr`-Infinity`;
    return value.isNull ? expr`${value.isNull} ? ${infinity} : ${number}` : number;
  }

  /** Emits the element of the first key's first array for the row at `index`. */
  firstAt(index: Js): Js {
    return elementOf(this.arrays[0][0], index);
  }

  /** Emits the code that makes a value a key of the row at `index`, in a top-N sort. */
  store(at: number, value: Operand, index: Js): Code {
    const code: ES.Statement[] = [];
    const stores = this.split(at, value, code).flatMap(([array, element], part) =>
      this.arrays[at][part].list
        ? js`${array}.set(${index}, ${element.code});`
        : js`${array}[${index}] = ${orNull(element)};`,
    );
    return [...code, ...stores];
  }

  /** Returns each of a key's arrays with its element for a value. What it appends to `code` must run first. */
  private split(at: number, value: Operand, code: ES.Statement[]): [Name, Operand][] {
    const [first, second] = this.arrays[at];
    if (!second) {
      const number = this.numberOf(at, value);
      return [[first.array, number ? { code: number } : value]];
    }
    const kept = this.builder.keep(value, 'key', code);
    const residual = residualOfLong(this.builder, kept);
    return [
      [first.array, { code: this.numberOf(at, kept)! }],
      [second.array, { code: kept.isNull ? expr`${kept.isNull} ? 0 : ${residual}` : residual }],
    ];
  }

  /** Returns the extras for the buffer's `push` that add a key's value. What it appends to `code` must run first. */
  put(at: number, value: Operand, code: ES.Statement[]): [Name, Js][] {
    return this.split(at, value, code).map(([array, element], index) =>
      this.buffer.put(array, element, this.arrays[at][index].type),
    );
  }

  /** Emits a function that compares the rows at indexes `a` and `b`. */
  comparator(): Js {
    const steps = this.arrays.flat().map((array) => {
      const { nullable } = array;
      const { descending, nullsFirst } = array.key;
      const [a, b] = [elementOf(array, expr`a`), elementOf(array, expr`b`)];
      const byValue = expr`${binary(descending ? '>' : '<', a, b)} ? -1 : 1`;
      const [ifOnlyAIsNull, ifOnlyBIsNull] = nullsFirst ? [-1, 1] : [1, -1];
      const sign = nullable
        ? expr`${a} === null ? ${ifOnlyAIsNull} : ${b} === null ? ${ifOnlyBIsNull} : ${byValue}`
        : byValue;
      return js`if (${a} !== ${b}) return ${sign};`;
    });
    return expr`(a, b) => { ${steps}; return 0; }`;
  }

  /** Emits the keys as data, from which the runtime can sort a large input without the comparator. */
  columns(): Js {
    const each = this.arrays.flat().map(({ array, key, list }) => {
      const values = list ? expr`${array}.view()` : array;
      return expr`{ values: ${values}, descending: ${key.descending}, nullsFirst: ${key.nullsFirst} }`;
    });
    return expr`[${each}]`;
  }

  /** Emits the sorted array of the buffer's row indexes. With `topN`, a window's rows beyond that rank may be left out. */
  sortedOrder(topN?: Js): Js {
    const { builder, buffer } = this;
    if (this.keys.length === 0) return expr`${builder.runtime(identityOrder)}(${buffer.length})`;
    const args = [buffer.length, this.comparator(), this.columns()];
    return topN ? expr`${builder.runtime(sortTopN)}(${args}, ${topN})` : expr`${builder.runtime(sortRows)}(${args})`;
  }

  private isNormalized(at: number): boolean {
    const { type, nullable } = this.keys[at].value;
    if (!this.builder.isHot || type.scale >= FRACTION_PLACES) return false;
    const representation = representationOf(type);
    if (representation === 'exact') return isLong(type);
    return nullable && (representation === 'int' || representation === 'float');
  }
}

const mayBeWide = (type: SqlType): boolean => representationOf(type) === 'exact' && boundOf(type) === undefined;
