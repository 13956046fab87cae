// The first step of a commit: writes a draft beside the file, and syncs it. If rows were only inserted, the draft has
// just their bytes. Otherwise it is the whole new file, in which all but the changed fields are the old file's bytes.
import { SqlError, SqlState, type FileHandle, type TextChanges } from '../../../engine/node.js';
import { CsvFile, type FileSettings } from '../file.js';
import type { Field } from '../records.js';
import type { Form } from './form.js';
import { LineCursor } from './lines.js';
import { RowWriter } from './row-writer.js';
import {
  bytesAt,
  byteSource,
  chunksOf,
  digestOf,
  draftPath,
  newDraftName,
  settingsOf,
  tailOf,
  withFile,
  type FileState,
  type SourceFile,
} from './source-file.js';

const BUFFERED_BYTES = 256 * 1024;
const EMPTY = Buffer.alloc(0);

/** A file that is written from start to end. */
class Draft {
  private parts: Buffer[] = [];
  private buffered = 0;
  private position = 0;

  /** `last` has the bytes that come before the draft's own. It is empty at the start of a file. */
  constructor(
    private readonly handle: FileHandle,
    private last: Buffer,
  ) {}

  readonly write = (bytes: Buffer): void => {
    if (bytes.length === 0) return;
    this.last = bytes;
    this.parts.push(bytes);
    this.buffered += bytes.length;
    if (this.buffered >= BUFFERED_BYTES) this.flush();
  };

  /** Writes a byte-order mark, which doesn't start a line. */
  writeMark(bytes: Buffer): void {
    this.write(bytes);
    this.last = EMPTY;
  }

  isAtLineStart(newline: Buffer): boolean {
    return this.last.length === 0 || endsWith(this.last, newline);
  }

  sync(): void {
    this.flush();
    this.handle.sync();
  }

  private flush(): void {
    this.handle.write(Buffer.concat(this.parts), this.position);
    this.position += this.buffered;
    this.parts = [];
    this.buffered = 0;
  }
}

const endsWith = (bytes: Buffer, end: Buffer): boolean => bytes.subarray(-end.length).equals(end);

export function prepare(source: SourceFile, changes: TextChanges): FileState {
  const { files, path, state } = source;
  const form = structuredClone(state!.form);
  const settings = settingsOf(source);
  const writer = new RowWriter(source.columns, form, settings);
  const newline = writer.encode(form.lineEnd.at(-1)!);
  requireUnchanged(source, changes);

  // The file is opened for writing, so that one that may not be written fails now, and not after the commit.
  const pending = withFile(files.open(path, true), (file) => {
    const size = file?.size() ?? 0;
    const tail = file ? tailOf(file, size) : EMPTY;
    // Old tools end a file with Ctrl-Z, which has to stay at the end.
    const trailer = endsWith(tail, writer.encode('\x1a')) ? writer.encode('\x1a') : EMPTY;
    const appends = changes.onlyAppends && trailer.length === 0 && (changes.oldRows > 0 || form.header === 'present');

    withFile(files.create(draftPath(path, state!.nextDraft), path), (handle) => {
      const draft = new Draft(handle!, appends ? tail : EMPTY);
      const addLine = (line: Buffer): void => {
        if (!draft.isAtLineStart(newline)) draft.write(writer.encode(form.lineEnd));
        draft.write(line);
      };
      if (!appends) {
        const mark = form.encoding.startsWith('utf-') ? writer.encode('\ufeff') : EMPTY;
        const hasMark = file ? bytesAt(file, 0, mark.length).equals(mark) : form.encoding.startsWith('utf-16');
        if (hasMark) draft.writeMark(mark);
        if (file) {
          const lines = new LineCursor(chunksOf(file, hasMark ? mark.length : 0, size - trailer.length), newline);
          if (changes.oldRows > 0) editRows(reopen(source, size, form, settings), lines, changes, writer, draft);
          lines.advanceTo(Infinity, draft.write);
        }
      }
      if (form.header === 'missing') addLine(writer.header());
      for (const values of changes.newRows()) addLine(writer.newRow(values));
      draft.write(trailer);
      draft.sync();
    });
    const digest = file ? digestOf(appends ? [tail] : chunksOf(file)) : '';
    const kind = appends ? ('append' as const) : ('replace' as const);
    return { kind, draft: state!.nextDraft, version: changes.version, size, digest };
  });
  files.syncName(path);
  requireUnchanged(source, changes);
  const header = form.header === 'missing' ? 'present' : form.header;
  return { form: { ...form, header }, nextDraft: newDraftName(), pending };
}

function requireUnchanged({ name, path, versions }: SourceFile, { version }: TextChanges): void {
  if (versions.of(path) !== version) failChanged(name);
}

function failChanged(name: string): never {
  throw new SqlError(
    SqlState.SERIALIZATION_FAILURE,
    `Another program has changed ${name} since this transaction began, and the commit would overwrite that. It is rolled back: try again`,
  );
}

/** Opens the file with nothing left to detection, which might decide otherwise now that commits have changed it. */
function reopen(source: SourceFile, size: number, form: Form, settings: FileSettings): CsvFile {
  const { encoding, separator, escape, skip, quotesAll } = form;
  const header = form.header === 'present';
  return new CsvFile(byteSource(source, size), { ...settings, encoding, separator, escape, skip, quotesAll, header });
}

/** Copies the file up to its last changed row, leaving out the deleted rows and editing the updated ones. */
function editRows(file: CsvFile, cursor: LineCursor, changes: TextChanges, writer: RowWriter, draft: Draft): void {
  let row = 0;
  for (const { rows, lines } of file.batches()) {
    for (let at = 0; at < rows.length; at++, row++) {
      if (row === changes.oldRows) failChanged(file.settings.name);
      if (!changes.isTouched(row)) continue;
      const record: Buffer[] = [];
      cursor.advanceTo(lines[at], draft.write);
      cursor.advanceTo(lines[at] + lineCount(rows[at], file.syntax.newline), (bytes) => record.push(bytes));
      const values = changes.valuesOf(row);
      if (values) draft.write(writer.changedRow(Buffer.concat(record), rows[at], values));
    }
  }
  if (row !== changes.oldRows) failChanged(file.settings.name);
}

function lineCount(fields: readonly Field[], newline: string): number {
  return fields.reduce(
    (count, field) => (field?.includes(newline) ? count + field.split(newline).length - 1 : count),
    1,
  );
}
