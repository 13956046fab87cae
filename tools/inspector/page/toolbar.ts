// The buttons of the inspector's page, and their keyboard shortcuts.
import type { Example } from '../payload.js';
import type { RunRequest } from '../protocol.js';
import { button, h } from './dom.js';

export interface ToolbarActions {
  readonly run: (mode: RunRequest['mode']) => void;
  readonly stop: () => void;
  readonly example: (sql: string) => void;
  readonly open: (file: File) => void;
  readonly save: () => void;
}

const MODIFIER = navigator.userAgent.includes('Mac') ? '⌘' : 'Ctrl';

function switchTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  dataset.theme = isDark ? 'light' : 'dark';
}

export class Toolbar {
  /** The bar with the title, Open, Save and Theme. */
  readonly top: HTMLElement;
  /** The bar with Run, Run all, Analyze, Stop and the examples. */
  readonly runner: HTMLElement;
  private readonly runButtons: HTMLButtonElement[];
  private readonly stopButton: HTMLButtonElement;
  private readonly transaction = h('span', { class: 'badge', hidden: true }, 'in a transaction');

  constructor(examples: readonly Example[], actions: ToolbarActions) {
    const file = h('input', {
      type: 'file',
      hidden: true,
      onchange() {
        if (file.files?.[0]) actions.open(file.files[0]);
        file.value = '';
      },
    });
    this.top = h(
      'header',
      { class: 'top' },
      h('h1', {}, 'Bowler ', h('span', { class: 'muted' }, 'inspector')),
      this.transaction,
      file,
      button('Open', () => file.click(), { title: 'Load a database file into this page' }),
      button('Save', actions.save, { title: 'Download this page’s copy of the database' }),
      button('Theme', switchTheme, { title: 'Switch between light and dark' }),
    );

    const picker: HTMLSelectElement = h(
      'select',
      {
        'aria-label': 'Examples',
        onchange: () => actions.example(picker.value),
        onblur() {
          picker.value = '';
        },
      },
      h('option', { value: '', disabled: true, selected: true }, 'Examples'),
      examples.map(({ title, sql }) => h('option', { value: sql }, title)),
    );
    this.runButtons = [
      button('Run', () => actions.run('current'), {
        class: 'button primary',
        title: `Run the selection, or the statement at the cursor (${MODIFIER}+Enter)`,
      }),
      button('Run all', () => actions.run('all'), { title: `Run every statement (${MODIFIER}+Shift+Enter)` }),
      button('Analyze', () => actions.run('analyze'), {
        title: 'Measure the statement, and undo what it writes (Alt+Enter)',
      }),
    ];
    this.stopButton = button('Stop', actions.stop, { disabled: true, title: 'Stop the running statement (Escape)' });
    this.runner = h('header', {}, this.runButtons, this.stopButton, examples.length > 0 && picker);

    addEventListener('keydown', (event) => {
      if (event.key === 'Escape' && !event.defaultPrevented && !this.stopButton.disabled) actions.stop();
      if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey || event.altKey)) return;
      event.preventDefault();
      if (event.altKey) actions.run('analyze');
      else actions.run(event.shiftKey ? 'all' : 'current');
    });
  }

  setBusy(isBusy: boolean): void {
    // Only `aria-disabled` is set, because a button that is really disabled would lose the focus.
    for (const runButton of this.runButtons) runButton.setAttribute('aria-disabled', String(isBusy));
    this.stopButton.disabled = !isBusy;
  }

  setInTransaction(inTransaction: boolean): void {
    this.transaction.hidden = !inTransaction;
  }
}
