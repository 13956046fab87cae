// The list of engines. Each adapter is imported on demand, so that a process loads only the engine that it measures.
import { readFileSync } from 'node:fs';
import { BENCH_FOLDER, ROOT_FOLDER } from '../harness/paths.js';
import type { Adapter, Engine, EngineName } from './engine.js';

interface Entry {
  load(): Promise<{ default: Adapter }>;
  /** The folder of the engine's package.json. */
  folder: URL;
}

const installed = (packageName: string) => new URL(`node_modules/${packageName}/`, BENCH_FOLDER);

const engines: Record<EngineName, Entry> = {
  bowler: { load: () => import('./bowler.js'), folder: ROOT_FOLDER },
  'better-sqlite3': { load: () => import('./better-sqlite3.js'), folder: installed('better-sqlite3') },
  duckdb: { load: () => import('./duckdb.js'), folder: installed('@duckdb/node-api') },
  pglite: { load: () => import('./pglite.js'), folder: installed('@electric-sql/pglite') },
  'sql.js': { load: () => import('./sql-js.js'), folder: installed('sql.js') },
  alasql: { load: () => import('./alasql.js'), folder: installed('alasql') },
};

export const engineNames = Object.keys(engines) as EngineName[];

export async function loadEngine(name: EngineName): Promise<Engine> {
  const { default: adapter } = await engines[name].load();
  return { name, ...adapter };
}

export function versionOf(name: EngineName): string {
  return JSON.parse(readFileSync(new URL('package.json', engines[name].folder), 'utf8')).version;
}
