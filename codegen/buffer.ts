import type { Column, Plan } from '../compiler/plan/nodes.js';
import { columnsOf, type ColumnSet } from '../compiler/plan/properties.js';
import { columnAt } from '../runtime/catalog/descriptors.js';
import { Gathered, type VectorArray } from '../runtime/execution/operators/gathered.js';
import { FloatList, IntList } from '../runtime/execution/operators/lists.js';
import { representationOf, type SqlType } from '../runtime/types/index.js';
import { orNull, unstored, variable, type Operand, type StoredRow } from './operand.js';
import { storedColumn } from './stored-columns.js';
import { GatheredRow, rowById, type RowIdentity } from './stored-rows.js';
import { isSimple } from './syntax.js';
import { expr, js, literal, type Code, type Js, type Name } from './template.js';
import { tick, type Bindings, type Consumer, type ClassBuilder } from './class-builder.js';

interface Field {
  readonly array: Name;
  /** Its elements are row ids of this table. */
  readonly row?: RowIdentity;
  /** Absent for a plain array. */
  list: typeof IntList | typeof FloatList | undefined;
  /** What it is read through, once it is full. */
  view?: Name;
  nullable: boolean;
  bound: number | undefined;
}

/** What a buffer keeps for a column. */
export type Entry = readonly [id: number, operand: Operand, hint?: string];

const BYTES_PER_FIELD = 16;
const BYTES_PER_CELL = 8;
/** For fewer rows, a plain array is quicker to make. */
const MANY_ROWS = 512;

/** Counts a long string that was computed, and so isn't shared with a table. */
export function weighed(operand: Operand, type: SqlType): Operand {
  if (representationOf(type) !== 'string' || operand.stored || isSimple(orNull(operand))) return operand;
  const code = expr`host.accountString(${operand.code})`;
  return { code, isNull: operand.isNull };
}

/** The columns of a plan's current row that are needed later. */
export function entriesOf(builder: ClassBuilder, plan: Plan, needed: ColumnSet): Entry[] {
  const own = columnsOf(plan);
  return [...needed].filter((id) => own.has(id)).map((id) => [id, builder.column(id)!]);
}

/**
 * Rows that an operator keeps, as an array per column. Of a table's row it keeps only the id, so that the columns are
 * read, with their dictionary codes, only for the rows that get as far as needing them.
 */
export class Buffer {
  /** Its rows can be padding, in which everything is NULL. */
  isOptional = false;
  private readonly builder: ClassBuilder;
  private readonly hint: string;
  protected readonly fields = new Map<string, Field>();
  private readonly columns = new Map<number, { readonly field: Field; readonly slot?: number }>();

  private readonly rows: number;
  private readonly gathered: Map<string, { readonly name: Name; readonly fill: Code }> | undefined;

  /**
   * So many `rows` are expected, which can then only be added at the end. With `gathers`, each is expected to be read,
   * and `gather` must run between the last push and the first read.
   */
  constructor(builder: ClassBuilder, hint: string, rows = 0, gathers = false) {
    this.builder = builder;
    this.hint = hint;
    this.rows = rows;
    this.gathered = gathers ? new Map() : undefined;
  }

  /** Valid once the code of a `push` has been made. */
  get length(): Js {
    return expr`${this.arrays[0]}.length`;
  }

  get arrays(): Name[] {
    return [...this.fields.values()].map((field) => field.array);
  }

  /** An array of plain values beside the columns, which the operator reads by itself. */
  array(key: string): Name {
    return this.field(key, key).array;
  }

  /** Like `array`, for an IntList. */
  list(key: string): Name {
    return this.field(key, key, undefined, IntList).array;
  }

  /** Like `array`, for values of a type, which `put` gives it. It can be read after `seal`. */
  values(key: string, type: SqlType): Name {
    if (this.rows < MANY_ROWS) return this.array(key);
    const field = this.field(key, `${key} list`, undefined, representationOf(type) === 'int' ? IntList : FloatList);
    return (field.view = this.builder.local(`${this.hint} ${key}`));
  }

  /** One of the extras for `push`. */
  put(values: Name, operand: Operand, type: SqlType): [Name, Js] {
    const field = [...this.fields.values()].find(({ view }) => view === values);
    const representation = representationOf(type);
    const isNumber =
      representation === 'exact' ? operand.bound !== undefined : representation === 'int' || representation === 'float';
    if (field && (!isNumber || operand.isNull)) field.list = undefined;
    return [field?.array ?? values, orNull(weighed(operand, type))];
  }

  seal(): Code {
    return [...this.fields.values()].flatMap(({ array, list, view }) =>
      view ? js`const ${view} = ${list ? expr`${array}.values.subarray(0, ${array}.length)` : array};` : [],
    );
  }

  declare(extraBytes = 0): Code {
    return [...this.allocate(), ...this.watch(extraBytes)];
  }

  allocate(): Code {
    const { builder } = this;
    const fields = [...this.fields.values()].map(({ array, list }) =>
      list ? js`const ${array} = new ${builder.runtime(list)}();` : js`const ${array} = [];`,
    );
    const cells = [...(this.gathered?.values() ?? [])].map(
      ({ name }) => js`const ${name} = new ${builder.runtime(Gathered)}();`,
    );
    return js`${fields}; ${cells};`;
  }

