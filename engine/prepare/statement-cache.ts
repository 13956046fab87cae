import { parseStatement, normalizeSql, type ParsedStatement, type NormalizedSql } from '../../grammar/index.js';
import type { Inputs } from '../../runtime/execution/activation.js';
import { SqlError } from '../../runtime/types/errors.js';
import { CompiledStatement, type CompileRequest, type CompileContext } from './compiled-statement.js';
import { LONGEST_KEY, MOST_VARIANTS, LruCache } from './lru-cache.js';
import { isCompilable, compileRequestOf } from './compile-request.js';
import type { CachedStatement } from '../system/source.js';

/** A compiled statement with the literals that were taken out of its text. */
export interface Prepared {
  readonly compiled: CompiledStatement;
  readonly inputs: Inputs;
}

/** A class that statements of one shape can share. */
interface Shared {
  readonly compiled: CompiledStatement;
  /** For each input, which of the shape's literals it is. */
  readonly places: readonly number[];
  /** The literals whose values it was compiled for. */
  readonly pinned: readonly { readonly place: number; readonly text: string }[];
}

const LONGEST_SHAPE = 8192;
const MOST_LITERALS = 200;
const NO_INPUTS: Inputs = [];

/** The compiled statements of a database and its forks, by exact text and by shape. */
export class StatementCache {
  private readonly texts = new LruCache<Prepared | ParsedStatement>();
  private readonly shapes = new LruCache<Shared>();
  private readonly stored = new WeakMap<object, CompiledStatement[]>();

  /** A statement that isn't compiled, such as DDL, is only parsed. */
  prepare(sql: string, target: CompileContext): Prepared | ParsedStatement {
    const { environment, store, temporary } = target;
    for (const known of this.texts.get(sql) ?? []) {
      if (!('compiled' in known) || known.compiled.isValidFor(environment, store, temporary)) return known;
    }
    const shape = sql.length <= LONGEST_SHAPE ? normalizeSql(sql) : undefined;
    const literals = shape && shape.literals.length <= MOST_LITERALS ? shape.literals : [];
    let isOddOne = false;
    for (const shared of (literals.length > 0 && this.shapes.get(shape!.key)) || []) {
      if (
        !shared.pinned.every(({ place, text }) => literals[place].text === text) ||
        !shared.compiled.isValidFor(environment, store, temporary)
      )
        continue;
      const inputs = inputsOf(shared, literals);
      if (inputs) return { compiled: shared.compiled, inputs };
      isOddOne = true;
    }

    // A text cut from a script would keep all of that script alive.
    const text = sql.length < LONGEST_KEY ? [sql.slice(0, 1), sql.slice(1)].join('') : sql;
    const parsed = parseStatement(text);
    if (!isCompilable(parsed.statement)) {
      if (text.length < 64) this.texts.add(text, parsed);
      return parsed;
    }
    const own = literals.length > 0 && !isOddOne ? normalizeSql(text) : undefined;
    const hideable = own && new Set(own.literals.map((literal) => literal.at));
    const compiled = new CompiledStatement(
      { parameterizable: hideable, ...compileRequestOf(text, parsed.statement, parsed) },
      target,
    );
    const shared = own && compiled.autoParameters.length > 0 ? share(compiled, own) : undefined;
    if (shared) this.shapes.add(own!.key, shared);
    const prepared = { compiled, inputs: shared ? inputsOf(shared, own!.literals)! : NO_INPUTS };
    this.texts.add(text, prepared);
    return prepared;
  }

  /** The class of something that the catalog keeps, such as a trigger's action. It goes when that does. */
  compileStored(key: object, target: CompileContext, source: () => CompileRequest): CompiledStatement {
    const variants = this.stored.get(key) ?? [];
    for (const compiled of variants)
      if (compiled.isValidFor(target.environment, target.store, target.temporary)) return compiled;
    const compiled = new CompiledStatement(source(), target);
    this.stored.set(key, [compiled, ...variants.slice(0, MOST_VARIANTS - 1)]);
    return compiled;
  }

  /** For the system view. A statement of another user or schema is judged as it would be there. */
  list({ environment, store, temporary }: CompileContext): CachedStatement[] {
    const all = [...this.texts.values(), ...this.shapes.values()].flatMap((item) =>
      'compiled' in item ? item.compiled : [],
    );
    return [...new Set(all)].map((compiled) => {
      const { text: sql, executions, compiledAt } = compiled;
      const { schema, user, role } = compiled.environment;
      const isOwn = user === environment.user && schema === environment.schema;
      const valid = compiled.isValidFor(isOwn ? environment : { ...environment, schema, user, role }, store, temporary);
      return { sql, schema, user, valid, executions, compiledAt };
    });
  }
}

function share(compiled: CompiledStatement, { literals }: NormalizedSql): Shared {
  const places = compiled.autoParameters.map(({ at }) => literals.findIndex((literal) => literal.at === at));
  const isFree = (place: number): boolean =>
    places.includes(place) && !places.some((other, input) => other === place && compiled.planSensitive.has(input));
  return { compiled, places, pinned: literals.flatMap(({ text }, place) => (isFree(place) ? [] : { place, text })) };
}

/** Absent if a literal doesn't convert: compiling its statement then reports that in the proper way. */
function inputsOf({ compiled, places }: Shared, literals: NormalizedSql['literals']): Inputs | undefined {
  try {
    const inputs = compiled.autoParameters.map(({ read }, input) => read(literals[places[input]].text));
    return inputs.includes(null) ? undefined : inputs;
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}
