// A row of tabs above their panels. A panel is drawn only when it is visible, so each recompilation while the user
// types costs one panel's work.
import { h, stepOf } from './dom.js';

export interface Tab<Id> {
  readonly id: Id;
  readonly label: string;
  readonly content: HTMLElement;
}

export class Tabs<Id extends string> {
  readonly element: HTMLElement;
  private readonly tabs;
  private readonly pendingDraws = new Map<Id, () => void>();
  private current: Id;

  constructor(tabs: readonly Tab<Id>[], first: Id) {
    this.current = first;
    this.tabs = tabs.map(({ id, label, content }, at) => {
      const note = h('span', { class: 'note' });
      const handle = h(
        'button',
        {
          type: 'button',
          role: 'tab',
          id: `tab-${id}`,
          title: `Alt+${at + 1}`,
          'aria-controls': `panel-${id}`,
          onclick: () => this.select(id),
          onkeydown: (event) => this.focus(stepOf(event, at, tabs.length)),
        },
        h('span', {}, label),
        note,
      );
      const panel = h('div', { role: 'tabpanel', id: `panel-${id}`, 'aria-labelledby': `tab-${id}` }, content);
      return { id, handle, note, panel };
    });
    const handles = this.tabs.map(({ handle }) => handle);
    this.element = h(
      'section',
      { class: 'tabs' },
      h('div', { role: 'tablist', 'aria-label': 'Stages' }, handles),
      this.tabs.map(({ panel }) => panel),
    );
    this.select(first);
  }

  select(chosen: Id): void {
    this.current = chosen;
    for (const { id, handle, panel } of this.tabs) {
      handle.setAttribute('aria-selected', String(id === chosen));
      handle.tabIndex = id === chosen ? 0 : -1;
      panel.hidden = id !== chosen;
    }
    const draw = this.pendingDraws.get(chosen);
    this.pendingDraws.delete(chosen);
    draw?.();
  }

  focus(position: number | undefined): void {
    const tab = position === undefined ? undefined : this.tabs[position];
    if (!tab) return;
    this.select(tab.id);
    tab.handle.focus();
  }

  /** Sets the note under a tab's label, and the function that draws its panel when that is next visible. */
  update(id: Id, note: string, draw: () => void, isAlarming = false): void {
    const tab = this.tabs.find((other) => other.id === id)!;
    tab.note.textContent = note;
    tab.note.classList.toggle('bad', isAlarming);
    this.pendingDraws.set(id, draw);
    if (id === this.current) this.select(id);
  }
}
