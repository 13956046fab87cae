// Emits the pinning of stores, for a statement that goes on reading tables while something may write them.
import type { ClassBuilder } from './class-builder.js';
import { js, type Code, type Js } from './template.js';

/** While `code` runs, writes go to copies, and the file keeps the blocks of the versions that it has opened. */
export function withStoresPinned(builder: ClassBuilder, stores: readonly Js[], code: Code): Code {
  return stores.reduce((inner, store) => {
    const view = builder.local('view');
    return js`
      const ${view} = ${store}.pin();
      try {
        ${inner};
      } finally {
        ${store}.unpin(${view});
      }`;
  }, code);
}
