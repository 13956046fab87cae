// The entry point `bowlerdb/kysely`: a dialect for the Kysely query builder.
import type { DatabaseIntrospector, Dialect, DialectAdapter, Driver, Kysely, QueryCompiler } from 'kysely';
import { BowlerAdapter } from './adapter.js';
import { BowlerQueryCompiler } from './compiler.js';
import { BowlerDriver, type BowlerDialectConfig } from './driver.js';
import { BowlerIntrospector } from './introspector.js';
import { warnOfUnknownOptions } from '../../engine/api/unknown-options.js';

export type { BowlerDialectConfig };

/**
 * Runs Kysely's queries on a Bowler database.
 *
 * ```ts
 * const db = new Kysely<Tables>({ dialect: new BowlerDialect({ database: new Database('app.db') }) });
 * ```
 */
export class BowlerDialect implements Dialect {
  private readonly config: BowlerDialectConfig;

  constructor(config: BowlerDialectConfig) {
    warnOfUnknownOptions('new BowlerDialect()', config, { names: ['database', 'lockTimeout'] });
    if (!config?.database) throw new TypeError('BowlerDialect needs a database: new BowlerDialect({ database })');
    this.config = { ...config };
  }

  createDriver(): Driver {
    return new BowlerDriver(this.config);
  }

  createQueryCompiler(): QueryCompiler {
    return new BowlerQueryCompiler();
  }

  createAdapter(): DialectAdapter {
    return new BowlerAdapter(this.config.database);
  }

  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  createIntrospector(db: Kysely<any>): DatabaseIntrospector {
    return new BowlerIntrospector(db);
  }
}
