// The interface through which all file I/O goes. node-file-system.ts implements it for Node, and the tests implement it
// in memory, to simulate power cuts and failing disks.

/** Bytes that can be read at any position. */
export interface Source {
  size(): number;
  /** Fills `target` as far as there are bytes, and returns how many there were. */
  read(target: Uint8Array, position: number): number;
}

export type ClosableSource = Source & { close(): void };

export interface FileHandle extends Source {
  /** Writes all of `bytes`, or throws, having written any part of them. */
  write(bytes: Uint8Array, position: number): void;
  truncate(size: number): void;
  /** Returns once the file's bytes and size would survive a power cut. */
  sync(): void;
  /** Whether `path` still leads to this file. */
  isAt(path: string): boolean;
  close(): void;
}

export interface Lock {
  /** False once the lock has been taken away, after which its owner must not write. */
  isHeld(): boolean;
  release(): void;
}

/** A reader's note to the writer of a file, which says what the reader still needs. It ends with its owner's process. */
export interface ReadMark {
  write(note: Uint8Array): void;
  release(): void;
}

/** All the I/O that a database does. A method that fails throws any `Error`. */
export interface FileSystem {
  /** The one name by which the file is known, with links followed, whether or not it exists. */
  resolve(path: string): string;
  /** Returns `null` if there is no such file. */
  open(path: string, writable: boolean): FileHandle | null;
  /**
   * A new, empty file in place of any at `path`. It gets the owner and permissions of the file `like`, if that exists,
   * and nobody may read it who can't read the file `source`.
   */
  create(path: string, like: string, source?: string): FileHandle;
  /** A new file that only this process can reach, and that vanishes when it is closed. It is near `path` if it can be. */
  createTemporary(path: string): FileHandle;
  /** Replaces `to` in one step. */
  rename(from: string, to: string): void;
  /** Does nothing if there is no such file. */
  remove(path: string): void;
  /** Returns once the name `path` would lead to the same file after a power cut. */
  syncName(path: string): void;
  /** The right to write the file, or `null` if another has it. It ends with its owner's process. */
  lock(path: string): Lock | null;
  /** Leaves a mark for the file, with an empty note. */
  leaveReadMark(path: string): ReadMark;
  /** The notes of the file's marks. */
  readMarks(path: string): Uint8Array[];
}
