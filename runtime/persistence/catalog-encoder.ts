// Encodes the whole catalog for each checkpoint that follows DDL. It keeps the bytes of the last catalog, in runs of
// consecutive ids, and encodes again only the runs that have changed. Otherwise a script that makes a checkpoint for each
// of thousands of tables would spend most of its time here.

import { Catalog } from '../catalog/catalog.js';
import { ByteWriter } from '../storage/byte-stream.js';

const IDS_PER_RUN = 64;

export class CatalogEncoder {
  private catalog = Catalog.empty;
  /** The descriptors of each run that has any, by the run's first id. */
  private readonly runs = new Map<number, { readonly count: number; readonly bytes: Uint8Array }>();

  /** Writes what `writeCatalogChanges` would for the changes since the empty catalog. */
  write(out: ByteWriter, catalog: Catalog): void {
    const { put, removed } = catalog.changesSince(this.catalog);
    const changedIds = removed.concat(put.map(({ id }) => id));
    const scratch = new ByteWriter();
    for (const first of new Set(changedIds.map((id) => id - (id % IDS_PER_RUN)))) this.encode(catalog, first, scratch);
    this.catalog = catalog;
    const runs = [...this.runs].sort((a, b) => a[0] - b[0]).map(([, run]) => run);
    out.count(catalog.nextId);
    out.count(0);
    out.count(runs.reduce((total, { count }) => total + count, 0));
    for (const { bytes } of runs) out.raw(bytes);
  }

  private encode(catalog: Catalog, first: number, scratch: ByteWriter): void {
    scratch.length = 0;
    let count = 0;
    for (let id = first; id < first + IDS_PER_RUN; id++) {
      const descriptor = catalog.get(id);
      if (!descriptor) continue;
      scratch.text(JSON.stringify(descriptor));
      count++;
    }
    if (count > 0) this.runs.set(first, { count, bytes: scratch.written.slice() });
    else this.runs.delete(first);
  }
}
