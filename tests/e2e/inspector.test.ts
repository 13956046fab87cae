// Drives the page that `bowler inspect` writes, in Chromium.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { chromium, type Browser, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { executablePath } from './chromium.js';

const dist = fileURLToPath(new URL('../../dist/', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'bowler-inspector-'));
const ONE_DAY = "SELECT id, status FROM orders WHERE placed = DATE '2024-06-01'";

let browser: Browser;
let page: Page;
/** Uncaught errors, refusals of the content security policy, and requests to anywhere. */
let faults: string[];

const bowler = (...args: string[]) => execFileSync(process.execPath, [join(dist, 'cli.js'), ...args]);
const idle = () => page.locator('.button.primary[aria-disabled=false]').waitFor();
const status = () => page.getByRole('status').innerText();
const tab = (name: string) => page.getByRole('tab', { name }).click();
const press = (name: string) => page.getByRole('button', { name, exact: true }).click();
const panel = () => page.getByRole('tabpanel');
const eventually = <Value>(read: () => Promise<Value>) => expect.poll(read, { timeout: 15_000 });

async function open(...args: string[]): Promise<void> {
  const out = join(folder, 'page.html');
  bowler('inspect', ...args, '--out', out);
  page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  page.setDefaultTimeout(15_000);
  faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('request', (request) => /^(file|blob|data):/.test(request.url()) || faults.push(request.url()));
  await page.goto(pathToFileURL(out).href);
  await eventually(status).toMatch(/rows? in|not run/);
  await idle();
}

async function write(sql: string): Promise<void> {
  await page.getByRole('textbox', { name: 'SQL' }).focus();
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.insertText(sql);
}

async function run(sql: string): Promise<void> {
  await write(sql);
  await page.keyboard.press('ControlOrMeta+Shift+Enter');
  await idle();
}

async function cells(): Promise<string[]> {
  await tab('Rows');
  return page.getByRole('cell').allInnerTexts();
}

beforeAll(async () => {
  if (!executablePath) throw new Error('These tests need Chromium: put it on PATH, or set CHROMIUM to its path');
  browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}, 60_000);

afterEach(async () => {
  await page?.close();
  expect(faults ?? []).toEqual([]);
});

afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

