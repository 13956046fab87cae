// The sets of characters that a regular expression can name, such as `[^a-z]`, `\w` and `[[:alpha:]]`. The classes follow
// Unicode's categories, in no locale. Characters are code points.

export type CharacterTest = (code: number) => boolean;

export const NEWLINE = 10;

/** The members of each class, as a bracket expression of JavaScript. */
const CLASSES: Readonly<Record<string, string>> = {
  alnum: '\\p{L}\\p{Nd}',
  alpha: '\\p{L}',
  ascii: '\\0-\\x7f',
  blank: ' \\t',
  cntrl: '\\p{Cc}',
  digit: '0-9',
  graph: '^\\p{Cc}\\p{Cn}\\p{Cs}\\p{Z}',
  lower: '\\p{Ll}',
  print: '^\\p{Cc}\\p{Cn}\\p{Cs}',
  punct: '\\p{P}$+<=>^`|~',
  space: '\\p{White_Space}',
  upper: '\\p{Lu}',
  word: '\\p{L}\\p{Nd}_',
  xdigit: '0-9A-Fa-f',
};

const tests = new Map<string, CharacterTest>();

/** Returns undefined if there is no class of that name. */
export function classTest(name: string): CharacterTest | undefined {
  if (!tests.has(name) && Object.hasOwn(CLASSES, name)) {
    const members = new RegExp(`[${CLASSES[name]}]`, 'u');
    tests.set(name, (code) => members.test(String.fromCodePoint(code)));
  }
  return tests.get(name);
}

export function isWordCharacter(code: number): boolean {
  if (code >= 128) return classTest('word')!(code);
  return ((code | 32) >= 97 && (code | 32) <= 122) || (code >= 48 && code <= 57) || code === 95;
}

export function rangeTest(low: number, high: number): CharacterTest {
  return (code) => code >= low && code <= high;
}

/** A character and its other cases. One that would become two, as ß becomes SS, has no such case. */
function casesOf(code: number): number[] {
  const letter = String.fromCodePoint(code);
  const others = [letter.toLowerCase(), letter.toUpperCase(), letter.toUpperCase().toLowerCase()];
  return [code, ...others.filter((other) => other.length === letter.length).map((other) => other.codePointAt(0)!)];
}

export class CharacterSet {
  // The copies that `x{200}` makes share a set, and are asked about the same character in turn.
  private lastCode = -1;
  private hasLast = false;

  constructor(
    private readonly members: readonly CharacterTest[],
    private readonly options: { readonly ignoresCase?: boolean; readonly isNegated?: boolean } = {},
  ) {}

  has(code: number): boolean {
    if (code !== this.lastCode) {
      const { ignoresCase, isNegated = false } = this.options;
      const codes = ignoresCase ? casesOf(code) : [code];
      this.hasLast = this.members.some((test) => codes.some(test)) !== isNegated;
      this.lastCode = code;
    }
    return this.hasLast;
  }
}
