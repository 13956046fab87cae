// Binds the writes inside WITH (data-modifying common table expressions). Each becomes a step: a plan of its own that
// runs once and to its end before the rest of the statement, and whose RETURNING rows the later parts read.
//
//   WITH moved AS (DELETE FROM inbox RETURNING *) INSERT INTO archive SELECT * FROM moved
//
// statements.ts makes a Steps object for such a statement, and common-tables.ts adds to it.

import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import type { ColumnSource } from '../plan/expressions.js';
import type { Root, Step, Write } from '../plan/nodes.js';
import { mapParts, writesOf } from '../plan/steps.js';
import type { NamedTable, Selected } from './fields.js';
import type { Scope } from './scope.js';
import { renamed } from './selections.js';

type BindWrite = (node: Tree.Write, scope: Scope) => Write;

/** The steps of one statement. */
export class Steps {
  private readonly steps: Step[] = [];

  constructor(
    private readonly bindWrite: BindWrite,
    private readonly columns: ColumnSource,
  ) {}

  /** Binds a WITH table that is a write, and returns the function that binds each reference to it. */
  addWrite({ name, columns, query }: Tree.CommonTable, scope: Scope): NamedTable['instantiate'] {
    const write = this.bindWrite(query as Tree.Write, scope);
    // The binder's outputs keep the names by which SQL refers to them. An upsert has a list for each of its actions.
    const lists = write.actions.map((action) => action.returning as readonly Selected[]);
    const outputs = lists[0].map((output, at) => ({
      ...output,
      value: { ...output.value, nullable: lists.some((list) => list[at].value.nullable) },
    }));
    if (outputs.length > 0) return this.add(name.text, write, renamed(outputs, columns));
    this.add(name.text, write, []);
    return (at) =>
      fail(SqlState.FEATURE_NOT_SUPPORTED, `WITH table ${name.text} has no RETURNING clause, so it cannot be read`, at);
  }

  /** Adds a step whose rows have these outputs, and returns the function that binds each reference to it. */
  add(name: string, root: Root, outputs: readonly Selected[]): NamedTable['instantiate'] {
    const id = this.columns.nextId();
    this.steps.push({ id, name, root });
    return () => {
      const fields = outputs.map(({ name, label, value }) => ({
        name,
        label,
        value: this.columns.columnFor(value, label),
      }));
      const columns = fields.map(({ value }, slot) => ({ column: value, slot }));
      return { plan: { kind: 'InputRows', step: id, name, columns }, fields };
    };
  }

  /** Returns the whole statement, given its last part. */
  finish(last: Root): Root {
    const root = { ...last, steps: this.steps };
    const changers = writesOf(root).filter(changesRows);
    return mapParts(root, (part) => {
      if (part.kind !== 'Write' || !changesRows(part)) return part;
      const sharesRows = changers.filter(({ table }) => table.id === part.table.id).length > 1;
      return sharesRows ? { ...part, sharesRows, repeats: part.repeats ?? 'skip' } : part;
    });
  }
}

/** Whether a write may update or delete rows that exist. */
const changesRows = ({ actions }: Write): boolean => actions.some(({ effects }) => effects.event !== 'INSERT');
