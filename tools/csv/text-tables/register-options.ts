// The options of `registerTextTables`. They are public, and so must not import a file whose types need Node's.

export interface TextTableOptions {
  /** The folder in which SQL may read, change and create files, with its subfolders. */
  readonly directory: string;
  /** Called with a message for each guess made in reading a file, and for a commit that an outside edit has overtaken. */
  readonly warn?: (message: string) => void;
  /** Called as a file is read. */
  readonly onProgress?: (bytes: number, size: number) => void;
}
