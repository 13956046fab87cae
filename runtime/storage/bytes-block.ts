// A block of plain bytes, in which a statement or a transaction parks what it will need later, off the JavaScript heap.
// A database with a file can spill it to the temporary file.

import { Block, Epoch, HANDLE_BYTES, type BlockPool } from './block.js';
import { ByteReader, type ByteWriter } from './byte-stream.js';

export class BytesBlock extends Block {
  content: Uint8Array | null;

  /** Takes a copy of what has been written to `out`, and charges it to the pool. */
  constructor(pool: BlockPool, out: ByteWriter) {
    super(new Epoch(pool.fork(), false));
    this.content = out.written.slice();
    pool.allocated += this.bytes;
  }

  get bytes(): number {
    return HANDLE_BYTES + (this.content?.length ?? 0);
  }

  get isResident(): boolean {
    return this.content !== null;
  }

  unload(): void {
    this.content = null;
  }

  reader(): ByteReader {
    return new ByteReader(this.load().content!);
  }
}
