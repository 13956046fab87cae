// Makes random queries of the forms that one rewrite or join method looks for, which queries.ts seldom comes upon.

import { Queries, type Query } from './queries.js';
import { literalOf, valueOf, type Column, type Table } from './schema.js';

const unordered = (sql: string): Query => ({ sql, isOrdered: false });
const namesOf = (columns: readonly Column[]): string => columns.map(({ name }) => name).join(', ');

/** A query, and another that must have the same rows but that the optimizer cannot plan in the same way. */
export interface QueryPair {
  readonly query: Query;
  readonly plain: Query;
}

export class TargetedQueries extends Queries {
  eitherTable(...tables: Table[]): Table {
    return this.random.pick(tables);
  }

  nextGroupingSets(table: Table): Query {
    const { random } = this;
    const { sql, columns } = this.aliased(table);
    const scope = { own: columns, outer: [], subqueries: 0 };
    const keys = [random.pick(columns), ...this.some(3, () => this.key(scope))];
    const [fixed, rolled] = random.chance(0.3) ? [`${keys[0].name}, `, keys.slice(1)] : ['', keys];
    const aggregates = this.some(3, () => this.aggregate(scope, this.kindIn(scope)));
    const numbers = columns.filter(({ kind }) => ['int', 'big', 'decimal', 'float'].includes(kind));
    const average = `AVG(${random.pick(numbers).name}) FILTER (WHERE ${this.predicate(scope, 0)})`;
    const where = random.chance(0.3) ? `WHERE ${this.predicate(scope, 0)}` : '';
    const list = `${namesOf(keys)}, GROUPING(${keys[1].name}), ${aggregates.join(', ')}, ${average}`;
    const sets = `${fixed}${random.pick(['ROLLUP', 'CUBE'])} (${namesOf(rolled)})`;
    return unordered(`SELECT ${list} FROM ${sql} ${where} GROUP BY ${sets}`);
  }

  /** A form that picks or multiplies rows, under a filter and a join, and the same written with plainer SQL. */
  nextShorthand(table: Table): QueryPair {
    const { random } = this;
    const { sql, columns } = this.aliased(table);
    const scope = { own: columns, outer: [], subqueries: 0 };
    const from = `FROM ${sql} WHERE ${this.predicate(scope, 0)}`;
    const id = columns[0].name;
    const [key, other] = [this.key(scope).name, random.pick(columns).name];
    const order = `${other}${this.direction()}`;
    const count = 1 + random.below(20);
    const [short, long] = random.pick([
      [
        `SELECT DISTINCT ON (${key}) ${id} AS id, 1 AS n ${from} ORDER BY ${key}, ${order}, ${id}`,
        `SELECT id, 1 AS n FROM (SELECT ${id} AS id, COUNT(*) OVER (PARTITION BY ${key} ORDER BY ${order}, ${id}) AS n ${from}) r WHERE n = 1`,
      ],
      [
        `SELECT ${id} AS id, 1 AS n ${from} ORDER BY ${order} FETCH FIRST ${count} ROWS WITH TIES`,
        `SELECT id, 1 AS n FROM (SELECT ${id} AS id, COUNT(*) OVER (ORDER BY ${order} RANGE UNBOUNDED PRECEDING EXCLUDE GROUP) AS n ${from}) r WHERE n < ${count}`,
      ],
      [
        `SELECT ${id} AS id, GENERATE_SERIES(1, ${id} % 3) AS n ${from}`,
        `SELECT id, n FROM (SELECT ${id} AS id ${from}) r JOIN (VALUES 1, 2) s (n) ON n <= id % 3`,
      ],
      [
        `SELECT ${id} AS id, COUNT(*) AS n ${from} GROUP BY GROUPING SETS (${id}, (), (${id}, ${other}))`,
        `SELECT ${id} AS id, 1 AS n ${from} UNION ALL SELECT ${id}, 1 ${from} UNION ALL SELECT NULL, COUNT(*) ${from}`,
      ],
    ]);
    const join = random.pick(['JOIN', 'LEFT JOIN', 'RIGHT JOIN']);
    const test = random.pick(['TRUE', 'v.n = 1', 'v.id % 2 = 0', `o.id < ${count}`]);
    const around = (inner: string): Query =>
      unordered(`SELECT o.k, v.* FROM ${table.name} o ${join} (${inner}) v ON v.id = o.id WHERE ${test}`);
    return { query: around(short), plain: around(long) };
  }

