import type * as ES from 'estree';
import type { Aggregate, Plan } from '../../compiler/plan/nodes.js';
import { isUniqueOn } from '../../compiler/plan/uniqueness.js';
import { RowMemo } from '../../runtime/execution/operators/row-memo.js';
import { representationOf } from '../../runtime/types/index.js';
import { BYTES_PER_KEY, KeyCoder } from '../keys.js';
import type { Operand } from '../operand.js';
import { expr, js, type Code, type Js, type Name } from '../template.js';
import type { ClassBuilder } from '../class-builder.js';

/** A column with more different strings than this may have no dictionary. */
const MANY_TEXTS = 512;
const MOST_REMEMBERED = 16_383;

/** Numbers an Aggregate's groups from 0, by the keys that aren't redundant. */
export class GroupCoder {
  readonly bytesPerGroup: number;
  private readonly coder: KeyCoder;
  private readonly input: Plan;
  /** How many rows' groups are worth remembering. */
  private readonly remembered: number;
  private memos: Code = [];

  constructor(
    private readonly builder: ClassBuilder,
    { keys, input }: Aggregate,
  ) {
    const compared = keys.filter((key) => !key.redundant);
    const parts = compared.map(({ column, value, spread }) => ({
      name: column.name,
      isInt: !value.nullable && representationOf(value.type) === 'int',
      spread,
    }));
    const texts = compared.reduce(
      (most, { value, spread }) =>
        representationOf(value.type) === 'string' ? Math.max(most, spread?.distinct ?? 0) : most,
      0,
    );
    this.coder = new KeyCoder(builder, 'groups', parts, true, input.estimate?.rows);
    this.bytesPerGroup = BYTES_PER_KEY * compared.length;
    this.input = input;
    this.remembered = texts > MANY_TEXTS && !builder.isRepeated ? Math.ceil(Math.min(texts, MOST_REMEMBERED)) : 0;
  }

  /** The table whose `size` is the number of groups. */
  get table(): Name {
    return this.coder.table;
  }

  /** Valid once the code of every `add` has been made. */
  declare(): Code {
    return [...this.coder.declare(), ...this.memos];
  }

  /** Where the keys are those of a table's row that a join repeats, it is quicker to know the row than to hash a text. */
  add(operands: readonly Operand[], code: ES.Statement[]): Js {
    const { builder, coder } = this;
    const row = this.remembered > 0 ? operands[0].stored?.row : undefined;
    if (!row || operands.some(({ stored }) => stored?.row !== row) || isUniqueOn(this.input, new Set([row.key])))
      return coder.add(operands, code);
    const [memo, group] = [builder.local('groupOfRow'), builder.temporary()];
    this.memos = js`${this.memos}; const ${memo} = new ${builder.runtime(RowMemo)}(${this.remembered});`;
    return expr`(${group} = ${memo}.get(${row.id})) >= 0 ? ${group} : ${memo}.set(${row.id}, ${coder.add(operands)})`;
  }
}
