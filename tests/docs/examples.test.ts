import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from '../../engine/node.js';
import { converse } from '../sql/conversation.js';

// Runs a page's `sql` blocks in order on a new database, leaving out those marked `sql syntax`.
// A block that is a conversation, as in tests/sql, must also give the answers that it shows.

const folder = join(import.meta.dirname, '../../docs');

const pages = readdirSync(folder)
  .filter((name) => name.endsWith('.md'))
  .map((name) => {
    const matches = readFileSync(join(folder, name), 'utf8').matchAll(/^```sql\n([^]*?)^```/gm);
    return { name, blocks: [...matches].map((match) => match[1]) };
  })
  .filter(({ blocks }) => blocks.length > 0);

test.each(pages)('the examples in $name', ({ blocks }) => {
  const db = new Database();
  for (const block of blocks) {
    if (block.startsWith('> ')) expect(converse(db, block)).toBe(block);
    else expect(() => db.exec(block), block).not.toThrow();
  }
});
