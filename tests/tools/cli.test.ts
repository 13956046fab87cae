// Unit tests for parts of the `bowler` command: argument parsing, script splitting, tables, history and completion.
import fc from 'fast-check';
import stringWidth from 'string-width';
import { describe, expect, test } from 'vitest';
import { Database } from '../../engine/node.js';
import { parseInvocation } from '../../tools/cli/arguments.js';
import { UsageError } from '../../tools/cli/errors.js';
import { tableLines } from '../../tools/cli/formats/table.js';
import { lineAndColumn, itemsOf } from '../../tools/cli/script.js';
import { complete } from '../../tools/cli/shell/completion.js';
import { onOneLine } from '../../tools/cli/shell/history.js';
import { exampleQueries, exampleScript } from '../../tools/example/index.js';

describe('arguments', () => {
  test('keep the order of -f and -c', () => {
    expect(parseInvocation(['-c', '-- first\nVALUES 1', 'app.db', '-f', '-', '--format=csv'])).toMatchObject({
      command: 'run',
      operands: ['app.db'],
      options: [
        ['command', '-- first\nVALUES 1'],
        ['file', '-'],
        ['format', 'csv'],
      ],
    });
  });

  test.each(['--nope', '-c', '-c --format csv', 'a b', 'dump', 'import a', 'check a --raw', 'explain --json=1'])(
    'refuse %s',
    (line) => {
      expect(() => parseInvocation(line.split(' '))).toThrow(UsageError);
    },
  );
});

test('a script splits into the same statements and positions however it is chunked', () => {
  const script = `VALUES 'a;b'; -- it's; so\r\n.import it's.csv\n  SELECT /* ; */\n.5; .mode csv\n.tables\nVALUES 2`;
  const placed = (texts: string[]) =>
    [...itemsOf(texts)].map(({ text, window, at }) => [text, ...Object.values(lineAndColumn(window, at))]);
  const expected = [
    [`VALUES 'a;b'`, 1, 1],
    [`.import it's.csv`, 2, 1],
    ['SELECT /* ; */\n.5', 3, 3],
    ['.mode csv', 4, 5],
    ['.tables', 5, 1],
    ['VALUES 2', 6, 1],
  ];
  expect(placed([...script])).toEqual(expected);
  for (let cut = 0; cut < script.length; cut++)
    expect(placed([script.slice(0, cut), script.slice(cut)])).toEqual(expected);
});

describe('a table', () => {
  const draw = (rows: unknown[][], width: number, maxRows = Infinity) => {
    const columns = rows[0].map((value, at) => ({
      name: `c${at}`,
      type: typeof value === 'number' ? 'INTEGER' : 'TEXT',
    }));
    return [...tableLines(columns, rows, { width, maxRows, paint: (_, text) => text })].join('').trimEnd().split('\n');
  };

  test('shows its first and last rows', () => {
    expect(
      draw(
        [1, 2, 3, 4, 5, 6, 7].map((n) => [n, n === 7 ? null : `漢\n${n}`]),
        80,
        4,
      ),
    ).toEqual([
      '┌─────────┬───────┐',
      '│      c0 │ c1    │',
      '│ integer │ text  │',
      '├─────────┼───────┤',
      '│       1 │ 漢\\n1 │',
      '│       2 │ 漢\\n2 │',
      '│       ⋮ │ ⋮     │',
      '│       6 │ 漢\\n6 │',
      '│       7 │ NULL  │',
      '└─────────┴───────┘',
      '7 rows (4 shown)',
    ]);
  });

  test('is aligned and fits any terminal', () => {
    const text = fc.string({
      unit: fc.constantFrom('a', ' ', '漢', '👩‍💻', 'e\u0301', '\x1b', '\t'),
      maxLength: 40,
      size: 'max',
    });
    fc.assert(
      fc.property(
        fc.array(fc.oneof(text, fc.integer()), { minLength: 1 }),
        fc.integer({ min: 12, max: 150 }),
        (row, width) => {
          const widths = draw([row], width)
            .slice(0, -1)
            .map((line) => stringWidth(line));
          expect(new Set(widths).size).toBe(1);
          expect(widths[0]).toBeLessThanOrEqual(width);
        },
      ),
    );
  });
});

test('history keeps a statement on one line, with its meaning', () => {
  expect(onOneLine(`SELECT '--', -- it's a note\n  2 /* a\nb */\nFROM t;`)).toBe(`SELECT '--', 2 /* a b */ FROM t;`);
  expect(onOneLine(`VALUES\n'a\nb';`)).toBe(`VALUES 'a\nb';`);
});

describe('on the example database', () => {
  const db = new Database();
  db.exec(exampleScript);

  test.each(exampleQueries)('$title has rows', ({ sql }) => {
    expect(db.fork().prepare(sql).all()).not.toEqual([]);
  });

  test.each([
    ['sel|', ['select']],
    ['SELECT * FROM ORD|', ['order_lines', 'order_totals', 'orders']],
    ['SELECT pl| FROM orders', ['placed']],
    ['SELECT h.c| FROM orders o JOIN hats AS h', ['colour']],
    ['SELECT SPLIT_|', ['SPLIT_PART']],
    [`SELECT 'sel|`, []],
    ['.t|', ['.tables', '.timer']],
    ['.mode m|', ['markdown']],
    ['.read package-l|', ['package-lock.json']],
  ])('completes %s', (typed, candidates) => {
    expect(complete(db.schema(), typed.split('|')[0], typed.replace('|', ''))[0]).toEqual(candidates);
  });
});
