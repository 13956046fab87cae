import { stderr } from './output.js';

/** Milliseconds. What is done sooner needs no bar. */
const DELAY = 150;
const INTERVAL = 80;

/** A bar on standard error, if that is a terminal. It is drawn by the work itself, which never yields to a timer. */
export class Progress {
  private nextDraw: number | undefined;
  private isShown = false;

  update(done: number, total: number): void {
    if (!stderr.isTerminal || process.env.TERM === 'dumb') return;
    if (done >= total) return this.clear();
    const now = performance.now();
    if (now < (this.nextDraw ??= now + DELAY)) return;
    this.nextDraw = now + INTERVAL;
    const label = ` ${Math.floor((100 * done) / total)}% of ${(total / 1e6).toFixed(1)} MB`;
    const width = Math.max(0, Math.min(40, stderr.columns - label.length - 2));
    const filled = Math.round((width * done) / total);
    stderr.write(
      `\r${stderr.paint('cyan', '█'.repeat(filled))}${stderr.paint('dim', '░'.repeat(width - filled))}${label}\x1b[K`,
    );
    this.isShown = true;
  }

  clear(): void {
    if (this.isShown) stderr.write('\r\x1b[K');
    this.isShown = false;
    this.nextDraw = undefined;
  }
}
