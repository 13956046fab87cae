// Uses text tables through the built `bowler` command, and through the package's own entry points.
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { workspace } from './cli-support.js';

const CREATE = 'CREATE TEXT TABLE stock (sku TEXT PRIMARY KEY, price DECIMAL(9,2) CHECK (price > 0), since DATE)';

test('the command works on a spreadsheet’s file in the database’s folder, and follows its edits', () => {
  const { bowler, path } = workspace({ 'outside.csv': 'sku,price,since\n' });
  const file = path('shop/stock.csv');
  const sql = (text: string) => bowler('shop/app.db', '--format', 'csv', '-c', text);
  mkdirSync(path('shop'));
  writeFileSync(file, 'SKU;Price;Since\r\nKöln;1,5;31.01.2024\r\n', 'latin1');
  expect(sql(`${CREATE}; SET TABLE stock SOURCE 'stock.csv'`)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('Windows-1252'),
  });
  expect(sql(`INSERT INTO stock VALUES ('=Süd', 2.25, DATE '2025-03-04')`).status).toBe(0);
  expect(readFileSync(file, 'latin1')).toBe("SKU;Price;Since\r\nKöln;1,5;31.01.2024\r\n'=Süd;2,25;04.03.2025\r\n");

  appendFileSync(file, 'Ost;3;\r\n');
  expect(bowler('dump', 'shop/app.db').stdout).toContain("'Ost'");
  expect(sql('SELECT SUM(price) AS total FROM stock').stdout).toBe('total\n6.75\n');
  appendFileSync(file, 'West;-1;\r\n');
  expect(sql('SELECT * FROM stock')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('stock.csv, line 5, column 2 (Price)'),
  });
  expect(bowler('check', 'shop/app.db')).toMatchObject({ status: 1, stderr: expect.stringContaining('line 5') });
  expect(sql('SELECT 1 AS one')).toMatchObject({ status: 0, stdout: 'one\n1\n' });
  expect(sql(`SET TABLE stock SOURCE '../outside.csv'`).stderr).toContain('outside the directory');
});

test('a program reads and rewrites a file that is larger than its heap and its cache', () => {
  const { path, folder } = workspace({ 'big.csv': 'id,note\n' });
  const note = 'x'.repeat(400);
  for (let start = 0; start < 120_000; start += 10_000) {
    appendFileSync(path('big.csv'), Array.from({ length: 10_000 }, (_, at) => `${start + at},${at}${note}\n`).join(''));
  }
  const program = `
    const { Database } = require('bowlerdb');
    const db = new Database(process.argv[1] + '/app.db', { cacheSize: 8 * 2 ** 20 });
    require('bowlerdb/csv').registerTextTables(db, { directory: process.argv[1] });
    db.exec("CREATE TEXT TABLE big (id INT PRIMARY KEY, note TEXT); SET TABLE big SOURCE 'big.csv'");
    db.exec("BEGIN; DELETE FROM big WHERE id = 0; UPDATE big SET id = -id; COMMIT; SET TABLE big SOURCE ON");
    console.log(db.prepare('SELECT COUNT(*), MIN(id), MAX(id) FROM big').raw().get().join());
    db.close();
    require('node:fs').appendFileSync(process.argv[1] + '/big.csv', '7,late');
    const reader = new Database(process.argv[1] + '/app.db', { cacheSize: 8 * 2 ** 20, readonly: true });
    require('bowlerdb/csv').registerTextTables(reader, { directory: process.argv[1] });
    console.log(reader.prepare('SELECT COUNT(*), MAX(id) FROM big').raw().get().join());
    reader.close();`;
  const cwd = fileURLToPath(new URL('../..', import.meta.url));
  const output = execFileSync(process.execPath, ['--max-old-space-size=40', '-e', program, folder], { cwd });
  expect(String(output)).toBe('119999,-119999,-1\n120000,7\n');
}, 120_000);
