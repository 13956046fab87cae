// The abbreviations of time zones, such as PST and CEST, with the meanings that PostgreSQL gives them. For time-zones.ts.

/** Each offset in hours, followed by its abbreviations. */
const OFFSETS = `-10 HST  -9 AKST  -8 PST AKDT  -7 MST PDT  -6 CST MDT  -5 EST CDT  -4 AST EDT  -3.5 NST  -3 ADT BRT
  -2.5 NDT  -2 BRST  0 Z UT GMT UTC WET  1 BST CET MET MEZ WAT WETDST  2 CEST CETDST EET IST MEST MESZ SAST  3 EAT EEST IDT
  5 PKT  5.75 NPT  7 ICT  8 AWST HKT MYT PHT SGT  9 JST KST  9.5 ACST  10 AEST  10.5 ACDT  11 AEDT  12 NZST  13 NZDT`;

/** The abbreviations whose offsets have changed over the years. */
export const ZONES_BY_ABBREVIATION: ReadonlyMap<string, string> = new Map([['MSK', 'Europe/Moscow']]);

/** `Intl` gives an abbreviation only in a locale that uses it. */
const LOCALES = ['en-US', 'en-GB', 'en-AU', 'en-CA', 'en-IN', 'en-ZA', 'en-HK', 'ja-JP'];

let offsets: Map<string, number> | undefined;

/** The offset in seconds that an abbreviation in upper case stands for. */
export function abbreviatedOffset(abbreviation: string): number | undefined {
  if (!offsets) {
    offsets = new Map();
    let hours = 0;
    for (const word of OFFSETS.split(/\s+/)) {
      if (/\d/.test(word)) hours = Number(word);
      else offsets.set(word, hours * 3600);
    }
  }
  return offsets.get(abbreviation);
}

/** The abbreviation that `Intl` has for a zone at a number of seconds since 1970, when its offset is `offset`. */
export function intlAbbreviation(timeZone: string, second: number, offset: number): string | undefined {
  for (const locale of LOCALES) {
    const parts = new Intl.DateTimeFormat(locale, { timeZone, timeZoneName: 'short' }).formatToParts(second * 1000);
    const name = parts.find(({ type }) => type === 'timeZoneName')!.value;
    // IST is India's time too.
    if (abbreviatedOffset(name) === offset || name === 'IST') return name;
  }
  return undefined;
}
