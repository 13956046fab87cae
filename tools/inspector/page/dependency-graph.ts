// The graph in the inspector's "Dependencies" tab: prepared statements on the left, joined by edges to their providers
// (the tables, indexes and other objects that they were compiled against) on the right.
import type { Dependency } from '../../../engine/index.js';
import { isSamePlan } from '../diff.js';
import type { WatchedStatement } from '../protocol.js';
import { classes, fill, h, svg } from './dom.js';
import { oneLine } from './format.js';

export const keyOf = ({ kind, name, table }: Dependency): string => JSON.stringify([kind, name, table]);

export const uses = ({ dependencies }: WatchedStatement, key?: string): boolean =>
  dependencies.some((provider) => keyOf(provider) === key);

/** Whether an invalid statement will get a different plan, or will fail to compile. */
export const getsNewPlan = ({ plan, stale }: WatchedStatement): boolean =>
  stale !== undefined && (!stale.next || !isSamePlan(plan, stale.next.plan));

/** A table is grouped with its indexes, constraints and triggers. Any other provider is a group of its own. */
const groupOf = ({ table, name }: Dependency): string => table ?? name;

function groupsOf(watched: readonly WatchedStatement[]): Map<string, Dependency[]> {
  const all = watched.flatMap(({ dependencies, stale }) => [...dependencies, ...(stale?.next?.dependencies ?? [])]);
  const groups = new Map(all.map((provider): [string, Dependency[]] => [groupOf(provider), []]));
  for (const provider of new Map(all.map((it) => [keyOf(it), it])).values())
    groups.get(groupOf(provider))!.push(provider);
  return groups;
}

/** Whether a reason such as `DROP INDEX users_age` names the provider, with or without its schema. */
function isCause({ kind, name }: Dependency, because = ''): boolean {
  const [, named = '', rest = ''] = /^\w+ (\w+) (.*)$/s.exec(because) ?? [];
  return named.toLowerCase() === kind && (rest === name || rest.endsWith(`.${name}`));
}

export interface GraphActions {
  readonly onStatement: (sql: string) => void;
  readonly onProvider: (provider: Dependency) => void;
}

export class DependencyGraph {
  private readonly statements = h('div');
  private readonly edges = svg('svg', { 'aria-hidden': true });
  private readonly providers = h('div');
  readonly element = h(
    'div',
    { class: 'dependencies' },
    h('h3', {}, 'Prepared statements'),
    h('h3', {}, 'Their providers'),
    this.statements,
    this.edges,
    this.providers,
  );
  private readonly actions: GraphActions;
  private links: { from: Element; to: Element; isLinked: boolean; isBroken: boolean }[] = [];

  constructor(actions: GraphActions) {
    this.actions = actions;
    new ResizeObserver(() => this.drawEdges()).observe(this.element);
  }

  /** `chosen` is a statement's text or a provider's key. */
  show(watched: readonly WatchedStatement[], chosen?: string): void {
    const focused = this.element.contains(document.activeElement) && document.activeElement?.getAttribute('data-key');
    const groups = groupsOf(watched);
    const boxes = watched.map((statement) => this.statement(statement, chosen));
    const rows = new Map([...groups].map(([name, group]) => [name, this.group(name, group, watched, chosen)]));
    this.links = watched.flatMap((statement, at) =>
      [...new Set(statement.dependencies.map(groupOf))].map((name) => ({
        from: boxes[at],
        to: rows.get(name)!.firstElementChild!,
        isLinked:
          statement.sql === chosen || (uses(statement, chosen) && groups.get(name)!.some((it) => keyOf(it) === chosen)),
        isBroken: groups.get(name)!.some((provider) => isCause(provider, statement.stale?.because)),
      })),
    );
    fill(this.statements, boxes);
    fill(this.providers, [...rows.values()]);
    this.drawEdges();
    [...this.element.querySelectorAll('button')].find(({ dataset }) => dataset.key === focused)?.focus();
  }

  private statement(statement: WatchedStatement, chosen?: string): HTMLElement {
    const { sql, title, stale, compilations } = statement;
    const valid = compilations > 1 ? `valid, compiled ${compilations} times` : 'valid';
    return h(
      'button',
      {
        type: 'button',
        class: classes('statement', stale && 'invalid', uses(statement, chosen) && 'linked'),
        title: sql,
        'data-key': sql,
        'aria-pressed': sql === chosen,
        onclick: () => this.actions.onStatement(sql),
      },
      h('span', {}, title ?? oneLine(sql)),
      h('em', {}, getsNewPlan(statement) && (stale?.next ? 'new plan' : 'broken')),
      h('small', {}, stale ? `invalid: ${stale.because}` : valid),
    );
  }

  private group(name: string, group: Dependency[], watched: readonly WatchedStatement[], chosen?: string): HTMLElement {
    const current = watched.find(({ sql }) => sql === chosen);
    const chip = (provider: Dependency): HTMLElement => {
      const key = keyOf(provider);
      const because = watched.find(({ stale }) => isCause(provider, stale?.because))?.stale?.because;
      const isDropped = because?.startsWith('DROP');
      return h(
        'button',
        {
          type: 'button',
          class: classes(
            'provider',
            because && 'cause',
            isDropped && 'dropped',
            current && uses(current, key) && 'linked',
          ),
          title: because ?? `${provider.kind} ${provider.name}`,
          'data-key': key,
          'aria-pressed': key === chosen,
          onclick: () => this.actions.onProvider(provider),
        },
        h('small', {}, provider.kind),
        h('span', {}, provider.name),
      );
    };
    const head = group.find(({ table }) => table === undefined);
    return h(
      'div',
      { class: 'group' },
      head ? chip(head) : h('div', { class: 'provider' }, h('span', {}, name)),
      h('div', {}, group.filter((provider) => provider !== head).map(chip)),
    );
  }

  /** Draws the edges. The providers wrap with the window's width, so their positions have to be measured. */
  private drawEdges(): void {
    const { top, width } = this.edges.getBoundingClientRect();
    const middleOf = (element: Element): number => {
      const box = element.getBoundingClientRect();
      return box.top + box.height / 2 - top;
    };
    const paths = this.links
      .toSorted((a, b) => Number(a.isLinked || a.isBroken) - Number(b.isLinked || b.isBroken))
      .map(({ from, to, isLinked, isBroken }) => {
        const [start, end] = [middleOf(from), middleOf(to)];
        const d = `M0,${start} C${width / 2},${start} ${width / 2},${end} ${width},${end}`;
        return svg('path', { class: classes(isLinked && 'linked', isBroken && 'broken'), d });
      });
    fill(this.edges, paths);
  }
}
