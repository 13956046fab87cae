// The state of one class while it is generated: its names, constants and methods, and the columns that are in scope.
// Every emitter takes a `ClassBuilder` as its first argument, and reaches the other emitters through `produce` (for a
// plan) and `value` (for an expression). operators/index.ts explains produce/consume.
import type * as ES from 'estree';
import type { Description } from '../compiler/plan/describe.js';
import type { Column, Expression, Plan, Subquery } from '../compiler/plan/nodes.js';
import { oneLine } from '../compiler/plan/print.js';
import { outerColumnsOf, type ColumnSet } from '../compiler/plan/properties.js';
import type { TableDescriptor } from '../runtime/catalog/descriptors.js';
import type { ValueMarshaller } from '../runtime/execution/routines/value-marshaller.js';
import { ARGUMENTS, Names } from './names.js';
import { orNull, unstored, variable, type Operand } from './operand.js';
import { binary, isSimple, NULL } from './syntax.js';
import { expr, js, type Code, type Js, type Name } from './template.js';
import { usageOf, type Usage } from './variables.js';

/**
 * Returns the code that handles one row. The row's columns are bound during the call. It may be called more than once.
 */
export type Consumer = () => Code;

/** Pairs of a column's id and the code for its value. */
export type Bindings = readonly (readonly [id: number, operand: Operand])[];

/** What the engine asks of a class, beside its plan. */
export interface Options {
  readonly method: 'all' | 'get' | 'iterate' | 'run';
  /**
   * Whether a result row is an object, an array, its first value, an array of unconverted internal values, or an array in
   * which JSON is not parsed.
   */
  readonly rowFormat: 'object' | 'array' | 'first' | 'held' | 'verbatim';
  readonly marshaller: ValueMarshaller;
  /** The number of rows in each table when the plan was chosen. */
  readonly sizes: ReadonlyMap<TableDescriptor, number>;
  /** Whether the database has a file, or is a fork of one, so that blocks may have to be read. */
  readonly isPaged: boolean;
  /** The tables that didn't fit the block cache when the plan was chosen. */
  readonly uncached: ReadonlySet<TableDescriptor>;
  readonly parameterCount: number;
  readonly parameterNames?: readonly string[];
  /** If given, the source has comments that name the operators. */
  readonly description?: Description;
  /** If given, the class is instrumented for EXPLAIN ANALYZE, and counts into this array. See `counterOf`. */
  readonly counters?: Float64Array;
}

/** Plans and expressions contain each other, so their emitters reach one another through the builder. */
export interface Emitters {
  readonly plan: (builder: ClassBuilder, plan: Plan, needed: ColumnSet, consume: Consumer) => Code;
  readonly expression: (builder: ClassBuilder, node: Expression) => Operand;
  readonly subquery: (builder: ClassBuilder, node: Subquery) => Operand;
}

/** The materialized rows of a WITH query, or the current round of a recursive one, which `Reuse` nodes read. */
export interface SharedRows {
  readonly read: (columns: readonly { readonly column: Column; readonly slot: number }[], consume: Consumer) => Code;
  /** Whether the rows stay the same throughout the execution. */
  readonly isStable: boolean;
}

export const COUNTERS = ['loops', 'rows', 'time'] as const;

/** The position of one operator's counter in `Options.counters`. */
export const counterOf = (node: number, counter: (typeof COUNTERS)[number]): number =>
  node * COUNTERS.length + COUNTERS.indexOf(counter);

/** Collects the parts of one generated class. `generate` in index.ts assembles them. */
export class ClassBuilder {
  options: Options;
  /** Whether the plan handles enough rows to pay for a method per pipeline and for caches by dictionary code. */
  readonly isHot: boolean;
  readonly names = new Names();
  /** The values that are passed to the class from outside, each with its name in the generated code. */
  readonly constants = new Map<unknown, Name>();
  /** Functions that are declared before the class. */
  readonly helpers: ES.Statement[] = [];
  /** The statements at the start of the main method. */
  readonly prologue: ES.Statement[] = [];
  readonly methods: ES.MethodDefinition[] = [];
  /** The rows of each WITH query, by the id of its buffer. */
  readonly shared = new Map<number, SharedRows>();
  /** The array that holds the rows of each step, by the step's id. */
  readonly stepRows = new Map<number, Name>();
  /** Whether the code being generated may run more than once in an execution, as in a correlated subquery. */
  isRepeated = false;
  /**
   * How many copies of the code being generated the class will have: each branch of a UNION ALL repeats its consumer.
   */
  copies = 1;
  private readonly emitters: Emitters;
  private readonly locals = new Set(ARGUMENTS);
  private readonly states = new Set<string>();
  private readonly temporaries = new Set<string>();
  private readonly columns = new Map<number, Operand | undefined>();
  private readonly memo = new Map<unknown, unknown>();
  private watchSites = 0;

