// Keeps text tables and their files in step. A text table's rows are in an ordinary table, so queries know nothing of
// files. Before a statement, a file that has changed is read again. A commit is a small two-phase commit:
//
//   1. The driver writes the new file, or the bytes to append, beside the old file, and syncs them.
//   2. The database commits, with a note of that pending change in its catalog. This is the moment of the commit.
//   3. The driver renames or appends, and syncs.
//   4. A second commit replaces the note by the file's new version.
//
// After a crash, a note makes `refresh` repeat steps 3 and 4. Without a note, what step 1 wrote is removed.
//
// Invariants:
//   1. In a committed text table, the row with id n is the file's nth row. Inserts keep that true, because there are no
//      gaps to fill. A commit that deletes rows closes the gaps, as it does in the file.
//   2. A file whose version is the catalog's has exactly the table's committed rows.
//   3. A table is never written to while an earlier change is pending, or while its file can't be read.

import {
  describe,
  OWNER,
  type Descriptor,
  type TableDescriptor,
  type TextFileDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import { fail, SqlError, SqlState } from '../../../runtime/types/errors.js';
import type { Executor } from '../../execution/executor.js';
import type { CompiledStatement } from '../../prepare/compiled-statement.js';
import type { Instance, TextTableHooks } from '../../session/instance.js';
import { compacted } from '../ddl/compact.js';
import { SchemaEditor } from '../ddl/editor.js';
import type { TextFileDriver } from './driver.js';
import { isAboutData, load, validate } from './load.js';
import { changesTo, fileOf, forDriver, hasDeletes } from './tables.js';

/** Why a table can't be used. */
interface Problem {
  readonly error: SqlError;
  /** The version of the file that has the problem, if reading it again would be no use. */
  readonly version?: string;
  /** For a violated foreign key, the database's version: a change to the other table may mend it. */
  readonly commits?: number;
}

/** Returns a database's hooks, installing them first if need be. */
export function textTablesOf(instance: Instance): TextTables {
  instance.textTables ??= new TextTables(instance);
  return instance.textTables as TextTables;
}

export class TextTables implements TextTableHooks {
  private driver: TextFileDriver | undefined;
  private readonly instance: Instance;
  /** By the id of the file's descriptor, so that a new source leaves its problem behind, and a rollback finds it again. */
  private readonly problems = new Map<number, Problem>();
  /**
   * A readonly database can't finish a pending change, and its rows are then newer than the file. So it notes the file's
   * version here, by the descriptor's id, and reads the file only once that has changed.
   */
  private readonly pendingVersions = new Map<number, string>();

  constructor(instance: Instance) {
    this.instance = instance;
  }

  /** Installs the driver, and finishes or discards what a crash has left. */
  register(executor: Executor, driver: TextFileDriver): void {
    const { instance } = this;
    if (instance.isFork) fail(SqlState.INVALID_TEXT_TABLE_USE, 'A fork cannot reach the files of text tables');
    if (instance.writer !== null || executor.session.transaction.isExplicit || executor.depth > 0)
      fail(SqlState.TRANSACTION_ALREADY_OPEN, 'Text tables cannot be registered while a transaction is open');
    this.driver = driver;
    this.problems.clear();
    if (instance.isReadonly) return;
    for (const file of this.files) {
      if (file.isPending) this.recover(executor, file);
      else driver.discard(forDriver(this.tableOf(file), file.state));
    }
  }

  requireDriver(): TextFileDriver {
    const message = this.instance.isFork
      ? 'A fork cannot reach the files of text tables'
      : "Text tables can reach no file until the program calls registerTextTables() of 'bowlerdb/csv'";
    return this.driver ?? fail(SqlState.INVALID_TEXT_TABLE_USE, message);
  }

  refresh(executor: Executor): void {
    const { driver, instance } = this;
    if (!driver || instance.writer !== null || executor.depth > 0 || executor.session.transaction.isExplicit) return;
    if (this.files.length === 0) return;
    if (!instance.isReadonly) for (const file of this.files) if (file.isPending) this.recover(executor, file);
    const changed = new Map<TextFileDescriptor, string>();
    for (const file of this.files) {
      if (file.isPending && !instance.isReadonly) continue;
      const version = driver.versionOf(this.tableOf(file).text!.source!.path);
      if (file.isPending && !this.pendingVersions.has(file.id)) this.pendingVersions.set(file.id, version);
      if (version === (this.pendingVersions.get(file.id) ?? file.version)) this.problems.delete(file.id);
      else changed.set(file, version);
    }
    if (changed.size > 0) this.reload(executor, changed);
  }

  describeProblems(): string[] {
    return this.files.flatMap((file) => {
      const error = this.problems.get(file.id)?.error;
      return error ? `The text ${describe(this.tableOf(file))} cannot be used: ${error.message}` : [];
    });
  }

  passProblemsTo(fork: Instance): void {
    for (const { id, isPending } of this.files) {
      const problem = this.problems.get(id);
      if (problem && !isPending) textTablesOf(fork).problems.set(id, problem);
    }
  }

  requireUsable(executor: Executor, { targets, providers }: CompiledStatement): void {
    for (const table of targets) if (table.text) this.requireWritable(executor, table);
    if (this.problems.size === 0) return;
    for (const { source, answer } of providers) {
      if (source !== 'catalog') continue;
      for (const object of answer as readonly Descriptor[]) {
        if (object.kind === 'table' && object.text) this.requireReadable(executor, object);
      }
    }
  }

  requireWritable(executor: Executor, table: TableDescriptor): void {
    const { isAttached, isReadonly } = table.text!;
    if (isReadonly) fail(SqlState.READ_ONLY, `The text ${describe(table)} is READONLY`);
    if (!isAttached)
      fail(
        SqlState.INVALID_TEXT_TABLE_USE,
        `The text ${describe(table)} has no file. Give it one with SET TABLE ${table.label} SOURCE 'name.csv'`,
      );
    if (!this.instance.isFork) this.requireDriver();
    this.requireReadable(executor, table);
  }

  commit(commitStore: () => void): void {
    const { store, file: databaseFile } = this.instance;
    const prepared: TextFileDescriptor[] = [];
    try {
      for (const file of this.files) {
        const next = this.prepare(file);
        if (next?.isPending) prepared.push(next);
        if (next) this.record(next);
      }
      if (prepared.length > 0) databaseFile?.syncNextCommit();
      commitStore();
    } catch (error) {
      for (const file of prepared) this.driver!.discard(forDriver(this.tableOf(file), file.state));
      throw error;
    }
    // The transaction is committed, so nothing may be thrown from here on. `refresh` tries again, and reports.
    for (const file of prepared) {
      try {
        this.finish(file, false);
        commitStore();
      } catch (error) {
        store.rollback(0);
        this.notePending(file, error);
      }
    }
  }

  private get files(): readonly TextFileDescriptor[] {
    return this.instance.store.catalog.list<TextFileDescriptor>(keys.textFiles);
  }

  private tableOf(file: TextFileDescriptor): TableDescriptor {
    return this.instance.store.catalog.get<TableDescriptor>(file.table)!;
  }

  private record(file: TextFileDescriptor): void {
    const { store } = this.instance;
    store.setCatalog(store.catalog.change([file]));
  }

  /** Does step 1 for a table, and returns the descriptor to commit. It returns nothing if the table is unchanged. */
  private prepare(file: TextFileDescriptor): TextFileDescriptor | undefined {
    const { store, isFork } = this.instance;
    const table = this.tableOf(file);
    // A copy of a fork may be opened with a driver one day. It must not take its rows for those of the file.
    if (isFork) return file.version === '' && !file.isPending ? undefined : { ...file, version: '', isPending: false };
    const changes = changesTo(store, table, file);
    if (!changes) return undefined;
    const state = this.requireDriver().prepare(forDriver(table, file.state), changes);
    try {
      if (hasDeletes(store, table)) store.replaceTable(table.slot, compacted(store.tables[table.slot]!, store.pool));
    } catch (error) {
      this.driver!.discard(forDriver(table, file.state));
      throw error;
    }
    return { ...file, rows: store.tables[table.slot]!.rowCount, isPending: true, state };
  }

  /** Does step 3, and the catalog change of step 4. The caller holds the write lock, and commits. */
  private finish(file: TextFileDescriptor, isRetry: boolean): void {
    const { version, state } = this.driver!.finish(forDriver(this.tableOf(file), file.state), isRetry);
    this.record({ ...file, version, isPending: false, state });
  }

  private recover(executor: Executor, file: TextFileDescriptor): void {
    try {
      executor.atomically(() => {
        executor.session.transaction.write(false);
        this.finish(file, true);
      });
      this.problems.delete(file.id);
    } catch (error) {
      this.notePending(file, error);
    }
  }

  /**
   * Reads the changed files in one transaction, since a foreign key between two of them may hold only for both. A table
   * that fails is left out, and the others are read again.
   */
  private reload(executor: Executor, changed: Map<TextFileDescriptor, string>): void {
    const { instance, problems } = this;
    // A file with bad data is read again only once it has changed or, if it broke a foreign key, after any commit.
    const needsReload = [...changed].some(([file, version]) => {
      const problem = problems.get(file.id);
      return problem?.version !== version || (problem.commits ?? instance.version) !== instance.version;
    });
    if (!needsReload) return;
    const wouldFailAgain = (file: TextFileDescriptor): boolean =>
      problems.get(file.id)?.version === changed.get(file) && problems.get(file.id)!.commits === undefined;
    let files = [...changed.keys()].filter((file) => !wouldFailAgain(file));
    const failures = new Map<TextFileDescriptor, SqlError>();
    while (files.length > 0) {
      const failure = this.tryLoading(executor, files);
      if (!failure) break;
      failures.set(failure.file, failure.error);
      files = files.filter((file) => file !== failure.file);
    }
    for (const file of files) problems.delete(file.id);
    for (const [file, error] of failures) {
      const version = isAboutData(error) ? changed.get(file) : undefined;
      const commits = error.sqlState === SqlState.FOREIGN_KEY_VIOLATION ? instance.version : undefined;
      problems.set(file.id, { error, version, commits });
    }
  }

  private tryLoading(executor: Executor, files: readonly TextFileDescriptor[]) {
    const editor = new SchemaEditor(executor, '');
    let [current] = files;
    // A CHECK may call a function, which mustn't change the schema in the middle of this.
    executor.statementsUsingTables++;
    this.instance.isReloading = true;
    try {
      executor.atomically(() => {
        const readers = files.map((file) => {
          current = file;
          return load(editor, this.driver!, this.tableOf(file), file.state);
        });
        files.forEach((file, at) => {
          current = file;
          validate(editor, this.tableOf(file), readers[at]);
        });
      });
      return undefined;
    } catch (error) {
      if (!(error instanceof SqlError) || error.sqlState === SqlState.INTERRUPTED) throw error;
      return { file: current, error };
    } finally {
      executor.statementsUsingTables--;
      this.instance.isReloading = false;
    }
  }

  private notePending(file: TextFileDescriptor, cause: unknown): void {
    const reason = cause instanceof Error ? cause.message : String(cause);
    const message = `The last commit to text ${describe(this.tableOf(file))} has not reached its file yet: ${reason}`;
    this.problems.set(file.id, { error: new SqlError(SqlState.TEXT_FILE_NOT_WRITTEN, message, { cause }) });
  }

  private requireReadable({ store, session }: Executor, table: TableDescriptor): void {
    const file = fileOf(store.catalog, table);
    const error = file && this.problems.get(file.id)?.error;
    if (!error) return;
    if (session.user === OWNER) throw error;
    // The message may quote the file, which this user may have no right to read.
    throw new SqlError(error.sqlState, `The file of text ${describe(table)} cannot be used. The owner can see why`);
  }
}
