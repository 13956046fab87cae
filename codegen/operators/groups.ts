// Emits the code that finds a row's group, for aggregate.ts. Groups are numbered from 0 by a `KeyCoder`. A key that the
// other keys determine (a functional dependency) is marked redundant in the plan, and is left out.
import type * as ES from 'estree';
import type { Aggregate, Plan } from '../../compiler/plan/nodes.js';
import { isUniqueOn } from '../../compiler/plan/uniqueness.js';
import { RowMemo } from '../../runtime/execution/operators/row-memo.js';
import { representationOf } from '../../runtime/types/index.js';
import { keyPartOf } from '../key-parts.js';
import { BYTES_PER_KEY, KeyCoder } from '../keys.js';
import type { Operand } from '../operand.js';
import { expr, js, type Code, type Js, type Name } from '../template.js';
import type { ClassBuilder } from '../class-builder.js';

/** A column with more distinct strings than this may have no dictionary, so that each lookup hashes a string. */
const MANY_STRINGS = 512;
const MAX_MEMO_SIZE = 16_383;

/** Emits the lookup of an Aggregate's groups. */
export class GroupCoder {
  readonly bytesPerGroup: number;
  private readonly coder: KeyCoder;
  private readonly input: Plan;
  /** For how many row ids it pays to memoize the group, or 0. */
  private readonly memoSize: number;
  private memos: Code = [];

  constructor(
    private readonly builder: ClassBuilder,
    { keys, input, estimate }: Aggregate,
  ) {
    const compared = keys.filter((key) => !key.redundant);
    const parts = compared.map(({ column, value, spread }) => ({
      name: column.name,
      ...keyPartOf([value]),
      spread,
    }));
    const distinctStrings = compared.reduce(
      (most, { value, spread }) =>
        representationOf(value.type) === 'string' ? Math.max(most, spread?.distinct ?? 0) : most,
      0,
    );
    this.coder = new KeyCoder(builder, 'groups', parts, true, input.estimate?.rows, estimate?.rows);
    this.bytesPerGroup = BYTES_PER_KEY * compared.length;
    this.input = input;
    this.memoSize =
      distinctStrings > MANY_STRINGS && !builder.isRepeated ? Math.ceil(Math.min(distinctStrings, MAX_MEMO_SIZE)) : 0;
  }

  /** The table whose `size` is the number of groups. */
  get table(): Name {
    return this.coder.table;
  }

  /** Emits the creation of the tables. Call it after every `add` has been generated. */
  declare(): Code {
    return [...this.coder.declare(), ...this.memos];
  }

  /**
   * Emits the number of the group with these keys, adding it if it is new. If all keys come from one stored row that a
   * join repeats, the group is memoized by that row's id, which is quicker than hashing its strings again.
   */
  add(operands: readonly Operand[], code: ES.Statement[]): Js {
    const { builder, coder } = this;
    const row = this.memoSize > 0 ? operands[0].stored?.row : undefined;
    if (!row || operands.some(({ stored }) => stored?.row !== row) || isUniqueOn(this.input, new Set([row.key])))
      return coder.add(operands, code);
    const [memo, group] = [builder.local('groupOfRow'), builder.temporary()];
    this.memos = js`
      ${this.memos};
      const ${memo} = new ${builder.runtime(RowMemo)}(${this.memoSize});`;
    return expr`(${group} = ${memo}.get(${row.id})) >= 0 ? ${group} : ${memo}.set(${row.id}, ${coder.add(operands)})`;
  }
}
