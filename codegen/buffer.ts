// Emits the row buffers of the operators that materialize their input: sorts, hash joins, aggregates, windows and
// deferred writes. A buffer is columnar, with an array for each field. For a row of a table it keeps only the row id,
// and the columns are read later, for the rows that still need them (late materialization).
//
// A buffer learns its fields while code is generated. So generate the pushes first, then the reads, and the
// declarations last, although the declarations come first in the emitted code.
import type { Column, Plan } from '../compiler/plan/nodes.js';
import { columnsOf, type ColumnSet } from '../compiler/plan/properties.js';
import { columnAt } from '../runtime/catalog/descriptors.js';
import { GatheredColumn, type VectorArray } from '../runtime/execution/operators/gathered.js';
import { FloatList, IntList } from '../runtime/execution/operators/lists.js';
import { assert } from '../runtime/types/assert.js';
import { representationOf, type SqlType } from '../runtime/types/index.js';
import { fractionOperand, numeratorOf, termsOf } from './fractions.js';
import { orNull, ROW_ID, unstored, variable, type Operand, type StoredRow } from './operand.js';
import { countedString, storedColumn } from './stored-columns.js';
import { GatheredRow, rowById, type RowIdentity } from './stored-rows.js';
import { isSimple } from './syntax.js';
import { expr, js, literal, type Code, type Js, type Name } from './template.js';
import { countIteration, type Bindings, type Consumer, type ClassBuilder } from './class-builder.js';

/** One array of a buffer. */
interface Field {
  readonly array: Name;
  /** Set if the elements are ids of this scan's rows, rather than values. */
  readonly row?: RowIdentity;
  /** The typed list that holds the elements, or undefined for a plain array. */
  list: typeof IntList | typeof FloatList | undefined;
  /** The variable through which the field is read after `seal`. */
  view?: Name;
  nullable: boolean;
  bound: number | undefined;
}

/** A column to keep in a buffer: its id, its value, and a hint for naming its array. */
export type Entry = readonly [id: number, operand: Operand, hint?: string];

// Estimates of a row's size, for the memory limit.
const BYTES_PER_FIELD = 16;
const BYTES_PER_CELL = 8;
/** Typed lists are used from this many expected rows on. For fewer, a plain array is quicker to create. */
const MANY_ROWS = 512;

/** Makes a string that is about to be kept count against the memory limit. Reading a stored one makes a copy of it. */
export function accountKeptString(operand: Operand, type: SqlType): Operand {
  return isFreshString(operand, type) ? accounted(operand) : operand;
}

/** Whether a value is a string that takes memory of its own for each row, unlike a literal or one that is kept already. */
function isFreshString(operand: Operand, type: SqlType): boolean {
  if (representationOf(type) !== 'string') return false;
  return operand.isFreshString === true || operand.stored !== undefined || !isSimple(orNull(operand));
}

function accounted(operand: Operand): Operand {
  return { code: countedString(operand), isNull: operand.isNull };
}

/** Returns `copy`, a variable with the value of `original`, marked so that an operator that keeps it will count it. */
export function markIfFresh(copy: Operand, original: Operand, type: SqlType): Operand {
  return isFreshString(original, type) ? { ...copy, isFreshString: true } : copy;
}

/** Returns the entries for those columns of a plan's current row that are in `needed`. */
export function entriesOf(builder: ClassBuilder, plan: Plan, needed: ColumnSet): Entry[] {
  const own = columnsOf(plan);
  return [...needed].filter((id) => own.has(id)).map((id) => [id, builder.column(id)!]);
}

/** The rows that one operator keeps. Its methods return code; no row exists until that code runs. */
export class RowBuffer {
  /** Whether a row may be an outer join's padding, in which every column is NULL. */
  isOptional = false;
  private readonly builder: ClassBuilder;
  private readonly hint: string;
  protected readonly fields = new Map<string, Field>();
  private readonly columns = new Map<number, { readonly field: Field; readonly slot?: number }>();
  /** The columns that are kept as fractions. The column's own field then holds the numerators. */
  private readonly denominators = new Map<number, { readonly field: Field; readonly scale: number }>();

  private readonly expectedRows: number;
  /** The dense copies of stored columns that reads have asked for. Undefined if this buffer doesn't gather. */
  private readonly gathered: Map<string, { readonly name: Name; readonly fill: Code }> | undefined;

  /**
   * A buffer with `expectedRows` may use typed lists, so a row's index can be at most the number of rows. Pass
   * `gathers` if most rows will be read: their stored columns are then copied into dense arrays, by the code of
   * `gather`.
   */
  constructor(builder: ClassBuilder, hint: string, expectedRows = 0, gathers = false) {
    this.builder = builder;
    this.hint = hint;
    this.expectedRows = expectedRows;
    this.gathered = gathers ? new Map() : undefined;
  }

