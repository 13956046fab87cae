// The in-memory state that a database file saves and restores: the store, and the counters of sequences and identities.

import { Catalog } from '../catalog/catalog.js';
import { Counters } from '../storage/counters.js';
import { Store } from '../storage/store.js';

/** All that a database file keeps. */
export interface Contents {
  store: Store;
  counters: Counters;
}

export function emptyContents(): Contents {
  return { store: new Store(Catalog.empty), counters: new Counters() };
}
