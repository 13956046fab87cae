/** A seeded xorshift generator: `below(n)` is an integer from 0 to n - 1, the same in every engine's process. */
export function seededRandom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  const fraction = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  const below = (limit) => Math.floor(fraction() * limit);
  return {
    below,
    pick: (choices) => choices[below(choices.length)],
    /** Like `below`, but a tenth of the values gets about a third of the draws. */
    skewed: (limit) => Math.floor(fraction() ** 2 * limit),
  };
}
