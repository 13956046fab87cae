// Makes random calls of aggregates and window functions, for the query generator in queries.ts.

import { Expressions, type Scope } from './expressions.js';
import type { Kind } from './schema.js';

const FRAMES = [
  'UNBOUNDED PRECEDING AND CURRENT ROW',
  '2 PRECEDING AND 1 FOLLOWING',
  'CURRENT ROW AND UNBOUNDED FOLLOWING',
  '3 PRECEDING AND 1 PRECEDING',
  '1 FOLLOWING AND 2 FOLLOWING',
];

/** Makes calls of aggregates and window functions whose results don't depend on the order of the rows. */
export abstract class Calls extends Expressions {
  protected direction(): string {
    return this.random.pick(['', '', '', ' DESC', ' DESC', ' NULLS FIRST', ' DESC NULLS LAST']);
  }

  protected aggregate(scope: Scope, kind: Kind, over = ''): string {
    const { random } = this;
    // An aggregate of outer columns alone would belong to the outer query.
    const inner = { ...scope, outer: [], subqueries: random.chance(0.2) ? scope.subqueries : 0 };
    const call = (name: string, of: Kind | '*'): string => {
      const distinct = of !== '*' && !over && random.chance(0.2) ? 'DISTINCT ' : '';
      const argument = of === '*' ? of : this.value(inner, of, 1);
      const filter = random.chance(0.15) ? ` FILTER (WHERE ${this.predicate(inner, 0)})` : '';
      return `${name}(${distinct}${argument})${filter}${over}`;
    };
    if (kind === 'boolean') return call(random.pick(['BOOL_AND', 'BOOL_OR']), kind);
    if (kind === 'int' && random.chance(0.7))
      return this.oneOf(
        () => call('COUNT', '*'),
        () => call('COUNT', this.kindIn(inner)),
        () => `CAST(${call('SUM', kind)} AS BIGINT)`,
      );
    const isSummed = (kind === 'decimal' || kind === 'float') && random.chance(0.5);
    return call(isSummed ? 'SUM' : random.pick(['MIN', 'MAX']), kind);
  }

  /**
   * With `byPosition`, the call may tell peers apart, so it orders by every column. A query may have only one such
   * call, because two could number equal rows differently.
   */
  protected windowed(scope: Scope, kind: Kind, byPosition: boolean): string {
    const { random } = this;
    const plain = { ...scope, outer: [], subqueries: 0 };
    const key = (): string => random.pick(scope.own).name;
    const partition = random.chance(0.6) ? `PARTITION BY ${this.some(2, key).join(', ')} ` : '';
    const keys = [...this.some(2, key), ...(byPosition ? scope.own.map(({ name }) => name) : [])];
    const order = `${partition}ORDER BY ${keys.map((name) => name + this.direction()).join(', ')}`;
    if (kind === 'int' && random.chance(0.4))
      return `${random.pick(byPosition ? ['ROW_NUMBER()', 'NTILE(3)'] : ['RANK()', 'DENSE_RANK()'])} OVER (${order})`;
    const frame = random.pick(FRAMES);
    if (byPosition) {
      const framed = ` OVER (${order} ROWS BETWEEN ${frame})`;
      return this.oneOf(
        () => this.aggregate(plain, kind, framed),
        () => `${random.pick(['FIRST_VALUE', 'LAST_VALUE'])}(${this.value(plain, kind, 0)})${framed}`,
        () => `${random.pick(['LAG', 'LEAD'])}(${this.value(plain, kind, 1)}, ${random.below(3)}) OVER (${order})`,
      );
    }
    const number = this.column(plain, 'int');
    const ranged = number ? `${partition}ORDER BY ${number}${this.direction()} RANGE BETWEEN ${frame}` : order;
    return this.aggregate(plain, kind, ` OVER (${random.pick([partition, order, ranged])})`);
  }
}
