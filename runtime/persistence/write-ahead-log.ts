// The write-ahead log: appends commits to the database file and syncs them as the `durability` option asks. It also
// takes a commit back out of the file after a failed write or sync. database-file.ts owns it.

import { Encoder } from './encoder.js';
import { attempt } from './failures.js';
import type { FileHandle, FileSystem } from './file-system.js';
import { FRAME_HEADER_BYTES } from './format.js';
import { FrameWriter, type Mark } from './frames.js';
import { readHeader, writeSeal, type Header } from './header.js';
import type { Extent } from './recover.js';

export interface LogSettings {
  /** A commit syncs if it leaves more than this many bytes unsynced. */
  readonly unsyncedBytes: number;
  /** How many zeros at most are written ahead of the log. */
  readonly aheadBytes: number;
  readonly payloadBytes: number;
}

const FIRST_AHEAD = 1 << 15;

/** Appends commits to one version of the file, from its checkpoint until the next replaces it. */
export class WriteAheadLog {
  readonly header: Header;
  /** A sync failed while it owed earlier commits. The system may have dropped them, and no later sync would tell. */
  syncFailed = false;
  private readonly fs: FileSystem;
  private readonly path: string;
  private readonly settings: LogSettings;
  private readonly frames: FrameWriter;
  private file: FileHandle | null;
  private end: Mark;
  private size: number;
  /** Whether the file is on disk under its name, with nothing but zeros after its last commit. */
  private ready = false;
  /** Whether a commit that failed may still be in the file. */
  private hasAbortedTail = false;

  constructor(fs: FileSystem, path: string, file: FileHandle | null, extent: Extent, settings: LogSettings) {
    this.fs = fs;
    this.path = path;
    this.file = file;
    this.header = extent.header;
    this.end = extent.end;
    this.size = extent.size;
    this.settings = settings;
    this.frames = new FrameWriter(this.header.salt, this.end, (frame, position) =>
      this.handle().write(frame, position),
    );
  }

  /** The bytes of the commits since the checkpoint. */
  get length(): number {
    return this.end.position - this.header.checkpointEnd;
  }

  /** Adds the commit that `write` makes, or throws and takes out whatever part of it got into the file. */
  append(write: (out: Encoder) => void): void {
    if (!this.ready) this.prepare();
    const { frames } = this;
    try {
      const out = new Encoder(frames, this.settings.payloadBytes);
      write(out);
      out.endCommit();
      if (frames.position > this.size) this.allocateAhead();
      if (frames.position - frames.synced > this.settings.unsyncedBytes) this.sync();
    } catch (error) {
      this.withdraw();
      throw error;
    }
    this.end = { position: frames.position, chain: frames.chain };
  }

  /** Leaves the file with nothing after its last commit, and with a header that says where that ends. */
  seal(): void {
    const { position } = this.end;
    if (position === this.header.sealedEnd && position === this.size && !this.hasAbortedTail) return;
    this.cutTail();
    if (position === this.header.sealedEnd || this.syncFailed) return;
    writeSeal(this.handle(), this.header, position);
    this.handle().sync();
  }

  /** Closes the file. Anything that needs it opens it again. */
  release(): void {
    const { file } = this;
    this.file = null;
    attempt(() => file?.close());
  }

  private handle(): FileHandle {
    if (this.file) return this.file;
    const file = this.fs.open(this.path, true);
    if (!file) throw new Error('the file is gone');
    try {
      if (readHeader(file, this.path).salt !== this.header.salt) throw new Error('the file has been replaced');
    } catch (error) {
      attempt(() => file.close());
      throw error;
    }
    this.file = file;
    return file;
  }

  /** A process that was killed may have left its last commits and its last rename unsynced, and a torn end. */
  private prepare(): void {
    this.cutTail();
    this.fs.syncName(this.path);
    this.ready = true;
  }

  private cutTail(): void {
    const { position } = this.end;
    if (this.size > position || this.hasAbortedTail) this.handle().truncate(position);
    this.size = position;
    this.sync();
    this.hasAbortedTail = false;
  }

  private withdraw(): void {
    const { position, chain } = this.end;
    this.frames.position = position;
    this.frames.chain = chain;
    this.ready = false;
    this.hasAbortedTail = true;
    if (attempt(() => this.cutTail())) return;
    // Without its first header, the commit is a torn end like any other.
    attempt(() => {
      this.handle().write(new Uint8Array(FRAME_HEADER_BYTES), position);
      this.handle().sync();
    });
  }

  private sync(): void {
    const { frames } = this;
    const file = this.handle();
    try {
      file.sync();
    } catch (error) {
      this.syncFailed ||= Math.max(frames.synced, this.header.sealedEnd) < this.end.position;
      throw error;
    }
    if (!this.syncFailed) frames.synced = frames.position;
  }

  /** Syncing bytes that the file already has spares the file system a journal commit of its own. */
  private allocateAhead(): void {
    const { position } = this.frames;
    const ahead = Math.min(this.settings.aheadBytes, Math.max(FIRST_AHEAD, this.length));
    this.size = position + ahead;
    // A disk too full for the zeros has still taken the commit.
    if (ahead > 0) attempt(() => this.handle().write(new Uint8Array(ahead), position));
  }
}
