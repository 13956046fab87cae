// The Node side of `bowler inspect`. It embeds a copy of a database in the inspector's HTML page, which the build makes
// from page/ and worker/, and writes or opens that page. No server is involved.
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
  /** Where to write the page. If this is given, no browser is opened. */
  readonly out?: string;
}

function readTemplate(): string {
  // Resolve from the package's root, because this file's own location differs between the sources and the bundle.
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

/** Writes a page that holds a copy of `db`, or of the example database if there is none, and opens it. */
export async function openInspector(db: Database | undefined, { sql, out }: InspectOptions = {}): Promise<void> {
  const page = embed(readTemplate(), db ? db.serialize() : exampleBytes(), { sql, examples: db ? [] : exampleQueries });
  if (out !== undefined) return writeFileSync(out, page);

  // The page holds all the data, so it goes in a folder from mkdtemp, which only its owner can read.
  const path = join(mkdtempSync(join(tmpdir(), 'bowler-')), 'inspector.html');
  writeFileSync(path, page);
  const isOpen = await openInBrowser(path);
  process.stderr.write(isOpen ? `Opened ${path}\n` : `No browser could be started. Open ${path} in one.\n`);
}
