// The inspector's "Query tree" tab: the parser's output as a collapsible tree. Pointing at a node highlights its text
// in the editor. The view walks any plain object, so it needs no change for a new kind of node.
import type { Span } from '../protocol.js';
import { fill, h, type Child } from './dom.js';
import { clipped, oneLine } from './format.js';

type Fields = Readonly<Record<string, unknown>>;

/** How many nodes start unfolded. The rest are built when they are opened. */
const UNFOLDED = 150;

const isObject = (value: unknown): value is Fields => typeof value === 'object' && value !== null;
const isEmpty = (value: unknown): boolean =>
  value == null || value === false || (Array.isArray(value) && !value.length);

/** Returns a scalar, a name or a list of them as text for its parent's line, or `undefined` if it needs a branch. */
function inline(value: unknown): string | undefined {
  if (!isObject(value)) return String(value);
  if (Array.isArray(value)) {
    const items = value.map(inline);
    return items.includes(undefined) ? undefined : items.join(', ');
  }
  if ('kind' in value) return undefined;
  if ('key' in value && typeof value.text === 'string') return value.text;
  const isQualifiedName = 'name' in value && Object.keys(value).every((key) => /^(schema|name|at|end)$/.test(key));
  return isQualifiedName ? [value.schema, value.name].filter(isObject).map(inline).join('.') : undefined;
}

/** Shortens a long text to both its ends. Its start alone would not do, since nested joins all start alike. */
function excerpt(sql: string): string {
  const text = oneLine(sql);
  return text.length > 48
    ? `${text.slice(0, 15).replace(/ \S*$/, '')} … ${text.slice(-30).replace(/^\S* /, '')}`
    : text;
}

export class TreeView {
  private readonly body = h('div', { class: 'scroll tree', onmouseleave: () => this.onPoint() });
  readonly element = h(
    'div',
    { class: 'pane' },
    h(
      'header',
      {},
      h('h2', {}, 'Query tree'),
      h('span', { class: 'legend' }, 'point at a node to see its text in the editor'),
    ),
    this.body,
  );
  private readonly onPoint: (span?: Span) => void;
  private sql = '';
  /** How many more nodes may start unfolded. */
  private budget = 0;

  constructor(onPoint: (span?: Span) => void) {
    this.onPoint = onPoint;
  }

  show(tree: unknown, sql: string): void {
    this.sql = sql;
    this.budget = UNFOLDED;
    fill(this.body, isObject(tree) && this.node('', tree));
  }

  private branches(role: string, value: unknown): Child {
    if (!Array.isArray(value)) return isObject(value) && this.node(role, value);
    return value.map((item, at) => this.branches(value.length > 1 ? `${role}[${at}]` : role, item));
  }

  private node(role: string, { kind, at, end, ...rest }: Fields): HTMLElement {
    const fields = Object.entries(rest).filter(([, value]) => !isEmpty(value));
    const children = fields.filter(([, value]) => inline(value) === undefined);
    const span = typeof at === 'number' && typeof end === 'number' ? { from: at, to: end } : undefined;
    const label = [
      role && h('span', { class: 'muted' }, `${role}:`),
      typeof kind === 'string' && h('b', {}, kind),
      fields
        .filter((field) => !children.includes(field))
        .map(([key, value]) =>
          h('span', {}, key, value !== true && [' ', h('span', { class: 'string' }, clipped(inline(value)!, 80))]),
        ),
      span && children.length > 0 && h('span', { class: 'excerpt' }, excerpt(this.sql.slice(span.from, span.to))),
    ];
    const pointing = {
      onmouseenter: () => this.onPoint(span),
      onfocus: () => this.onPoint(span),
      onblur: () => this.onPoint(),
    };
    if (children.length === 0) return h('div', { class: 'leaf', ...pointing }, label);

    const content = h('div');
    const unfold = (): void => {
      if (!content.hasChildNodes())
        fill(
          content,
          children.map(([key, value]) => this.branches(key, value)),
        );
    };
    const open = this.budget-- > 0;
    if (open) unfold();
    return h('details', { open, ontoggle: unfold }, h('summary', pointing, label), content);
  }
}
