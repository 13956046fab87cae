// Bundles the application in browser-app/ with Vite, and runs it in Chromium: in a page, in a worker, and under a
// Content Security Policy that forbids generated code.
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { chromium, type Browser } from 'playwright-core';
import { build, createLogger } from 'vite';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { executablePath } from './chromium.js';

// In CI a missing browser is a failure.
describe.skipIf(!executablePath && !process.env.CI)('bundled by Vite, in Chromium', () => {
  const files = new Map<string, string | Uint8Array>();
  const warnings: string[] = [];
  let policy = '';
  let server: Server;
  let browser: Browser;

  beforeAll(async () => {
    const bundle = await build({
      root: fileURLToPath(new URL('browser-app', import.meta.url)),
      configFile: false,
      logLevel: 'warn',
      customLogger: { ...createLogger('silent'), warn: (message) => void warnings.push(message) },
      build: { write: false, chunkSizeWarningLimit: Infinity },
    });
    for (const file of 'output' in bundle ? bundle.output : []) {
      files.set(`/${file.fileName}`, file.type === 'chunk' ? file.code : file.source);
    }
    server = createServer(({ url = '' }, response) => {
      const type = url.endsWith('.js') ? 'text/javascript' : 'text/html';
      response.writeHead(files.has(url) ? 200 : 404, { 'content-type': type, 'content-security-policy': policy });
      response.end(files.get(url));
    });
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
    browser = await chromium.launch({ executablePath, args });
  }, 120_000);

  afterAll(async () => {
    await browser?.close();
    server?.close();
  });

  /** What the page and its worker report, under a Content Security Policy. */
  async function outcomes(scripts: string): Promise<unknown[]> {
    policy = `script-src ${scripts}`;
    const page = await browser.newPage();
    const errors: Error[] = [];
    page.on('pageerror', (error) => errors.push(error));
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/index.html`);
    const read = (id: string) => page.locator(`#${id}:not(:empty)`).textContent();
    const texts = await Promise.all([read('page'), read('worker')]).finally(() => expect(errors).toEqual([]));
    await page.close();
    return texts.map((text) => JSON.parse(text!));
  }

  test('the bundle needs nothing of Node', () => {
    // Vite also warns when a plugin was slow, which depends on how busy the machine is.
    expect(warnings.filter((warning) => !warning.includes('[PLUGIN_TIMINGS]'))).toEqual([]);
    for (const code of files.values())
      expect(/["'`]node:|vite-browser-external/.exec(String(code))?.[0]).toBeUndefined();
  });

  test('it runs in a page and in a worker', async () => {
    const expected = {
      rows: [
        { name: 'bowler 🎩!', made: '1849-12-17' },
        { name: 'béret!', made: null },
      ],
      total: '78.50',
      photo: [0xca, 0xfe],
      inFork: 0,
      duplicate: '23505',
      file: expect.stringMatching(/file/i),
      kysely: [{ id: 2 }],
    };
    expect(await outcomes("'self' 'unsafe-eval'")).toEqual([expected, expected]);
  });

  test('where `new Function` is forbidden, the error says so', async () => {
    const expected = { error: expect.stringMatching(/new Function.*unsafe-eval/s), isSqlError: true };
    expect(await outcomes("'self'")).toEqual([expected, expected]);
  });
});
