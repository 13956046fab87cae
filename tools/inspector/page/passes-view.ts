// The inspector's "Optimizer" tab: the list of passes, and a diff of the plan before and after the selected one.
import type { Explanation } from '../../../engine/index.js';
import { isSamePlan } from '../diff.js';
import { classes, fill, h, stepOf } from './dom.js';
import { planDiff, planOutline } from './plan-diff.js';

type Passes = Explanation['passes'];

const PURPOSES: Readonly<Record<string, string>> = {
  flattenViews: 'Merges views and derived tables into the query around them, so that all tables can be joined freely.',
  foldConstants: 'Evaluates expressions that need no row, and moves NOT down to the comparisons.',
  factorDisjunctions: 'Takes what all branches of an OR share out of it, where it can be a join key or reach an index.',
  unnestSubqueries: 'Turns IN and EXISTS into semi joins, and their negations into anti joins.',
  lowerQuantifiers: 'Turns each remaining ANY or ALL into a set lookup, a minimum or maximum, or an EXISTS.',
  simplifyOuterJoins: 'Makes an outer join inner where a condition would drop its padded rows anyway.',
  pushDownPredicates: 'Moves each condition as close to the tables as it can go, and copies it across equalities.',
  matchIndexedExpressions: 'Reads what a partial index or an index on an expression has stored, where it matches.',
  pruneColumns: 'Drops the columns, expressions and aggregates that nothing uses.',
  choosePlan: 'Picks the join order, each join’s strategy and each table’s access path by estimated cost.',
};

export class PassesView {
  private readonly list = h('div', { class: 'passes', role: 'listbox', 'aria-label': 'Optimizer passes' });
  private readonly header = h('header');
  private readonly body = h('div', { class: 'scroll', tabindex: 0 });
  readonly element = h('div', { class: 'beside' }, this.list, h('div', { class: 'pane' }, this.header, this.body));
  private chosen?: string;

  /** The first of `passes` is the bound plan. */
  show(passes: Passes): void {
    const options = passes.slice(1).map(({ name, changed }, at) =>
      h(
        'div',
        {
          role: 'option',
          class: classes(changed && 'changed'),
          onclick: () => choose(at),
          onkeydown(event) {
            const next = stepOf(event, at, options.length);
            if (next !== undefined) choose(next).focus();
          },
        },
        h('span', {}, name),
        h('small', {}, changed ? 'changed the plan' : 'no change'),
      ),
    );
    const choose = (chosen: number): HTMLElement => {
      options.forEach((option, at) => {
        option.setAttribute('aria-selected', String(at === chosen));
        option.tabIndex = at === chosen ? 0 : -1;
      });
      this.showPass(passes[chosen], passes[chosen + 1]);
      return options[chosen];
    };
    fill(this.list, options);
    if (options.length === 0) return;
    const effective = passes.slice(1).flatMap(({ changed }, at) => (changed ? at : []));
    choose(effective.find((at) => passes[at + 1].name === this.chosen) ?? effective[0] ?? 0);
  }

  private showPass(before: Passes[number], { name, plan }: Passes[number]): void {
    this.chosen = name;
    fill(this.header, h('span', { class: 'legend' }, PURPOSES[name] ?? name));
    fill(this.body, isSamePlan(before.plan, plan) ? planOutline(plan) : planDiff(before.plan, plan));
  }
}