  /** Counts it against the memory limit. `extraBytes` is what the operator holds for each of its `rows` elsewhere. */
  watch(extraBytes: number, rows = this.arrays[0]): Code {
    const cells = this.gathered?.size ?? 0;
    return this.builder.watch(rows, this.fields.size * BYTES_PER_FIELD + cells * BYTES_PER_CELL + extraBytes);
  }

  /** Valid, like `declare`, once the code of every read has been made. */
  gather(): Code {
    return [...(this.gathered?.values() ?? [])].flatMap(({ fill }) => fill);
  }

  /** Adds a row or, given an index, sets one. `extras` are the values of the arrays from `array`. */
  push(entries: readonly Entry[], extras: readonly (readonly [Name, Js])[] = [], index?: Js): Code {
    const values = new Map<Name, Js>(extras);
    for (const [id, operand, hint] of entries) {
      const { stored } = operand;
      const field = stored
        ? this.field(
            `row ${stored.row.key}`,
            `${stored.row.alias} ids`,
            stored.row,
            this.gathered || this.rows >= MANY_ROWS ? IntList : undefined,
          )
        : this.field(`column ${id}`, hint ?? this.builder.nameOf(id));
      this.columns.set(id, { field, slot: stored?.slot });
      field.nullable ||= (stored ? stored.row.isMissing : operand.isNull) !== undefined;
      field.bound =
        field.bound === undefined || operand.bound === undefined ? undefined : Math.max(field.bound, operand.bound);
      values.set(field.array, stored ? stored.row.id : orNull(operand));
    }
    if (this.fields.size === 0 || this.fields.has('rows'))
      values.set(this.field('rows', 'rows', undefined, this.rows >= MANY_ROWS ? IntList : undefined).array, literal(0));
    return [...values].flatMap(([array, value]) =>
      index ? js`${this.element(array, index)} = ${value};` : js`${array}.push(${value});`,
    );
  }

  /** Like `push`, for a row of NULLs. */
  pad(index?: Js): Code {
    this.isOptional = true;
    return [...this.fields.values()].flatMap(({ array, row, list }) => {
      const nothing = row || list ? -1 : null;
      return index ? js`${this.element(array, index)} = ${nothing};` : js`${array}.push(${nothing});`;
    });
  }

  /** Binds the columns of one row. */
  read(index: Js, consume: Consumer): Code {
    const { builder } = this;
    const rows = new Map<Field, StoredRow>();
    const bindings = [...this.columns].map(([id, { field, slot }]): Bindings[number] => {
      const nullable = field.nullable || this.isOptional;
      if (!field.row) return [id, variable(this.element(field.array, index), nullable, field.bound)];
      if (!rows.has(field)) rows.set(field, this.rowAt(field, index, nullable));
      return [id, storedColumn(builder, rows.get(field)!, slot!)];
    });
    const body = builder.withColumns(bindings, consume);
    return [...[...rows.values()].flatMap((row) => row.setUp), ...body];
  }

  /** Goes through the rows in the order that they came, or in that of an array of their numbers. */
  forEach(body: (index: Name) => Code, order?: Js): Code {
    const [at, index] = [this.builder.local('at'), order && this.builder.local('index')];
    const inner = index
      ? js`const ${index} = ${order}[${at}]; ${this.read(index, () => body(index))};`
      : this.read(at, () => body(at));
    return js`for (let ${at} = 0; ${at} < ${order ? expr`${order}.length` : this.length}; ${at}++) { ${tick()}; ${inner}; }`;
  }

  protected element(array: Name, index: Js): Js {
    return expr`${array}[${index}]`;
  }

  private rowAt(field: Field, index: Js, isOptional: boolean): StoredRow {
    const { builder, gathered } = this;
    const row = field.row!;
    const id = field.list ? expr`${field.array}.values[${index}]` : this.element(field.array, index);
    if (!gathered) return rowById(builder, row, id, isOptional);
    return new GatheredRow(builder, row, id, isOptional, (slot: number, array: VectorArray) => {
      const key = `${row.key} ${slot} ${array}`;
      if (!gathered.has(key)) {
        const name = builder.local(`${row.alias} ${columnAt(row.table, slot).label} ${array}`);
        gathered.set(key, {
          name,
          fill: js`${name}.gather(${builder.table(row.table)}, ${slot}, ${array}, ${field.array});`,
        });
      }
      return expr`${gathered.get(key)!.name}.cells[${index}]`;
    });
  }

  private field(key: string, hint: string, row?: RowIdentity, list?: Field['list']): Field {
    if (!this.fields.has(key))
      this.fields.set(key, { array: this.builder.local(`${this.hint} ${hint}`), row, list, nullable: false, bound: 0 });
    return this.fields.get(key)!;
  }
}

/** A buffer of one row, in variables. It starts as padding, and takes any index. */
export class SingleRow extends Buffer {
  override isOptional = true;

  override declare(): Code {
    return [...this.fields.values()].flatMap(({ array, row }) => js`let ${array} = ${row ? -1 : null};`);
  }

  protected override element(array: Name): Js {
    return array;
  }
}

/** Entries that hold the values themselves, for columns that don't always come from the same table. */
export function valueEntries(columns: readonly Column[], operands: readonly Operand[]): Entry[] {
  return columns.map(({ id, name, type }, at) => [id, unstored(weighed(operands[at], type)), name]);
}
