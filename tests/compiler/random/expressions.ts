// Makes random expressions and predicates. A value that may be either a literal or a parameter is marked as
// «id kind value», and `withLiterals` or `withParameters` then spells it.

import type { Random } from '../../runtime/storage/random.js';
import { KINDS, literalOf, TYPES, valueOf, type Column, type Kind } from './schema.js';

/** What an expression may name. A column's `name` is its whole spelling. */
export interface Scope {
  readonly own: readonly Column[];
  readonly outer: readonly Column[];
  /** How many more levels of subqueries there may be. */
  readonly subqueries: number;
}

const COMPARATORS = ['=', '=', '=', '<>', '<', '<=', '>', '>='];
const PATTERNS = ['a%', '%b', '%e%', 'a_', 'ab%', '_', '%', 're%d', '', 'a', 'b%1'];
const MARKED = /«(\d+) (\w+) (.*?)»/g;

/** The statement with literals for its marked values. */
export function withLiterals(sql: string): string {
  return sql.replace(MARKED, (_, _id, kind: Kind, value: string) => literalOf(kind, value));
}

/** The statement with parameters for its marked values. */
export function withParameters(sql: string): { sql: string; values: Record<string, unknown> } {
  const values: Record<string, unknown> = {};
  const text = sql.replace(MARKED, (_, id: string, kind: Kind, value: string) => {
    if (kind === 'int' || kind === 'float') values[`p${id}`] = Number(value);
    else if (kind === 'boolean') values[`p${id}`] = value === 'TRUE';
    else values[`p${id}`] = kind === 'big' ? BigInt(value) : value;
    return kind === 'int' || kind === 'text' || kind === 'date' ? `:p${id}` : `CAST(:p${id} AS ${TYPES[kind][0]})`;
  });
  return { sql: text, values };
}

/** Makes expressions that mean the same to PostgreSQL, and that can fail only by overflowing. */
export abstract class Expressions {
  protected readonly random: Random;
  private marks = 0;

  constructor(random: Random) {
    this.random = random;
  }

  protected abstract subquery(scope: Scope, kinds: readonly Kind[], isScalar: boolean): string;

  protected oneOf(...choices: (() => string)[]): string {
    return this.random.pick(choices)();
  }

  protected some<Item>(most: number, make: () => Item): Item[] {
    return Array.from({ length: 1 + this.random.below(most) }, make);
  }

  /** A value that may become a literal or a parameter. */
  protected marked(kind: Kind, value = this.anyValue(kind)): string {
    return `«${this.marks++} ${kind} ${value}»`;
  }

  private anyValue(kind: Kind): string {
    return valueOf(kind, this.random.below(this.random.chance(0.9) ? 10 : 5000));
  }

  protected column({ own, outer }: Scope, kind: Kind): string | undefined {
    const columns = (outer.length > 0 && this.random.chance(0.15) ? outer : own).filter((item) => item.kind === kind);
    return this.random.pick(columns)?.name;
  }

  protected kindIn({ own }: Scope): Kind {
    return own.length > 0 && this.random.chance(0.9) ? this.random.pick(own).kind : this.random.pick(KINDS);
  }

  protected value(scope: Scope, kind: Kind, depth: number): string {
    const { random } = this;
    if (depth <= 0 || random.chance(0.55)) {
      if (random.chance(0.02)) return `CAST(NULL AS ${TYPES[kind][0]})`;
      return (random.chance(0.88) && this.column(scope, kind)) || literalOf(kind, this.anyValue(kind));
    }
    if (scope.subqueries > 0 && random.chance(0.15)) return `(${this.subquery(scope, [kind], true)})`;
    if (random.chance(0.6)) return this.computed(scope, kind, depth - 1);
    const next = (): string => this.value(scope, kind, depth - 1);
    const int = (): string => this.value(scope, 'int', depth - 1);
    return this.oneOf(
      () => `COALESCE(${next()}, ${next()})`,
      () => `NULLIF(${next()}, ${next()})`,
      () => `${random.pick(['GREATEST', 'LEAST'])}(${next()}, ${next()})`,
      () => `CASE WHEN ${this.predicate(scope, depth - 1)} THEN ${next()} ELSE ${next()} END`,
      () => `CASE ${int()} WHEN ${int()} THEN ${next()} WHEN 1 THEN ${next()} END`,
    );
  }

  private computed(scope: Scope, kind: Kind, depth: number): string {
    const { random } = this;
    const of = (wanted: Kind): string => this.value(scope, wanted, depth);
    const sign = random.pick(['+', '-']);
    switch (kind) {
      case 'int':
        return this.oneOf(
          () => `(${of('int')} ${random.pick(['+', '-', '*'])} ${of('int')})`,
          () => `(${of('int')} ${random.pick(['/', '%'])} ${random.pick(['2', '3', `NULLIF(${of('int')}, 0)`])})`,
          () => `${random.pick(['ABS', '- '])}(${of('int')})`,
          () => `LENGTH(${of('text')})`,
          () => `(${of('date')} - ${of('date')})`,
          () => {
            const divisor = this.column(scope, 'int') ?? '1';
            return `CASE WHEN ${divisor} <> 0 THEN 12 / ${divisor} ELSE 0 END`;
          },
        );
      case 'big':
        return `(CAST(${of('big')} AS BIGINT) ${sign} ${of('int')})`;
      case 'decimal':
        return this.oneOf(
          () => `(${of('decimal')} ${sign} ${of('decimal')})`,
          () => `(${of('decimal')} * ${of('int')})`,
          () => `CAST(${of('int')} AS DECIMAL(12,1))`,
        );
      case 'float':
        return `(${of('float')} ${sign} ${of(random.pick(['float', 'int']))})`;
      case 'text':
        return this.oneOf(
          () => `(${of('text')} || ${of('text')})`,
          () => `SUBSTRING(${of('text')} FROM ${1 + random.below(2)} FOR ${1 + random.below(2)})`,
          () => `REPLACE(${of('text')}, 'a', 'b')`,
          () => `CAST(${of('int')} AS VARCHAR(20))`,
        );
      case 'date':
        return `(${of('date')} ${sign} ${random.below(4)})`;
      case 'boolean':
        return `(${this.predicate(scope, depth)})`;
    }
  }

