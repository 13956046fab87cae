// Checks that the docs point only at things that exist: each source path that a page cites in backticks, and the file
// and heading of each relative link. A page must cite a source file by its whole path from the repository's root.

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const root = join(import.meta.dirname, '../..');
const manual = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
const pages = ['README.md', 'CONTRIBUTING.md', 'examples/README.md', ...manual.map((name) => `docs/${name}`)];

/** Matches a path under one of the repository's folders. A path with a wildcard or a placeholder doesn't match. */
const SOURCE_PATH =
  /^(\.ci|bench|codegen|compiler|docs|engine|examples|grammar|runtime|scripts|tests|tools)\/[\w./-]*$/;
/** Matches the name of a TypeScript or grammar file, in whatever folder. */
const SOURCE_FILE = /^\w[\w./-]*\.(c?ts|ne)$/;

function textOf(page: string): string {
  return readFileSync(join(root, page), 'utf8');
}

/** Returns the source paths in a page's inline code and in its shell commands. */
function citedPaths(text: string): string[] {
  const code = [...text.matchAll(/^```sh\n[^]*?^```|`[^`\n]+`/gm)].map(([match]) => match);
  const words = code.flatMap((span) => span.split(/[\s`]+/));
  return words.filter((word) => SOURCE_PATH.test(word) || SOURCE_FILE.test(word));
}

/** Returns the anchor that GitHub gives each heading of a page. */
function anchorsOf(page: string): string[] {
  const headings = [...textOf(page).matchAll(/^#+ (.+)$/gm)].map((match) => match[1].toLowerCase());
  return headings.map((heading) => heading.replace(/[^\w -]/g, '').replaceAll(' ', '-'));
}

function isBroken(link: string, page: string): boolean {
  const [file, anchor] = link.split('#');
  const target = file === '' ? page : join(dirname(page), file);
  if (!existsSync(join(root, target))) return true;
  return anchor !== undefined && !anchorsOf(target).includes(anchor);
}

test('paths are found in inline code and in commands, and other code is left alone', () => {
  const text = 'See `engine/gone/`, `gone.ts` and `a / b`.\n```sh\nnpx vitest run tests/gone\n```\n';
  expect(citedPaths(text)).toEqual(['engine/gone/', 'gone.ts', 'tests/gone']);
});

test.each(pages)('every source path that %s cites exists', (page) => {
  const paths = citedPaths(textOf(page));
  expect(paths.filter((path) => !existsSync(join(root, path)))).toEqual([]);
});

test.each(pages)('every link in %s leads to a file and a heading that exist', (page) => {
  const links = [...textOf(page).matchAll(/\]\((?!https?:)([^)\s]+)\)/g)].map((match) => match[1]);
  expect(links.filter((link) => isBroken(link, page))).toEqual([]);
});

test('the README links to every page of the manual', () => {
  const readme = textOf('README.md');
  expect(manual.filter((name) => !readme.includes(`](docs/${name})`))).toEqual([]);
});
