// The controller of the inspector's page. It lays out the editor, schema, toolbar and stage tabs, sends the user's
// actions to the database's worker (engine.ts), and shows the answers. The statement at the cursor is compiled whenever
// typing pauses.
import type { Example } from '../payload.js';
import type { CheckResult, RunResult, RunRequest, EditorText, Span, State, Vocabulary } from '../protocol.js';
import { h } from './dom.js';
import { Editor } from './editor.js';
import { EngineClient, Stopped } from './engine.js';
import { duration, plural } from './format.js';
import { Parameters } from './parameters.js';
import { SchemaView } from './schema-view.js';
import { split } from './splitter.js';
import { Stages } from './stages.js';
import { Status, summaryOf } from './status.js';
import { Toolbar } from './toolbar.js';

/** The pause in typing, in milliseconds, after which the statement is compiled. */
const TYPING_PAUSE_MS = 300;

/** Swallows the failure of a check whose worker was stopped. The next check replaces it. */
const ignore = (): undefined => undefined;

interface RunOptions {
  /** DDL from the Dependencies tab. */
  readonly otherSource?: EditorText;
  /** Set if the user pressed Run, and so wants the result. An example that runs by itself leaves the tabs alone. */
  readonly revealsRows?: boolean;
}

export class Inspector {
  readonly element: HTMLElement;
  private readonly editor = new Editor('', (isEdit) => this.checkSoon(isEdit));
  private readonly schema = new SchemaView((name) => this.editor.insert(name));
  private readonly parameters = new Parameters();
  private readonly status = new Status();
  private readonly stages: Stages;
  private readonly toolbar: Toolbar;
  private engine: EngineClient;
  private vocabulary: Vocabulary = { keywords: [], functionNames: [] };
  private state?: State;
  /** A token for the job that the worker is busy with, if any. */
  private job?: object;
  private timer?: ReturnType<typeof setTimeout>;
  private isEdited = false;

  constructor(bytes: Uint8Array, examples: readonly Example[]) {
    this.engine = new EngineClient(bytes);
    this.stages = new Stages({
      point: (span) => this.point(span),
      run: (text) => this.run('all', { otherSource: { text, from: 0, to: 0 } }),
      recompile: (sql) => this.perform(async () => this.showState(await this.engine.call('watch', [{ sql }]))),
      forget: (sql) => this.perform(async () => this.showState(await this.engine.call('forget', sql))),
      edit: (sql) => this.editor.replace(sql),
    });
    this.toolbar = new Toolbar(examples, {
      run: (mode) => this.run(mode, { revealsRows: true }),
      stop: () => this.stop(),
      example: (sql) => this.present(sql),
      open: (file) => this.open(file),
      save: () => this.save(),
    });
    const { top, runner } = this.toolbar;
    const editorPane = h(
      'div',
      { class: 'pane' },
      top,
      runner,
      this.editor.element,
      this.parameters.element,
      this.status.element,
    );
    this.element = h(
      'main',
      {},
      split('row', 30, split('column', 62, editorPane, this.schema.element), this.stages.tabs.element),
    );
    addEventListener('keydown', (event) => {
      // Where Alt and a digit type a character, as on a Mac, the key is that character and is left alone.
      if (!event.altKey || !/^[0-6]$/.test(event.key)) return;
      event.preventDefault();
      if (event.key === '0') this.editor.focus();
      else this.stages.tabs.focus(Number(event.key) - 1);
    });
  }

  async start(sql: string | undefined, examples: readonly Example[]): Promise<void> {
    const isOpen = await this.perform(async () => {
      await this.engine.start();
      this.vocabulary = await this.engine.call('vocabulary');
      this.showState(await this.engine.call('watch', examples));
    });
    if (isOpen) await this.present(sql ?? examples[0]?.sql ?? this.firstQuery());
    this.editor.focus();
  }

  private firstQuery(): string {
    const table = this.state?.schema.objects.find(({ kind }) => kind === 'table');
    return table ? `SELECT *\nFROM ${table.sqlName}\nLIMIT 100` : "SELECT 'hello' AS greeting";
  }

  /** Puts SQL that the user didn't type into the editor. A query is run at once, but a write waits for the user. */
  private async present(sql: string): Promise<void> {
    this.editor.replace(sql);
    const { compiled, problem } = (await this.check().catch(ignore)) ?? {};
    if (compiled?.onlyReads && compiled.parameters.length === 0) await this.run('current');
    else if (!problem) this.status.say('Ready, but not run.');
  }

