// The ways in which generated code reaches a row of a table: as the current row of a scan, by its row id, or in arrays
// that a hash join has gathered. Each implements `StoredRow`, from which stored-columns.ts reads single columns.
//
// A table is a list of segments, and a segment has a vector for each column. The high bits of a row id are the number
// of its segment, and the low bits are its position there. In a database with a file, a vector may have been evicted. Its
// arrays are then reached through `load()`, and single values through methods that can read them from the file.
import { columnAt, type TableDescriptor } from '../runtime/catalog/descriptors.js';
import type { VectorArray } from '../runtime/execution/operators/gathered.js';
import { ROW_MASK, SEGMENT_BITS } from '../runtime/storage/layout.js';
import { representationOf } from '../runtime/types/index.js';
import type { StoredRow } from './operand.js';
import { expr, js, type Code, type Js, type Name } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** Says which scan a row came from, without saying how to reach it. */
export type RowIdentity = Pick<StoredRow, 'key' | 'table' | 'alias'>;

/** A column's vector, one of the typed arrays in it, or its `WideIntegers`. */
type VectorPart = VectorArray | 'vector' | 'wide';
type Location = ReturnType<StoredRow['locate']>;

/** Emits a vector in a state in which its arrays can be read. */
export const loaded = (builder: ClassBuilder, vector: Js): Js =>
  builder.options.isPaged ? expr`${vector}.load()` : vector;

export const segmentOf = (builder: ClassBuilder, table: Js, number: Js): Js =>
  builder.options.isPaged ? expr`${table}.segment(${number})` : expr`${table}.segments[${number}]`;

const partOf = (builder: ClassBuilder, vector: Js, part: VectorPart): Js =>
  part === 'vector' ? vector : expr`${loaded(builder, vector)}.${{ type: 'Identifier', name: part }}`;

export const columnsAt = (builder: ClassBuilder, table: Js, id: Js): Js =>
  expr`${segmentOf(builder, table, expr`${id} >> ${SEGMENT_BITS}`)}.columns`;

/** What all kinds of row share. `isOptional` means that an outer join may have put -1 in place of the row's id. */
abstract class Row implements StoredRow {
  readonly key: number;
  readonly table: TableDescriptor;
  readonly alias: string;
  readonly isMissing: Js | undefined;
  setUp: Code = [];

  constructor(
    protected readonly builder: ClassBuilder,
    identity: RowIdentity,
    readonly id: Js,
    isOptional: boolean,
  ) {
    this.key = identity.key;
    this.table = identity.table;
    this.alias = identity.alias;
    this.isMissing = isOptional ? expr`${id} < 0` : undefined;
  }

  abstract cell(slot: number, array: VectorArray): Js;
  abstract locate(slot: number): Location;

  isNullAt(slot: number): Js {
    return expr`${this.cell(slot, 'nulls')} !== 0`;
  }
}

/**
 * The current row of a loop over one segment. Its `setUp` goes before the loop, and loads each array that the loop
 * reads into a variable.
 */
export class ScannedRow extends Row {
  private readonly parts = new Map<string, Name>();

  constructor(
    builder: ClassBuilder,
    identity: RowIdentity,
    readonly segment: Name,
    number: Name,
    public position: Name,
  ) {
    super(builder, identity, expr`${number} << ${SEGMENT_BITS} | ${position}`, false);
  }

  cell(slot: number, array: VectorArray): Js {
    return expr`${this.part(slot, array)}[${this.position}]`;
  }

  locate(slot: number): Location {
    return { vector: this.part(slot, 'vector'), position: this.position };
  }

  /** Emits the `WideIntegers` of an exact column, which may be null. Unlike the vector's own field, it survives an eviction. */
  wide(slot: number): Name {
    return this.part(slot, 'wide');
  }

  /** Calls `make` with the row's columns standing for those at another position of the segment. */
  movedTo<Made>(other: Name, make: () => Made): Made {
    const { position } = this;
    this.position = other;
    const made = make();
    this.position = position;
    return made;
  }

  /** Returns the variable that holds this part of a column, and adds its declaration to `setUp` on first use. */
  private part(slot: number, part: VectorPart): Name {
    let name = this.parts.get(`${slot}${part}`);
    if (name) return name;
    const { label, type } = columnAt(this.table, slot);
    const isMain = part === (representationOf(type) === 'string' ? 'vector' : 'values');
    name = this.builder.local(isMain ? label : `${label} ${part}`);
    this.parts.set(`${slot}${part}`, name);
    const vector = expr`${this.segment}.columns[${slot}]`;
    this.setUp = js`
      ${this.setUp};
      const ${name} = ${part === 'vector' ? loaded(this.builder, vector) : partOf(this.builder, vector, part)};`;
    return name;
  }
}

