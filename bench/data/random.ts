// A seeded xorshift random number generator, so that every engine's process generates the same data and keys,
// and the hashes that turn ordinals into scattered ids.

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

/** Scrambles a 32-bit integer, with MurmurHash3's finalizer. No two inputs have the same result. */
export function hash32(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** Returns a signed 64-bit id that is different for each ordinal. Each `salt` gives another series. */
export function hash64(ordinal: number, salt: number): bigint {
  const high = hash32(ordinal ^ hash32(salt)) | 0;
  return (BigInt(high) << 32n) | BigInt(hash32(high + salt));
}
