// The encoder that keeps a catalog's bytes between checkpoints must write what encoding it afresh would.

import { expect, test } from 'vitest';
import { Catalog } from '../../../runtime/catalog/catalog.js';
import type { Descriptor } from '../../../runtime/catalog/descriptors.js';
import { CatalogEncoder } from '../../../runtime/persistence/catalog-encoder.js';
import { writeCatalogChanges } from '../../../runtime/persistence/directory.js';
import { ByteWriter } from '../../../runtime/storage/byte-stream.js';
import { Random, testSeeds } from '../storage/random.js';

test.each(testSeeds(2))('after changes, drops and rollbacks: seed %i', (seed) => {
  const random = new Random(seed);
  const encoder = new CatalogEncoder();
  const versions = [Catalog.empty];
  for (let step = 0; step < 40; step++) {
    const someIds = (): number[] => [...new Set(Array.from({ length: random.below(8) }, () => 1 + random.below(400)))];
    const put = someIds().map((id): Descriptor => ({
      kind: 'schema',
      id,
      schema: '',
      name: `S${id}`,
      label: `ś${step}`,
      owner: 'APP',
    }));
    const catalog = random.pick(versions.slice(-3)).change(put, someIds());
    versions.push(catalog);
    const [kept, afresh] = [new ByteWriter(), new ByteWriter()];
    encoder.write(kept, catalog);
    writeCatalogChanges(afresh, catalog, Catalog.empty);
    expect(Buffer.from(kept.written).toString('hex')).toBe(Buffer.from(afresh.written).toString('hex'));
  }
});
