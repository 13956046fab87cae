// Reads a text table's file, in two passes: one that finds its form, and one that converts its rows.
import { SqlError, type TextColumn, type TextFileReader } from '../../../engine/node.js';
import { isGzip } from '../bytes.js';
import { rowConverter } from '../convert.js';
import { CsvError, quoteValue } from '../error.js';
import { CsvFile, textsOf, type FileSettings } from '../file.js';
import { TypeInference } from '../inference.js';
import { withCsvFile } from '../open.js';
import { emptyForm, formOf, shownBy, SpellingObserver, type Form } from './form.js';
import {
  bytesAt,
  byteSource,
  newDraftName,
  settingsOf,
  withFile,
  type FileState,
  type SourceFile,
} from './source-file.js';

export function read(source: SourceFile): TextFileReader<FileState> {
  const { name, path, files, columns, state: former } = source;
  const version = source.versions.beforeReading(path);
  let encoding: string | undefined;
  const settings: FileSettings = {
    // Only a quote inside quotes shows this, and the last one may be gone.
    ...(former?.form.escape === 'backslash' && { escape: 'backslash' }),
    ...settingsOf(source),
    knownNames: columns.map((column) => column.name),
    former: former && shownBy(former.form),
    onRead: source.onProgress,
    onEncoding(found) {
      encoding = found;
    },
  };
  const stateWith = (form: Form): FileState => ({ form, nextDraft: former?.nextDraft ?? newDraftName() });

  const size = withFile(files.open(path, false), (handle) => {
    if (handle && isGzip(bytesAt(handle, 0, 2)))
      throw new CsvError(name, {}, 'a text table cannot use a compressed file. Unpack it first.');
    return handle?.size();
  });
  if (size === undefined && former)
    throw new CsvError(name, {}, 'the file is gone. Put it back, or set the source again.');
  const bytes = byteSource(source, size ?? 0);
  if (size === undefined || isBlank(textsOf(bytes, settings))) {
    const named = encoding ?? new TextDecoder(settings.encoding).encoding;
    return {
      version,
      state: stateWith(emptyForm(columns, settings, named, former?.form)),
      isMissing: size === undefined,
      rows: () => [],
      fail(cause) {
        throw new CsvError(name, {}, cause.message, cause as SqlError);
      },
    };
  }

  const { file, found } = withCsvFile(bytes, settings, (detected) => {
    // A file without a header may come to start with a row that looks like one.
    const isMistaken = former?.form.header === 'none' && detected.hasHeader && !namesAnyColumn(detected, columns);
    const file = isMistaken ? new CsvFile(bytes, { ...detected.settings, header: false }) : detected;
    return { file, found: findColumns(file, columns) };
  });
  // Plain ASCII shows no encoding.
  encoding ??= former?.form.encoding === 'windows-1252' ? 'windows-1252' : 'utf-8';
  const form = formOf(file, encoding, columns, found, former?.form);
  const given = found.flatMap((it, at) => (it && !columns[at].isGenerated ? { ...it.column, at } : []));
  return {
    version,
    state: stateWith(form),
    isMissing: false,
    *rows() {
      const convert = rowConverter(file, given);
      for (const { rows, lines } of file.batches()) {
        for (let row = 0; row < rows.length; row++) {
          const values = convert(rows[row], lines[row]);
          const stored = new Array<unknown>(columns.length).fill(null);
          given.forEach(({ at, field }, position) => {
            try {
              stored[at] = columns[at].toStored(values[position]);
            } catch (error) {
              if (!(error instanceof SqlError)) throw error;
              file.fail({ line: lines[row], column: field + 1 }, error.message, error);
            }
          });
          yield stored;
        }
      }
      for (const warning of file.warnings) source.warn?.(warning);
    },
    fail(cause, row, column) {
      const place = {
        line: row === undefined ? undefined : lineOf(file, row),
        column: column === undefined ? undefined : form.columns[column].field + 1,
      };
      return file.fail(place, cause.message, cause as SqlError);
    },
  };
}

function namesAnyColumn({ names, named }: CsvFile, columns: readonly TextColumn[]): boolean {
  return names.some((name, field) => named[field] && columns.some((column) => folded(column.name) === folded(name)));
}

function isBlank(texts: Iterable<string>): boolean {
  for (const text of texts) if (/\S/.test(text)) return false;
  return true;
}

/** Reads the whole file, and returns for each of the table's columns where it is and how it is spelled. */
function findColumns(file: CsvFile, columns: readonly TextColumn[]) {
  const fields = fieldsOf(file, columns);
  const inference = new TypeInference(
    file,
    file.names.map((_, field) => columns[fields.indexOf(field)]?.type),
  );
  const observers = fields.map((field, at) => (field < 0 ? undefined : new SpellingObserver(field, columns[at].type)));
  for (const batch of file.batches()) {
    inference.observe(batch);
    for (const observer of observers) observer?.observe(batch);
  }
  const inFile = inference.conclude();
  const extra = inFile.find(({ field }) => !fields.includes(field));
  if (extra)
    file.fail(
      { column: extra.field + 1 },
      `the table has only the columns ${namesOf(columns)}. Add this one to it, or remove it from the file.`,
    );
  return observers.map(
    (observer, at) => observer && { column: inFile.find(({ field }) => field === fields[at])!, observer },
  );
}

const namesOf = (columns: readonly TextColumn[]): string => columns.map(({ name }) => name).join(', ');

/** Ignores case and punctuation, so that the header `Unit Price` names the column unit_price. */
const folded = (name: string): string => name.toUpperCase().replace(/[^\p{L}\p{N}]/gu, '');

/** Returns the position in the file of each of the table's columns, or -1 for a generated one that the file lacks. */
function fieldsOf(file: CsvFile, columns: readonly TextColumn[]): number[] {
  const { names, named, firstLine: line, settings } = file;
  const byName = columns.map(() => -1);
  for (const keyOf of [(name: string) => name, folded]) {
    columns.forEach((column, at) => {
      if (byName[at] >= 0 || keyOf(column.name) === '') return;
      byName[at] = names.findIndex(
        (it, field) => named[field] && !byName.includes(field) && keyOf(it) === keyOf(column.name),
      );
    });
  }
  const missing = columns.find(({ isGenerated }, at) => byName[at] < 0 && !isGenerated);
  if (file.hasHeader && !missing) return byName;

  const hasGenerated = names.length >= columns.length;
  let next = 0;
  const byPosition = columns.map(({ isGenerated }) => (isGenerated && !hasGenerated ? -1 : next++));
  const fits = next <= names.length && byName.every((field, at) => field < 0 || field === byPosition[at]);
  if (!file.hasHeader && !fits) file.fail({ line }, `the row has too few fields for the columns ${namesOf(columns)}.`);
  if (!file.hasHeader || (fits && settings.header)) return byPosition;

  const [withHeader, without] = ['true', 'false'].map((value) => settings.formatOption('header', value));
  const remedy = ` To match the columns by position, use ${withHeader}. If this line is a row, use ${without}.`;
  return file.fail({ line }, `the header has no column ${quoteValue(missing!.name)}.${fits ? remedy : ''}`);
}

/** Finds the line on which a row starts. Only an error needs it, so the file is read again and no list is kept. */
function lineOf(file: CsvFile, row: number): number | undefined {
  for (const { lines } of file.batches()) {
    if (row < lines.length) return lines[row];
    row -= lines.length;
  }
  return undefined;
}