  constructor(options: Options, emitters: Emitters, isHot: boolean) {
    this.options = options;
    this.emitters = emitters;
    this.isHot = isHot;
  }

  /**
   * Emits the code that runs the consumer's code for each row of a plan. `needed` lists the columns that the consumer
   * reads.
   */
  produce(plan: Plan, needed: ColumnSet, consume: Consumer): Code {
    return this.emitters.plan(this, plan, needed, consume);
  }

  /** Emits an expression over the columns that are now bound. */
  value(node: Expression): Operand {
    return node.kind === 'Subquery' ? this.emitters.subquery(this, node) : this.emitters.expression(this, node);
  }

  column(id: number): Operand | undefined {
    return this.columns.get(id);
  }

  /** A hint for naming a variable that will hold a column. */
  nameOf(id: number): string {
    const boxed = this.columns.get(id)?.boxed;
    return boxed?.type === 'Identifier' ? boxed.name : 'values';
  }

  /** Calls `make` with these columns bound, and then restores the earlier bindings. */
  withColumns<Result>(bindings: Bindings, make: () => Result): Result {
    const shadowed = bindings.map((binding) => this.columns.get(binding[0]));
    for (const binding of bindings) this.columns.set(binding[0], binding[1]);
    const result = make();
    bindings.forEach((binding, at) => this.columns.set(binding[0], shadowed[at]));
    return result;
  }

  /** Calls `make` with `isRepeated` set to the given value. */
  repeating<Result>(isRepeated: boolean, make: () => Result): Result {
    const outer = this.isRepeated;
    this.isRepeated = isRepeated;
    const result = make();
    this.isRepeated = outer;
    return result;
  }

  /** Calls `make` with another way of delivering rows, for a part of the statement whose rows stay inside it. */
  withOptions<Result>(changes: Pick<Options, 'method' | 'rowFormat'>, make: () => Result): Result {
    const outer = this.options;
    this.options = { ...outer, ...changes };
    const result = make();
    this.options = outer;
    return result;
  }

  /** Whether a plan gives the same rows throughout an execution, because it refers to no outer row. */
  isInvariant(plan: Plan): boolean {
    return [...outerColumnsOf(plan)].every((id) => this.shared.get(id)?.isStable);
  }

  /** Returns a fresh name for a variable that the caller declares. */
  local(hint: string): Name {
    const name = this.names.fresh(hint);
    this.locals.add(name.name);
    return name;
  }

  /**
   * Returns a variable for use within one expression. The method that ends up containing the expression declares it.
   */
  temporary(): Name {
    const name = this.names.fresh('t');
    this.temporaries.add(name.name);
    return name;
  }

  /** Returns the result of `make`, which is called only the first time that a key is seen. */
  once<Made>(key: unknown, make: () => Made): Made {
    if (!this.memo.has(key)) this.memo.set(key, make());
    return this.memo.get(key) as Made;
  }

  /** Passes a value to the class, and returns its name there. This is how generated code gets objects and functions. */
  constant(value: unknown, hint: string): Name {
    if (!this.constants.has(value)) {
      const isClass = typeof value === 'function' && value.name === hint && /^[A-Z][A-Za-z]+$/.test(hint);
      this.constants.set(value, this.names.fresh(hint, isClass));
    }
    return this.constants.get(value)!;
  }

  /** Like `constant`, for a function or class of the runtime, which keeps its own name. */
  runtime(value: { readonly name: string }): Name {
    return this.constant(value, value.name);
  }

  /** Declares a variable in the prologue, so that it is evaluated once and lasts for the whole execution. */
  state(hint: string, value: Js): Name {
    const name = this.local(hint);
    this.prologue.push(...js`const ${name} = ${value};`);
    this.states.add(name.name);
    return name;
  }

  /** Whether a variable is from `state`, so that the rest of the prologue may use it. */
  isState({ name }: Name): boolean {
    return this.states.has(name);
  }

  storeOf(table: TableDescriptor): Js {
    return table.temporary ? expr`host.temporary` : expr`store`;
  }

  /** Returns the variable that holds a table's storage as it was when the execution started. */
  table(table: TableDescriptor): Name {
    return this.once(table, () => this.state(table.label, expr`${this.storeOf(table)}.tables[${table.slot}]`));
  }

  /** Makes an operand of an expression that may give `null`. A temporary keeps it from being evaluated twice. */
  nullable(boxed: Js, bound?: number): Operand {
    if (isSimple(boxed)) return variable(boxed, true, bound);
    const name = this.temporary();
    return { code: name, isNull: binary('===', expr`${name} = ${boxed}`, NULL), boxed, bound };
  }

  /** Returns an operand that is safe to emit several times. If this one is not, it is copied into a variable first. */
  keep(operand: Operand, hint: string, code: ES.Statement[]): Operand {
    if (operand.stored || (operand.boxed && isSimple(operand.boxed)) || (!operand.isNull && isSimple(operand.code)))
      return operand;
    return this.copy(operand, hint, code);
  }

