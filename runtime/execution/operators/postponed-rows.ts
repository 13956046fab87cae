// The changes that an UPDATE, DELETE, MERGE or INSERT … SELECT has computed but not yet applied, because it is still
// reading its own table. Generated code keeps them in an array for each value (codegen/writes/action.ts). In a database
// with a file, full batches move from those arrays to the temporary file, so a statement can change any number of rows.
// Otherwise they stay, and count against `memoryLimit`.
import { ByteWriter } from '../../storage/byte-stream.js';
import { BytesBlock } from '../../storage/bytes-block.js';
import type { BlockPool } from '../../storage/block.js';
import type { Value } from '../../types/types.js';
import type { ResourceGovernor } from '../resource-governor.js';

/** A batch is full at this many rows, or characters of strings. */
const BATCH_ROWS = 8192;
const BATCH_CHARACTERS = 1 << 20;

export class PostponedRows {
  /** The rows in all batches. */
  count = 0;
  private readonly governor: Pick<ResourceGovernor, 'accountBytes'>;
  /** Null if batches can't be spilled. */
  private readonly pool: BlockPool | null;
  private readonly arrays: readonly Value[][];
  private batches: BytesBlock[] | null = null;
  private characters = 0;
  /** How many times `nextBatch` has returned true. */
  private given = 0;

  constructor(governor: PostponedRows['governor'], pool: BlockPool, maySpill: boolean, arrays: readonly Value[][]) {
    this.governor = governor;
    this.pool = maySpill && pool.pager !== null ? pool : null;
    this.arrays = arrays;
  }

  /** Notes that a row, with so many characters in its strings, has been pushed on the arrays. */
  added(characters: number): void {
    this.count++;
    if (this.pool === null) return this.governor.accountBytes(characters);
    this.characters += characters;
    if (this.arrays[0].length >= BATCH_ROWS || this.characters >= BATCH_CHARACTERS) this.spill(this.pool);
  }

  /** Puts the next batch in the arrays, and returns false if there is none. */
  nextBatch(): boolean {
    const { arrays, batches } = this;
    if (batches === null) return this.given++ === 0;
    if (this.given === 0) this.spill(this.pool!);
    if (this.given === batches.length) return false;
    const batch = batches[this.given++];
    const input = batch.reader();
    const rows = input.count();
    for (const array of arrays) {
      array.length = 0;
      for (let row = 0; row < rows; row++) array.push(input.value());
    }
    batch.supersede();
    return true;
  }

  private spill(pool: BlockPool): void {
    const out = new ByteWriter(this.characters + 4 * BATCH_ROWS);
    out.count(this.arrays[0].length);
    for (const array of this.arrays) {
      for (const value of array) out.value(value);
      array.length = 0;
    }
    this.characters = 0;
    const batch = new BytesBlock(pool.fork(), out);
    pool.pager!.holdWhileRunning(batch);
    pool.pager!.save(batch);
    batch.supersede();
    this.batches ??= [];
    this.batches.push(batch);
  }
}
