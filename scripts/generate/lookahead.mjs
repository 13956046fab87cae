// Computes the grammar's FIRST and FOLLOW sets by fixed-point iteration, for grammar.mjs. With them, the Earley parser
// uses one token of lookahead to skip the rules that cannot match.

/**
 * Returns two results. `starts` has, for each rule, the terminals that can come next when the rule is predicted.
 * `follow` has, for each nonterminal, the terminals that can come after it. A set of terminals is a bigint, in which
 * bit n stands for `terminals[n]`.
 */
export function lookaheadSets(rules, terminals) {
  const names = [...new Set(rules.map((rule) => rule.name))];
  const bit = (index) => 1n << BigInt(index);
  const first = new Map([...names.map((name) => [name, 0n]), ...terminals.map((t, index) => [t, bit(index)])]);
  const follow = new Map(names.map((name) => [name, 0n]));
  const nullable = new Set();

  /** The terminals that can start `symbols`, when those of `after` come next. */
  const startOf = (symbols, after) =>
    symbols.reduceRight((rest, symbol) => first.get(symbol) | (nullable.has(symbol) ? rest : 0n), after);

  let grew = true;
  const add = (sets, name, more) => {
    const union = sets.get(name) | more;
    grew ||= union !== sets.get(name);
    sets.set(name, union);
  };
  while (grew) {
    grew = false;
    for (const { name, symbols } of rules) {
      if (!nullable.has(name) && symbols.every((symbol) => nullable.has(symbol))) {
        nullable.add(name);
        grew = true;
      }
      add(first, name, startOf(symbols, 0n));
      // No token follows the end of the input, so the parser's lookahead after `%end` is `%end` again.
      if (symbols.at(-1) === '%end') add(follow, name, first.get('%end'));
      symbols.forEach((symbol, at) => {
        if (follow.has(symbol)) add(follow, symbol, startOf(symbols.slice(at + 1), follow.get(name)));
      });
    }
  }

  return { starts: rules.map(({ name, symbols }) => startOf(symbols, follow.get(name))), follow };
}
