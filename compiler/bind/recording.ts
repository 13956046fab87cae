// Records what a view, trigger, default or check refers to while it is bound to be stored. The catalog keeps a
// definition as SQL text. So that the text always means the same, the binder records edits that qualify its names and
// expand its `*`. It also records the objects and columns used, for the dependency manager. DDL commands make a
// Recording, and pass it in through the Context.

import type { Span } from '../../grammar/index.js';
import type { StoredSql } from '../../runtime/catalog/descriptors.js';

/** The dependencies of one definition, and the edits to its text. */
export class Recording {
  /** Whether the result can vary: the text reads the clock, the user or a sequence, or calls a volatile function. */
  varies = false;
  callsRoutines = false;
  forbidsParameters = true;
  /** The slots of the columns that a trigger reads from its OLD and NEW rows. */
  readonly captures = new Set<number>();
  /** Set if a trigger reads a whole OLD or NEW row, which then includes any column that is added later. */
  capturesAll = false;
  /** For each object's id, the slots of the columns that are used. */
  private readonly uses = new Map<number, Set<number>>();
  /** Replacements and insertions, by their offsets in the text. */
  private readonly edits = new Map<number, { readonly end: number; readonly text: string }>();
  private readonly insertions = new Map<number, string>();

  /** Records a dependency on an object, or on one of its columns. */
  use(id: number, column?: number): void {
    if (!this.uses.has(id)) this.uses.set(id, new Set());
    if (column !== undefined) this.uses.get(id)!.add(column);
  }

  /** Records that a span of the text is to be replaced. An empty span is an insertion. */
  edit({ at, end }: Span, text: string): void {
    if (at === end) this.insertions.set(at, text);
    else this.edits.set(at, { end, text });
  }

  /** Returns a span of the text with the edits applied, and its dependencies, in the form that the catalog keeps. */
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