  /**
   * Evaluates an operand into a variable, whose declaration is appended to `code`. The result is tied to no stored row.
   */
  copy(operand: Operand, hint: string, code: ES.Statement[]): Operand {
    const boxed = orNull(operand);
    if (boxed.type === 'Literal' || (boxed.type === 'Identifier' && !this.temporaries.has(boxed.name)))
      return unstored(operand);
    const name = this.local(hint);
    code.push(...js`const ${name} = ${boxed};`);
    return variable(name, operand.isNull !== undefined, operand.bound);
  }

  /** Emits the call that counts a growing array or key table against the memory limit, at `bytes` for each element. */
  watch(rows: Js, bytes: number): Code {
    return js`host.watch(${this.watchSites++}, ${rows}, ${bytes});`;
  }

  /** Emits a `KeyIds` or `TextIds` for strings, whose characters count against the memory limit. */
  watchText(ids: Js): Js {
    return expr`${ids}.watchText(host, ${this.watchSites++})`;
  }

  /** Moves code into a method of its own, and returns the call. The outer variables that it uses become parameters. */
  method(hint: string, body: Code, usage: Usage = usageOf(body)): Js {
    const name = this.names.fresh(hint);
    // A temporary that the code reads but never sets belongs to an expression around it.
    const isOutside = (free: string): boolean =>
      this.locals.has(free) || (this.temporaries.has(free) && !usage.assigned.has(free));
    const params = usage.free.filter(isOutside).map((free): Name => ({ type: 'Identifier', name: free }));
    this.define(name, params, body, false, usage);
    return expr`this.${name}(${params})`;
  }

  /**
   * Moves a loop into a method, if the class is hot: V8 optimizes a method that is called often sooner and better than
   * one long loop. Code that jumps out or assigns to an outer variable stays where it is.
   */
  outline(hint: string, body: Code, plan?: Plan): Code {
    if (!this.isHot) return body;
    const usage = usageOf(body);
    const mustStayInline = usage.jumps || usage.free.some((free) => this.locals.has(free) && usage.assigned.has(free));
    if (mustStayInline) return body;
    return js`${this.method(hint, plan ? this.annotate(plan, body) : body, usage)};`;
  }

  /** Adds a method to the class, and declares the temporaries that its body uses. */
  define(key: Name, params: Name[], body: Code, generator: boolean, usage?: Usage): void {
    const used =
      this.temporaries.size === 0
        ? []
        : (usage ?? usageOf(body)).free.filter(
            (free) => this.temporaries.has(free) && !params.some(({ name }) => name === free),
          );
    const declarations = used.map((name): ES.VariableDeclarator => ({
      type: 'VariableDeclarator',
      id: { type: 'Identifier', name },
    }));
    const statements: ES.Statement[] =
      used.length > 0 ? [{ type: 'VariableDeclaration', kind: 'let', declarations }, ...body] : [...body];
    const value: ES.FunctionExpression = {
      type: 'FunctionExpression',
      params,
      generator,
      body: { type: 'BlockStatement', body: statements },
    };
    this.methods.push({ type: 'MethodDefinition', kind: 'method', key, value, computed: false, static: false });
  }

  /** Puts a comment that names an operator on its code, if the source is for people. `role` says which part this is. */
  annotate(plan: Plan, code: Code, role?: string): Code {
    const node = this.options.description?.nodes.get(plan);
    if (!node || code.length === 0) return code;
    const text = oneLine(`#${node.id} ${node.operator}${role ? `: ${role}` : ` ${node.detail}`}`);
    const [first] = code as readonly (ES.Statement & { comments?: ES.Comment[] })[];
    const comments: ES.Comment[] = [
      { type: 'Line', value: text.length > 110 ? `${text.slice(0, 110)}…` : text },
      ...(first.comments ?? []),
    ];
    return [{ ...first, comments } as typeof first, ...code.slice(1)];
  }

  /** The element of `Options.counters` for an operator, or undefined if the class is not instrumented. */
  counter(plan: Plan, counter: (typeof COUNTERS)[number]): Js | undefined {
    const { counters, description } = this.options;
    const node = counters && description?.nodes.get(plan);
    return node && expr`${this.constant(counters, 'counters')}[${counterOf(node.id, counter)}]`;
  }

  /** Annotates the loop that drives a pipeline, and times it if the class is instrumented. */
  pipeline(plan: Plan, code: Code, role?: string): Code {
    const time = this.isRepeated ? undefined : this.counter(plan, 'time');
    const annotated = this.annotate(plan, code, role);
    if (!time) return annotated;
    const start = this.local('start');
    return js`
      const ${start} = performance.now();
      try {
        ${annotated};
      } finally {
        ${time} += performance.now() - ${start};
      }`;
  }
}

/** Emits the countdown that goes in each inner loop, so that a timeout, interrupt or memory limit can stop it. */
export const countIteration = (): Code => js`if (--host.iterationsUntilPoll < 0) host.poll();`;
