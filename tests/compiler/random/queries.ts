// Makes whole random queries: joins, subqueries, grouping, windows, set operations and WITH.

import type { Random } from '../../runtime/storage/random.js';
import { Calls } from './calls.js';
import type { Scope } from './expressions.js';
import { KINDS, type Column, type Kind, type Table } from './schema.js';

export interface Source {
  readonly sql: string;
  readonly columns: readonly Column[];
  readonly isLarge: boolean;
}

interface Place {
  readonly outer: readonly Column[];
  readonly subqueries: number;
  /** It runs once, so it can afford a large table. */
  readonly mayBeLarge: boolean;
}

export interface Query {
  readonly sql: string;
  /** Its ORDER BY leaves no choice. */
  readonly isOrdered: boolean;
}

const JOINS = ['JOIN', 'JOIN', 'JOIN', 'LEFT JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN'];
const SET_OPERATORS = ['UNION', 'UNION ALL', 'UNION ALL', 'INTERSECT', 'INTERSECT ALL', 'EXCEPT', 'EXCEPT ALL'];

/** Makes queries that have one right answer, and that stay near linear in the size of large tables. */
export class Queries extends Calls {
  private tables: readonly Table[];
  private names = 0;

  constructor(random: Random, tables: readonly Table[]) {
    super(random);
    this.tables = tables;
  }

  next(): Query {
    const { random } = this;
    const place = { outer: [], subqueries: random.pick([0, 1, 1, 2]), mayBeLarge: true };
    if (random.chance(0.3)) return this.lookup();
    const kinds = this.some(4, () => random.pick(KINDS));
    const isOrdered = random.chance(0.4);
    const sql = this.query(place, kinds) + (isOrdered ? this.ordering(kinds, random.chance(0.6)) : '');
    return { sql, isOrdered };
  }

  /** Plain conditions, keys and orders, as indexes and the fast paths of a scan serve them. */
  private lookup(): Query {
    const { random } = this;
    const table = (): Source => this.stored(true);
    let { sql: from, columns } = table();
    const terms: string[] = [];
    for (let others = random.pick([0, 0, 1, 1, 2]); others > 0; others--) {
      const other = table();
      const keys = columns.filter(({ name }) => /\.(id|k)$/.test(name)).map((key) => ({ ...key, isKey: true }));
      const link = this.link(keys, other.columns.slice(0, 2), true);
      const { name, kind } = random.pick(other.columns);
      const condition = random.chance(0.5) ? link : `${link} AND ${this.indexable(name, kind)}`;
      if (random.chance(0.4)) {
        terms.push(`${random.pick(['', 'NOT '])}EXISTS (SELECT 1 FROM ${other.sql} WHERE ${condition})`);
        continue;
      }
      from += ` ${random.pick(JOINS)} ${other.sql} ON ${condition}`;
      columns = [...columns, ...other.columns];
    }
    const pick = (): Column => random.pick(columns);
    for (const { name, kind } of this.some(3, pick).slice(random.below(2))) terms.push(this.indexable(name, kind));
    const where = terms.length > 0 ? ` WHERE ${terms.join(random.chance(0.85) ? ' AND ' : ' OR ')}` : '';
    const clauses = `FROM ${from}${where}`;
    const keys = this.some(3, pick);
    const names = keys.map(({ name }) => name).join(', ');
    if (random.chance(0.4)) {
      const order = this.ordering(
        keys.map(({ kind }) => kind),
        random.chance(0.7),
      );
      return { sql: `SELECT ${random.pick(['', '', 'DISTINCT '])}${names} ${clauses}${order}`, isOrdered: true };
    }
    const totals = this.some(3, () => this.aggregate({ own: columns, outer: [], subqueries: 0 }, pick().kind)).join(
      ', ',
    );
    const sql = random.chance(0.4)
      ? `SELECT ${totals} ${clauses}`
      : `SELECT ${names}, ${totals} ${clauses} GROUP BY ${names}`;
    return { sql, isOrdered: false };
  }

  /** A query without a WHERE clause, and a predicate on its rows. */
  nextPartition(): { sql: string; predicate: string } {
    const { sql, columns } = this.from({ outer: [], subqueries: 1, mayBeLarge: true });
    return {
      sql: `SELECT ${this.some(3, () => this.random.pick(columns).name).join(', ')} FROM ${sql}`,
      predicate: this.predicate({ own: columns, outer: [], subqueries: 1 }, 2),
    };
  }

  /** An aggregate subquery over `inner` for each row of `outer`, which is what `decorrelateAggregate` looks for. */
  nextCorrelatedAggregate(outerTable: Table, innerTable: Table): Query {
    const [outer, inner] = [this.aliased(outerTable), this.aliased(innerTable)];
    const scope = { own: inner.columns, outer: [], subqueries: 0 };
    const withoutId = inner.columns.slice(1);
    const terms = [this.link(withoutId, outer.columns, false)];
    if (this.random.chance(0.3)) terms.push(this.predicate(scope, 0));
    const aggregate = this.aggregate(scope, this.kindIn(scope));
    const subquery = `SELECT ${aggregate} FROM ${inner.sql} WHERE ${terms.join(' AND ')}`;
    return { sql: `SELECT ${outer.columns[0].name}, (${subquery}) FROM ${outer.sql}`, isOrdered: false };
  }

