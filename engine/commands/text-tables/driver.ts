// What the engine asks of the code that reads and writes the files of text tables. The engine itself knows nothing of
// CSV: `tools/csv/text-tables/` implements this, and `registerTextTables` installs it.

/** A column of a text table. The driver passes its stored values around, but never looks into them. */
export interface TextColumn {
  /** The name as it was declared. */
  readonly name: string;
  /** The type as SQL spells it, or TEXT for one like UUID or JSON, whose values the driver reads and writes as text. */
  readonly type: string;
  /** A generated column is computed as the file is read, and need not be in it. */
  readonly isGenerated: boolean;
  /** Converts a value as a parameter would be, and throws an `SqlError` if it doesn't fit. */
  toStored(value: unknown): unknown;
  /** Converts a stored value that isn't NULL as a result would be. A DECIMAL becomes a string. */
  fromStored(stored: unknown): unknown;
}

export interface TextTable<State> {
  readonly path: string;
  readonly options: readonly string[];
  readonly columns: readonly TextColumn[];
  /** What the driver last returned for this table. A new source has none. */
  readonly state: State | undefined;
}

/** The driver's note on a file, which the catalog stores as JSON. */
export interface TextFileNote<State> {
  /** What `versionOf` gives for the file as the driver has read or left it, or '' if the file must be read again. */
  readonly version: string;
  readonly state: State;
}

export interface TextFileReader<State> extends TextFileNote<State> {
  /** Whether the file has yet to be created, which the commit then does. */
  readonly isMissing: boolean;
  /** Yields each row's stored values, in the order of the table's columns. */
  rows(): Iterable<unknown[]>;
  /** Throws `cause` again with its line and column. `row` and `column` are positions in the table, from 0. */
  fail(cause: Error, row?: number, column?: number): never;
}

/** What a transaction has done to a table. A row's number is its position in the file, and new rows follow on. */
export interface TextChanges {
  /** The version of the file that was changed. */
  readonly version: string;
  /** How many rows that version has. */
  readonly oldRows: number;
  /** Whether those rows are all as they were. */
  readonly onlyAppends: boolean;
  /** Whether one of those rows may have been updated or deleted. */
  isTouched(row: number): boolean;
  /** Returns a row's stored values, or null if it was deleted. */
  valuesOf(row: number): unknown[] | null;
  /** Yields the stored values of the rows after the old ones. */
  newRows(): Iterable<unknown[]>;
}

export interface TextFileDriver<State = unknown> {
  /** Returns the one name of the file that a source leads to. It throws if SQL may not reach that file. */
  resolve(path: string): string;
  /** Returns a text that changes whenever the file does. It runs before every statement, and never throws. */
  versionOf(path: string): string;
  read(table: TextTable<State>): TextFileReader<State>;
  /** Writes the changes durably beside the file, without touching it. It throws if the file has changed. */
  prepare(table: TextTable<State>, changes: TextChanges): State;
  /** Moves prepared changes into the file, durably. After a crash or an error it is called again. */
  finish(table: TextTable<State>, isRetry: boolean): TextFileNote<State>;
  /** Removes what `prepare` may have left for a commit that never happened. It never throws. */
  discard(table: TextTable<State>): void;
}