/** A row that is reached by its id. Its `setUp` finds the segment, and stays empty if no column is read. */
export class FetchedRow extends Row {
  private names: { readonly columns: Name; readonly position: Name } | undefined;

  /** `version` is the version of the table to read. The default is the table as it was when the execution started. */
  constructor(
    builder: ClassBuilder,
    identity: RowIdentity,
    id: Js,
    isOptional: boolean,
    private readonly version?: Js,
  ) {
    super(builder, identity, id, isOptional);
  }

  cell(slot: number, array: VectorArray): Js {
    const { vector, position } = this.locate(slot);
    if (!this.builder.options.isPaged) return expr`${partOf(this.builder, vector, array)}[${position}]`;
    return array === 'codes' ? expr`${vector}.codeAt(${position})` : expr`${vector}.valueAt(${position})`;
  }

  override isNullAt(slot: number): Js {
    if (!this.builder.options.isPaged) return super.isNullAt(slot);
    const { vector, position } = this.locate(slot);
    return expr`${vector}.isNullAt(${position})`;
  }

  locate(slot: number): Location {
    this.names ??= this.fetch();
    const { columns, position } = this.names;
    return { vector: expr`${columns}[${slot}]`, position };
  }

  private fetch(): NonNullable<FetchedRow['names']> {
    const { builder, id, alias, isMissing } = this;
    const names = { columns: builder.local(`${alias} columns`), position: builder.local(`${alias} row`) };
    const columns = columnsAt(builder, this.version ?? builder.table(this.table), id);
    this.setUp = js`
      const ${names.columns} = ${isMissing ? expr`${isMissing} ? null : ${columns}` : columns},
        ${names.position} = ${id} & ${ROW_MASK};`;
    return names;
  }
}

/**
 * A row that is reached by its id, when many are fetched from a large table. Following the pointers from table to
 * segment to vector to array would miss the processor's cache, so the execution caches each segment's array in a flat
 * list. That keeps them in memory, so it is only for a table that fits the block cache.
 */
class LargeTableRow extends Row {
  cell(slot: number, array: VectorArray): Js {
    return expr`${this.part(slot, array)}[${this.id} & ${ROW_MASK}]`;
  }

  locate(slot: number): Location {
    return { vector: this.part(slot, 'vector'), position: expr`${this.id} & ${ROW_MASK}` };
  }

  private part(slot: number, part: VectorPart): Js {
    const { builder, id, table } = this;
    const tableStore = builder.table(table);
    const bySegment = builder.once(`${tableStore.name} ${slot} ${part}`, () =>
      builder.state(`${columnAt(table, slot).label} ${part}`, expr`new Array(${tableStore}.segmentCount)`),
    );
    const vector = expr`${columnsAt(builder, tableStore, id)}[${slot}]`;
    return expr`${bySegment}[${id} >> ${SEGMENT_BITS}] ??= ${partOf(builder, vector, part)}`;
  }
}

const LARGE_TABLE_ROWS = 200_000;

/**
 * Returns a row that is reached by its id, in the way that suits the table's size. The statement must finish reading
 * the table before it writes to it, as a write may replace the arrays that `LargeTableRow` has cached.
 */
export function rowById(builder: ClassBuilder, identity: RowIdentity, id: Js, isOptional: boolean): StoredRow {
  const { sizes, uncached } = builder.options;
  const isLarge = builder.isHot && (sizes.get(identity.table) ?? 0) > LARGE_TABLE_ROWS && !uncached.has(identity.table);
  return new (isLarge ? LargeTableRow : FetchedRow)(builder, identity, id, isOptional);
}

/**
 * A row of a hash join's build side, whose cells were copied into dense arrays before the first probe (see
 * `RowBuffer.gather`). Strings and bigints are still read from the table, through `locate`.
 */
export class GatheredRow extends Row {
  constructor(
    builder: ClassBuilder,
    identity: RowIdentity,
    id: Js,
    isOptional: boolean,
    readonly cell: StoredRow['cell'],
  ) {
    super(builder, identity, id, isOptional);
  }

  locate(slot: number): Location {
    const { id } = this;
    return {
      vector: expr`${columnsAt(this.builder, this.builder.table(this.table), id)}[${slot}]`,
      position: expr`${id} & ${ROW_MASK}`,
    };
  }
}
