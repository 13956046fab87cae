// The ways in which generated code gets at a table's row.
import { columnAt, type TableDescriptor } from '../runtime/catalog/descriptors.js';
import type { VectorArray } from '../runtime/execution/operators/gathered.js';
import { ROW_MASK, SEGMENT_BITS } from '../runtime/storage/layout.js';
import { representationOf } from '../runtime/types/index.js';
import type { StoredRow } from './operand.js';
import { expr, js, type Code, type Js, type Name } from './template.js';
import type { ClassBuilder } from './class-builder.js';

export type RowIdentity = Pick<StoredRow, 'key' | 'table' | 'alias'>;

type Part = VectorArray | 'vector';
type Place = ReturnType<StoredRow['locate']>;

const partOf = (vector: Js, part: Part): Js =>
  part === 'vector' ? vector : expr`${vector}.${{ type: 'Identifier', name: part }}`;
const columnsAt = (table: Js, id: Js): Js => expr`${table}.segments[${id} >> ${SEGMENT_BITS}].columns`;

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
  abstract locate(slot: number): Place;
}

/** The current row of a loop over a segment. It is set up before the loop. */
export class ScannedRow extends Row {
  private readonly parts = new Map<string, Name>();

  constructor(
    builder: ClassBuilder,
    identity: RowIdentity,
    private readonly segment: Name,
    number: Name,
    private readonly position: Name,
  ) {
    super(builder, identity, expr`${number} << ${SEGMENT_BITS} | ${position}`, false);
  }

  cell(slot: number, array: VectorArray): Js {
    return expr`${this.part(slot, array)}[${this.position}]`;
  }

  locate(slot: number): Place {
    return { vector: this.part(slot, 'vector'), position: this.position };
  }

  private part(slot: number, part: Part): Name {
    let name = this.parts.get(`${slot}${part}`);
    if (name) return name;
    const { label, type } = columnAt(this.table, slot);
    const isMain = part === (representationOf(type) === 'string' ? 'vector' : 'values');
    this.parts.set(`${slot}${part}`, (name = this.builder.local(isMain ? label : `${label} ${part}`)));
    const vector = expr`${this.segment}.columns[${slot}]`;
    this.setUp = js`${this.setUp}; const ${name} = ${partOf(vector, part)};`;
    return name;
  }
}

/** A row by its id. */
export class FetchedRow extends Row {
  private names: { readonly columns: Name; readonly position: Name } | undefined;

  /** `version` is the table to read, if not that of the execution's start. */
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
    return expr`${partOf(vector, array)}[${position}]`;
  }

  locate(slot: number): Place {
    const { columns, position } = (this.names ??= this.fetch());
    return { vector: expr`${columns}[${slot}]`, position };
  }

  private fetch(): NonNullable<FetchedRow['names']> {
    const { builder, id, alias, isMissing } = this;
    const names = { columns: builder.local(`${alias} columns`), position: builder.local(`${alias} row`) };
    const columns = columnsAt(this.version ?? builder.table(this.table), id);
    this.setUp = js`const ${names.columns} = ${isMissing ? expr`${isMissing} ? null : ${columns}` : columns}, ${names.position} = ${id} & ${ROW_MASK};`;
    return names;
  }
}

/**
 * A row by its id, one of many from a large table. The objects between such a table and its values don't all fit in the
 * processor's cache, so an execution notes the arrays of each segment that it has been to.
 */
class DistantRow extends Row {
  cell(slot: number, array: VectorArray): Js {
    return expr`${this.part(slot, array)}[${this.id} & ${ROW_MASK}]`;
  }

  locate(slot: number): Place {
    return { vector: this.part(slot, 'vector'), position: expr`${this.id} & ${ROW_MASK}` };
  }

  private part(slot: number, part: Part): Js {
    const { builder, id, table } = this;
    const store = builder.table(table);
    const known = builder.once(`${store.name} ${slot} ${part}`, () =>
      builder.state(`${columnAt(table, slot).label} ${part}`, expr`new Array(${store}.segments.length)`),
    );
    const vector = expr`${columnsAt(store, id)}[${slot}]`;
    return expr`${known}[${id} >> ${SEGMENT_BITS}] ??= ${partOf(vector, part)}`;
  }
}

const LARGE_TABLE = 200_000;

/** A row by its id, for a statement that writes none of its table before it has read all that it will. */
export function rowById(builder: ClassBuilder, identity: RowIdentity, id: Js, isOptional: boolean): StoredRow {
  const isDistant = builder.isHot && (builder.options.sizes.get(identity.table) ?? 0) > LARGE_TABLE;
  return new (isDistant ? DistantRow : FetchedRow)(builder, identity, id, isOptional);
}

/** A row of a join's build side, whose cells are copied out of its table before the probes begin. */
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

  locate(slot: number): Place {
    const { id } = this;
    return {
      vector: expr`${columnsAt(this.builder.table(this.table), id)}[${slot}]`,
      position: expr`${id} & ${ROW_MASK}`,
    };
  }
}
