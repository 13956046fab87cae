// Compiles grammar/rules/*.ne with Nearley's compiler, and prints the rules in the form of grammar/parser/rule-set.ts.
import nearley from 'nearley';
import compile from 'nearley/lib/compile.js';
import language from 'nearley/lib/nearley-language-bootstrapped.js';
import { lookaheadSets } from './lookahead.mjs';
import { readSources, refresh } from './refresh.mjs';

const folder = new URL('../../grammar/rules/', import.meta.url);

export function compileGrammar() {
  const files = readSources(folder, '.ne');
  refresh(new URL('rules.generated.ts', folder), files, () => {
    const compiled = compile([{ config: 'lexer', value: 'lexer' }, ...files.flatMap(readProductions)], {});
    return print(compiled.body, shortenNames(compiled.rules.map(plainRule)));
  });
}

function readProductions({ name, text }) {
  try {
    const [productions] = new nearley.Parser(nearley.Grammar.fromCompiled(language)).feed(`\n${text}\n`).results;
    if (!productions) throw new Error('unexpected end of file');
    return productions;
  } catch (error) {
    throw new Error(`${name}: ${error.message.split('\nUnexpected')[0]}`);
  }
}

/** A terminal is spelled `%class` or `"TEXT`. Any other symbol names a rule. */
function plainRule({ name, symbols, postprocess }) {
  const spell = (symbol) =>
    symbol.literal ? `"${symbol.literal}` : symbol.token ? `%${/type: "(\w+)"/.exec(symbol.token)[1]}` : symbol;
  return { name, symbols: symbols.map(spell), action: actionOf(name, symbols, postprocess) };
}

function actionOf(name, symbols, postprocess) {
  if (typeof postprocess === 'string') return postprocess.trim();
  if (postprocess?.builtin === 'arrpush') return 'append';
  // The base case of `:*` and `:+`, which Nearley leaves to its own default.
  if (!postprocess && /\$ebnf\$\d+$/.test(name)) return symbols.length === 0 ? 'none' : 'first';
  return undefined;
}

/** Nearley's names for the parts of a rule, such as `select$ebnf$2`, would take a third of the output. */
function shortenNames(rules) {
  const parts = [...new Set(rules.map((rule) => rule.name))].filter((name) => name.includes('$'));
  const short = (symbol) => (parts.includes(symbol) ? `$${parts.indexOf(symbol)}` : symbol);
  return rules.map((rule) => ({ ...rule, name: short(rule.name), symbols: rule.symbols.map(short) }));
}

function print(preludes, rules) {
  const names = [...new Set(rules.map((rule) => rule.name))];
  const terminals = [...new Set(rules.flatMap((rule) => rule.symbols))].filter((symbol) => !names.includes(symbol));
  const undefinedRule = terminals.find((symbol) => !/^["%]/.test(symbol));
  if (undefinedRule) throw new Error(`The grammar uses ${undefinedRule}, but has no rule for it`);

  const { starts, follow } = lookaheadSets(rules, terminals);
  const sets = [...new Set([...starts, ...follow.values()])];
  const printRule = ({ symbols, action }, index) =>
    `      [${sets.indexOf(starts[index])}, '${symbols.join(' ')}'${action ? `, ${action}` : ''}],`;
  const printName = (name) => `    ${name}: () => [${sets.indexOf(follow.get(name))}, [
${rules.flatMap((rule, index) => (rule.name === name ? printRule(rule, index) : [])).join('\n')}
    ]],`;
  return `import type { RuleSet } from '../parser/rule-set.js';
${preludes.map((prelude) => prelude.trim()).join('\n')}

export const ruleSet: RuleSet = {
  terminals: '${terminals.join(' ')}'.split(' '),
  sets: '${sets.map((set) => set.toString(16)).join(' ')}'.split(' '),
  names: {
${names.map(printName).join('\n')}
  },
};
`;
}
