// Drives the compiler for one statement: bind, optimize and, on first use, generate and load a class. The result also
// records what the plan depends on (catalog entries, user, schema, time zone and table sizes), so that `isValidFor` can tell
// before each execution whether the statement must be compiled again.

import { generate, load, type Generated, type Options } from '../../codegen/index.js';
import type { AutoParameter, Binding, ValueTypes } from '../../compiler/bind/context.js';
import type { Actor } from '../../compiler/bind/privileges.js';
import type { Scope } from '../../compiler/bind/scope.js';
import { outermostScope } from '../../compiler/bind/statements.js';
import { optimize } from '../../compiler/optimizer.js';
import type { Output, Parameter, Root } from '../../compiler/plan/nodes.js';
import { writesOf } from '../../compiler/plan/steps.js';
import { summarize, type PlanSummary } from '../../compiler/plan/summary.js';
import type { Host, Inputs } from '../../runtime/execution/activation.js';
import {
  changedProvider,
  describeChange,
  ProviderRecorder,
  type Environment,
  type Provider,
} from '../../runtime/catalog/dependencies.js';
import { describe, type SqlAccess, type TableDescriptor } from '../../runtime/catalog/descriptors.js';
import { ValueMarshaller } from '../../runtime/execution/routines/value-marshaller.js';
import { evictedShareOf } from '../../runtime/storage/statistics.js';
import type { Store } from '../../runtime/storage/store.js';
import { SqlError } from '../../runtime/types/errors.js';
import { inTimeZone } from '../../runtime/types/session-zone.js';
import { isCharacter, type Importer, type SqlType } from '../../runtime/types/index.js';
import { redactingValues } from './redact-values.js';

/** How a generated class delivers its result: `all`, `get`, `iterate` or `run`. */
export type Method = Options['method'];
/** The form of each row: an object, an array, its first value, or (`held`) an array of internal values. */
export type RowFormat = Options['rowFormat'];

/** The one method of a generated class (an Activation), bound to its instance. */
export type Runner = (store: Store, args: readonly unknown[], inputs: Inputs, host: Host, rows?: unknown[]) => unknown;

/** The database as a compilation sees it. */
export interface CompileContext {
  readonly environment: Environment;
  readonly store: Store;
  readonly temporary: Store;
  readonly disabledPasses: readonly string[];
}

/** What the executor must know about a statement beyond its plan. */
export interface StatementInfo {
  readonly parameterCount: number;
  readonly parameterNames?: readonly string[];
  readonly isCall?: boolean;
  /** The positions of a CALL's OUT parameters, for which the caller need give no value. */
  readonly outParameters?: readonly number[];
  /** Whether the statement is a single-row INSERT, the only kind that sets IDENTITY_VAL_LOCAL(). */
  readonly setsIdentity?: boolean;
}

/** A statement to compile. */
export interface CompileRequest {
  readonly text: string;
  /** Binds the statement in the given scope, and returns its logical plan. */
  readonly bind: (scope: Scope) => { readonly root: Root; readonly info?: StatementInfo };
  /** The user and role whose privileges apply, if not the connection's. */
  readonly actor?: Actor;
  /** The schema for unqualified names, if not the connection's. Stored SQL, such as a trigger's, sets it. */
  readonly schema?: string;
  /** The offsets in `text` of the literals that the binder may turn into auto-parameters. */
  readonly parameterizable?: ReadonlySet<number>;
  /** For a variant: the types that some parameters take from their values. */
  readonly valueTypes?: ValueTypes;
  /** Called with the plan after binding and after each optimizer pass, for EXPLAIN. */
  readonly observe?: (phase: string, plan: Root) => void;
}

/** A use of a parameter whose type the binder inferred. */
interface InferredParameter {
  readonly index: number;
  readonly type: SqlType;
  readonly importer: Importer;
  readonly mayBeList?: boolean;
}

/** A plan is stale once a table has grown by this factor, or shrunk by twice this factor. */
const STALE_GROWTH_FACTOR = 4;
/** Growth up to this many rows never makes a plan stale. */
const FEW_ROWS = 64;

/** The `checksLeft` of a plan that must never run unchecked. */
export const CHECK_ALWAYS = -1;

const METHODS: readonly Method[] = ['all', 'get', 'iterate', 'run'];
const ROW_FORMATS: readonly RowFormat[] = ['object', 'array', 'first', 'held', 'verbatim'];