  /** Two readers that both restrict one column of a grouped WITH table. */
  nextFilteredWith(table: Table): Query {
    const { name, kind } = this.random.pick(table.columns.slice(2));
    const source = `SELECT k, ${name} AS v, COUNT(*) AS n FROM ${table.name} GROUP BY k, ${name}`;
    const [first, second] = ['p.v', 'q.v'].map((column) => this.indexable(column, kind));
    const join = this.random.pick(['JOIN', 'JOIN', 'LEFT JOIN', 'FULL JOIN']);
    return unordered(
      `WITH w AS (${source}) SELECT p.v, q.n FROM w p ${join} w q ON p.k = q.k AND ${second} WHERE ${first}`,
    );
  }

  /** A WITH table with duplicates, which its readers mostly ignore. */
  nextTestedWith(outer: Table, inner: Table): Query {
    const { random } = this;
    const source = `SELECT p.a, q.b, q.c FROM ${inner.name} p JOIN ${inner.name} q ON p.k = q.k AND p.id < q.id`;
    const test = (): string =>
      random.pick([
        'o.a IN (SELECT a FROM w)',
        'o.id NOT IN (SELECT a FROM w)',
        'o.k NOT IN (SELECT a FROM w WHERE a > 2)',
        'EXISTS (SELECT 1 FROM w WHERE w.b = o.b AND w.a <> o.a)',
        'o.id < (SELECT COUNT(*) FROM w WHERE w.a = o.a)',
      ]);
    return unordered(
      `WITH w AS (${source}) SELECT o.id FROM ${outer.name} o WHERE ${test()} ${random.pick(['AND', 'OR'])} ${test()}`,
    );
  }

  nextRowList(table: Table): Query {
    const { random } = this;
    const columns = [random.pick(table.columns), ...this.some(2, () => random.pick(table.columns))];
    const nulls = random.pick([0, 0, 0.05]);
    const item = ({ kind }: Column): string => {
      if (random.chance(nulls)) return 'NULL';
      const value = valueOf(kind, random.below(14));
      return random.chance(0.5) ? this.marked(kind, value) : literalOf(kind, value);
    };
    const rows = Array.from({ length: 20 }, () => `(${columns.map(item).join(', ')})`);
    const test = `(${namesOf(columns)}) ${random.pick(['', '', 'NOT '])}IN (${rows.join(', ')})`;
    return unordered(
      random.chance(0.3) ? `SELECT id, ${test} FROM ${table.name}` : `SELECT id FROM ${table.name} WHERE ${test}`,
    );
  }

  nextUnequalExists(outerTable: Table, innerTable: Table): Query {
    const { random } = this;
    const [outer, inner] = [this.aliased(outerTable), this.aliased(innerTable)];
    const terms = [this.pair(outer.columns, inner.columns).join(random.pick([' < ', ' <= ', ' > ', ' >= ', ' <> ']))];
    if (random.chance(0.6)) terms.push(this.predicate({ own: inner.columns, outer: [], subqueries: 0 }, 0));
    const test = `${random.pick(['', 'NOT '])}EXISTS (SELECT 1 FROM ${inner.sql} WHERE ${terms.join(' AND ')})`;
    const id = outer.columns[0].name;
    return unordered(
      random.chance(0.3) ? `SELECT ${id}, ${test} FROM ${outer.sql}` : `SELECT ${id} FROM ${outer.sql} WHERE ${test}`,
    );
  }

