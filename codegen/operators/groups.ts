// Emits the code that finds a row's group, for aggregate.ts. Groups are numbered from 0 by a `KeyCoder`. A key that the
// other keys determine (a functional dependency) is marked redundant in the plan, and is left out.
//
// A join repeats the rows of a dimension table. So the keys that come from such a table are numbered together, and that number
// is memoized by the row's id, which is quicker than hashing its strings again. In `GROUP BY c.name, c.email, o.year`, the
// group is then found from two integers: the number of the customer's two strings, and the year.
import type * as ES from 'estree';
import type { Aggregate, GroupKey, Plan, Scan } from '../../compiler/plan/nodes.js';
import { scansOf } from '../../compiler/plan/properties.js';
import { isUniqueOn } from '../../compiler/plan/uniqueness.js';
import { RowMemo } from '../../runtime/execution/operators/row-memo.js';
import { representationOf } from '../../runtime/types/index.js';
import { keyPartOf, type KeyPart } from '../key-parts.js';
import { BYTES_PER_KEY, KeyCoder } from '../keys.js';
import type { Operand } from '../operand.js';
import { expr, js, type Code, type Js, type Name } from '../template.js';
import type { ClassBuilder } from '../class-builder.js';

/** A column with more distinct strings than this may have no dictionary, so that each lookup hashes a string. */
const MANY_STRINGS = 512;
const MAX_MEMO_SIZE = 65_535;
const FEWEST_MEMOIZED_ROWS = 2000;

/** The keys that come from one table, whose rows repeat. */
interface Bundle {
  /** Their positions among the keys that are compared. */
  readonly positions: readonly number[];
  readonly coder: KeyCoder;
  readonly distinct: number;
  readonly memo: Name;
  readonly memoSize: number;
}

const partOf = ({ column, value, spread }: GroupKey): KeyPart => ({ name: column.name, ...keyPartOf([value]), spread });

/** Emits the lookup of an Aggregate's groups. */
export class GroupCoder {
  readonly bytesPerGroup: number;
  private readonly bundles: readonly Bundle[];
  /** The positions of the keys that are in no bundle. */
  private readonly loose: readonly number[];
  /** Numbers the combinations of the bundles and the loose keys. Undefined if one bundle has all the keys. */
  private readonly coder: KeyCoder | undefined;

  constructor(
    private readonly builder: ClassBuilder,
    { keys, input, estimate }: Aggregate,
  ) {
    const compared = keys.filter((key) => !key.redundant);
    const rows = input.estimate?.rows ?? 0;
    const memoizes = rows >= FEWEST_MEMOIZED_ROWS && !builder.isRepeated;
    this.bytesPerGroup = BYTES_PER_KEY * compared.length;
    this.bundles = memoizes ? scansOf(input).flatMap((scan) => this.bundleOf(scan, compared, input) ?? []) : [];
    this.loose = [...compared.keys()].filter((at) => !this.bundles.some(({ positions }) => positions.includes(at)));
    if (this.bundles.length === 1 && this.loose.length === 0) return;
    const numbers = this.bundles.map(({ distinct }): KeyPart => {
      const denseRange = { min: 0, max: Math.ceil(distinct * 1.25) + 1 };
      return { form: 'int', nullable: false, spread: { distinct, denseRange } };
    });
    const parts = [...numbers, ...this.loose.map((at) => partOf(compared[at]))];
    this.coder = new KeyCoder(builder, 'groups', parts, true, rows, estimate?.rows);
  }

  /** The table whose `size` is the number of groups. */
  get table(): Name {
    return (this.coder ?? this.bundles[0].coder).table;
  }

  /** Emits the creation of the tables. Call it after every `add` has been generated. */
  declare(): Code {
    const bundles = this.bundles.map(
      ({ coder, memo, memoSize }) => js`
        ${coder.declare()};
        const ${memo} = new ${this.builder.runtime(RowMemo)}(${memoSize});`,
    );
    return js`${bundles}; ${this.coder?.declare()};`;
  }

  /** Emits the number of the group with these keys, adding it if it is new. What it appends to `code` must run first. */
  add(operands: readonly Operand[], code: ES.Statement[]): Js {
    const numbers = this.bundles.map((bundle) => this.numberOf(bundle, operands));
    if (!this.coder) return numbers[0];
    const variables = numbers.map((number) => this.builder.copy({ code: number }, 'row key', code));
    return this.coder.add([...variables, ...this.loose.map((at) => operands[at])], code);
  }

  /** Returns the bundle of a scan's keys, unless its rows don't repeat, or its keys are quick to look up anyway. */
  private bundleOf(scan: Scan, keys: readonly GroupKey[], input: Plan): Bundle | undefined {
    const { builder } = this;
    const isOwn = ({ value }: GroupKey): boolean =>
      value.kind === 'Column' && scan.columns.some(({ column }) => column.id === value.id);
    const own = keys.filter(isOwn);
    const strings = own.filter(({ value }) => representationOf(value.type) === 'string');
    const isWorthIt = strings.length > 2 || strings.some(({ spread }) => (spread?.distinct ?? 0) > MANY_STRINGS);
    if (!isWorthIt || isUniqueOn(input, new Set([scan.rowId.id]))) return undefined;
    const rows = Math.min(builder.options.sizes.get(scan.table) ?? Infinity, input.estimate!.rows);
    const distinct = Math.min(
      rows,
      own.reduce((product, { spread }) => product * (spread?.distinct ?? rows), 1),
    );
    return {
      positions: own.map((key) => keys.indexOf(key)),
      coder: new KeyCoder(builder, `${scan.alias} keys`, own.map(partOf), true, rows, distinct),
      distinct,
      memo: builder.local(`${scan.alias} memo`),
      memoSize: Math.ceil(Math.min(rows, MAX_MEMO_SIZE)),
    };
  }

  private numberOf({ positions, coder, memo }: Bundle, operands: readonly Operand[]): Js {
    const own = positions.map((at) => operands[at]);
    // An operator in between may have kept the values instead of the row's id.
    const row = own.find(({ stored }) => stored)?.stored!.row;
    if (!row) return coder.add(own);
    const number = this.builder.temporary();
    return expr`(${number} = ${memo}.get(${row.id})) >= 0 ? ${number} : ${memo}.set(${row.id}, ${coder.add(own)})`;
  }
}
