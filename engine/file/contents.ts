import { Catalog } from '../../runtime/catalog/catalog.js';
import { Counters } from '../../runtime/storage/counters.js';
import { Store } from '../../runtime/storage/store.js';

/** All that a database file keeps. */
export interface Contents {
  store: Store;
  counters: Counters;
}

export function emptyContents(): Contents {
  return { store: new Store(Catalog.empty), counters: new Counters() };
}
