// Rewrites stored SQL when a type or one of its labels is renamed, so that views, triggers, defaults, checks and indexes keep
// their meaning. Each is bound before the change, to find where it mentions the type, and again afterwards, to test it.

import type { Recording } from '../../../compiler/bind/recording.js';
import type { Scope } from '../../../compiler/bind/scope.js';
import { bindAction } from '../../../compiler/bind/statements.js';
import { storedStatement } from '../../../compiler/bind/stored-text.js';
import type * as Tree from '../../../grammar/index.js';
import { withPartsReplaced } from '../../../runtime/catalog/declared-types.js';
import type { NamedDescriptor, StoredSql, TypeDescriptor } from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import { SqlError } from '../../../runtime/types/errors.js';
import { TEXT, valueToSql, type SqlType } from '../../../runtime/types/index.js';
import { asDependents, veto, type Dependent } from './dependents.js';
import { SchemaEditor } from './editor.js';
import { redefined } from './index-columns.js';
import { rebuild } from './rebuild.js';

interface Respelling {
  /** Changes the type in the catalog. */
  readonly apply: () => void;
  /** The SQL of the type's new name. */
  readonly name?: string;
  /** Gives the new text of a string literal that is converted to `type`. */
  readonly literal?: (text: string, type: SqlType) => string;
}

/** The replacements in one text, by their offsets. */
type Edits = Map<number, { readonly end: number; readonly text: string }>;

/** An editor that collects the edits that each stored text needs, as that text is bound. */
class MentionFinder extends SchemaEditor {
  readonly edits = new Map<StoredSql, Edits>();
  /** For each text, the literals that stayed text, and the types to which it converts columns of literals. */
  private doubts: { readonly unconverted: ReadonlySet<Tree.Literal>; readonly types: SqlType[] }[] = [];
  private readonly typeId: number;
  private readonly respelling: Respelling;

  constructor(editor: SchemaEditor, typeId: number, respelling: Respelling) {
    super(editor.executor, editor.text);
    this.typeId = typeId;
    this.respelling = respelling;
  }

  override scopeOf(object: NamedDescriptor, stored: StoredSql, recording?: Recording): Scope {
    const scope = super.scopeOf(object, stored, recording);
    const { name, literal } = this.respelling;
    const edit = (at: number, end: number, text: string): void => {
      if (!this.edits.has(stored)) this.edits.set(stored, new Map());
      this.edits.get(stored)!.set(at, { end, text });
    };
    const unconverted = new Set<Tree.Literal>();
    this.doubts.push({ unconverted, types: [] });
    const { types } = this.doubts.at(-1)!;
    scope.context.watcher = {
      literalBound: (node) => unconverted.add(node),
      columnConverted: (type) => types.push(type),
      typeNamed: (id, { at, end }) => {
        if (name && id === this.typeId) edit(at, end, name);
      },
      literalConverted: (node, type) => {
        const { text, at, end } = node;
        unconverted.delete(node);
        const changed = literal?.(text, type) ?? text;
        if (changed !== text) edit(at, end, valueToSql(changed, TEXT));
      },
    };
    return scope;
  }

  /** Returns a string that may stand for the renamed label but can't be rewritten, in the texts bound since the last call. */
  takeDoubtful(): string | undefined {
    const { doubts, respelling } = this;
    this.doubts = [];
    const isRenamed = (text: string, type: SqlType): boolean => (respelling.literal?.(text, type) ?? text) !== text;
    return doubts
      .flatMap(({ unconverted, types }) =>
        [...unconverted].filter(({ text }) => types.some((type) => isRenamed(text, type))),
      )
      .at(0)?.text;
  }
}

function edited(stored: StoredSql, edits: Edits): StoredSql {
  let sql = '';
  let from = 0;
  for (const [at, { end, text }] of [...edits].sort(([a], [b]) => a - b)) {
    sql += stored.sql.slice(from, at) + text;
    from = end;
  }
  return { ...stored, sql: sql + stored.sql.slice(from) };
}

/** The objects that depend on a type, directly or not. Only these can have an expression of that type. */
function usersOf(editor: SchemaEditor, type: TypeDescriptor): NamedDescriptor[] {
  const { catalog, temporary } = editor.executor.environment;
  const found = new Set<NamedDescriptor>([type]);
  for (const { id } of found) {
    for (const key of [keys.dependents, keys.constraints, keys.indexes, keys.triggers]) {
      for (const each of [catalog, temporary]) each.list<NamedDescriptor>(key(id)).forEach((user) => found.add(user));
    }
  }
  found.delete(type);
  return [...found];
}

/** Binds a dependent, and refuses the change if that fails. A stored statement is allowed to be invalid. */
function bindOrVeto(editor: SchemaEditor, dependent: Dependent, what: string): void {
  const object = editor.get<NamedDescriptor>(dependent.object.id)!;
  try {
    if (object.kind === 'statement') bindAction(storedStatement(object.text), editor.scopeOf(object, object.text));
    else rebuild(editor, dependent);
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    if (object.kind !== 'statement') veto(dependent, what, `depends on it: ${error.message}`);
  }
}

/** Renames a type or a label, here and in all stored SQL. `what` describes the change for an error. */
export function changeSpelling(editor: SchemaEditor, type: TypeDescriptor, what: string, respelling: Respelling): void {
  const users = usersOf(editor, type);
  const dependents = users.flatMap(asDependents);
  const finder = new MentionFinder(editor, type.id, respelling);
  for (const dependent of dependents) {
    bindOrVeto(finder, dependent, what);
    const text = finder.takeDoubtful();
    if (text !== undefined)
      veto(dependent, what, `has ${valueToSql(text, TEXT)} as text in a subquery. Cast it to the enum there`);
  }
  respelling.apply();
  // The texts of an index are kept with its table's hidden columns.
  const indexes = users.filter((user) => user.kind === 'index').filter(({ uses }) => uses);
  const indexedTables = new Set(indexes.map(({ table }) => table));
  for (const id of new Set([...users.map((user) => user.id), ...indexedTables])) {
    const object = editor.get(id)!;
    const rewritten = withPartsReplaced(object, (part) => {
      const edits = finder.edits.get(part as StoredSql);
      return edits && edited(part as StoredSql, edits);
    });
    if (rewritten !== object) editor.put(rewritten);
  }
  for (const dependent of dependents) bindOrVeto(editor, dependent, what);
  // The hidden column of an index is named after its expression.
  for (const id of indexedTables) {
    const table = editor.table(id);
    editor.put({ ...table, indexColumns: table.indexColumns?.map((column) => redefined(editor, table, column)) });
  }
}
