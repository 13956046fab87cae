// The statement cache, with auto-parameterization. A statement is looked up by its exact text, and then by its
// normalized text, which has the literals taken out. So these two share one plan and one generated class:
//
//   SELECT name FROM users WHERE id = 1        SELECT name FROM users WHERE id = 2
//
// A literal that the binder can't make an input, or whose value influenced the plan, must match exactly.

import {
  parseStatement,
  normalizeSql,
  type ParsedStatement,
  type NormalizedSql,
  type Values,
} from '../../grammar/index.js';
import type { ValueTypes } from '../../compiler/bind/context.js';
import type { Inputs } from '../../runtime/execution/activation.js';
import { SqlError } from '../../runtime/types/errors.js';
import { inTimeZone } from '../../runtime/types/session-zone.js';
import { CompiledStatement, type CompileRequest, type CompileContext } from './compiled-statement.js';
import { MAX_KEY_LENGTH, MAX_VARIANTS, LruCache } from './lru-cache.js';
import { isCompilable, compileRequestOf, type Compilable } from './compile-request.js';
import { convertRows, listedRowsOf, templateOf, templateRequestOf } from './listed-rows.js';
import { signatureOf } from './variants.js';
import type { CachedStatement } from '../system/source.js';

/** A compiled statement, with the values of the literals that became its inputs. */
export interface Prepared {
  readonly compiled: CompiledStatement;
  readonly inputs: Inputs;
}

/** A compiled statement that texts with the same normalized form can share. */
interface SharedPlan {
  readonly compiled: CompiledStatement;
  /** For each input, its position among the text's literals. */
  readonly places: readonly number[];
  /** The literals that another text must repeat exactly to use this plan. */
  readonly pinned: readonly { readonly place: number; readonly text: string }[];
}

/** A text that is longer, or has more literals, is not normalized. If it is an INSERT, see listed-rows.ts. */
const MAX_NORMALIZED_LENGTH = 8192;
const MAX_LITERALS = 200;
/** Only short commands, such as BEGIN and COMMIT, are repeated often enough to be worth caching. */
const MAX_COMMAND_LENGTH = 64;
/** A long text is taken for one that came before if it has the same length, and ends in the same so many characters. */
const ENDING_LENGTH = 100;
const NO_INPUTS: Inputs = [];

/** The compiled statements of a database and its forks. */
export class StatementCache {
  private readonly byText = new LruCache<Prepared | ParsedStatement>();
  private readonly byNormalizedText = new LruCache<SharedPlan>();
  private readonly variants = new LruCache<CompiledStatement>();
  private readonly byTemplate = new LruCache<CompiledStatement>();
  private readonly seenOnce = new LruCache<true>();
  private readonly stored = new WeakMap<object, CompiledStatement[]>();

  /** Returns a valid cached plan for the text, or compiles one. A command, such as DDL, is only parsed. */
  prepare(sql: string, context: CompileContext): Prepared | ParsedStatement {
    const { environment, store, temporary } = context;
    for (const known of this.byText.get(sql) ?? []) {
      if (!('compiled' in known) || known.compiled.isValidFor(environment, store, temporary)) return known;
    }
    const normalized = sql.length <= MAX_NORMALIZED_LENGTH ? normalizeSql(sql) : undefined;
    const hasManyLiterals = !normalized || normalized.literals.length > MAX_LITERALS;
    const literals = hasManyLiterals ? [] : normalized.literals;
    // Set if a shared plan matches but a literal doesn't convert to its input's type. The text is then compiled with
    // its literals left in place.
    let hasUnconvertibleLiteral = false;
    const candidates = literals.length > 0 ? this.byNormalizedText.get(normalized!.key) : undefined;
    for (const shared of candidates ?? []) {
      if (!shared.pinned.every(({ place, text }) => literals[place].text === text)) continue;
      if (!shared.compiled.isValidFor(environment, store, temporary)) continue;
      const inputs = inputsOf(shared, literals);
      if (inputs) return { compiled: shared.compiled, inputs };
      hasUnconvertibleLiteral = true;
    }

    // Copy the text. In V8 a substring points into its parent, so a cached one would keep a whole script in memory.
    const text = sql.length < MAX_KEY_LENGTH ? [sql.slice(0, 1), sql.slice(1)].join('') : sql;
    const parsed = parseStatement(text);
    if (!isCompilable(parsed.statement)) {
      if (text.length < MAX_COMMAND_LENGTH) this.byText.add(text, parsed);
      return parsed;
    }
    // A list that comes a second time gets a plan with its rows, so that it needn't be parsed a third time.
    const list = hasManyLiterals && parsed.parameterCount === 0 ? listedRowsOf(parsed.statement) : undefined;
    const listed = list && !this.isRepeated(text) && this.prepareListed(text, list, context);
    if (listed) return listed;
    const normalizedCopy = literals.length > 0 && !hasUnconvertibleLiteral ? normalizeSql(text) : undefined;
    const parameterizable = normalizedCopy && new Set(normalizedCopy.literals.map((literal) => literal.at));
    const compiled = new CompiledStatement(
      { parameterizable, ...compileRequestOf(text, parsed.statement, parsed) },
      context,
    );
    const shared =
      normalizedCopy && compiled.autoParameters.length > 0 ? sharedPlanOf(compiled, normalizedCopy) : undefined;
    if (shared) this.byNormalizedText.add(normalizedCopy!.key, shared);
    const prepared = { compiled, inputs: shared ? inputsOf(shared, normalizedCopy!.literals)! : NO_INPUTS };
    this.byText.add(text, prepared);
    return prepared;
  }

