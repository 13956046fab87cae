// The inspector's schema browser: tables and views with their columns, indexes, constraints and triggers, followed by
// the other objects. Clicking a name types it into the editor.
import type { Relation, Schema, SchemaObject } from '../protocol.js';
import { fill, h, placeholder, type Child } from './dom.js';
import { plural } from './format.js';

const labels = (columns: readonly { label: string }[]): string => columns.map(({ label }) => label).join(', ');

function summaryOf(object: SchemaObject): string {
  switch (object.kind) {
    case 'index':
      return `${object.unique ? 'unique ' : ''}index (${labels(object.columns)})`;
    case 'trigger':
      return `trigger ${object.timing} ${object.event}`.toLowerCase();
    case 'constraint':
      if (object.references) return `(${labels(object.columns)}) → ${object.references.table.label}`;
      return `${object.type.toLowerCase()} (${object.condition ?? labels(object.columns)})`;
    default:
      return object.kind;
  }
}

export class SchemaView {
  private readonly filter = h('input', {
    type: 'search',
    placeholder: 'Filter',
    'aria-label': 'Filter the schema',
    oninput: () => this.draw(),
  });
  private readonly body = h('div', { class: 'scroll schema' });
  readonly element = h(
    'nav',
    { class: 'pane', 'aria-label': 'Schema' },
    h('header', {}, h('h2', {}, 'Schema'), this.filter),
    this.body,
  );
  private readonly onPick: (sqlName: string) => void;
  /** The tables and views that the user has opened, which stay open when the list is redrawn. */
  private readonly unfolded = new Set<string>();
  private objects: readonly SchemaObject[] = [];

  constructor(onPick: (sqlName: string) => void) {
    this.onPick = onPick;
  }

  show({ objects }: Schema): void {
    this.objects = objects;
    this.draw();
  }

  private draw(): void {
    const wanted = this.filter.value.trim().toLowerCase();
    const matches = ({ label }: { label: string }): boolean => label.toLowerCase().includes(wanted);
    const relations = this.objects
      .filter((object) => object.kind === 'table' || object.kind === 'view')
      .filter((relation) => matches(relation) || relation.columns.some(matches))
      .sort((a, b) => a.sqlName.localeCompare(b.sqlName, 'en'));
    const others = this.objects.filter(
      (object) => !object.table && !/^(table|view|schema|grant|membership)$/.test(object.kind) && matches(object),
    );
    fill(
      this.body,
      relations.map((relation) => this.relation(relation, !matches(relation))),
      others.map((object) => this.entry(object, object.kind)),
      relations.length + others.length === 0 && placeholder(wanted ? 'Nothing has that name.' : 'No tables yet.'),
    );
  }

  /**
   * Renders a table or view, whose members are built when it is opened. It starts open if the filter matched only one
   * of its columns.
   */
  private relation(relation: Relation, hasMatchingColumn: boolean): HTMLElement {
    const { sqlName } = relation;
    const content = h('div');
    const members = (): Child => [
      relation.columns.map((column) => this.entry(column, column.type + (column.nullable ? '' : ' NOT NULL'))),
      h(
        'div',
        { class: 'table-objects' },
        this.objects
          .filter(({ table }) => table?.id === relation.id)
          .map((object) => this.entry(object, summaryOf(object))),
      ),
    ];
    const open = hasMatchingColumn || this.unfolded.has(sqlName);
    const details = h(
      'details',
      { open },
      h(
        'summary',
        {},
        h('span', {}, relation.schema === 'APP' ? relation.label : `${relation.schema}.${relation.label}`),
        h('small', {}, relation.kind === 'view' ? 'view' : plural(relation.rowCount, 'row')),
      ),
      content,
    );
    details.addEventListener('toggle', () => {
      if (details.open && !content.hasChildNodes()) fill(content, members());
      if (details.open && !hasMatchingColumn) this.unfolded.add(sqlName);
      else this.unfolded.delete(sqlName);
    });
    if (open) fill(content, members());
    return details;
  }

  private entry({ label, sqlName, sql }: { label: string; sqlName: string; sql: string }, note: string): HTMLElement {
    return h(
      'button',
      { type: 'button', title: sql, onclick: () => this.onPick(sqlName) },
      h('span', {}, label),
      h('small', {}, note),
    );
  }
}
