import type * as ES from 'estree';
import { columnAt, type TableDescriptor } from '../runtime/catalog/descriptors.js';
import { ROW_MASK, SEGMENT_BITS } from '../runtime/storage/layout.js';
import { representationOf } from '../runtime/values/index.js';
import { anyNull, boundOf, ROW_ID, type Operand, type StoredRow } from './operand.js';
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
  const setUp: ES.Statement[] = [];
  const parts = new Map<string, Name>();
  const part = (slot: number, which: Part): Js => {
    const key = `${slot}${which}`;
    if (!parts.has(key)) {
      const { label, type } = columnAt(identity.table, slot);
      const isMain = which === (representationOf(type) === 'string' ? 'vector' : 'values');
      parts.set(key, unit.local(isMain ? label : `${label} ${which}`));
      setUp.push(...js`const ${parts.get(key)} = ${partOf(expr`${segment}.columns`, slot, which)};`);
    }
    return parts.get(key)!;
  };
  return { row: { ...identity, id: expr`${number} << ${SEGMENT_BITS} | ${position}`, position, part }, setUp };
}

/** A row by its id. `setUp` finds its segment, and is empty unless a column was read. */
export function fetchedRow(
  unit: Unit,
  identity: RowIdentity,
  id: Js,
  isOptional: boolean,
  version?: Js,
): { row: StoredRow; setUp: Code } {
  const setUp: ES.Statement[] = [];
  let names: { columns: Name; position: Name } | undefined;
  const fetch = (): NonNullable<typeof names> => {
    if (names) return names;
    names = { columns: unit.local(`${identity.alias} columns`), position: unit.local(`${identity.alias} row`) };
    const columns = expr`${version ?? unit.table(identity.table)}.segments[${id} >> ${SEGMENT_BITS}].columns`;
    setUp.push(
      ...js`const ${names.columns} = ${isOptional ? expr`${id} < 0 ? null : ${columns}` : columns}, ${names.position} = ${id} & ${ROW_MASK};`,
    );
    return names;
  };
  const { key, table, alias } = identity;
  const row: StoredRow = {
    key,
    table,
    alias,
    id,
    isMissing: isOptional ? expr`${id} < 0` : undefined,
    get position() {
      return fetch().position;
    },
    part: (slot, part) => partOf(fetch().columns, slot, part),
  };
  return { row, setUp };
}

/** Its code is made only when it is asked for, so a column that is merely carried along is never read. */
export function storedColumn(unit: Unit, row: StoredRow, slot: number): Operand {
  const stored = { row, slot };
  if (slot === ROW_ID) return { code: row.id, isNull: row.isMissing, stored };
  const { type, notNull } = columnAt(row.table, slot);
  return {
    stored,
    bound: boundOf(type),
    get code() {
      return read(unit, row, slot, row.table);
    },
    get isNull() {
      const isNull = notNull ? undefined : expr`${row.part(slot, 'nulls')}[${row.position}] !== 0`;
      return anyNull([row.isMissing, isNull].map((test) => ({ code: row.id, isNull: test })));
    },
  };
}

function read(unit: Unit, row: StoredRow, slot: number, table: TableDescriptor): Js {
  const representation = representationOf(columnAt(table, slot).type);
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
