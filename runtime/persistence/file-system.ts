// The interface through which the persistence layer does all I/O. node-file-system.ts implements it on real files, and
// the tests implement it with a simulated disk that can fail or lose power.

/** Bytes that can be read at any position. */
export interface Source {
  size(): number;
  /** Fills `target` as far as there are bytes, and returns how many there were. */
  read(target: Uint8Array, position: number): number;
}

export interface FileHandle extends Source {
  /** Writes all of `bytes`, or throws, having written any part of them. */
  write(bytes: Uint8Array, position: number): void;
  truncate(size: number): void;
  /** Returns once the file's bytes and size would survive a power cut. */
  sync(): void;
  close(): void;
}

export interface Lock {
  /** False once the lock has been taken away, after which its owner must not write. */
  isHeld(): boolean;
  release(): void;
}

/** All the I/O that a database does. A method that fails throws any `Error`. */
export interface FileSystem {
  /** The one name by which the file is known, with links followed, whether or not it exists. */
  resolve(path: string): string;
  /** Returns `null` if there is no such file. */
  open(path: string, writable: boolean): FileHandle | null;
  /** A new, empty file in place of any at `path`, with the permissions of the file `like`, if that exists. */
  create(path: string, like: string): FileHandle;
  /** Replaces `to` in one step. */
  rename(from: string, to: string): void;
  /** Does nothing if there is no such file. */
  remove(path: string): void;
  /** Returns once the name `path` would lead to the same file after a power cut. */
  syncName(path: string): void;
  /** The right to write the file, or `null` if another has it. It ends with its owner's process. */
  lock(path: string): Lock | null;
}