  predicate(scope: Scope, depth: number): string {
    const { random } = this;
    const next = (): string => this.predicate(scope, depth - 1);
    if (depth > 0 && random.chance(0.45))
      return this.oneOf(
        () => `${next()} AND ${next()}`,
        () => `(${next()} OR ${next()})`,
        () => `NOT (${next()})`,
        () => `(${next()}) IS ${random.pick(['TRUE', 'NOT TRUE', 'FALSE', 'NOT FALSE', 'NULL'])}`,
        () => {
          const shared = next();
          return `(${shared} AND ${next()} OR ${next()} AND ${shared})`;
        },
      );
    if (scope.subqueries > 0 && random.chance(0.25)) return this.quantified(scope, depth);
    const kind = this.kindIn(scope);
    const column = this.column(scope, kind);
    if (column && kind === 'int' && random.chance(0.1))
      return `(${column} <> 0 AND 12 / ${column} ${random.pick(COMPARATORS)} ${this.value(scope, kind, 0)})`;
    return column && random.chance(0.5) ? this.indexable(column, kind) : this.comparison(scope, kind, depth);
  }

  private not(): string {
    return this.random.chance(0.35) ? 'NOT ' : '';
  }

  protected indexable(column: string, kind: Kind): string {
    const { random } = this;
    const given = (): string => (random.chance(0.03) ? 'NULL' : this.marked(kind));
    if (kind === 'text' && random.chance(0.3))
      return `${column} ${this.not()}LIKE ${this.marked('text', random.pick(PATTERNS))}`;
    return this.oneOf(
      () => `${column} ${random.pick(COMPARATORS)} ${given()}`,
      () => `${given()} ${random.pick(COMPARATORS)} ${column}`,
      () => `${column} ${random.pick(COMPARATORS)} ${kind === 'int' ? this.marked('decimal') : given()}`,
      () => `${column} ${this.not()}BETWEEN ${given()} AND ${given()}`,
      () => `${column} ${this.not()}IN (${this.some(5, given).join(', ')})`,
      () => `(${column} = ${given()} OR ${column} ${random.pick(COMPARATORS)} ${given()})`,
      () => `${column} IS ${this.not()}${random.chance(0.7) ? 'NULL' : `DISTINCT FROM ${given()}`}`,
    );
  }

  /** A kind that compares with another. */
  private peerOf(kind: Kind): Kind {
    if (this.random.chance(0.85)) return kind;
    if (kind === 'int') return this.random.pick(['decimal', 'float', 'big']);
    return kind === 'decimal' || kind === 'float' || kind === 'big' ? 'int' : kind;
  }

  protected comparison(scope: Scope, kind: Kind, depth: number): string {
    const of = (wanted: Kind): string => this.value(scope, wanted, depth);
    const operator = this.random.pick(COMPARATORS);
    if (this.random.chance(0.7)) return `${of(kind)} ${operator} ${of(this.peerOf(kind))}`;
    return this.oneOf(
      () => `${of(kind)} IS ${this.not()}DISTINCT FROM ${of(kind)}`,
      () => `${of(kind)} IS ${this.not()}NULL`,
      () => `${of(kind)} ${this.not()}IN (${of(kind)}, ${of(kind)})`,
      () => `${of(kind)} ${this.not()}BETWEEN ${of(kind)} AND ${of(kind)}`,
      () => `(${of(kind)}, ${of('int')}) ${operator} (${of(kind)}, ${of('int')})`,
    );
  }

  private quantified(scope: Scope, depth: number): string {
    const { random } = this;
    const kind = this.kindIn(scope);
    const of = (wanted: Kind): string => this.value(scope, wanted, depth - 1);
    const rows = (...kinds: Kind[]): string => `(${this.subquery(scope, kinds, false)})`;
    return this.oneOf(
      () => `${this.not()}EXISTS ${rows(kind)}`,
      () => `${of(kind)} ${this.not()}IN ${rows(this.peerOf(kind))}`,
      () => `${of(kind)} ${random.pick(COMPARATORS)} ${random.pick(['ANY', 'ALL'])} ${rows(kind)}`,
      () => `${of(kind)} ${random.pick(COMPARATORS)} (${this.subquery(scope, [kind], true)})`,
      () => `(${of(kind)}, ${of('int')}) ${this.not()}IN ${rows(kind, 'int')}`,
    );
  }
}
