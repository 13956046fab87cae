// The status line under the inspector's editor, which shows what a run did, or its error.
import type { RunResult, Problem } from '../protocol.js';
import { fill, h } from './dom.js';
import { count, duration, plural } from './format.js';

/** Sums a run up, as in "3 rows changed in 1.2 ms." */
export function summaryOf({ statements, rows, changes, milliseconds, warnings }: RunResult): string {
  if (statements === 0) return 'There is no statement to run.';
  const parts = [
    statements > 1 && plural(statements, 'statement'),
    changes !== undefined && `${plural(changes, 'row')} changed`,
    rows && (rows.isTruncated ? `The first ${count(rows.rows.length)} rows` : plural(rows.rows.length, 'row')),
  ];
  return [`${parts.filter(Boolean).join(', ') || 'Done'} in ${duration(milliseconds)}.`, ...warnings].join(' ');
}

export class Status {
  readonly element = h('div', { class: 'status', role: 'status' });
  private showsError = false;

  say(text: string): void {
    this.showsError = false;
    fill(this.element, text).classList.remove('bad');
  }

  showError({ sqlState, message }: Problem, preface = ''): void {
    this.showsError = true;
    fill(this.element, preface, sqlState && [h('b', {}, sqlState), ' '], message).classList.add('bad');
  }

  /** Clears the line if it shows an error. */
  clearError(): void {
    if (this.showsError) this.say('');
  }
}
