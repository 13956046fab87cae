// Differential testing of the optimizer. A random query must give the same rows however it is planned and run, and a
// random predicate must split a query's rows into those for which it is true, false and NULL (ternary logic
// partitioning). A case is skipped if it overflows or times out, so each check also counts the cases that it compared.

import { describe, expect, test } from 'vitest';
import { PLANNER_REWRITES, type PlannerRewrite } from '../../compiler/planner/planned.js';
import { Database } from '../../engine/node.js';
import { Random, seeds } from '../runtime/storage/random.js';
import { withLiterals } from './random/expressions.js';
import { Queries, type Query } from './random/queries.js';
import { randomSchema, schemaOfSizes, type Table } from './random/schema.js';
import { linesOf, variantOn, variantsOf } from './random/variants.js';

// QUERY_SEEDS=100 tries more schemas.
const more = Number(process.env.QUERY_SEEDS ?? 0);
const LONGEST = 900;

describe.each([
  { tables: 'small', schemas: more || 4, queries: 24 },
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
const QUERIES_FOR: Record<PlannerRewrite, (generator: Queries, tables: readonly Table[]) => Query> = {
  decorrelateAggregate: (generator, [large, medium]) => generator.nextCorrelatedAggregate(medium, large),
  projectEarly: (generator, [large, , small]) => generator.nextGroupedJoin(large, small),
};

describe.each(PLANNER_REWRITES)('random queries made for %s', (rewrite) => {
  test.each(seeds(more || 2))('have the same answer without it, seed %i', { timeout: 180_000 }, (seed) => {
    const queries = 40;
    const random = new Random(seed);
    const schema = schemaOfSizes(random, [600, 150, 12]);
    const generator = new Queries(random, schema.tables);
    const enabled = new Database().exec(schema.script);
    const disabled = new Database(undefined, { disabledPasses: [rewrite] }).exec(schema.script);
    let rewritten = 0;

    for (let made = 0; made < queries; made++) {
      const query = QUERIES_FOR[rewrite](generator, schema.tables);
      const sql = withLiterals(query.sql);
      const expected = linesOf(variantOn(`no ${rewrite}`, disabled), query);
      if (!expected) continue;
      expect(linesOf(variantOn(rewrite, enabled), query), sql).toEqual(expected);
      if (enabled.explain(sql).text !== disabled.explain(sql).text) rewritten++;
    }
    expect(rewritten, 'queries whose plan the rewrite changed').toBeGreaterThan(queries / 10);
  });
});
