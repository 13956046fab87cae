// Fuzzes the lexer and parser with random text, and with random sentences generated from the grammar. SEED and RUNS in
// the environment choose the cases.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isComplete, keywords, normalizeSql, splitScript, type Literal } from '../../grammar/index.js';
import { Parameters } from '../../grammar/lexer/parameters.js';
import { tokenize } from '../../grammar/lexer/tokenize.js';
import { derive } from '../../grammar/parser/earley.js';
import { tryToDerive } from '../../grammar/parser/shift-reduce.js';
import { ruleSet } from '../../grammar/rules/rules.generated.js';
import { SqlError } from '../../runtime/types/errors.js';
import { errorOf, nodesOf, parseOnce } from './support.js';

const seed = Number(process.env.SEED ?? 1);
const numRuns = Number(process.env.RUNS ?? 2000);

const fragments = [
  ...`'"-/*.,;()eExXnN019$:?_+ \n\0é\u2028`,
  '--',
  '/*',
  '*/',
  "''",
  'VALUES ',
  'IN',
  'null',
  '\ud800',
];
const noise = fc.array(fc.constantFrom(...fragments), { maxLength: 14 }).map((parts) => parts.join(''));

test('any text gives a tree or a SqlError', () => {
  const check = (text: string): void => {
    for (const sql of [text, `SELECT ${text}`, `VALUES (${text})`]) {
      expect(errorOf(sql)?.offset ?? 0).toBeLessThanOrEqual(sql.length);
      isComplete(sql);
      for (const part of splitScript(sql)) expect(sql.startsWith(part.sql, part.at)).toBe(true);
    }
  };
  fc.assert(fc.property(fc.oneof(noise, fc.string({ unit: 'binary' })), check), { seed, numRuns });
});

test('normalizeSql finds the same literals as the lexer', () => {
  const check = (sql: string): void => {
    let tokens;
    try {
      tokens = tokenize(sql, new Parameters());
    } catch (error) {
      expect(error).toBeInstanceOf(SqlError);
      return;
    }
    const literals = ([...nodesOf(tokens.map(({ value }) => value))] as Literal[])
      .filter(({ form }) => form === 'number' || form === 'string')
      .map(({ form, text, at }) => ({ form, text, at }));
    expect(normalizeSql(sql).literals).toEqual(literals);
  };
  fc.assert(fc.property(noise, check), { seed, numRuns: numRuns * 5 });
});

/** Random sentences of the grammar itself, where a name is often a keyword. */
function sentences(): () => string[] {
  let state = seed;
  const pick = <Item>(items: readonly Item[]): Item => {
    state = (state * 48271) % 2147483647;
    return items[state % items.length];
  };
  const rules = new Map(
    Object.entries(ruleSet.names).map(([name, load]) => [
      name,
      load()[1].map(([, symbols]) => symbols.split(' ').filter(Boolean)),
    ]),
  );

  // The height of each nonterminal's shortest derivation. Choosing short rules near the depth limit ends a sentence.
  const heights = new Map<string, number>();
  const heightOf = (symbols: string[]): number =>
    1 + Math.max(0, ...symbols.map((symbol) => (rules.has(symbol) ? (heights.get(symbol) ?? Infinity) : 0)));
  for (let round = 0; round < 20; round++) {
    for (const [name, choices] of rules) heights.set(name, Math.min(...choices.map(heightOf)));
  }

  const name = (): string => pick(['a', '"b"', pick(keywords)]);
  const classes: Record<string, () => string> = {
    '%literal': () => pick(['1', "'s'", 'NULL', "X'00'"]),
    '%number': () => '2',
    '%string': () => "'s'",
    '%parameter': () => '?',
    '%row': () => '(1, 2)',
    '%rows': () => '(1), (2),',
    '%unit': () => 'DAY',
    '%overrides': () => '--DERBY-PROPERTIES a=b\n',
  };
  const expand = (symbol: string, room: number): string[] => {
    const choices = rules.get(symbol);
    if (!choices) return [symbol[0] === '"' ? symbol.slice(1) : (classes[symbol] ?? name)()];
    const fitting = choices.filter((symbols) => heightOf(symbols) <= Math.max(room, heights.get(symbol) ?? 0));
    return pick(fitting).flatMap((part) => expand(part, room - 1));
  };
  return () => expand(pick(['action', 'query', 'definition', 'statement']), pick([5, 7, 9, 11, 13]));
}

test('no sentence of the grammar has two parses, and none with a word left out crashes', () => {
  const next = sentences();
  let parsed = 0;
  let parsedQuickly = 0;
  for (let run = 0; run < numRuns; run++) {
    const words = next();
    if (!errorOf(words.join(' '))) {
      parsed++;
      parseOnce(words.join(' '));
      if (tryToDerive('whole_statement', tokenize(words.join(' '), new Parameters()))) parsedQuickly++;
    }
    const damaged = words.toSpliced(run % words.length, 1).join(' ');
    if (!errorOf(damaged)) derive('whole_statement', tokenize(damaged, new Parameters()), damaged);
  }
  expect(parsed).toBeGreaterThan(numRuns / 2);
  expect(parsedQuickly).toBeGreaterThan(parsed * 0.99);
});
