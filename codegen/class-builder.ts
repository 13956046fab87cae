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

/** Gives the code that takes one row, whose columns are bound while it is called. It may be called more than once. */
export type Consumer = () => Code;

export type Bindings = readonly (readonly [id: number, operand: Operand])[];

export interface Options {
  readonly method: 'all' | 'get' | 'iterate' | 'run';
  /** A row is an object, an array, its first value, or an array of values as the engine holds them. */
  readonly rowFormat: 'object' | 'array' | 'first' | 'held';
  readonly marshaller: ValueMarshaller;
  /** The rows that the tables had when the plan was chosen. */
  readonly sizes: ReadonlyMap<TableDescriptor, number>;
  readonly parameterCount: number;
  readonly parameterNames?: readonly string[];
  /** With it, comments name the operators. */
  readonly description?: Description;
  /** With it, the class counts into this: see `counterOf`. */
  readonly counters?: Float64Array;
}

/** Plans and expressions contain each other, so their emitters reach one another through the builder. */
export interface Emitters {
  readonly plan: (builder: ClassBuilder, plan: Plan, needed: ColumnSet, consume: Consumer) => Code;
  readonly expression: (builder: ClassBuilder, node: Expression) => Operand;
  readonly subquery: (builder: ClassBuilder, node: Subquery) => Operand;
}

/** Where the rows of a With or a Recursive are. */
export interface SharedRows {
  readonly read: (columns: readonly { readonly column: Column; readonly slot: number }[], consume: Consumer) => Code;
  /** They are the same throughout the execution. */
  readonly isStable: boolean;
}

export const COUNTERS = ['loops', 'rows', 'time'] as const;

export const counterOf = (node: number, counter: (typeof COUNTERS)[number]): number =>
  node * COUNTERS.length + COUNTERS.indexOf(counter);

/** One class in the making. */
export class ClassBuilder {
  readonly options: Options;
  /** It handles enough rows to pay for methods per pipeline and arrays per dictionary. */
  readonly isHot: boolean;
  readonly names = new Names();
  /** What the class is given, in the order of `constants`. */
  readonly constants = new Map<unknown, Name>();
  /** Functions that stand before the class. */
  readonly helpers: ES.Statement[] = [];
  /** What the main method does first. */
  readonly prologue: ES.Statement[] = [];
  readonly methods: ES.MethodDefinition[] = [];
  readonly shared = new Map<number, SharedRows>();
  /** Whether the code being made may run more than once in an execution. */
  isRepeated = false;
  /** How often the code being made stands in the class, as each branch of a union has a copy of what follows it. */
  copies = 1;
  private readonly emitters: Emitters;
  private readonly locals = new Set(ARGUMENTS);
  private readonly temporaries = new Set<string>();
  private readonly columns = new Map<number, Operand | undefined>();
  private readonly made = new Map<unknown, unknown>();
  private sites = 0;

  constructor(options: Options, emitters: Emitters, isHeavy: boolean) {
    this.options = options;
    this.emitters = emitters;
    this.isHot = isHeavy;
  }

  /** `needed` has the columns that the consumer reads. */
  produce(plan: Plan, needed: ColumnSet, consume: Consumer): Code {
    return this.emitters.plan(this, plan, needed, consume);
  }

  value(node: Expression): Operand {
    return node.kind === 'Subquery' ? this.emitters.subquery(this, node) : this.emitters.expression(this, node);
  }

  column(id: number): Operand | undefined {
    return this.columns.get(id);
  }

  /** What to call a place that keeps a column. */
  nameOf(id: number): string {
    const boxed = this.columns.get(id)?.boxed;
    return boxed?.type === 'Identifier' ? boxed.name : 'values';
  }

  withColumns<Result>(bindings: Bindings, make: () => Result): Result {
    const hidden = bindings.map((binding) => this.columns.get(binding[0]));
    for (const binding of bindings) this.columns.set(binding[0], binding[1]);
    const result = make();
    bindings.forEach((binding, at) => this.columns.set(binding[0], hidden[at]));
    return result;
  }

  repeating<Result>(isRepeated: boolean, make: () => Result): Result {
    const outer = this.isRepeated;
    this.isRepeated = isRepeated;
    const result = make();
    this.isRepeated = outer;
    return result;
  }

  /** Whether a plan has the same rows throughout an execution. */
  isInvariant(plan: Plan): boolean {
    return [...outerColumnsOf(plan)].every((id) => this.shared.get(id)?.isStable);
  }

  local(hint: string): Name {
    const name = this.names.fresh(hint);
    this.locals.add(name.name);
    return name;
  }

