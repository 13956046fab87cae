// The contents of a database: what a file keeps, and what opening one gives back.

import { Catalog } from '../catalog/catalog.js';
import type { BlockPool } from '../storage/block.js';
import { Counters } from '../storage/counters.js';
import { Store } from '../storage/store.js';

export interface Contents {
  store: Store;
  counters: Counters;
}

export function emptyContents(pool: BlockPool): Contents {
  return { store: new Store(Catalog.empty, pool), counters: new Counters() };
}
