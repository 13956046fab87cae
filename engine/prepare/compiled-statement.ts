import { generate, load, type Generated, type Options } from '../../codegen/index.js';
import type { AutoParameter } from '../../compiler/bind/context.js';
import type { Actor } from '../../compiler/bind/privileges.js';
import type { Scope } from '../../compiler/bind/scope.js';
import { outermostScope } from '../../compiler/bind/statements.js';
import { optimize } from '../../compiler/optimizer.js';
import type { Output, Root } from '../../compiler/plan/nodes.js';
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
import type { Store } from '../../runtime/storage/store.js';
import type { SqlType } from '../../runtime/types/index.js';

export type Method = Options['method'];
export type RowFormat = Options['rowFormat'];

/** An Activation's one method, bound to it. */
export type Runner = (store: Store, args: readonly unknown[], inputs: Inputs, host: Host, rows?: unknown[]) => unknown;

/** The database as a compilation sees it. */
export interface CompileContext {
  readonly environment: Environment;
  readonly store: Store;
  readonly temporary: Store;
  readonly disabledPasses: readonly string[];
}

/** What a text's parameters and form are, as far as executing it goes. */
export interface StatementInfo {
  readonly parameterCount: number;
  readonly parameterNames?: readonly string[];
  readonly isCall?: boolean;
  /** The parameters of a CALL that only give values back. */
  readonly outParameters?: readonly number[];
  /** It inserts one row of VALUES, which is what IDENTITY_VAL_LOCAL() reports on. */
  readonly setsIdentity?: boolean;
}

export interface CompileRequest {
  readonly text: string;
  readonly bind: (scope: Scope) => { readonly root: Root; readonly traits?: StatementInfo };
  readonly actor?: Actor;
  /** Set for a stored text, whose unqualified names are in that schema. */
  readonly schema?: string;
  readonly parameterizable?: ReadonlySet<number>;
  readonly observe?: (phase: string, plan: Root) => void;
}

/** A table may grow or shrink by this factor, and anywhere below these rows, before a plan for it is stale. */
const DRIFT = 4;
const FEW_ROWS = 64;

const METHODS: readonly Method[] = ['all', 'get', 'iterate', 'run'];
const ROW_FORMATS: readonly RowFormat[] = ['object', 'array', 'first', 'held'];

/** A plan with what it depends on. Its classes are generated as they are first asked for. */
export class CompiledStatement {
  readonly text: string;
  readonly plan: Root;
  readonly info: StatementInfo;
  readonly providers: readonly Provider[];
  readonly parameterTypes: readonly (SqlType | undefined)[];
  /** The literals that are its inputs, in their order. */
  readonly autoParameters: readonly AutoParameter[];
  /** The inputs whose values the plan was chosen for. */
  readonly planSensitive: ReadonlySet<number>;
  readonly outputs: readonly Output[];
  readonly isWrite: boolean;
  /** It changes more than its connection's temporary tables. */
  readonly needsLock: boolean;
  /** It reads, and can have no effect to commit or undo. */
  readonly isPure: boolean;
  readonly access: SqlAccess;
  readonly compiledAt = Date.now();
  executions = 0;
  /** The last environment that it was found valid for. */
  environment: Environment;
  private readonly sizes: ReadonlyMap<TableDescriptor, number>;
  /** The sizes for which the plan still holds. */
  private readonly ranges: readonly {
    readonly table: TableDescriptor;
    readonly min: number;
    readonly max: number;
  }[];
  private readonly contents: PlanSummary;
  private readonly marshaller: ValueMarshaller;
  private readonly runners: (Runner | undefined)[] = [];

  constructor(source: CompileRequest, { environment, store, temporary, disabledPasses }: CompileContext) {
    const recorder = new ProviderRecorder(environment);
    const scope = outermostScope(recorder, source.text, source);
    const { binding } = scope.context;
    binding.parameterizable = source.parameterizable;
    const { root, traits } = source.bind(scope);
    source.observe?.('bind', root);
    const storeOf = (table: TableDescriptor) => (table.temporary ? temporary : store).tables[table.slot]!;
    const {
      plan,
      sizes,
      planSensitive: decisive,
    } = optimize(root, binding.columns, {
      storeOf,
      disabledPasses,
      observe: source.observe,
    });

    this.text = source.text;
    this.plan = plan;
    this.info = traits ?? { parameterCount: 0 };
    this.providers = recorder.providers;
    this.parameterTypes = binding.parameters;
    this.autoParameters = binding.autoParameters;
    this.planSensitive = decisive;
    this.environment = environment;
    this.outputs =
      root.kind === 'Result'
        ? root.outputs
        : root.actions[0].returning.map((output, at) => ({
            ...output,
            value: { ...output.value, nullable: root.actions.some((action) => action.returning[at].value.nullable) },
          }));
    this.isWrite = plan.kind === 'Write';
    this.needsLock = plan.kind === 'Write' && !plan.table.temporary;
    this.contents = summarize(plan);
    this.isPure = !this.isWrite && !binding.drawsValues && !this.contents.callsUserCode;
    this.access = this.isWrite
      ? 'MODIFIES SQL DATA'
      : this.contents.tables.size > 0
        ? 'READS SQL DATA'
        : 'CONTAINS SQL';
    this.sizes = sizes;
    this.ranges = [...sizes].map(([table, rows]) => ({
      table,
      min: rows > FEW_ROWS * DRIFT ? rows / DRIFT / 2 : 0,
      max: Math.max(FEW_ROWS, rows * DRIFT),
    }));
    this.marshaller = ValueMarshaller.of(environment);
  }

  /** Whether it may run here. While nothing changes, this takes a few comparisons. */
  isValidFor(environment: Environment, store: Store, temporary: Store): boolean {
    if (environment !== this.environment) {
      if (!isSameUser(environment, this.environment) || changedProvider(this.providers, environment)) return false;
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

  /** Why it doesn't fit, if it doesn't. */
  invalidationReason(environment: Environment, store: Store, temporary: Store): string | null {
    if (this.isValidFor(environment, store, temporary)) return null;
    if (!isSameUser(environment, this.environment))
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

  /** A write has only `run`. */
  runner(method: Method, rowFormat: RowFormat): Runner {
    if (this.isWrite) method = 'run';
    const slot = METHODS.indexOf(method) * ROW_FORMATS.length + ROW_FORMATS.indexOf(rowFormat);
    return (this.runners[slot] ??= runnerOf(this.generate({ method, rowFormat }), method));
  }

  generate({
    method,
    rowFormat,
    description,
    counters,
  }: Pick<Options, 'method' | 'rowFormat' | 'description' | 'counters'>): Generated {
    const { parameterCount, parameterNames } = this.info;
    const { plan, contents, marshaller: crossing, sizes } = this;
    return generate(plan, contents, {
      method,
      rowFormat,
      description,
      counters,
      marshaller: crossing,
      sizes,
      parameterCount,
      parameterNames,
    });
  }
}

export function runnerOf(generated: Generated, method: Method): Runner {
  const activation = load(generated);
  return (activation[method] as Runner).bind(activation);
}

const isSameUser = (a: Environment, b: Environment): boolean =>
  a.schema === b.schema && a.user === b.user && a.role === b.role;