/** An optimized plan and its dependencies. A class is generated for each method and row format when first needed. */
export class CompiledStatement {
  readonly text: string;
  readonly plan: Root;
  readonly info: StatementInfo;
  /** The catalog look-ups that the compilation made, with their answers. */
  readonly providers: readonly Provider[];
  readonly parameterTypes: readonly (SqlType | undefined)[];
  /** For a variant: the types that some parameters took from their values. */
  readonly valueTypes: ValueTypes | undefined;
  /** The parameters that this plan takes to be NULL. Any other value needs a variant. */
  readonly deferredParameters: readonly number[];
  /** The deferred parameters that name a unit, such as `'day'`, and so need a variant for each value. */
  readonly unitParameters: readonly number[];
  /** For how many more executions the arguments are checked first, because they are likely to need a variant. */
  checksLeft: number;
  /** The literals that were turned into inputs, in the order of the inputs. */
  readonly autoParameters: readonly AutoParameter[];
  /** The positions of the inputs whose values influenced the choice of plan. */
  readonly planSensitive: ReadonlySet<number>;
  readonly outputs: readonly Output[];
  /** Whether its own part is a write, so that it is run for its count of changed rows. */
  readonly isWrite: boolean;
  /** The tables that it writes to, those of the writes inside WITH included. */
  readonly targets: readonly TableDescriptor[];
  /** Whether it needs the write lock. A write to a temporary table doesn't. */
  readonly needsLock: boolean;
  /** Whether it only reads: it writes nothing, advances no sequence and calls no user code. */
  readonly isPure: boolean;
  /** The SQL access that a routine must declare to run this statement. */
  readonly access: SqlAccess;
  /** Whether the plan includes SQL that another user has stored, which EXPLAIN must not show. */
  readonly hidesDefinitions: boolean;
  readonly compiledAt = Date.now();
  executions = 0;
  /** The last environment in which the statement was found valid. */
  environment: Environment;
  /** The row count that the optimizer assumed for each table. */
  private readonly sizes: ReadonlyMap<TableDescriptor, number>;
  /** The tables that didn't fit the block cache. */
  private readonly uncached: ReadonlySet<TableDescriptor>;
  /** Whether blocks may be on disk. `isValidFor` needn't check it: only forks share a plan, and they share the pager. */
  private readonly isPaged: boolean;
  /** For each table, the row counts between which the plan stays valid. */
  private readonly ranges: readonly {
    readonly table: TableDescriptor;
    readonly min: number;
    readonly max: number;
  }[];
  /** The uses of parameters that are stored. Only a value that needs a cast to be stored needs a variant. */
  readonly storedParameters: readonly Parameter[];
  private readonly inferredUses: readonly Parameter[];
  private inferred: readonly InferredParameter[] | undefined = undefined;
  private readonly hidesValues: boolean;
  private readonly summary: PlanSummary;
  private readonly marshaller: ValueMarshaller;
  private readonly runners: (Runner | undefined)[] = [];

  constructor(request: CompileRequest, { environment, store, temporary, disabledPasses }: CompileContext) {
    const { timeZone } = environment;
    const { root, info, binding } = inTimeZone(timeZone, () => bindRequest(request, environment));
    request.observe?.('bind', root);
    const storeOf = (table: TableDescriptor) => (table.temporary ? temporary : store).tables[table.slot]!;
    const { plan, sizes, planSensitive } = optimize(root, binding.columns, {
      storeOf,
      disabledPasses,
      observe: request.observe,
    });

    this.text = request.text;
    this.plan = plan;
    this.info = info ?? { parameterCount: 0 };
    this.providers = binding.recorder.providers;
    this.parameterTypes = binding.parameters;
    this.valueTypes = request.valueTypes;
    this.storedParameters = binding.storedParameters;
    this.inferredUses = binding.inferredParameters;
    this.deferredParameters = [...(binding.deferredParameters ?? []), ...binding.unitParameters];
    this.unitParameters = binding.unitParameters;
    this.checksLeft = this.deferredParameters.length > 0 ? CHECK_ALWAYS : 0;
    this.autoParameters = binding.autoParameters;
    this.planSensitive = planSensitive;
    this.environment = environment;
    this.outputs = outputsOf(root);
    this.isWrite = plan.kind === 'Write';
    this.targets = writesOf(plan).map(({ table }) => table);
    this.needsLock = this.targets.some((table) => !table.temporary);
    this.summary = summarize(plan);
    this.isPure = this.targets.length === 0 && !binding.drawsValues && !this.summary.callsUserCode;
    this.hidesDefinitions = binding.hidesDefinitions;
    this.hidesValues = binding.hidesValues;
    this.access = accessOf(this.targets, this.summary);
    this.sizes = sizes;
    this.isPaged = store.pool.pager !== null;
    this.uncached = new Set([...sizes.keys()].filter((table) => evictedShareOf(storeOf(table)) > 0));
    this.ranges = [...sizes].map(([table, rows]) => ({
      table,
      min: rows > FEW_ROWS * STALE_GROWTH_FACTOR ? rows / STALE_GROWTH_FACTOR / 2 : 0,
      max: Math.max(FEW_ROWS, rows * STALE_GROWTH_FACTOR),
    }));
    this.marshaller = ValueMarshaller.of(environment);
  }

  /** The uses of parameters for which a value of another type needs a variant. */
  get inferredParameters(): readonly InferredParameter[] {
    this.inferred ??= this.inferredUses.flatMap(({ index, type, fit, mayBeList }) =>
      type.user || fit === 'list' ? [] : { index, type, importer: this.marshaller.importer(type, fit), mayBeList },
    );
    return this.inferred;
  }

