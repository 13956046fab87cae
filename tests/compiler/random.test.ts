// Differential testing of the optimizer. A random query must give the same rows however it is planned and run, and a
// random predicate must split a query's rows into those for which it is true, false and NULL (ternary logic
// partitioning). A case is skipped if it overflows or times out, so each check also counts the cases that it compared.

import { describe, expect, test } from 'vitest';
import type { PlannerRewrite } from '../../compiler/planner/planned.js';
import { Database } from '../../engine/node.js';
import { Random, seeds } from '../runtime/storage/random.js';
import { withLiterals, withParameters } from './random/expressions.js';
import { Queries, type Query } from './random/queries.js';
import { randomSchema, schemaOfSizes, type Table } from './random/schema.js';
import { TargetedQueries, type QueryPair } from './random/targeted.js';
import { linesOf, variantOn, variantsOf } from './random/variants.js';

// QUERY_SEEDS=100 tries more schemas.
const more = Number(process.env.QUERY_SEEDS ?? 0);
const LONGEST = 900;

describe.each([
  { tables: 'small', schemas: more || 2, queries: 24 },
  { tables: 'large', schemas: more || 1, queries: 12 },
])('random queries over $tables tables', ({ tables, schemas, queries }) => {
  test.each(seeds(schemas))('have one answer, seed %i', { timeout: 180_000 }, (seed) => {
    const random = new Random(seed);
    const schema = randomSchema(random, tables === 'large');
    const [plain, ...others] = variantsOf(schema, 2000);
    const generator = new Queries(random, schema.tables);
    let compared = 0;

    for (let made = 0; made < queries;) {
      const query = generator.next();
      if (query.sql.length > LONGEST) continue;
      made++;
      const expected = linesOf(plain, query);
      for (const variant of expected ? others : []) {
        const lines = linesOf(variant, query);
        if (!lines) continue;
        expect(lines.join('\n'), `${variant.name}: ${withLiterals(query.sql)}`).toBe(expected?.join('\n'));
        compared++;
      }
    }
    expect(compared).toBeGreaterThan((queries * others.length) / 2);

    // Each row makes a predicate true, false or NULL.
    const partitions = queries / 2;
    let partitioned = 0;
    for (let made = 0; made < partitions; made++) {
      const { sql, predicate } = generator.nextPartition();
      const [whole, ...parts] = ['TRUE', predicate, `NOT (${predicate})`, `(${predicate}) IS NULL`].map((condition) =>
        linesOf(plain, { sql: `${sql} WHERE ${condition}`, isOrdered: false }),
      );
      if (!whole || parts.includes(undefined)) continue;
      expect(parts.flat().sort().join('\n'), withLiterals(`${sql} WHERE ${predicate}`)).toBe(whole.join('\n'));
      partitioned++;
    }
    expect(partitioned, 'partitions that were not skipped').toBeGreaterThan(partitions / 2);
  });
});

// The queries above seldom have the form and the row counts that these rewrites need, so each gets queries of its own.
type Maker<Made> = (generator: TargetedQueries, tables: readonly Table[]) => Made;
const QUERIES_FOR: Record<string, Maker<Query>> & Record<PlannerRewrite, Maker<Query>> = {
  decorrelateAggregate: (generator, [large, medium]) => generator.nextCorrelatedAggregate(medium, large),
  projectEarly: (generator, [large, , small]) => generator.nextGroupedJoin(large, small),
  shareGroupingSets: (generator, [large, , , larger]) =>
    generator.nextGroupingSets(generator.eitherTable(large, larger)),
  filterWithTables: (generator, [, medium]) => generator.nextFilteredWith(medium),
  deduplicateWithTables: (generator, [, medium, small]) => generator.nextTestedWith(medium, small),
  tabulateRowLists: (generator, [large]) => generator.nextRowList(large),
  existsByExtremes: (generator, [, medium, small]) => generator.nextUnequalExists(medium, small),
};

