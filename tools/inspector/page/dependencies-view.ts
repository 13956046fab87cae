// The inspector's "Dependencies" tab. It shows the prepared statements and their providers (the catalog objects that
// they were compiled against), lets the user run DDL, and shows which statements that invalidates and how their plans
// change.
import type { Dependency, PlanNode } from '../../../engine/index.js';
import { isSamePlan } from '../diff.js';
import type { Schema, State, WatchedStatement } from '../protocol.js';
import { DependencyGraph, getsNewPlan, keyOf, uses } from './dependency-graph.js';
import { button, fill, h, placeholder, type Child } from './dom.js';
import { plural } from './format.js';
import { planDiff, planOutline } from './plan-diff.js';
import { split } from './splitter.js';

export interface DependencyActions {
  readonly run: (sql: string) => void;
  readonly recompile: (sql: string) => void;
  readonly forget: (sql: string) => void;
  readonly edit: (sql: string) => void;
}

/** Returns the DDL that drops a provider, which the tab suggests when the provider is picked. */
function dropStatementFor({ kind, name }: Dependency, { objects }: Schema): string | undefined {
  const named = objects.filter(({ schema, label }) => name === label || name === `${schema}.${label}`);
  // The index behind a key can only be dropped through its constraint.
  const object =
    named.find((it) => it.kind === kind) ?? named.find((it) => kind === 'index' && it.kind === 'constraint');
  if (object?.kind === 'constraint') return `ALTER TABLE ${object.table.sqlName} DROP CONSTRAINT ${object.sqlName}`;
  return object && kind !== 'grant' && kind !== 'membership'
    ? `DROP ${kind.toUpperCase()} ${object.sqlName}`
    : undefined;
}

function planChange(before: PlanNode, after: PlanNode, titles: string[]): Child {
  return isSamePlan(before, after)
    ? [h('p', { class: 'remark' }, 'The plan comes out the same.'), planOutline(after)]
    : planDiff(before, after, titles);
}

/** Describes a statement's validity, with the plans to compare if it has been or will be recompiled. */
function historyOf({ plan, stale, earlier }: WatchedStatement): [summary: string, content: Child] {
  if (stale) {
    const content = stale.next
      ? planChange(plan, stale.next.plan, ['The plan it had', 'The plan it will get'])
      : h('p', { class: 'remark bad' }, `It no longer compiles: ${stale.problem?.message}`);
    return [`Invalid since ${stale.because}. Its next execution compiles it again.`, content];
  }
  if (!earlier) return ['Valid: none of its providers has changed.', planOutline(plan)];
  return [
    `Compiled again after ${earlier.because}.`,
    planChange(earlier.plan, plan, ['The plan it had', 'Its plan now']),
  ];
}

export class DependenciesView {
  private readonly input = h('input', {
    type: 'text',
    spellcheck: 'false',
    'aria-label': 'DDL to run',
    placeholder: 'DROP INDEX …, CREATE INDEX …, ALTER TABLE …, or pick a provider',
  });
  private readonly graph = new DependencyGraph({
    onStatement: (sql) => this.choose(sql),
    onProvider: (provider) => this.showProvider(provider),
  });
  private readonly hint = placeholder('Each query or write that you run stays prepared, and shows here.');
  private readonly header = h('header');
  private readonly body = h('div', { class: 'scroll', tabindex: 0 });
  readonly element: HTMLElement;
  private readonly actions: DependencyActions;
  private watched: readonly WatchedStatement[] = [];
  private schema?: Schema;
  /** The selected statement's text, or the selected provider's key. */
  private chosen?: string;

  constructor(actions: DependencyActions) {
    this.actions = actions;
    const onsubmit = (event: Event): void => {
      event.preventDefault();
      actions.run(this.input.value);
    };
    const form = h('form', { onsubmit }, this.input, h('button', { class: 'button' }, 'Run DDL'));
    this.element = split(
      'column',
      66,
      h('div', { class: 'pane' }, h('header', {}, form), h('div', { class: 'scroll' }, this.hint, this.graph.element)),
      h('div', { class: 'pane' }, this.header, this.body),
    );
  }

  show({ watched, schema }: State): void {
    this.schema = schema;
    const wasValid = (sql: string): boolean => !this.watched.find((other) => other.sql === sql)?.stale;
    const broken = watched.filter(({ sql, stale }) => stale && wasValid(sql));
    // Of the statements that have just become invalid, prefer to show one whose plan changes.
    const statement = broken.find(getsNewPlan) ?? broken[0] ?? watched.find(({ sql }) => sql === this.chosen);
    this.watched = watched;
    this.hint.hidden = watched.length > 0;
    this.graph.element.hidden = watched.length === 0;
    this.choose((statement ?? watched.at(-1))?.sql);
  }

  private choose(chosen?: string): void {
    this.chosen = chosen;
    this.graph.show(this.watched, chosen);
    const statement = this.watched.find(({ sql }) => sql === chosen);
    if (statement) return this.showStatement(statement);
    fill(this.header);
    fill(this.body);
  }

  private showProvider(provider: Dependency): void {
    this.choose(keyOf(provider));
    this.input.value = dropStatementFor(provider, this.schema!) ?? '';
    const users = this.watched.filter((statement) => uses(statement, this.chosen));
    const summary = `The ${provider.kind} ${provider.name} is a provider of ${plural(users.length, 'statement')}.`;
    fill(this.header, h('span', { class: 'legend' }, summary));
    fill(
      this.body,
      users.map(({ sql }) => h('pre', { class: 'remark' }, sql)),
    );
  }

  private showStatement(statement: WatchedStatement): void {
    const { sql, stale } = statement;
    const [summary, content] = historyOf(statement);
    fill(
      this.header,
      h('span', { class: stale ? 'legend bad' : 'legend' }, summary),
      stale?.next && button('Recompile', () => this.actions.recompile(sql)),
      button('Edit', () => this.actions.edit(sql)),
      button('Forget', () => this.actions.forget(sql)),
    );
    fill(this.body, content);
  }
}
