// The binder's state above the level of a scope. A Binding lasts for one statement. A Context lasts for one SQL text:
// the statement's own, or that of a view, default or check that the statement brings in.
//
// Auto-parameterization happens here too: the 7 in `WHERE id = 7` becomes an input of the compiled class, so that
// `WHERE id = 8` can run the same class.

import { quoteName, type QualifiedName } from '../../grammar/index.js';
import { FIRST_REGISTERED_ID, type ProviderRecorder } from '../../runtime/catalog/dependencies.js';
import { OWNER, type NamedDescriptor, type Privilege, type StoredSql } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import type { SqlType, Value } from '../../runtime/types/index.js';
import { ColumnSource, NO_ARGS } from '../plan/expressions.js';
import type { Expression, Parameter } from '../plan/nodes.js';
import type { TypeWatcher } from './enum-labels.js';
import { requirePrivilege, type Actor } from './privileges.js';
import type { Recording } from './recording.js';
import { Resolver } from './resolver.js';

/** A literal that became an input, so that statements that differ only in its value can share a compiled class. */
export interface AutoParameter {
  /** The literal's offset in the SQL text. */
  readonly at: number;
  /** Converts the literal that another statement has in this place. Throws if it doesn't suit the compiled class. */
  readonly read: (text: string) => Value;
}

/** The type of a parameter's value. If the plan depends on the value itself, it is given too. */
export interface ValueType extends SqlType {
  readonly word?: string;
  /** Set for the array in `x IN (?)`. It gets its type from `x`, so that one variant serves every array. */
  readonly isList?: boolean;
}

/** The types that some parameters take from their values, by index. See engine/prepare/variants.ts. */
export type ValueTypes = ReadonlyMap<number, ValueType>;

const MAX_TABLE_REFERENCES = 20_000;

/** The state that is shared by all the texts that are bound for one statement. */
export class Binding {
  /** The only way to read the catalog. It records each read, so that DDL can invalidate the statement. */
  readonly recorder: ProviderRecorder;
  readonly columns = new ColumnSource();
  /** The type inferred for each of the statement's parameters, by index. */
  readonly parameters: (SqlType | undefined)[] = [];
  /** Each use of a parameter whose type is inferred, and would give way to the type of a value that doesn't fit it. */
  readonly inferredParameters: Parameter[] = [];
  /** Each use of a parameter that takes the type of the column or routine argument in which it is stored. */
  readonly storedParameters: Parameter[] = [];
  /** The parameters whose types are given rather than inferred. Set by `giveTypes`. */
  valueTypes: ValueTypes | undefined;
  /** The parameters that are bound as NULL, because only their values can tell their types. */
  deferredParameters: ReadonlySet<number> | undefined;
  /** The parameters that name a unit, as in `DATE_TRUNC(?, day)`. Each value of one needs its own plan. */
  readonly unitParameters: number[] = [];
  readonly autoParameters: AutoParameter[] = [];
  /** The offsets of the literals that may become auto-parameters. Undefined while none may. */
  parameterizable: ReadonlySet<number> | undefined;
  /** Whether the statement has a NEXT VALUE FOR. */
  drawsValues = false;
  /** Whether CURRENT_TIMESTAMP has been bound. */
  readsClock = false;
  /** Set for `EXECUTE STATEMENT ... USING`: binds the argument that replaces a parameter of the stored statement. */
  arguments: ((index: number, hint?: SqlType) => Expression) | undefined;
  /** Whether the plan includes SQL that another user has stored, which EXPLAIN must not show. */
  hidesDefinitions = false;
  /** Whether such SQL can fail, with a message that may quote values that the user has no privilege to read. */
  hidesValues = false;
  private tableCount = 0;
  private givenTypes: ReadonlySet<SqlType> | undefined;

  constructor(recorder: ProviderRecorder) {
    this.recorder = recorder;
  }

  /** Gives some parameters their types. Each gets a copy, by which `isValueType` can tell it from an equal type. */
  giveTypes(types: ValueTypes): void {
    const copy = <Type extends SqlType>(type: Type): Type =>
      type.element ? { ...type, element: { ...type.element } } : { ...type };
    this.valueTypes = new Map([...types].map(([index, type]) => [index, copy(type)]));
    this.givenTypes = new Set([...this.valueTypes.values()].flatMap((type) => [type, type.element ?? type]));
  }

  /** Whether a type is that of a parameter's value or its elements. A column that only passes the value on has the same object. */
  isValueType(type: SqlType): boolean {
    return this.givenTypes?.has(type) ?? false;
  }

  /** Notes that the statement evaluates an object's stored SQL, which only its owner and the database's may see. */
  useDefinitionOf(object: { readonly owner: string }, mayFail = true): void {
    const { user } = this.recorder;
    if (user === OWNER || user === object.owner) return;
    this.hidesDefinitions = true;
    this.hidesValues ||= mayFail;
  }

  /** Counts a table or view against a limit. Views of views can make their number exponential in the text's length. */
  countTable(at: number): void {
    if (++this.tableCount > MAX_TABLE_REFERENCES)
      fail(
        SqlState.STATEMENT_TOO_COMPLEX,
        `The statement reads more than ${MAX_TABLE_REFERENCES} tables and views`,
        at,
      );
  }

  /** Runs `bind` with auto-parameterization off, for a place where the compiler relies on the literals' values. */
  withoutAutoParameters<Bound>(bind: () => Bound): Bound {
    const { parameterizable } = this;
    this.parameterizable = undefined;
    const bound = bind();
    this.parameterizable = parameterizable;
    return bound;
  }
}

/** One SQL text being bound, with the schema in which its names are resolved and the user whose rights apply. */
export class Context {
  readonly binding: Binding;
  readonly text: string;
  readonly resolver: Resolver;
  readonly actor: Actor;
  /** Set while a definition is bound in order to be stored. */
  readonly recording: Recording | undefined;
  /** Whether this is the caller's own text, rather than a stored one. Error offsets and parameters refer to it. */
  readonly isOutermost: boolean;
  /** Set while ALTER TYPE looks for the places in this text that it must rewrite. */
  watcher: TypeWatcher | undefined;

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

  /** Returns the context for an object's stored text, as part of the same statement. */
  within(stored: StoredSql, schema: string, actor: Actor): Context {
    return new Context(this.binding, stored.sql, actor, { schema });
  }

  /** Throws unless the actor has a privilege on an object or column. */
  require(
    object: NamedDescriptor,
    privilege: Privilege,
    column?: Parameters<typeof requirePrivilege>[4],
    at?: number,
  ): void {
    requirePrivilege(this.binding.recorder, this.actor, object, privilege, column, at);
  }

  /** In a definition that is being recorded, notes the dependency on an object and qualifies its name. */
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
    // An object that the program registered isn't in the catalog, so it has no schema and no stored dependents.
    if (object.id >= FIRST_REGISTERED_ID) return;
    recording.use(object.id);
    recording.edit(name, `${quoteName(object.schema)}.${quoteName(object.name)}`);
  }

  /**
   * Turns a parameterizable literal into an auto-parameter, and returns any other expression as it is. Call it only
   * where the value is just compared or stored, so that the generated code doesn't depend on it.
   */
  parameterize(node: Expression): Expression {
    const { autoParameters, parameterizable } = this.binding;
    if (node.kind !== 'Constant' || node.value === null) return node;
    if (!node.source || !parameterizable?.has(node.source.at)) return node;
    const position = autoParameters.push(node.source) - 1;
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
