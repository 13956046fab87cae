// Buffers the shell's keyboard input while a statement runs.
import { PassThrough } from 'node:stream';

const CTRL_C = '\x03';

/**
 * Stands between the terminal and readline. While a statement runs it holds back what is typed or pasted, which would
 * otherwise be echoed into the results, and listens only for Ctrl-C.
 */
export class Keyboard {
  readonly input = Object.assign(new PassThrough(), {
    setRawMode: (isRaw: boolean) => this.terminal.setRawMode(isRaw),
  });
  private held = '';
  private onInterrupt: (() => void) | undefined;
  private endsInReturn = false;

  constructor(private readonly terminal: NodeJS.ReadStream) {
    terminal.setEncoding('utf8').on('data', (typed: string) => this.receive(typed));
  }

  /** Holds input back until `release`. Ctrl-C meanwhile discards what is held and calls `onInterrupt`. */
  hold(onInterrupt: () => void): void {
    this.onInterrupt = onInterrupt;
  }

  release(): void {
    this.onInterrupt = undefined;
    this.receive('');
  }

  close(): void {
    this.onInterrupt = () => {};
    this.terminal.destroy();
  }

  private receive(typed: string): void {
    this.held += typed;
    if (this.onInterrupt && typed.includes(CTRL_C)) {
      this.held = '';
      this.onInterrupt();
    }
    // Pass on one line at a time, because a line may start a statement, which holds back the rest.
    while (this.held !== '' && !this.onInterrupt) {
      const [line] = /^[^\r\n]*[\r\n]?/.exec(this.held)!;
      this.held = this.held.slice(line.length);
      if (!(this.endsInReturn && line === '\n')) this.input.emit('data', line);
      this.endsInReturn = line.endsWith('\r');
    }
  }
}