  /** The number of rows. Use it only after a `push` has been generated. */
  get length(): Js {
    DEBUG: assert(this.fields.size > 0, "a push is generated before a buffer's length is used");
    return expr`${this.arrays[0]}.length`;
  }

  get arrays(): Name[] {
    return [...this.fields.values()].map((field) => field.array);
  }

  /**
   * Adds a plain array beside the columns. The operator fills it through the `extras` of `push`, and reads it itself.
   */
  array(key: string): Name {
    return this.field(key, key).array;
  }

  /** Like `array`, but adds a typed list. */
  list(key: string, list: Field['list'] = IntList): Name {
    return this.field(key, key, undefined, list).array;
  }

  /**
   * Like `array`, but for SQL values, which go in a typed list if they can. Fill it with `put`, and read it after
   * `seal`.
   */
  values(key: string, type: SqlType): Name {
    if (this.expectedRows < MANY_ROWS) return this.array(key);
    const field = this.field(key, `${key} list`, undefined, representationOf(type) === 'int' ? IntList : FloatList);
    field.view = this.builder.local(`${this.hint} ${key}`);
    return field.view;
  }

  /**
   * Returns the extra for `push` that adds a value to a field from `values`. A NULL or non-number needs a plain array.
   */
  put(values: Name, operand: Operand, type: SqlType): [Name, Js] {
    const field = [...this.fields.values()].find(({ view }) => view === values);
    const representation = representationOf(type);
    const isNumber =
      representation === 'exact' ? operand.bound !== undefined : representation === 'int' || representation === 'float';
    if (field && (!isNumber || operand.isNull)) field.list = undefined;
    return [field?.array ?? values, orNull(accountKeptString(operand, type))];
  }

  /** Emits the declarations that make the fields from `values` readable. It goes after the last push. */
  seal(): Code {
    return [...this.fields.values()].flatMap(({ array, list, view }) =>
      view ? js`const ${view} = ${list ? expr`${array}.view()` : array};` : [],
    );
  }

  /** Emits the creation of the arrays, and registers them with the memory limit. */
  declare(extraBytes = 0): Code {
    return [...this.allocate(), ...this.watch(extraBytes)];
  }

  allocate(): Code {
    const { builder } = this;
    const fields = [...this.fields.values()].map(({ array, list }) =>
      list ? js`const ${array} = new ${builder.runtime(list)}();` : js`const ${array} = [];`,
    );
    const cells = [...(this.gathered?.values() ?? [])].map(
      ({ name }) => js`const ${name} = new ${builder.runtime(GatheredColumn)}();`,
    );
    return js`${fields}; ${cells};`;
  }

  /** Registers the buffer with the memory limit. `extraBytes` is what the operator holds elsewhere for each row. */
  watch(extraBytes: number, rows = this.arrays[0]): Code {
    const cells = this.gathered?.size ?? 0;
    return this.builder.watch(rows, this.fields.size * BYTES_PER_FIELD + cells * BYTES_PER_CELL + extraBytes);
  }

  /** Emits the copying of stored columns into dense arrays. It goes between the last push and the first read. */
  gather(): Code {
    return [...(this.gathered?.values() ?? [])].flatMap(({ fill }) => fill);
  }

  /** Emits the code that appends a row, or overwrites the one at `index`. `extras` fill the operator's own arrays. */
  push(entries: readonly Entry[], extras: readonly (readonly [Name, Js])[] = [], index?: Js): Code {
    const values = new Map<Name, Js>(extras);
    for (const [id, whole, hint] of entries) {
      if (whole.fraction && !this.columns.has(id))
        this.denominators.set(id, {
          field: this.field(`denominator ${id}`, 'denominators'),
          scale: whole.fraction.scale,
        });
      const denominators = this.denominators.get(id);
      const operand = denominators ? numeratorOf(whole) : whole;
      const stored = this.keepsRowIdFor(operand) ? operand.stored : undefined;
      const field = stored ? this.rowIdField(stored.row) : this.field(`column ${id}`, hint ?? this.builder.nameOf(id));
      this.columns.set(id, { field, slot: stored?.slot });
      field.nullable ||= (stored ? stored.row.isMissing : operand.isNull) !== undefined;
      field.bound =
        field.bound === undefined || operand.bound === undefined ? undefined : Math.max(field.bound, operand.bound);
      const kept = operand.isFreshString && !index ? accounted(operand) : operand;
      values.set(field.array, stored ? stored.row.id : orNull(kept));
      if (denominators) values.set(denominators.field.array, termsOf(whole)[1]);
    }
    // A buffer without columns still has to count its rows, so it gets an array of zeros.
    if (this.fields.size === 0 || this.fields.has('rows'))
      values.set(
        this.field('rows', 'rows', undefined, this.expectedRows >= MANY_ROWS ? IntList : undefined).array,
        literal(0),
      );
    const isList = (array: Name): boolean =>
      [...this.fields.values()].some((field) => field.array === array && field.list);
    return [...values].flatMap(([array, value]) => {
      if (!index) return js`${array}.push(${value});`;
      return isList(array) ? js`${array}.set(${index}, ${value});` : js`${this.element(array, index)} = ${value};`;
    });
  }

