// The interactive shell's main thread: the prompt, line editing with readline, history and signals. It gathers lines
// into complete statements and sends them to a worker thread, so that Ctrl-C can stop one that is running.
import { createInterface, type CompleterResult, type Interface } from 'node:readline';
import { isComplete, splitScript } from '../../../engine/node.js';
import { printable, stderr, stdout } from '../output.js';
import { isDotCommand } from '../script.js';
import type { SessionOptions } from '../session.js';
import { History, HISTORY_SIZE } from './history.js';
import { Keyboard } from './keyboard.js';
import type { Reply, Request } from './protocol.js';
import { RemoteSession } from './remote.js';

const MAX_ROWS = 40;

/** Runs the shell until the user leaves it. */
export async function runShell(options: SessionOptions): Promise<void> {
  const display = { ...options.display, maxRows: stdout.isTerminal ? MAX_ROWS : Infinity };
  const session = new RemoteSession({ ...options, display, interactive: true });
  let reply = await session.opened;
  if (!reply.isOver) {
    const where =
      options.path === undefined ? 'in memory, and is lost when you leave' : `in ${printable(options.path)}`;
    stderr.line(`The database is ${where}.\nEnter .help for help, and end SQL with a semicolon.`);
    reply = await new Shell(session).ended;
  }
  if (reply.hasFailed) process.exitCode = 1;
}

/** Edits lines and gathers them into statements, which the session runs. */
class Shell {
  /** Resolves with the worker's last reply. */
  readonly ended: Promise<Reply>;
  /**
   * Where the prompt goes. If results are redirected to a file, the prompt stays on the terminal through standard
   * error.
   */
  private readonly screen = stdout.isTerminal ? process.stdout : process.stderr;
  private readonly keyboard = new Keyboard(process.stdin);
  private readonly history = new History();
  private readonly editor: Interface;
  /** The list that readline walks with the arrow keys. */
  private recall = [...this.history.entries];
  /** The lines so far of a statement that still lacks its semicolon. */
  private pending = '';
  private inTransaction = false;
  private isLeaving = false;
  private running: Promise<unknown> = Promise.resolve();
  private end!: (reply: Reply | Promise<Reply>) => void;

  constructor(private readonly session: RemoteSession) {
    const lastReply = new Promise<Reply>((resolve) => {
      this.end = resolve;
    });
    this.ended = lastReply.finally(() => {
      this.isLeaving = true;
      this.editor.close();
      this.keyboard.close();
    });
    this.editor = createInterface({
      input: this.keyboard.input,
      output: this.screen,
      terminal: true,
      history: this.recall,
      historySize: HISTORY_SIZE,
      completer: (line: string, done: (error: null, result: CompleterResult) => void) => this.complete(line, done),
    });
    this.editor.on('history', (recall) => {
      this.recall = recall;
    });
    this.editor.on('line', (line) => this.enter(line));
    this.editor.on('SIGINT', () => this.abandonLine());
    this.editor.on('SIGCONT', () => this.editor.prompt(true));
    this.editor.on('close', () => this.leave());
    process.on('SIGINT', () => session.interrupt());
    for (const signal of ['SIGTERM', 'SIGHUP']) process.once(signal, () => this.leave());
    process.stdin.on('end', () => this.leave()).on('error', () => this.leave());
    this.screen.on('error', () => this.leave());
    this.prompt();
  }

  private prompt(): void {
    // Readline records each line of a statement separately. Replace its list with ours, which has whole statements.
    this.recall.splice(0, Infinity, ...this.history.entries);
    const name = this.inTransaction ? 'bowler*' : 'bowler';
    const label = this.pending ? '...'.padStart(name.length) : name;
    this.editor.setPrompt(stderr.paint('cyan', `${label}>`) + ' ');
    this.editor.prompt();
  }

  private enter(line: string): void {
    let text = this.pending + line;
    if (/^\s*(exit|quit|help)\s*;?\s*$/i.test(text)) text = `.${text.trim()}`;
    const last = [...splitScript(text)].at(-1);
    const isReady =
      last && (isComplete(text) || (isDotCommand(last.sql) && !last.sql.includes('\n')) || isDotCommand(text.trim()));
    this.pending = last && !isReady ? `${text}\n` : '';
    if (!isReady) return this.prompt();

    this.history.add(text);
    this.request({ kind: 'run', text, columns: this.screen.columns || 80 }, ({ inTransaction = false }) => {
      this.inTransaction = inTransaction;
      this.prompt();
    });
  }

  private complete(line: string, done: (error: null, result: CompleterResult) => void): void {
    const statement = this.pending + this.editor.line;
    this.request({ kind: 'complete', line, statement }, ({ completion }) => done(null, completion!));
  }

  /** Sends a request to the worker, and holds keyboard input back until `then` has handled the reply. */
  private request(request: Request, then: (reply: Reply) => void): void {
    this.keyboard.hold(() => this.session.interrupt());
    this.running = this.session.request(request).then(
      (reply) => {
        if (reply.isOver) return this.end(reply);
        if (this.isLeaving) return;
        then(reply);
        this.keyboard.release();
      },
      (error) => this.end(Promise.reject(error)),
    );
  }

  /** Handles Ctrl-C at the prompt: drops the unfinished statement, but keeps it in the history. */
  private abandonLine(): void {
    const wasEmpty = this.pending === '' && this.editor.line === '';
    this.history.add(this.pending + this.editor.line);
    this.pending = '';
    this.editor.write(null, { ctrl: true, name: 'e' });
    this.screen.write(wasEmpty ? '^C (to leave, press Ctrl-D or enter .exit)\n' : '^C\n');
    // Readline's API can only drop a line by also erasing it from the screen, so its fields are reset directly.
    Object.assign(this.editor, { line: '', cursor: 0, prevRows: 0, historyIndex: -1 });
    this.prompt();
  }

  private leave(): void {
    if (this.isLeaving) return;
    this.isLeaving = true;
    this.keyboard.hold(() => {});
    this.session.interrupt();
    stderr.line();
    this.running.then(() => this.end(this.session.request({ kind: 'close' })));
  }
}
