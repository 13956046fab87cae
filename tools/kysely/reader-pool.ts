// A pool of extra connections, on which queries read committed data while the main connection is in a transaction.
import type { Database } from '../../engine/index.js';
import { quote } from './compiler.js';

export class ReaderPool {
  private readonly main: Database;
  private readonly idle: Database[] = [];
  private readonly open: Database[] = [];

  constructor(main: Database) {
    this.main = main;
  }

  /**
   * Lends a connection whose current schema is the main connection's. Returns `undefined` if the main connection
   * belongs to a user other than the owner, APP, since only the owner can open more.
   */
  borrow(): Database | undefined {
    const [user, schema] = this.main.prepare('VALUES (CURRENT_USER, CURRENT_SCHEMA)').raw().get() as string[];
    if (user !== 'APP') return undefined;
    if (this.idle.length === 0) {
      const connection = this.main.connect();
      this.open.push(connection);
      this.idle.push(connection);
    }
    this.idle.at(-1)!.exec(`SET SCHEMA ${quote(schema)}`);
    return this.idle.pop();
  }

  giveBack(connection: Database): void {
    this.idle.push(connection);
  }

  close(): void {
    for (const connection of this.open.splice(0)) connection.close();
  }
}