  /** Like `push`, for a row of NULLs. */
  pad(index?: Js): Code {
    this.isOptional = true;
    return [...this.fields.values()].flatMap(({ array, row, list }) => {
      const nothing = row || list ? -1 : null;
      return index ? js`${this.element(array, index)} = ${nothing};` : js`${array}.push(${nothing});`;
    });
  }

  /** Emits the consumer's code with the columns bound to the row at `index`. */
  read(index: Js, consume: Consumer): Code {
    const { builder } = this;
    const rows = new Map<Field, StoredRow>();
    const bindings = [...this.columns].map(([id, { field, slot }]): Bindings[number] => {
      const nullable = field.nullable || this.isOptional;
      if (!field.row) {
        const value = variable(this.element(field.array, index), nullable, field.bound);
        const over = this.denominators.get(id);
        return [id, over ? fractionOperand(builder, value, this.element(over.field.array, index), over.scale) : value];
      }
      if (!rows.has(field)) rows.set(field, this.rowAt(field, index, nullable));
      return [id, storedColumn(builder, rows.get(field)!, slot!)];
    });
    const body = builder.withColumns(bindings, consume);
    return [...[...rows.values()].flatMap((row) => row.setUp), ...body];
  }

  /** Emits a loop over the rows: in the order of their arrival, or in that of `order`, an array of row indexes. */
  forEach(body: (index: Name) => Code, order?: Js): Code {
    const at = this.builder.local('at');
    const index = order && this.builder.local('index');
    const inner = index
      ? js`
        const ${index} = ${order}[${at}];
        ${this.read(index, () => body(index))};`
      : this.read(at, () => body(at));
    const count = order ? expr`${order}.length` : this.length;
    return js`
      for (let ${at} = 0; ${at} < ${count}; ${at}++) {
        ${countIteration()};
        ${inner};
      }`;
  }

  protected element(array: Name, index: Js): Js {
    return expr`${array}[${index}]`;
  }

  /** Returns the stored row whose id a field holds at `index`. */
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

  /**
   * Whether a column is fetched later by its row's id. For a table that doesn't fit the cache, that would read the file
   * at random. A number takes no more room than an id, so it is kept instead. A string may be of any size.
   */
  private keepsRowIdFor({ stored }: Operand): boolean {
    if (!stored) return false;
    const { row, slot } = stored;
    if (slot === ROW_ID || !this.builder.options.uncached.has(row.table)) return true;
    return representationOf(columnAt(row.table, slot).type) === 'string';
  }

  private rowIdField(row: RowIdentity): Field {
    const list = this.gathered || this.expectedRows >= MANY_ROWS ? IntList : undefined;
    return this.field(`row ${row.key}`, `${row.alias} ids`, row, list);
  }

  /** Returns the field with this key, creating it on first use. */
  private field(key: string, hint: string, row?: RowIdentity, list?: Field['list']): Field {
    if (!this.fields.has(key))
      this.fields.set(key, { array: this.builder.local(`${this.hint} ${hint}`), row, list, nullable: false, bound: 0 });
    return this.fields.get(key)!;
  }
}

/** A buffer of one row, held in variables instead of arrays. It starts as a row of NULLs, and ignores indexes. */
export class SingleRow extends RowBuffer {
  override isOptional = true;

  override declare(): Code {
    return [...this.fields.values()].flatMap(({ array, row }) => js`let ${array} = ${row ? -1 : null};`);
  }

  protected override element(array: Name): Js {
    return array;
  }
}

/** Returns entries that keep values and never row ids, for columns that come from different tables, as a UNION's do. */
export function valueEntries(columns: readonly Column[], operands: readonly Operand[]): Entry[] {
  return columns.map(({ id, name, type }, at) => [id, unstored(accountKeptString(operands[at], type)), name]);
}
