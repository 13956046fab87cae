// Runs a few typical statements before the code cache is written. V8 compiles a function on its first call, and caches
// bytecode only for the functions that it has compiled.

import type { Database } from '../api/database.js' with { 'resolution-mode': 'import' };

function warmUp(Class: typeof Database): void {
  const db = new Class();
  db.exec(`
    CREATE TABLE items (id INTEGER PRIMARY KEY, name VARCHAR(20) NOT NULL, note TEXT);
    INSERT INTO items VALUES (1, 'a', NULL)`);
  db.prepare('INSERT INTO items (id, name) VALUES (?, ?)').run(2, 'b');
  db.prepare('SELECT id, name FROM items WHERE id = 1').get();
  db.prepare('SELECT * FROM items WHERE name <> ? ORDER BY name').all('a');
  db.close();
}

export = warmUp;
