import { quoteName, type QualifiedName, type Span } from '../../grammar/index.js';
import type * as Tree from '../../grammar/index.js';
import { FIRST_REGISTERED_ID, type ProviderRecorder } from '../../runtime/catalog/dependencies.js';
import type { NamedDescriptor, Privilege, StoredSql } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import type { SqlType, Value } from '../../runtime/types/index.js';
import { ColumnSource, NO_ARGS } from '../plan/expressions.js';
import type { Expression } from '../plan/nodes.js';
import { requirePrivilege, type Actor } from './privileges.js';
import { Resolver } from './resolver.js';
import type { QueryOptions, Scope, Selection } from './scope.js';

/** A literal that became an input, so that statements which differ only in it can share a class. */
export interface AutoParameter {
  readonly at: number;
  readonly read: (text: string) => Value;
}

/** Expressions and queries contain each other, so the parts of the binder reach these two through their scope. */
export interface Binders {
  readonly expression: (node: Tree.Expression, scope: Scope, hint?: SqlType) => Expression;
  readonly query: (node: Tree.QueryBody, scope: Scope, options: QueryOptions) => Selection;
}

const MAX_SOURCES = 20_000;

/** What is common to all the text that one statement's binding goes through. */
export class Binding {
  readonly recorder: ProviderRecorder;
  readonly columns = new ColumnSource();
  readonly parameters: (SqlType | undefined)[] = [];
  readonly autoParameters: AutoParameter[] = [];
  /** The positions of all literals that may be hidden. */
  parameterizable: ReadonlySet<number> | undefined;
  drawsValues = false;
  /** What USING gives to the parameters of a stored statement, while that is being bound. */
  arguments: ((index: number, hint?: SqlType) => Expression) | undefined;
  readonly binders: Binders;
  private sources = 0;

  constructor(recorder: ProviderRecorder, binders: Binders) {
    this.recorder = recorder;
    this.binders = binders;
  }

  /** Counts a table, as views on views can make their number exponential in the text's length. */
  countSource(at: number): void {
    if (++this.sources > MAX_SOURCES)
      fail(SqlState.STATEMENT_TOO_COMPLEX, `The statement reads more than ${MAX_SOURCES} tables and views`, at);
  }

  /** Binds something whose literals the compiler may rely on, so that they stay in the text. */
  keepingLiterals<Bound>(bind: () => Bound): Bound {
    const { parameterizable: hideable } = this;
    this.parameterizable = undefined;
    const bound = bind();
    this.parameterizable = hideable;
    return bound;
  }
}

/** Collects what a definition relies on, and the edits that make its text always bind the same way. */
export class Recording {
  /** It reads the clock, the user or a counter, or calls a function that isn't deterministic. */
  varies = false;
  callsRoutines = false;
  forbidsParameters = true;
  /** The columns that it reads of a trigger's changed rows. */
  readonly captures = new Set<number>();
  private readonly uses = new Map<number, Set<number>>();
  private readonly edits = new Map<number, { readonly end: number; readonly text: string }>();
  private readonly insertions = new Map<number, string>();

  use(id: number, column?: number): void {
    if (!this.uses.has(id)) this.uses.set(id, new Set());
    if (column !== undefined) this.uses.get(id)!.add(column);
  }

  edit({ at, end }: Span, text: string): void {
    if (at === end) this.insertions.set(at, text);
    else this.edits.set(at, { end, text });
  }

  /** A stretch of the text that was bound, as the catalog keeps it. */
  stored(text: string, span: Span): StoredSql {
    let sql = '';
    let from = span.at;
    for (const at of [...new Set([...this.edits.keys(), ...this.insertions.keys()])].sort((a, b) => a - b)) {
      const edit = this.edits.get(at);
      sql += text.slice(from, at) + (this.insertions.get(at) ?? '') + (edit?.text ?? '');
      from = edit?.end ?? at;
    }
    const uses = [...this.uses].map(([id, columns]) => ({ id, columns: [...columns].sort((a, b) => a - b) }));
    return { sql: sql + text.slice(from, span.end), uses };
  }
}

/** One text being bound: the statement's own, or that of a view, default or check that it brings in. */
export class Context {
  readonly binding: Binding;
  readonly text: string;
  readonly resolver: Resolver;
  readonly actor: Actor;
  /** Set while a definition is bound in order to be stored. */
  readonly recording: Recording | undefined;
  /** Whether this is the text that the caller gave, to which positions and parameters refer. */
  readonly isOutermost: boolean;

  constructor(binding: Binding, text: string, actor: Actor, options: { recording?: Recording; schema?: string } = {}) {
    this.binding = binding;
    this.text = text;
    this.actor = actor;
    this.recording = options.recording;
    this.resolver = new Resolver(binding.recorder, options.schema);
    this.isOutermost = options.schema === undefined;
  }

  get columns(): ColumnSource {
    return this.binding.columns;
  }

  /** For the stored text of an object. */
  within(stored: StoredSql, schema: string, actor: Actor): Context {
    return new Context(this.binding, stored.sql, actor, { schema });
  }

  require(
    object: NamedDescriptor,
    privilege: Privilege,
    column?: Parameters<typeof requirePrivilege>[4],
    at?: number,
  ): void {
    requirePrivilege(this.binding.recorder, this.actor, object, privilege, column, at);
  }

  /** Notes that the text names an object. */
  mention(object: NamedDescriptor, name: QualifiedName): void {
    const { recording } = this;
    if (!recording) return;
    if (object.kind === 'table' && object.temporary) {
      fail(
        SqlState.TEMPORARY_TABLE_NOT_ALLOWED,
        `A stored definition cannot rely on temporary table ${object.label}`,
        name.at,
      );
    }
    if (object.id >= FIRST_REGISTERED_ID) return;
    recording.use(object.id);
    recording.edit(name, `${quoteName(object.schema)}.${quoteName(object.name)}`);
  }

  /** Turns a literal into an input, where the compiler has no need of its value. */
  hide(node: Expression): Expression {
    const { autoParameters: hidden, parameterizable: hideable } = this.binding;
    if (node.kind !== 'Constant' || !node.source || !hideable?.has(node.source.at) || node.value === null) return node;
    const position = hidden.push(node.source) - 1;
    return {
      kind: 'Input',
      args: NO_ARGS,
      type: node.type,
      nullable: false,
      position,
      name: 'literal',
      sample: node.value,
    };
  }
}
