// Builds the grammar's LR(0) automaton by the subset construction, for grammar.mjs. A state is a set of items, which
// are rules with a dot in them. Conflicts are left in: grammar/parser/shift-reduce.ts resolves them as it parses.

/**
 * Returns the states, those for `startNames` first. A state has `transitions`, which maps a symbol to the number of the
 * next state, and `reductions`, which lists the indexes of the rules that end in it.
 */
export function automatonOf(rules, startNames) {
  const itemsByName = new Map(rules.map(({ name }) => [name, []]));
  rules.forEach(({ name }, rule) => itemsByName.get(name).push({ rule, dot: 0 }));
  const nextSymbol = ({ rule, dot }) => rules[rule].symbols[dot];

  /** Adds the items that those of a kernel predict. */
  function closureOf(kernel) {
    const items = new Set(kernel);
    for (const item of items) for (const predicted of itemsByName.get(nextSymbol(item)) ?? []) items.add(predicted);
    return items;
  }

  const kernels = [];
  const numbers = new Map();
  function numberOf(kernel) {
    const key = String(kernel.map(({ rule, dot }) => `${rule}.${dot}`).sort());
    if (!numbers.has(key)) numbers.set(key, kernels.push(kernel) - 1);
    return numbers.get(key);
  }

  for (const name of startNames) numberOf(itemsByName.get(name));
  const states = [];
  // The loop also visits the kernels that it adds.
  for (const kernel of kernels) {
    const advanced = new Map();
    const reductions = [];
    for (const item of closureOf(kernel)) {
      const symbol = nextSymbol(item);
      if (symbol === undefined) reductions.push(item.rule);
      else advanced.set(symbol, [...(advanced.get(symbol) ?? []), { rule: item.rule, dot: item.dot + 1 }]);
    }
    const transitions = new Map([...advanced].map(([symbol, items]) => [symbol, numberOf(items)]));
    states.push({ transitions, reductions });
  }
  return states;
}