  /** A join on an OR of equalities, or on a pair of bounds. In the plain form, a CASE hides the keys. */
  nextKeylessJoin(leftTable: Table, rightTable: Table, form: 'or' | 'range'): QueryPair {
    const { random } = this;
    const [left, right] = [this.aliased(leftTable), this.aliased(rightTable)];
    const term = (...operators: string[]): string =>
      this.pair(left.columns, right.columns).join(` ${random.pick(operators)} `);
    const condition =
      form === 'or'
        ? `(${term('=')} OR ${term('=', 'IS NOT DISTINCT FROM')} AND ${term('<', '=')} OR ${term('=')})`
        : `${term('<', '<=')} AND ${term('>', '>=')}`;
    const [leftId, rightId] = [left.columns[0].name, right.columns[0].name];
    const type = random.pick(['JOIN', 'LEFT JOIN', 'FULL JOIN', 'EXISTS', 'NOT EXISTS', 'COUNT']);
    const on = (test: string): Query => {
      if (type.endsWith('JOIN'))
        return unordered(`SELECT ${leftId}, ${rightId} FROM ${left.sql} ${type} ${right.sql} ON ${test}`);
      const rows = `FROM ${right.sql} WHERE ${test}`;
      if (type === 'COUNT') return unordered(`SELECT ${leftId}, (SELECT COUNT(*) ${rows}) FROM ${left.sql}`);
      return unordered(`SELECT ${leftId} FROM ${left.sql} WHERE ${type} (SELECT 1 ${rows})`);
    };
    return { query: on(condition), plain: on(`CASE WHEN ${condition} THEN TRUE END`) };
  }

  /** An uncorrelated ANY or ALL, of a value or a row. The plain form spells its three outcomes out with EXISTS. */
  nextQuantified(outerTable: Table, innerTable: Table): QueryPair {
    const { random } = this;
    const [outer, inner] = [this.aliased(outerTable), this.aliased(innerTable)];
    const pairs = this.some(3, () => this.pair(outer.columns, inner.columns));
    const [values, items] = [0, 1].map((side) => pairs.map((pair) => pair[side]).join(', '));
    const isAll = random.chance(0.5);
    const operator = pairs.length === 1 ? random.pick(['=', '<>', '<', '<=', '>', '>=']) : ['=', '<>'][Number(isAll)];
    const rows = `FROM ${inner.sql} WHERE ${this.predicate({ own: inner.columns, outer: [], subqueries: 0 }, 0)}`;
    const has = (outcome: string): string =>
      `EXISTS (SELECT 1 FROM (SELECT * ${rows}) ${inner.sql.split(' ')[1]} WHERE COALESCE(((${values}) ${operator} (${items})) IS ${outcome}, FALSE))`;
    const [decisive, otherwise] = isAll ? ['FALSE', 'TRUE'] : ['TRUE', 'FALSE'];
    const isCondition = random.chance(0.5);
    const id = outer.columns[0].name;
    const of = (test: string): Query =>
      unordered(
        isCondition ? `SELECT ${id} FROM ${outer.sql} WHERE ${test}` : `SELECT ${id}, ${test} FROM ${outer.sql}`,
      );
    return {
      query: of(`(${values}) ${operator} ${isAll ? 'ALL' : 'ANY'} (SELECT ${items} ${rows})`),
      plain: of(`CASE WHEN ${has(decisive)} THEN ${decisive} WHEN ${has('UNKNOWN')} THEN NULL ELSE ${otherwise} END`),
    };
  }

  /** The names of a column from each side, of one kind. */
  private pair(left: readonly Column[], right: readonly Column[]): string[] {
    return this.random.pick(left.flatMap((a) => right.filter((b) => a.kind === b.kind).map((b) => [a.name, b.name])));
  }
}
