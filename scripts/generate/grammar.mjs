// Compiles grammar/rules/*.ne with Nearley's compiler, and writes grammar/rules/rules.generated.ts: the rules,
// their lookahead sets and their LR automaton, in the compact form that grammar/parser/rule-set.ts describes.
import nearley from 'nearley';
import compile from 'nearley/lib/compile.js';
import language from 'nearley/lib/nearley-language-bootstrapped.js';
import { automatonOf } from './automaton.mjs';
import { lookaheadSets } from './lookahead.mjs';
import { readSources, refresh } from './refresh.mjs';

const folder = new URL('../../grammar/rules/', import.meta.url);

/** Regenerates the rules if a .ne file has changed. */
export function compileGrammar() {
  const files = readSources(folder, '.ne');
  refresh(new URL('rules.generated.ts', folder), files, () => {
    const compiled = compile([{ config: 'lexer', value: 'lexer' }, ...files.flatMap(readProductions)], {});
    return print(compiled.body, shortenNames(compiled.rules.map(plainRule)));
  });
}

/** Parses one .ne file. A syntax error names the file, and leaves out Nearley's long list of expected tokens. */
function readProductions({ name, text }) {
  try {
    const [productions] = new nearley.Parser(nearley.Grammar.fromCompiled(language)).feed(`\n${text}\n`).results;
    if (!productions) throw new Error('unexpected end of file');
    return productions;
  } catch (error) {
    throw new Error(`${name}: ${error.message.split('\nUnexpected')[0]}`);
  }
}

/** Spells a symbol: `"TEXT` for a literal token, `%class` for a class of tokens, and its name for a nonterminal. */
function spellSymbol(symbol) {
  if (symbol.literal) return `"${symbol.literal}`;
  if (symbol.token) return `%${/type: "(\w+)"/.exec(symbol.token)[1]}`;
  return symbol;
}

function plainRule({ name, symbols, postprocess }) {
  return { name, symbols: symbols.map(spellSymbol), action: actionOf(name, symbols, postprocess) };
}

/** Returns the source text of a rule's semantic action, or undefined if it has none. */
function actionOf(name, symbols, postprocess) {
  if (typeof postprocess === 'string') return postprocess.trim();
  if (postprocess?.builtin === 'arrpush') return 'append';
  // Nearley gives no action to the base case of a repetition (`:*` or `:+`), so supply one that starts the list.
  if (!postprocess && /\$ebnf\$\d+$/.test(name)) return symbols.length === 0 ? 'none' : 'first';
  return undefined;
}

/** Renames Nearley's helper rules, such as `select$ebnf$2`, to `$0`, `$1`…. Their names would be a third of the output. */
function shortenNames(rules) {
  const parts = [...new Set(rules.map((rule) => rule.name))].filter((name) => name.includes('$'));
  const short = (symbol) => (parts.includes(symbol) ? `$${parts.indexOf(symbol)}` : symbol);
  return rules.map((rule) => ({ ...rule, name: short(rule.name), symbols: rule.symbols.map(short) }));
}

/** Returns the generated module's text. `preludes` are the code blocks of the .ne files. */
function print(preludes, rules) {
  const names = [...new Set(rules.map((rule) => rule.name))];
  const terminals = [...new Set(rules.flatMap((rule) => rule.symbols))].filter((symbol) => !names.includes(symbol));
  const undefinedRule = terminals.find((symbol) => !/^["%]/.test(symbol));
  if (undefinedRule) throw new Error(`The grammar uses ${undefinedRule}, but has no rule for it`);

  const { starts, follow } = lookaheadSets(rules, terminals);
  // Each distinct lookahead set is printed once, and rules refer to it by its index.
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
${printAutomaton(rules, terminals)}
};
`;
}

/** Prints the automaton's fields of the rule set. A start rule is one that ends with the input. */
function printAutomaton(rules, terminals) {
  const starts = rules.filter(({ symbols }) => symbols.at(-1) === '%end').map(({ name }) => name);
  const spellRule = (index) => {
    const { name } = rules[index];
    return `${name}.${rules.slice(0, index).filter((rule) => rule.name === name).length}`;
  };
  const shiftLists = [];
  const states = automatonOf(rules, starts).map(({ transitions, reductions }) => {
    let shifts = '';
    let gotos = '';
    for (const [symbol, target] of transitions) {
      if (terminals.includes(symbol)) shifts += ` ${terminals.indexOf(symbol)}>${target}`;
      else gotos += ` ${symbol}>${target}`;
    }
    if (!shiftLists.includes(shifts)) shiftLists.push(shifts);
    return [shiftLists.indexOf(shifts), gotos, ...reductions.map(spellRule)].join(',');
  });
  return `  starts: ${JSON.stringify(starts)},
  shifts: '${shiftLists.join(';')}',
  states: '${states.join(';')}',`;
}
