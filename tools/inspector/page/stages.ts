// The right side of the inspector's page: a tab for each stage that a statement goes through, from its query tree to
// its rows, and one for dependencies.
import { isSamePlan } from '../diff.js';
import type { ExplainedStatement, Rows, Span, State } from '../protocol.js';
import { BoundView } from './bound-view.js';
import { DependenciesView, type DependencyActions } from './dependencies-view.js';
import { count, duration, plural } from './format.js';
import { Grid } from './grid.js';
import { PassesView } from './passes-view.js';
import { PlanView } from './plan-view.js';
import { Tabs } from './tabs.js';
import { TreeView } from './tree-view.js';

export interface StageActions extends DependencyActions {
  /** Highlights text in the editor. The span's offsets are relative to the statement. */
  readonly point: (span?: Span) => void;
}

export class Stages {
  readonly tabs;
  /** The statement that is shown. */
  subject?: ExplainedStatement;
  private readonly tree: TreeView;
  private readonly bound = new BoundView();
  private readonly passes = new PassesView();
  private readonly plan = new PlanView();
  private readonly grid = new Grid();
  private readonly dependencies: DependenciesView;

  constructor(actions: StageActions) {
    this.tree = new TreeView(actions.point);
    this.dependencies = new DependenciesView(actions);
    this.tabs = new Tabs(
      [
        { id: 'tree', label: 'Query tree', content: this.tree.element },
        { id: 'bound', label: 'Bound plan', content: this.bound.element },
        { id: 'passes', label: 'Optimizer', content: this.passes.element },
        { id: 'plan', label: 'Plan and code', content: this.plan.element },
        { id: 'rows', label: 'Rows', content: this.grid.element },
        { id: 'dependencies', label: 'Dependencies', content: this.dependencies.element },
      ],
      'plan',
    );
  }

  showCompiled(compiled: ExplainedStatement): void {
    const { sql, explanation } = compiled;
    const { tree, passes, timings, plan } = explanation;
    const isReplanned = this.subject?.sql === sql && !isSamePlan(this.subject.explanation.plan, plan);
    const notice = isReplanned ? 'The statement is the same, but its plan has changed.' : undefined;
    const changes = passes.slice(1).filter(({ changed }) => changed).length;
    this.subject = compiled;
    this.tabs.update('tree', `parse ${duration(timings.parse)}`, () => this.tree.show(tree, sql));
    this.tabs.update('bound', `bind ${duration(timings.bind)}`, () => this.bound.show(passes[0]?.plan ?? plan));
    this.tabs.update('passes', `${plural(changes, 'change')}, ${duration(timings.optimize)}`, () =>
      this.passes.show(passes),
    );
    this.tabs.update('plan', `generate ${duration(timings.generate + timings.load)}`, () =>
      this.plan.show(explanation, notice),
    );
  }

  showRows(rows: Rows): void {
    const note = rows.isTruncated ? `first ${count(rows.rows.length)}` : plural(rows.rows.length, 'row');
    this.tabs.update('rows', note, () => this.grid.show(rows));
  }

  showState(state: State): void {
    const invalid = state.watched.filter(({ stale }) => stale).length;
    const note =
      invalid > 0 ? `${invalid} of ${state.watched.length} invalid` : plural(state.watched.length, 'statement');
    this.tabs.update('dependencies', note, () => this.dependencies.show(state), invalid > 0);
  }
}
