import type * as ES from 'estree';
import { columnAt, type TableDescriptor } from '../runtime/catalog/descriptors.js';
import { ROW_MASK, SEGMENT_BITS } from '../runtime/storage/layout.js';
import { representationOf } from '../runtime/values/index.js';
import { boundOf, ROW_ID, type Operand, type StoredRow } from './operand.js';
import { any } from './syntax.js';
import { expr, js, type Code, type Js, type Name } from './template.js';
import type { Unit } from './unit.js';

export type RowIdentity = Pick<StoredRow, 'key' | 'table' | 'alias'>;

type Part = Parameters<StoredRow['part']>[1];

function partOf(columns: Js, slot: number, part: Part): Js {
  const vector = expr`${columns}[${slot}]`;
  return part === 'vector' ? vector : expr`${vector}.${{ type: 'Identifier', name: part }}`;
}

/** The current row of a loop over a segment. The arrays that it reads are fetched before the loop, by `setUp`. */
export function scannedRow(
  unit: Unit,
  identity: RowIdentity,
  segment: Name,
  number: Name,
  position: Name,
): { row: StoredRow; setUp: Code } {
  const { key, table, alias } = identity;
  const setUp: ES.Statement[] = [];
  const parts = new Map<string, Name>();
  const part = (slot: number, which: Part): Js => {
    const wanted = `${slot}${which}`;
    if (!parts.has(wanted)) {
      const { label, type } = columnAt(table, slot);
      const isMain = which === (representationOf(type) === 'string' ? 'vector' : 'values');
      parts.set(wanted, unit.local(isMain ? label : `${label} ${which}`));
      setUp.push(...js`const ${parts.get(wanted)} = ${partOf(expr`${segment}.columns`, slot, which)};`);
    }
    return parts.get(wanted)!;
  };
  return { row: { key, table, alias, id: expr`${number} << ${SEGMENT_BITS} | ${position}`, position, part }, setUp };
}

/** A row by its id. */
export class FetchedRow implements StoredRow {
  readonly key: number;
  readonly table: TableDescriptor;
  readonly alias: string;
  readonly isMissing: Js | undefined;
  /** It finds the row's segment, and is empty unless a column was read. */
  setUp: Code = [];
  private names: { readonly columns: Name; readonly position: Name } | undefined;

  /** `version` is the table to read, if not that of the execution's start. */
  constructor(
    private readonly unit: Unit,
    identity: RowIdentity,
    readonly id: Js,
    isOptional: boolean,
    private readonly version?: Js,
  ) {
    this.key = identity.key;
    this.table = identity.table;
    this.alias = identity.alias;
    this.isMissing = isOptional ? expr`${id} < 0` : undefined;
  }

  get position(): Js {
    return this.fetch().position;
  }

  part(slot: number, part: Part): Js {
    return partOf(this.fetch().columns, slot, part);
  }

  private fetch(): NonNullable<FetchedRow['names']> {
    if (this.names) return this.names;
    const { unit, id, alias, isMissing } = this;
    const names = { columns: unit.local(`${alias} columns`), position: unit.local(`${alias} row`) };
    const columns = expr`${this.version ?? unit.table(this.table)}.segments[${id} >> ${SEGMENT_BITS}].columns`;
    this.setUp = js`const ${names.columns} = ${isMissing ? expr`${isMissing} ? null : ${columns}` : columns}, ${names.position} = ${id} & ${ROW_MASK};`;
    return (this.names = names);
  }
}

export function storedColumn(unit: Unit, row: StoredRow, slot: number): Operand {
  return slot === ROW_ID
    ? { code: row.id, isNull: row.isMissing, stored: { row, slot } }
    : new StoredColumn(unit, row, slot);
}

/** Its code is made only when it is asked for, so a column that is merely carried along is never read. */
class StoredColumn implements Operand {
  readonly stored: NonNullable<Operand['stored']>;
  readonly bound: number | undefined;

  constructor(
    private readonly unit: Unit,
    row: StoredRow,
    slot: number,
  ) {
    this.stored = { row, slot };
    this.bound = boundOf(columnAt(row.table, slot).type);
  }

  get code(): Js {
    return read(this.unit, this.stored.row, this.stored.slot);
  }

  get isNull(): Js | undefined {
    const { row, slot } = this.stored;
    if (columnAt(row.table, slot).notNull) return row.isMissing;
    return any([row.isMissing, expr`${row.part(slot, 'nulls')}[${row.position}] !== 0`]);
  }
}

function read(unit: Unit, row: StoredRow, slot: number): Js {
  const representation = representationOf(columnAt(row.table, slot).type);
  if (representation === 'string') return expr`${row.part(slot, 'vector')}.at(${row.position})`;
  if (representation === 'exact')
    return expr`${exactReader(unit)}(${row.part(slot, 'values')}, ${row.part(slot, 'vector')}, ${row.position})`;
  const value = expr`${row.part(slot, 'values')}[${row.position}]`;
  return representation === 'boolean' ? expr`${value} === 1` : value;
}

/** Each class has its own copy, so that V8 compiles the rare path only into those that have met a `bigint`. */
function exactReader(unit: Unit): Name {
  return unit.once(exactReader, () => {
    const name = unit.names.fresh('exactAt');
    unit.helpers.push(
      ...js`const ${name} = (values, vector, row) => {
        const value = values[row];
        return value === value ? value : vector.wideAt(row);
      };`,
    );
    return name;
  });
}

/** The dictionary code of a string column, where testing each code once is likely to pay. */
export function codeOf(unit: Unit, { stored }: Operand): Js | undefined {
  if (!stored || stored.slot === ROW_ID || stored.row.isMissing || !unit.isHeavy) return undefined;
  const { row, slot } = stored;
  return representationOf(columnAt(row.table, slot).type) === 'string'
    ? expr`${row.part(slot, 'codes')}[${row.position}]`
    : undefined;
}