  /** A join that is grouped by an expression over its small table, which is what `projectEarly` looks for. */
  nextGroupedJoin(largeTable: Table, smallTable: Table): Query {
    const [large, small] = [this.aliased(largeTable), this.aliased(smallTable)];
    const ofSmall = { own: small.columns, outer: [], subqueries: 0 };
    const ofBoth = { ...ofSmall, own: [...large.columns, ...small.columns] };
    const { name, kind } = this.random.pick(small.columns);
    const key = `CASE WHEN ${this.predicate(ofSmall, 1)} THEN ${name} ELSE ${this.value(ofSmall, kind, 1)} END`;
    const type = this.random.pick(['JOIN', 'JOIN', 'JOIN', 'LEFT JOIN']);
    const from = `${large.sql} ${type} ${small.sql} ON ${this.link(large.columns.slice(1), small.columns, true)}`;
    const aggregate = this.aggregate(ofBoth, this.kindIn(ofBoth));
    return { sql: `SELECT ${key}, ${aggregate} FROM ${from} GROUP BY ${key}`, isOrdered: false };
  }

  protected aliased({ name, columns, isLarge }: Table): Source {
    const alias = `x${this.names++}`;
    const qualified = columns.map((column) => ({ ...column, name: `${alias}.${column.name}` }));
    return { sql: `${name} ${alias}`, columns: qualified, isLarge };
  }

  private withCommonTable(place: Place, makeBody: () => string): string {
    const { tables } = this;
    const name = `w${this.names++}`;
    const kinds: Kind[] = ['int', 'int', this.random.pick(KINDS)];
    const sql =
      this.query({ outer: place.outer, subqueries: 0, mayBeLarge: false }, kinds) + this.ordering(kinds, true);
    const table = { name, columns: kinds.map((kind, at) => ({ name: `c${at}`, kind })), isLarge: false };
    this.tables = [...tables, table, table, table, table];
    const body = makeBody();
    this.tables = tables;
    return `WITH ${name} AS (${sql}) ${body}`;
  }

  protected subquery(scope: Scope, kinds: readonly Kind[], isScalar: boolean): string {
    const isCorrelated = this.random.chance(0.7);
    const outer = isCorrelated ? [...scope.outer, ...scope.own] : [];
    const place = { outer, subqueries: scope.subqueries - 1, mayBeLarge: !isCorrelated && isScalar };
    if (!isScalar) return this.query(place, kinds) + (this.random.chance(0.1) ? this.ordering(kinds, true) : '');
    if (this.random.chance(0.7)) return this.select(place, kinds, true);
    return `${this.query(place, kinds)} ORDER BY 1${this.direction()} LIMIT 1`;
  }

  private ordering(kinds: readonly Kind[], isLimited: boolean): string {
    const { random } = this;
    const order = ` ORDER BY ${kinds.map((_, at) => `${at + 1}${this.direction()}`).join(', ')}`;
    if (!isLimited) return order;
    const count = (most: number): string => this.marked('int', String(random.below(most)));
    return `${order} LIMIT ${count(9)}${random.chance(0.3) ? ` OFFSET ${count(4)}` : ''}`;
  }

  private query(place: Place, kinds: readonly Kind[]): string {
    if (this.random.chance(0.07)) return this.withCommonTable(place, () => this.select(place, kinds, false));
    if (this.random.chance(0.86)) return this.select(place, kinds, false);
    const rest = this.some(2, () => ` ${this.random.pick(SET_OPERATORS)} ${this.select(place, kinds, false)}`);
    return this.select(place, kinds, false) + rest.join('');
  }

  private select(place: Place, kinds: readonly Kind[], isOneRow: boolean): string {
    const { random } = this;
    const from = this.from(place);
    let scope: Scope = { own: from.columns, outer: place.outer, subqueries: place.subqueries };
    const terms = random.chance(0.65) ? [this.predicate(scope, random.below(3))] : [];
    if (place.outer.length > 0 && random.chance(0.7)) terms.push(this.link(from.columns, place.outer, false));
    let clauses = `FROM ${from.sql}${terms.length > 0 ? ` WHERE ${terms.join(' AND ')}` : ''}`;
    if (isOneRow || random.chance(0.28)) {
      const keys = isOneRow || random.chance(0.2) ? [] : this.some(2, () => this.key(scope));
      const aggregates = kinds.map((kind) => ({ name: this.aggregate(scope, kind), kind }));
      const list = keys.map(({ name }) => name).join(', ');
      if (list) clauses += ` GROUP BY ${random.chance(0.12) ? `ROLLUP (${list})` : list}`;
      scope = { ...scope, own: [...keys, ...aggregates], subqueries: 0 };
      if (random.chance(0.3)) clauses += ` HAVING ${this.predicate(scope, 1)}`;
      else if (!list) clauses += ' HAVING COUNT(*) >= 0'.repeat(Number(!isOneRow));
      if (isOneRow) return `SELECT ${aggregates[0].name} ${clauses}`;
      if (!list && !clauses.endsWith('>= 0'))
        return `SELECT ${this.list(aggregates.map(({ name }) => name))} ${clauses}`;
    }
    const hasWindows = random.chance(0.12);
    const items = kinds.map((kind, at) =>
      hasWindows && random.chance(0.7)
        ? this.windowed({ ...scope, own: this.windowable(scope, from) }, kind, at === 0 && scope.own === from.columns)
        : this.value(scope, kind, 2),
    );
    return `SELECT ${random.chance(0.15) ? 'DISTINCT ' : ''}${this.list(items)} ${clauses}`;
  }

