// Runs the SQL examples of the docs. Each page's `sql` blocks run in order on a new database, and `sql syntax` blocks are
// skipped. A block that shows answers, in the format of tests/sql/conversation.ts, must give exactly those answers.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from '../../engine/node.js';
import { converse } from '../sql/conversation.js';

const folder = join(import.meta.dirname, '../../docs');

const pages = readdirSync(folder)
  .filter((name) => name.endsWith('.md'))
  .map((name) => {
    const matches = readFileSync(join(folder, name), 'utf8').matchAll(/^```sql\n([^]*?)^```/gm);
    return { name, blocks: [...matches].map((match) => match[1]) };
  })
  .filter(({ blocks }) => blocks.length > 0);

test.each(pages)('the SQL examples in $name run, and give the answers shown', ({ blocks }) => {
  const db = new Database();
  for (const block of blocks) {
    if (block.startsWith('> ')) expect(converse(db, block)).toBe(block);
    else expect(() => db.exec(block), block).not.toThrow();
  }
});