test('type a query, read its rows, go from a node to its code and back, and change the plan with an index', async () => {
  await open();
  await run('SELECT name FROM countries WHERE id <= 2 ORDER BY id');
  expect(await cells()).toEqual(['England', 'Italy']);

  await run(ONE_DAY);
  await tab('Plan and code');
  await panel().locator('.node', { hasText: 'Table Scan' }).click();
  expect(await page.locator('.line.marked').first().innerText()).toMatch(/\/\/ #\d+ Table Scan orders/);
  await page.locator('.code .line', { hasText: /#\d+ Result/ }).click();
  expect(await panel().locator('.node[aria-pressed=true]').innerText()).toContain('Result');

  await run('CREATE INDEX orders_placed ON orders (placed)');
  expect(await panel().locator('.node', { hasText: 'Index Scan' }).innerText()).toContain('orders_placed');
  expect(await panel().innerText()).toContain('its plan has changed');
});

test('Run shows its rows, and Analyze its plan', async () => {
  await open();
  await write('SELECT name FROM countries WHERE id = 2');
  await press('Run');
  await eventually(() => page.getByRole('cell').allInnerTexts()).toEqual(['Italy']);
  await idle();
  await press('Analyze');
  await eventually(() => page.getByRole('tab', { selected: true }).innerText()).toContain('Plan and code');
});

test.each([360, 700, 920])('nothing is cut off in a window %i pixels wide', async (width) => {
  await open();
  await page.setViewportSize({ width, height: 740 });
  for (const name of ['Query tree', 'Bound plan', 'Optimizer', 'Plan and code', 'Rows', 'Dependencies']) {
    await tab(name);
    const overflowing = await page
      .locator('html, .pane:visible, header:visible, [role=tablist]')
      .evaluateAll((all) => all.filter((it) => it.scrollWidth > it.clientWidth).map((it) => it.outerHTML.slice(0, 80)));
    expect(overflowing, name).toEqual([]);
  }
});

test('the eight-table join shows every stage, within the window', async () => {
  await open();
  await page.getByLabel('Examples').selectOption({ index: 2 });
  await eventually(() => panel().locator('.node', { hasText: 'Join' }).count()).toBe(7);
  await idle();
  expect(await panel().locator('.edge.hot').count()).toBeGreaterThan(0);
  const widths = await panel()
    .locator('.edge')
    .evaluateAll((edges) => edges.map((edge) => Number(edge.getAttribute('stroke-width'))));
  expect(Math.max(...widths)).toBeGreaterThan(5 * Math.min(...widths));
  expect(await page.evaluate(() => [document.body.scrollWidth, document.body.scrollHeight])).toEqual([1366, 768]);

  await tab('Query tree');
  await panel().locator('.leaf', { hasText: 'TableName' }).first().hover();
  expect(await page.locator('.pointed').innerText()).toBe('order_lines');
  await tab('Bound plan');
  expect(await panel().locator('.node', { hasText: 'Scan' }).count()).toBe(8);
  await tab('Optimizer');
  await page.getByRole('option', { name: 'pushDownPredicates' }).click();
  expect((await panel().locator('.added').allInnerTexts()).join()).toContain("material = 'felt'");
});

test('DROP INDEX turns statements invalid, and shows why and how their plans change', async () => {
  await open();
  await run(`CREATE INDEX orders_placed ON orders (placed); ${ONE_DAY}`);
  await tab('Dependencies');
  await page.locator('.provider', { hasText: 'orders_placed' }).click();
  expect(await page.getByLabel('DDL to run').inputValue()).toBe('DROP INDEX orders_placed');
  await press('Run DDL');
  await idle();

  const statement = page.locator('.statement', { hasText: 'SELECT id, status' });
  expect(await statement.innerText()).toContain('invalid: DROP INDEX orders_placed');
  expect(await page.locator('.statement', { hasText: 'Hats by colour' }).innerText()).not.toContain('invalid');
  await statement.click();
  expect((await panel().locator('.removed').allInnerTexts()).join()).toContain('Index Scan');
  expect((await panel().locator('.added').allInnerTexts()).join()).toContain('Table Scan');
  await press('Recompile');
  await eventually(() => statement.innerText()).toContain('valid, compiled 2 times');
});

test('the editor completes from the schema and underlines an error', async () => {
  await open();
  await write('SELECT * FROM customers c WHERE ');
  await page.keyboard.type('c.hat');
  await page.getByRole('option', { name: 'hat_size' }).click();
  await page.keyboard.type(' > sizee ');
  await eventually(() => page.locator('.cm-lintRange-error').allInnerTexts()).toEqual(['sizee']);
  expect(await page.getByRole('textbox', { name: 'SQL' }).innerText()).toContain('c.hat_size > sizee');
  expect(await status()).toContain('42X04');
});

test('the keyboard reaches the tabs, the operators and the code', async () => {
  await open();
  await page.keyboard.press('Alt+3');
  await page.keyboard.press('ArrowRight');
  await page.keyboard.press('Tab');
  await page.keyboard.press('Tab');
  await page.keyboard.press('ArrowDown');
  expect(await page.locator('.node:focus').getAttribute('data-node')).toBe('2');
  expect(await page.locator('.line.marked').count()).toBeGreaterThan(0);
});

test('the grid scrolls through 100,000 rows with few elements', async () => {
  await open();
  await run('WITH RECURSIVE n(i) AS (VALUES 1 UNION ALL SELECT i + 1 FROM n WHERE i < 100000) SELECT i FROM n');
  expect((await cells()).length).toBeLessThan(100);
  await page.getByRole('table').press('End');
  await eventually(async () => (await page.getByRole('cell').allInnerTexts()).at(-1)).toBe('100000');
});

test('a runaway query is stopped, and the changes before it stay', async () => {
  await open();
  await run("INSERT INTO countries VALUES (7, 'Peru')");
  await write(`INSERT INTO countries VALUES (8, 'Mali');
    SELECT COUNT(*) FROM orders a, orders b, orders c, orders d WHERE a.id + b.id + c.id + d.id = 0`);
  await press('Run all');
  await page.waitForTimeout(1500);
  expect(await status()).toBe('Running…');
  await press('Stop');
  await eventually(status).toContain('Stopped');
  await run('SELECT name FROM countries WHERE id > 6 ORDER BY id');
  expect(await cells()).toEqual(['Peru', 'Mali']);
});

test('hostile names and values stay text', async () => {
  const hostile = '</script><img src=x onerror=alert(1)><!--';
  const script = join(folder, 'hostile.sql');
  writeFileSync(
    script,
    `CREATE TABLE "${hostile}" ("${hostile}" TEXT); INSERT INTO "${hostile}" VALUES ('${hostile}')`,
  );
  await open('-f', script, '-c', `SELECT * FROM "${hostile}" WHERE "${hostile}" = '${hostile}'`);
  expect(await cells()).toEqual([hostile]);
  await page.getByRole('navigation').locator('summary').click();
  for (const name of ['Query tree', 'Bound plan', 'Optimizer', 'Plan and code', 'Dependencies']) {
    await tab(name);
    expect(await panel().textContent()).toContain(hostile);
  }
  expect(await page.locator('img:not(.cm-widgetBuffer)').count()).toBe(0);
});

test('a database file can be opened in the page, and saved from it', async () => {
  const [file, copy] = [join(folder, 'pets.db'), join(folder, 'copy.db')];
  bowler(file, '-c', "CREATE TABLE pets (name TEXT); INSERT INTO pets VALUES ('Rex')");
  await open();
  await page
    .locator('input[type=file]')
    .setInputFiles({ name: 'notes.txt', mimeType: 'text/plain', buffer: Buffer.from('no database') });
  await page.locator('.status.bad').waitFor();
  await page.locator('input[type=file]').setInputFiles(file);
  await eventually(cells).toEqual(['Rex']);

  await run("INSERT INTO pets VALUES ('Tom')");
  const [download] = await Promise.all([page.waitForEvent('download'), press('Save')]);
  await download.saveAs(copy);
  expect(String(bowler(copy, '-c', 'SELECT name FROM pets', '--format', 'csv'))).toContain('Tom');
});

test('the library holds none of the inspector', () => {
  for (const file of ['index.js', 'browser.js'])
    expect(readFileSync(join(dist, file), 'utf8')).not.toMatch(/codemirror|dagre|tools\/inspector/i);
});
