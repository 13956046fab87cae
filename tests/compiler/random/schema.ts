// Makes the tables, rows and indexes that the random query test runs on.

import type { Random } from '../../runtime/storage/random.js';

/** `int` is small enough for arithmetic, and `big` lies around 2^53. Floats are quarters, so their sums are exact. */
export type Kind = 'int' | 'big' | 'decimal' | 'float' | 'text' | 'date' | 'boolean';

export const KINDS: readonly Kind[] = [
  'int',
  'int',
  'int',
  'text',
  'text',
  'big',
  'decimal',
  'float',
  'date',
  'boolean',
];

export interface Column {
  readonly name: string;
  readonly kind: Kind;
  /** Has few rows for each value, so that large tables can be joined on it. */
  readonly isKey?: boolean;
}

export interface Table {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly isLarge: boolean;
}

export interface Schema {
  readonly tables: readonly Table[];
  /** Creates and fills the tables. */
  readonly script: string;
  readonly indexes: string;
}

export const TYPES: Readonly<Record<Kind, readonly string[]>> = {
  int: ['INTEGER', 'INTEGER', 'BIGINT', 'SMALLINT'],
  big: ['BIGINT'],
  decimal: ['DECIMAL(10,2)', 'DECIMAL(30,3)'],
  float: ['DOUBLE PRECISION'],
  text: ['VARCHAR(20)', 'TEXT'],
  date: ['DATE'],
  boolean: ['BOOLEAN'],
};

const WORDS = ['', 'a', 'ab', 'abc', 'b', 'B', 'ba', 'a b', 'a_', 'é', 'red', 'reed', 'z'];
const BIGS = [0n, 1n, -1n, 2n ** 31n, 2n ** 53n - 1n, 2n ** 53n, 2n ** 53n + 1n, -(2n ** 53n), -(2n ** 53n) - 1n];

/** The `n`th value of a kind, in a spelling that a parameter accepts too. */
export function valueOf(kind: Kind, n: number): string {
  switch (kind) {
    case 'int':
      return String(n - 2);
    case 'big':
      return String(BIGS[n % BIGS.length] + BigInt(Math.floor(n / BIGS.length)));
    case 'decimal':
      return ((n - 2) / 2).toFixed(2);
    case 'float':
      return String((n - 2) / 4);
    case 'text':
      return WORDS[n % WORDS.length] + (n < WORDS.length ? '' : n);
    case 'date':
      return new Date(Date.UTC(2024, 1, 25 + n)).toISOString().slice(0, 10);
    case 'boolean':
      return n % 2 === 0 ? 'TRUE' : 'FALSE';
  }
}

export function literalOf(kind: Kind, value: string): string {
  if (kind === 'float') return `CAST(${value} AS DOUBLE PRECISION)`;
  if (kind === 'text') return `'${value}'`;
  return kind === 'date' ? `DATE '${value}'` : value;
}

function randomTable(random: Random, name: string, size: number): { table: Table; script: string } {
  const isLarge = size > 1000;
  const kinds: Kind[] = ['int', 'int', 'text', ...Array.from({ length: 3 }, () => random.pick(KINDS))];
  const spreadOf = (isKey: boolean): number => {
    if (!isLarge) return random.pick([4, 8, 13]);
    return isKey ? size : random.pick([5, 13, 200, 5000]);
  };
  const specs = kinds.map((kind, at) => ({
    column: { name: 'kabcde'[at], kind, isKey: at === 0 },
    nulls: random.pick([0, 0, 0.1, 0.3]),
    spread: spreadOf(at === 0),
    // Segments then hold ranges that a scan can skip.
    isSorted: random.chance(0.3),
  }));
  const rows = Array.from({ length: size }, (_, id) => {
    const values = specs.map(({ column: { kind }, nulls, spread, isSorted }) => {
      const n = isSorted ? Math.floor((id * spread) / size) : random.below(spread);
      return random.chance(nulls) ? 'NULL' : literalOf(kind === 'float' ? 'int' : kind, valueOf(kind, n));
    });
    return `(${id}, ${values.join(', ')})`;
  });
  const definitions = specs.map(({ column, nulls }) => {
    const type = random.pick(TYPES[column.kind]);
    return `${column.name} ${type}${nulls === 0 && random.chance(0.7) ? ' NOT NULL' : ''}`;
  });
  const statements = [`CREATE TABLE ${name} (id INTEGER NOT NULL, ${definitions.join(', ')});`];
  if (size > 0) statements.push(`INSERT INTO ${name} VALUES ${rows.join(', ')};`);
  if (random.chance(0.4)) statements.push(`DELETE FROM ${name} WHERE id % 7 = 3;`);
  if (random.chance(0.4)) statements.push(`UPDATE ${name} SET a = 3, b = 'ab' WHERE id % 11 = 5;`);
  const columns = [{ name: 'id', kind: 'int', isKey: true } as const, ...specs.map((spec) => spec.column)];
  return { table: { name, columns, isLarge }, script: statements.join('\n') };
}

function randomIndexes(random: Random, { name, columns }: Table): string[] {
  const indexes = Array.from({ length: 4 }, (_, at) => {
    const names = new Set(Array.from({ length: 1 + random.below(3) }, () => random.pick(columns).name));
    const keys = [...names].map((column) => column + (random.chance(0.3) ? ' DESC' : ''));
    return `CREATE INDEX ${name}_${at} ON ${name} (${keys.join(', ')});`;
  });
  return [`ALTER TABLE ${name} ADD PRIMARY KEY (id);`, ...indexes];
}

/** A large schema has two tables of several segments, over which generated code takes its paths for many rows. */
export function randomSchema(random: Random, isLarge: boolean): Schema {
  return schemaOfSizes(random, isLarge ? [13_000, 9000, 12, 5] : [random.pick([0, 1, 6]), 8, 14, 25]);
}

/** Makes one table for each size, named t0, t1 and so on. */
export function schemaOfSizes(random: Random, sizes: readonly number[]): Schema {
  const made = sizes.map((size, at) => randomTable(random, `t${at}`, size));
  const tables = made.map(({ table }) => table);
  return {
    tables,
    script: made.map(({ script }) => script).join('\n'),
    indexes: tables.flatMap((table) => randomIndexes(random, table)).join('\n'),
  };
}
