// A seeded xorshift random number generator, so that every engine's process generates the same data and keys.

export interface Random {
  /** Returns an integer from 0 to `limit` - 1. */
  below(limit: number): number;
  pick<Choice>(choices: Choice[]): Choice;
  /** Like `below`, but the lowest tenth of the values gets about a third of the draws. */
  skewed(limit: number): number;
}

export function seededRandom(seed: number): Random {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  const fraction = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  const below = (limit: number) => Math.floor(fraction() * limit);
  return {
    below,
    pick: (choices) => choices[below(choices.length)],
    skewed: (limit) => Math.floor(fraction() ** 2 * limit),
  };
}