describe.each(Object.keys(QUERIES_FOR))('random queries made for %s', (rewrite) => {
  test.each(seeds(more || 2))('have the same answer without it, seed %i', { timeout: 180_000 }, (seed) => {
    const queries = 40;
    const random = new Random(seed);
    const schema = schemaOfSizes(random, rewrite === 'shareGroupingSets' ? [600, 0, 0, 1500] : [600, 150, 12]);
    const generator = new TargetedQueries(random, schema.tables);
    const enabled = new Database().exec(schema.script);
    if (rewrite === 'tabulateRowLists' && seed % 2 === 0) enabled.exec(schema.indexes);
    const disabled = new Database(undefined, { disabledPasses: [rewrite] }).exec(schema.script);
    let rewritten = 0;

    for (let made = 0; made < queries; made++) {
      const query = QUERIES_FOR[rewrite](generator, schema.tables);
      const sql = withLiterals(query.sql);
      const expected = linesOf(variantOn(`no ${rewrite}`, disabled), query);
      if (!expected) continue;
      expect(linesOf(variantOn(rewrite, enabled), query), sql).toEqual(expected);
      const { sql: marked, values } = withParameters(query.sql);
      const bound = { name: 'parameters', rows: () => enabled.prepare(marked).raw<unknown[]>().all(values) };
      if (marked !== query.sql) expect(linesOf(bound, query), marked).toEqual(expected);
      if (enabled.explain(sql).text !== disabled.explain(sql).text) rewritten++;
    }
    expect(rewritten, 'queries whose plan the rewrite changed').toBeGreaterThan(queries / 10);
  });
});

// No option turns these methods off, so each is compared with a query that cannot use it.
const PAIRS: readonly { method: string; sign: RegExp; make: Maker<QueryPair> }[] = [
  {
    method: 'a hashed OR',
    sign: /Hash .*Join .* OR /,
    make: (generator, [a, b]) => generator.nextKeylessJoin(a, b, 'or'),
  },
  {
    method: 'DISTINCT ON, WITH TIES, GROUPING SETS or a set-returning function',
    sign: /up to rank|Function Scan/,
    make: (generator, [a]) => generator.nextShorthand(a),
  },
  {
    method: 'a range join',
    sign: /Range .*Join/,
    make: (generator, [a, b]) => generator.nextKeylessJoin(a, b, 'range'),
  },
  {
    method: 'a set of rows',
    sign: /, [\w.]+\) IN \(subquery/,
    make: (generator, [a, b]) => generator.nextQuantified(a, b),
  },
  { method: 'extremes', sign: /Aggregate M(IN|AX)/, make: (generator, [a, b]) => generator.nextQuantified(a, b) },
];

describe.each(PAIRS)('random queries made for $method', ({ sign, make }) => {
  test.each(seeds(more || 2))('have the answer of their plain form, seed %i', { timeout: 180_000 }, (seed) => {
    const queries = 40;
    const random = new Random(seed);
    const schema = schemaOfSizes(random, [60, 30]);
    const generator = new TargetedQueries(random, schema.tables);
    const db = new Database().exec(schema.script);
    let reached = 0;

    for (let made = 0; made < queries; made++) {
      const { query, plain } = make(generator, schema.tables);
      const sql = withLiterals(query.sql);
      const expected = linesOf(variantOn('plain', db), plain);
      if (!expected) continue;
      expect(linesOf(variantOn('optimized', db), query), sql).toEqual(expected);
      if (sign.test(db.explain(sql).text)) reached++;
    }
    expect(reached, 'queries that used the method').toBeGreaterThan(queries / 10);
  });
});

test.each(seeds(more || 2))(
  'a random query sees none of the writes in its WITH, seed %i',
  { timeout: 180_000 },
  (seed) => {
    const random = new Random(seed);
    const schema = schemaOfSizes(random, [60, 30]);
    const generator = new Queries(random, schema.tables);
    const db = new Database().exec(schema.script);
    const writes = schema.tables
      .map(({ name }, at) => `gone${at} AS (DELETE FROM ${name} WHERE id % 4 > 0)`)
      .join(', ');
    let compared = 0;

    for (let made = 0; made < 30; made++) {
      const query = generator.next();
      const expected = query.sql.length <= LONGEST && linesOf(variantOn('plain', db), query);
      if (!expected) continue;
      const sql = query.sql.startsWith('WITH')
        ? `WITH ${writes}, ${query.sql.slice(4)}`
        : `WITH ${writes} ${query.sql}`;
      const lines = linesOf(variantOn('writing', db.fork()), { ...query, sql });
      if (!lines) continue;
      expect(lines, withLiterals(sql)).toEqual(expected);
      compared++;
    }
    expect(compared).toBeGreaterThan(10);
  },
);
