import { describe, expect, test } from 'vitest';
import { Random, seeds } from '../runtime/storage/random.js';
import { withLiterals } from './random/expressions.js';
import { Queries } from './random/queries.js';
import { randomSchema } from './random/schema.js';
import { linesOf, variantsOf } from './random/variants.js';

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
    for (let made = 0; made < queries / 2; made++) {
      const { sql, predicate } = generator.nextPartition();
      const [whole, ...parts] = ['TRUE', predicate, `NOT (${predicate})`, `(${predicate}) IS NULL`].map((condition) =>
        linesOf(plain, { sql: `${sql} WHERE ${condition}`, isOrdered: false }),
      );
      if (!whole || parts.includes(undefined)) continue;
      expect(parts.flat().sort().join('\n'), withLiterals(`${sql} WHERE ${predicate}`)).toBe(whole.join('\n'));
    }
  });
});
