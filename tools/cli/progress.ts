// The progress bar that is shown while a CSV file or a SQLite database is read.
import { stderr } from './output.js';

/** The milliseconds before the bar first appears, so that quick work shows none, and between two redraws. */
const DELAY_MS = 150;
const INTERVAL_MS = 80;

/**
 * Draws on standard error, if that is a terminal. The work is synchronous and no timer can fire, so it calls `update`
 * itself.
 */
export class Progress {
  private nextDraw: number | undefined;
  private isShown = false;

  update(done: number, total: number): void {
    if (!stderr.isTerminal || process.env.TERM === 'dumb') return;
    if (done >= total) return this.clear();
    const now = performance.now();
    this.nextDraw ??= now + DELAY_MS;
    if (now < this.nextDraw) return;
    this.nextDraw = now + INTERVAL_MS;
    const label = ` ${Math.floor((100 * done) / total)}% of ${(total / 1e6).toFixed(1)} MB`;
    const width = Math.max(0, Math.min(40, stderr.columns - label.length - 2));
    const filled = Math.round((width * done) / total);
    const bar = stderr.paint('cyan', '█'.repeat(filled)) + stderr.paint('dim', '░'.repeat(width - filled));
    stderr.write(`\r${bar}${label}\x1b[K`);
    this.isShown = true;
  }

  clear(): void {
    if (this.isShown) stderr.write('\r\x1b[K');
    this.isShown = false;
    this.nextDraw = undefined;
  }
}
