// Helpers for the wording of messages: the known name that a misspelt one most likely means, and "a" or "an".

/** A longer name gets no suggestion, since the edit distance takes quadratic time. */
const MAX_SUGGESTION_LENGTH = 128;

/** Returns the known name that is nearest to an unknown one, if it is near enough for a slip of the fingers. */
export function nearestName(name: string, known: Iterable<string>): string | undefined {
  if (name.length > MAX_SUGGESTION_LENGTH) return undefined;
  const wanted = fold(name);
  let nearest: string | undefined;
  let least = allowedEdits(wanted.length) + 1;
  for (const candidate of known) {
    const folded = fold(candidate);
    if (Math.abs(folded.length - wanted.length) >= least) continue;
    // One edit turns many short words into each other, but seldom by accident in the first letter.
    if (wanted.length <= 3 && folded[0] !== wanted[0] && folded.length === wanted.length) continue;
    const distance = editDistance(wanted, folded);
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest;
}

/** Ignores case and separators, so that `firstName` finds `first_name`. */
const fold = (name: string): string => name.toUpperCase().replace(/[-_]/g, '');

function allowedEdits(length: number): number {
  if (length < 2) return 0;
  if (length < 8) return 1;
  return length < 14 ? 2 : 3;
}

/** The Levenshtein distance, with a swap of two neighbours counted as one edit (optimal string alignment). */
function editDistance(a: string, b: string): number {
  let beforePrevious: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, at) => at);
  for (let row = 0; row < a.length; row++) {
    const current = [row + 1];
    for (let at = 0; at < b.length; at++) {
      const replaced = previous[at] + (a[row] === b[at] ? 0 : 1);
      const isSwap = row > 0 && at > 0 && a[row] === b[at - 1] && a[row - 1] === b[at];
      const swapped = isSwap ? beforePrevious[at - 1] + 1 : Infinity;
      current.push(Math.min(current[at] + 1, previous[at + 1] + 1, replaced, swapped));
    }
    [beforePrevious, previous] = [previous, current];
  }
  return previous[b.length];
}

/** Puts "a" or "an" before the name of a type. A leading U is taken to sound as in "UUID". */
export const withArticle = (noun: string): string => `${/^[aeio]/i.test(noun) ? 'an' : 'a'} ${noun}`;
