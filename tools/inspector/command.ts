import { existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Database } from '../../engine/node.js';
import { exampleQueries, exampleScript } from '../example/index.js';
import { openInBrowser } from './browser.js';
import { embed } from './embed.js';

export interface InspectOptions {
  /** The editor's first text. */
  readonly sql?: string;
  /** Where to write the page, which then isn't opened. */
  readonly out?: string;
}

function readTemplate(): string {
  // The package's root is the one place that is known both from the sources and from any chunk of the bundle.
  const root = dirname(createRequire(import.meta.url).resolve('bowlerdb/package.json'));
  const path = join(root, 'dist', 'inspector.html');
  if (!existsSync(path)) throw new Error(`The inspector's page is missing from ${path}. Run "npm run build".`);
  return readFileSync(path, 'utf8');
}

function exampleBytes(): Uint8Array {
  const db = new Database();
  try {
    db.exec(exampleScript);
    return db.serialize();
  } finally {
    db.close();
  }
}

/** `bowler inspect`: writes a page that holds a copy of the database, or else of the example one. */
export async function openInspector(db: Database | undefined, { sql, out }: InspectOptions = {}): Promise<void> {
  const page = embed(readTemplate(), db ? db.serialize() : exampleBytes(), { sql, examples: db ? [] : exampleQueries });
  if (out !== undefined) return writeFileSync(out, page);

  // The page holds all of the data, and only its owner can enter a folder from mkdtemp.
  const path = join(mkdtempSync(join(tmpdir(), 'bowler-')), 'inspector.html');
  writeFileSync(path, page);
  const isOpen = await openInBrowser(path);
  process.stderr.write(isOpen ? `Opened ${path}\n` : `No browser could be started. Open ${path} in one.\n`);
}