  private windowable(scope: Scope, from: Source): readonly Column[] {
    return scope.own === from.columns ? from.columns : [{ name: '(1 + 0)', kind: 'int' }];
  }

  private list(items: readonly string[]): string {
    return items.map((item, at) => `${item} AS c${at}`).join(', ');
  }

  protected key(scope: Scope): Column {
    const { name, kind } = this.random.pick(scope.own);
    return { name: kind === 'int' && this.random.chance(0.25) ? `(${name} % 3)` : name, kind };
  }

  /** A comparison of a column from each side. */
  private link(left: readonly Column[], right: readonly Column[], needsKeys: boolean): string {
    const pairs = left.flatMap((a) =>
      right.flatMap((b) => (a.kind === b.kind && (!needsKeys || a.isKey || b.isKey) ? [[a.name, b.name]] : [])),
    );
    const operator = needsKeys ? '=' : this.random.pick(['=', '=', '=', '=', '=', '<', '<>', 'IS NOT DISTINCT FROM']);
    return this.random.pick(pairs)?.join(` ${operator} `) ?? '1 = 0';
  }

  private from(place: Place): Source {
    const { random } = this;
    let source = this.table(place);
    for (let joins = random.pick(place.outer.length > 0 ? [0, 0, 0, 1] : [0, 0, 1, 1, 2, 3]); joins > 0; joins--)
      source = this.join(source, place);
    return source;
  }

  private join(left: Source, place: Place): Source {
    const { random } = this;
    const isLateral = !left.isLarge && random.chance(0.08);
    let right = isLateral
      ? this.derived({ outer: [...place.outer, ...left.columns], subqueries: 0, mayBeLarge: false }, 'LATERAL ')
      : this.table(place);
    if (!isLateral && random.chance(0.08)) {
      right = this.join(right, place);
      right = { ...right, sql: `(${right.sql})` };
    }
    const columns = [...left.columns, ...right.columns];
    const isLarge = left.isLarge || right.isLarge;
    if (!isLarge && random.chance(0.07)) return { sql: `${left.sql} CROSS JOIN ${right.sql}`, columns, isLarge };
    const scope = { own: columns, outer: place.outer, subqueries: random.chance(0.3) ? place.subqueries : 0 };
    const terms = isLarge || random.chance(0.9) ? [this.link(left.columns, right.columns, isLarge)] : [];
    if (terms.length === 0 || random.chance(0.35)) terms.push(this.predicate(scope, 1));
    const type = random.pick(isLateral ? ['JOIN', 'LEFT JOIN'] : JOINS);
    return { sql: `${left.sql} ${type} ${right.sql} ON ${terms.join(' AND ')}`, columns, isLarge };
  }

  private table(place: Place): Source {
    if (this.random.chance(0.16)) return this.derived({ ...place, subqueries: Math.max(0, place.subqueries - 1) }, '');
    return this.stored(place.mayBeLarge);
  }

  private stored(mayBeLarge: boolean): Source {
    const { name, columns, isLarge } = this.random.pick(this.tables.filter((item) => mayBeLarge || !item.isLarge));
    const alias = `x${this.names++}`;
    // Fails if a rewrite takes the division past its guard.
    const isGuarded = columns.length > 3 && this.random.chance(0.1);
    return {
      sql: `${isGuarded ? `(SELECT id, k, 12 / a AS a, b, c, d, e FROM ${name} WHERE a <> 0)` : name} ${alias}`,
      columns: columns.map((column) => ({
        ...column,
        name: `${alias}.${column.name}`,
        isKey: isLarge && column.isKey,
      })),
      isLarge,
    };
  }

  private derived(place: Place, prefix: string): Source {
    const kinds: Kind[] = ['int', ...this.some(3, () => this.random.pick(KINDS))];
    const isLimited = this.random.chance(0.2);
    const sql = this.query(place, kinds) + (isLimited ? this.ordering(kinds, true) : '');
    const alias = `x${this.names++}`;
    return {
      sql: `${prefix}(${sql}) ${alias}`,
      columns: kinds.map((kind, at) => ({ name: `${alias}.c${at}`, kind })),
      isLarge: !isLimited && place.mayBeLarge && this.tables.some((table) => table.isLarge),
    };
  }
}
