// Standard output and standard error for the `bowler` command: buffering, colors, warnings, and the escaping that keeps
// stored text from controlling the terminal.
import { fstatSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { whenReady } from '../csv/bytes.js';

const ANSI_CODES = { bold: 1, dim: 2, red: 31, yellow: 33, cyan: 36 };
const BUFFER_LENGTH = 64 * 1024;

/**
 * Standard output or error, written synchronously: a slow reader holds the query back instead of filling memory, and it
 * works the same in the shell's worker thread.
 */
class Output {
  readonly isTerminal: boolean;
  readonly hasColor: boolean;
  /** Set once the reader has closed the pipe, as `head` does when it has enough. That is not an error. */
  isClosed = false;
  /** The terminal's width, if it was passed in. The shell's worker thread cannot ask the terminal itself. */
  knownColumns: number | undefined;
  private pending = '';

  constructor(private readonly descriptor: 1 | 2) {
    this.isTerminal = isTerminal(descriptor);
    this.hasColor = this.isTerminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  }

  get columns(): number {
    if (!this.isTerminal) return Infinity;
    return this.knownColumns ?? (process[this.descriptor === 1 ? 'stdout' : 'stderr'].columns || 80);
  }

  paint(style: keyof typeof ANSI_CODES, text: string): string {
    return this.hasColor && text ? `\x1b[${ANSI_CODES[style]}m${text}\x1b[0m` : text;
  }

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= BUFFER_LENGTH || this.descriptor === 2) this.flush();
  }

  line(text = ''): void {
    this.write(`${text}\n`);
  }

  /** Drops what is not yet written. */
  discard(): void {
    this.pending = '';
  }

  flush(): void {
    if (this.pending === '') return;
    const bytes = Buffer.from(this.pending);
    this.pending = '';
    try {
      for (let at = 0; at < bytes.length && !this.isClosed;)
        at += whenReady(() => writeSync(this.descriptor, bytes, at));
    } catch (error) {
      this.isClosed = true;
      if (!['EPIPE', 'ECONNRESET'].includes((error as NodeJS.ErrnoException).code!) && this.descriptor === 1)
        throw error;
    }
  }
}

/** Loads `node:tty` only for a character device, because that module pulls in Node's whole network stack. */
export function isTerminal(descriptor: number): boolean {
  if (!fstatSync(descriptor).isCharacterDevice()) return false;
  return (createRequire(process.execPath)('node:tty') as typeof import('node:tty')).isatty(descriptor);
}

export const stdout = new Output(1);
export const stderr = new Output(2);

const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/**
 * Escapes line breaks, control characters and bidirectional marks, so that the text is one line and cannot control the
 * terminal.
 */
export function printable(text: string): string {
  const escape = (character: string) =>
    ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, escape);
}

/** Does the same as `printable`, but keeps line breaks and tabs. */
export function printableLines(text: string): string {
  return text.replace(/[^\n\t]+/g, (line) => printable(line.replace(/\r$/, '')));
}

export function warn(message: string): void {
  stdout.flush();
  stderr.line(`${stderr.paint('yellow', 'Warning:')} ${printableLines(message)}`);
}

/** Writes a count with its noun, such as "1 row" or "1,200 rows". */
export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}