  /** A variable for use within one expression, which whichever method ends up with it declares. */
  temporary(): Name {
    const name = this.names.fresh('t');
    this.temporaries.add(name.name);
    return name;
  }

  /** The result of `make`, which is called once for each key. */
  once<Made>(key: unknown, make: () => Made): Made {
    if (!this.made.has(key)) this.made.set(key, make());
    return this.made.get(key) as Made;
  }

  constant(value: unknown, hint: string): Name {
    if (!this.constants.has(value))
      this.constants.set(
        value,
        this.names.fresh(hint, typeof value === 'function' && value.name === hint && /^[A-Z][A-Za-z]+$/.test(hint)),
      );
    return this.constants.get(value)!;
  }

  /** A function or class of the runtime, under its own name. */
  runtime(value: { readonly name: string }): Name {
    return this.constant(value, value.name);
  }

  /** A variable that lasts for the whole execution. */
  state(hint: string, value: Js): Name {
    const name = this.local(hint);
    this.prologue.push(...js`const ${name} = ${value};`);
    return name;
  }

  storeOf(table: TableDescriptor): Js {
    return table.temporary ? expr`host.temporary` : expr`store`;
  }

  /** The table as it is when the execution starts. */
  table(table: TableDescriptor): Name {
    return this.once(table, () => this.state(table.label, expr`${this.storeOf(table)}.tables[${table.slot}]`));
  }

  /** An expression that may be `null`, evaluated once. */
  nullable(boxed: Js, bound?: number): Operand {
    if (isSimple(boxed)) return variable(boxed, true, bound);
    const name = this.temporary();
    return { code: name, isNull: binary('===', expr`${name} = ${boxed}`, NULL), boxed, bound };
  }

  /** Evaluates an operand now, into a variable that `code` gets the declaration of, unless it can be read again. */
  keep(operand: Operand, hint: string, code: ES.Statement[]): Operand {
    if (operand.stored || (operand.boxed && isSimple(operand.boxed)) || (!operand.isNull && isSimple(operand.code)))
      return operand;
    return this.copy(operand, hint, code);
  }

  copy(operand: Operand, hint: string, code: ES.Statement[]): Operand {
    const boxed = orNull(operand);
    if (boxed.type === 'Literal' || (boxed.type === 'Identifier' && !this.temporaries.has(boxed.name)))
      return unstored(operand);
    const name = this.local(hint);
    code.push(...js`const ${name} = ${boxed};`);
    return variable(name, operand.isNull !== undefined, operand.bound);
  }

  /** Has the budget count what an array or a key table holds. */
  watch(rows: Js, bytes: number): Code {
    return js`host.watch(${this.sites++}, ${rows}, ${bytes});`;
  }

  /** Makes code into a method, and returns the call of it. */
  method(hint: string, body: Code, usage: Usage = usageOf(body)): Js {
    const name = this.names.fresh(hint);
    // A temporary that the code reads but never sets belongs to an expression around it.
    const isOutside = (free: string): boolean =>
      this.locals.has(free) || (this.temporaries.has(free) && !usage.assigned.has(free));
    const params = usage.free.filter(isOutside).map((free): Name => ({ type: 'Identifier', name: free }));
    this.define(name, params, body, false, usage);
    return expr`this.${name}(${params})`;
  }

  /** Makes code into a method if it can be one: V8 optimizes a method that is called often sooner and better than a long loop. */
  outline(hint: string, body: Code, plan?: Plan): Code {
    if (!this.isHot) return body;
    const usage = usageOf(body);
    const isTied = usage.jumps || usage.free.some((free) => this.locals.has(free) && usage.assigned.has(free));
    return isTied ? body : js`${this.method(hint, plan ? this.annotate(plan, body) : body, usage)};`;
  }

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

  /** Puts a comment that names an operator on some code. */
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

  counter(plan: Plan, counter: (typeof COUNTERS)[number]): Js | undefined {
    const { counters, description } = this.options;
    const node = counters && description?.nodes.get(plan);
    return node && expr`${this.constant(counters, 'counters')}[${counterOf(node.id, counter)}]`;
  }

  /** The loop that drives a pipeline, timed if the class is instrumented. */
  pipeline(plan: Plan, code: Code, role?: string): Code {
    const time = this.isRepeated ? undefined : this.counter(plan, 'time');
    const marked = this.annotate(plan, code, role);
    if (!time) return marked;
    const start = this.local('start');
    return js`const ${start} = performance.now(); try { ${marked}; } finally { ${time} += performance.now() - ${start}; }`;
  }
}

/** What an inner loop does on each round, so that a runaway one can be stopped. */
export const countIteration = (): Code => js`if (--host.iterationsUntilPoll < 0) host.poll();`;
