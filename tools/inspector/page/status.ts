import type { Outcome, Problem } from '../protocol.js';
import { fill, h } from './dom.js';
import { count, duration, plural } from './format.js';

/** A sentence on what a run did. */
export function summaryOf({ statements, rows, changes, milliseconds, warnings }: Outcome): string {
  if (statements === 0) return 'There is no statement to run.';
  const parts = [
    statements > 1 && plural(statements, 'statement'),
    changes !== undefined && `${plural(changes, 'row')} changed`,
    rows && (rows.isCut ? `The first ${count(rows.rows.length)} rows` : plural(rows.rows.length, 'row')),
  ];
  return [`${parts.filter(Boolean).join(', ') || 'Done'} in ${duration(milliseconds)}.`, ...warnings].join(' ');
}

/** The line under the editor. */
export class Status {
  readonly element = h('div', { class: 'status', role: 'status' });
  private isComplaining = false;

  say(text: string): void {
    this.isComplaining = false;
    fill(this.element, text).classList.remove('bad');
  }

  complain({ sqlState, message }: Problem, preface = ''): void {
    this.isComplaining = true;
    fill(this.element, preface, sqlState && [h('b', {}, sqlState), ' '], message).classList.add('bad');
  }

  /** Takes back an error whose text has been mended. */
  retract(): void {
    if (this.isComplaining) this.say('');
  }
}