  /** Returns the variant of a statement for the given types of values. It has no inputs: its literals stay in place. */
  variant(sql: string, valueTypes: ValueTypes, context: CompileContext): CompiledStatement {
    // Joining copies the text, as `prepare` does.
    const key = [signatureOf(valueTypes), sql].join('\0');
    for (const known of this.variants.get(key) ?? [])
      if (known.isValidFor(context.environment, context.store, context.temporary)) return known;
    const text = key.slice(-sql.length);
    const parsed = parseStatement(text);
    const request = compileRequestOf(text, parsed.statement as Compilable, parsed);
    const compiled = new CompiledStatement({ valueTypes, ...request }, context);
    this.variants.add(key, compiled);
    return compiled;
  }

  /**
   * Returns the plan for SQL that the catalog stores, such as a trigger's action. It is cached for as long as `key`
   * lives.
   */
  compileStored(key: object, context: CompileContext, request: () => CompileRequest): CompiledStatement {
    const variants = this.stored.get(key) ?? [];
    for (const compiled of variants)
      if (compiled.isValidFor(context.environment, context.store, context.temporary)) return compiled;
    const compiled = new CompiledStatement(request(), context);
    this.stored.set(key, [compiled, ...variants.slice(0, MAX_VARIANTS - 1)]);
    return compiled;
  }

  /**
   * Lists the cache for SYS.STATEMENT_CACHE. Each entry's validity is judged for the user and schema it was compiled
   * for.
   */
  list({ environment, store, temporary }: CompileContext): CachedStatement[] {
    const all = [...this.byText.values(), ...this.byNormalizedText.values()].flatMap((item) =>
      'compiled' in item ? item.compiled : [],
    );
    return [...new Set(all)].map((compiled) => {
      const { text: sql, executions, compiledAt } = compiled;
      const { schema, user, role, timeZone } = compiled.environment;
      const isOwn = user === environment.user && schema === environment.schema && timeZone === environment.timeZone;
      const valid = compiled.isValidFor(
        isOwn ? environment : { ...environment, schema, user, role, timeZone },
        store,
        temporary,
      );
      return { sql, schema, user, valid, executions, compiledAt };
    });
  }

  /** Notes a long text, and returns whether it seems to have come before. */
  private isRepeated(text: string): boolean {
    const key = [text.length, text.slice(-ENDING_LENGTH)].join(' ');
    if (this.seenOnce.get(key)) return true;
    this.seenOnce.add(key, true);
    return false;
  }

  /** Returns the plan that an INSERT of listed rows shares with others, unless the statement needs one of its own. */
  private prepareListed(text: string, list: Values, context: CompileContext): Prepared | undefined {
    const { environment, store, temporary } = context;
    const template = templateOf(text, list);
    try {
      let compiled = this.byTemplate.get(template)?.find((known) => known.isValidFor(environment, store, temporary));
      if (!compiled) {
        compiled = new CompiledStatement(templateRequestOf(template), context);
        this.byTemplate.add(template, compiled);
      }
      return { compiled, inputs: [inTimeZone(environment.timeZone, () => convertRows(list, compiled!))] };
    } catch (error) {
      if (error instanceof SqlError) return undefined;
      throw error;
    }
  }
}

/** Works out which of a text's literals may differ in other texts that use the same plan. */
function sharedPlanOf(compiled: CompiledStatement, { literals }: NormalizedSql): SharedPlan {
  const places = compiled.autoParameters.map(({ at }) => literals.findIndex((literal) => literal.at === at));
  const isFree = (place: number): boolean =>
    places.includes(place) && !places.some((other, input) => other === place && compiled.planSensitive.has(input));
  return { compiled, places, pinned: literals.flatMap(({ text }, place) => (isFree(place) ? [] : { place, text })) };
}

/**
 * Converts a text's literals to the plan's inputs. It returns `undefined` if one doesn't convert, and leaves the error
 * to a fresh compilation.
 */
function inputsOf({ compiled, places }: SharedPlan, literals: NormalizedSql['literals']): Inputs | undefined {
  try {
    const inputs = compiled.autoParameters.map(({ read }, input) => read(literals[places[input]].text));
    return inputs.includes(null) ? undefined : inputs;
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}