  /**
   * Whether the plan can run in this environment, on these tables. While nothing changes, this takes a few comparisons.
   */
  isValidFor(environment: Environment, store: Store, temporary: Store): boolean {
    if (environment !== this.environment) {
      if (!hasSameSettings(environment, this.environment) || changedProvider(this.providers, environment)) return false;
      this.environment = environment;
    }
    const { ranges } = this;
    for (let at = 0; at < ranges.length; at++) {
      const { table, min, max } = ranges[at];
      const { rowCount } = (table.temporary === undefined ? store : temporary).tables[table.slot]!;
      if (rowCount < min || rowCount > max) return false;
    }
    return true;
  }

  /** Describes the change that made the plan invalid, such as `SET SCHEMA`, or returns `null` if it is valid. */
  invalidationReason(environment: Environment, store: Store, temporary: Store): string | null {
    if (this.isValidFor(environment, store, temporary)) return null;
    if (environment.timeZone.name !== this.environment.timeZone.name) return 'SET TIME ZONE';
    if (!hasSameSettings(environment, this.environment))
      return environment.schema === this.environment.schema ? 'SET ROLE' : 'SET SCHEMA';
    const changed = changedProvider(this.providers, environment);
    if (changed) return describeChange(changed, environment);
    const drifts = this.ranges.flatMap(({ table, min, max }) => {
      const { rowCount } = (table.temporary ? temporary : store).tables[table.slot]!;
      return rowCount < min || rowCount > max
        ? `${describe(table)} ${rowCount > max ? 'grew' : 'shrank'} from ${this.sizes.get(table)} to ${rowCount} rows`
        : [];
    });
    return drifts[0];
  }

  /** Returns the function that runs the statement, generating its class on first use. A write always uses `run`. */
  runner(method: Method, rowFormat: RowFormat): Runner {
    if (this.isWrite) method = 'run';
    const slot = METHODS.indexOf(method) * ROW_FORMATS.length + ROW_FORMATS.indexOf(rowFormat);
    let runner = this.runners[slot];
    if (runner === undefined) {
      runner = this.load(this.generate({ method, rowFormat }), method);
      this.runners[slot] = runner;
    }
    return runner;
  }

  /** Generates a class's source, without caching it. EXPLAIN calls this directly, to add its instrumentation. */
  generate({
    method,
    rowFormat,
    description,
    counters,
  }: Pick<Options, 'method' | 'rowFormat' | 'description' | 'counters'>): Generated {
    const { parameterCount, parameterNames } = this.info;
    const { plan, summary, marshaller, sizes, uncached, isPaged } = this;
    return generate(plan, summary, {
      method,
      rowFormat,
      description,
      counters,
      marshaller,
      sizes,
      uncached,
      isPaged,
      parameterCount,
      parameterNames,
    });
  }

  /** Loads generated source, and returns the function that runs it. */
  load(generated: Generated, method: Method): Runner {
    const activation = load(generated);
    const runner = (activation[method] as Runner).bind(activation);
    return this.hidesValues ? redactingValues(runner, method === 'iterate') : runner;
  }
}

/**
 * Binds a statement. A parameter with no clue to its type is taken for text, which may make the statement invalid, as in
 * `FROM (VALUES (?)) v (id) WHERE v.id = 1`. Such parameters are then deferred: the statement is bound again with NULL
 * in their places, which suits any type and still finds every other error.
 */
function bindRequest(
  request: CompileRequest,
  environment: Environment,
  deferred?: ReadonlySet<number>,
): ReturnType<CompileRequest['bind']> & { binding: Binding } {
  const scope = outermostScope(new ProviderRecorder(environment), request.text, request);
  const { binding } = scope.context;
  binding.parameterizable = request.parameterizable;
  if (request.valueTypes) binding.giveTypes(request.valueTypes);
  binding.deferredParameters = deferred;
  try {
    const { root, info } = request.bind(scope);
    return { root, info, binding };
  } catch (error) {
    const texts = binding.inferredParameters.flatMap(({ index, type }) => (isCharacter(type) ? index : []));
    if (!(error instanceof SqlError) || texts.length === 0) throw error;
    return bindRequest(request, environment, new Set([...(deferred ?? []), ...texts]));
  }
}

/** Returns a statement's result columns. A MERGE's RETURNING column is nullable if any action makes it so. */
function outputsOf(root: Root): readonly Output[] {
  if (root.kind === 'Result') return root.outputs;
  return root.actions[0].returning.map((output, at) => ({
    ...output,
    value: { ...output.value, nullable: root.actions.some((action) => action.returning[at].value.nullable) },
  }));
}

function accessOf(targets: readonly TableDescriptor[], { tables }: PlanSummary): SqlAccess {
  if (targets.length > 0) return 'MODIFIES SQL DATA';
  return tables.size > 0 ? 'READS SQL DATA' : 'CONTAINS SQL';
}

const hasSameSettings = (a: Environment, b: Environment): boolean =>
  a.schema === b.schema && a.user === b.user && a.role === b.role && a.timeZone.name === b.timeZone.name;
