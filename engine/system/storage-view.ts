// SYS.STORAGE, the view of the block cache and the file. It has one row, which only the database's owner sees.

import { OWNER } from '../../runtime/catalog/descriptors.js';
import { unsavedBytes } from '../../runtime/storage/block.js';
import { bigint, integer, text, view, type Views } from './define-view.js';

export const storageView: Views[string] = () =>
  view(({ source: { storage }, user }) =>
    user === OWNER ? [{ ...storage, report: storage.file?.report() }] : [],
  ).with({
    cache_size: bigint(({ store }) => Math.floor(Math.min(Number.MAX_SAFE_INTEGER, store.pool.cacheSize.bytes))),
    cached_bytes: bigint(({ pager }) => pager?.cache.bytes ?? 0),
    unsaved_bytes: bigint(({ store }) => unsavedBytes(store.heldBlocks())),
    file_reads: bigint(({ pager }) => pager?.reads ?? 0),
    blocks_written: bigint(({ pager }) => pager?.writes ?? 0),
    temporary_bytes: bigint(({ pager }) => pager?.temporaryBytes ?? 0),
    format_version: integer(({ report }) => report?.version),
    file_bytes: bigint(({ report }) => report?.fileBytes),
    live_bytes: bigint(({ report }) => report?.liveBytes),
    log_bytes: bigint(({ report }) => report?.logBytes),
    checkpoints: bigint(({ report }) => report?.checkpoints),
    collection_error: text(({ pager }) => pager?.collectionFailure?.message),
  });
