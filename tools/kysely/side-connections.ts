import type { Database } from '../../engine/index.js';
import { quote } from './compiler.js';

/** Further connections, on which to read what is committed while the main one is in a transaction. */
export class SideConnections {
  private readonly main: Database;
  private readonly idle: Database[] = [];
  private readonly open: Database[] = [];

  constructor(main: Database) {
    this.main = main;
  }

  /** One in the main connection's schema, unless that is another user's connection, which can make no others. */
  borrow(): Database | undefined {
    const [user, schema] = this.main.prepare('VALUES (CURRENT_USER, CURRENT_SCHEMA)').raw().get() as string[];
    if (user !== 'APP') return undefined;
    if (this.idle.length === 0) this.idle.push(this.open[this.open.push(this.main.connect()) - 1]);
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