  /** Runs one job, and enables Stop meanwhile. Returns false if the job failed, was stopped, or another was running. */
  private async perform(work: () => Promise<void>): Promise<boolean> {
    if (this.job) return false;
    const job = {};
    this.job = job;
    this.toolbar.setBusy(true);
    try {
      await work();
      return true;
    } catch (error) {
      if (!(error instanceof Stopped)) this.status.showError(error as Error);
      return false;
    } finally {
      if (this.job === job) {
        this.job = undefined;
        this.toolbar.setBusy(false);
      }
    }
  }

  private checkSoon(isEdit: boolean): void {
    this.isEdited ||= isEdit;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => (this.job ? this.checkSoon(false) : this.check().catch(ignore)), TYPING_PAUSE_MS);
  }

  /** Compiles the statement at the cursor without running it. */
  private async check(): Promise<CheckResult | undefined> {
    clearTimeout(this.timer);
    const { source } = this.editor;
    const checked = await this.engine.call('check', source);
    if (source.text !== this.editor.source.text) return undefined;
    const { statement, compiled, problem } = checked;
    this.editor.emphasize(source.from === source.to ? statement : undefined);
    // The error of a run stays until its text is edited.
    if (problem || this.isEdited) this.editor.underline(problem);
    if (problem) this.status.showError(problem);
    else if (this.isEdited) this.status.clearError();
    this.isEdited = false;
    if (!problem) this.parameters.show(compiled?.parameters ?? []);
    // If this statement is already shown, keep that view, which may have actual row counts and timings.
    if (compiled && compiled.sql !== this.stages.subject?.sql) this.stages.showCompiled(compiled);
    return checked;
  }

  /** Runs the editor's text, unless `otherSource` is given. */
  private run(mode: RunRequest['mode'], { otherSource, revealsRows }: RunOptions = {}): Promise<boolean> {
    return this.perform(async () => {
      const source = otherSource ?? this.editor.source;
      this.editor.closePopups();
      if (!otherSource) await this.check();
      this.status.say('Running…');
      const request = { ...source, mode, values: this.parameters.values, subject: this.stages.subject?.sql };
      const outcome = await this.engine.call('run', request);
      if (source.text === this.editor.source.text) this.editor.underline(outcome.problem);
      this.showOutcome(outcome, mode);
      if (revealsRows && outcome.rows && mode !== 'analyze') this.stages.tabs.select('rows');
    });
  }

  private showOutcome(outcome: RunResult, mode: RunRequest['mode']): void {
    const { problem, statements, compiled, rows, milliseconds } = outcome;
    if (problem) this.status.showError(problem, statements > 0 ? `After ${plural(statements, 'statement')}: ` : '');
    else if (mode === 'analyze' && compiled)
      this.status.say(`Analyzed in ${duration(milliseconds)}. The data is as it was.`);
    else this.status.say(summaryOf(outcome));
    this.showState(outcome.state);
    if (compiled) this.stages.showCompiled(compiled);
    if (compiled && mode === 'analyze') this.stages.tabs.select('plan');
    if (rows) this.stages.showRows(rows);
  }

  private showState(state: State): void {
    this.state = state;
    this.schema.show(state.schema);
    this.stages.showState(state);
    this.editor.setSchema(state.schema, this.vocabulary);
    this.toolbar.setInTransaction(state.inTransaction);
  }

  private stop(): void {
    this.job = undefined;
    this.status.say('Stopping…');
    void this.perform(async () => {
      this.showState(await this.engine.start(this.state?.watched));
      this.status.say('Stopped. The database is as it was before that statement.');
    });
  }

  private async open(file: File): Promise<void> {
    const isOpen = await this.perform(async () => {
      this.status.say(`Opening ${file.name}…`);
      const engine = new EngineClient(new Uint8Array(await file.arrayBuffer()));
      const state = await engine.start().catch((error: unknown) => {
        engine.close();
        throw error;
      });
      this.engine.close();
      this.engine = engine;
      this.stages.subject = undefined;
      this.showState(state);
    });
    if (isOpen) await this.present(this.firstQuery());
  }

  private save(): void {
    void this.perform(async () => {
      const bytes = (await this.engine.call('serialize')) as Uint8Array<ArrayBuffer>;
      const href = URL.createObjectURL(new Blob([bytes]));
      h('a', { href, download: 'bowler.db' }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    });
  }

  /** Highlights a span of the shown statement in the editor, if the editor still contains that statement. */
  private point(span?: Span): void {
    const { text, from } = this.editor.source;
    const sql = this.stages.subject?.sql ?? '';
    const before = text.lastIndexOf(sql, from);
    const start = before < 0 ? text.indexOf(sql) : before;
    this.editor.point(
      span && start >= 0 ? { from: start + span.from, to: start + Math.min(span.to, sql.length) } : undefined,
    );
  }
}
