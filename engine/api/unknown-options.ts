// Warns about the properties of an options object that Bowler doesn't know, and names the option that was likely meant.
// It is a warning and not an error, so that a program may pass options that are meant for another library or version.
// The CSV and Kysely entry points bundle this file too, so it must not import the rest of the engine.

import { nearestName } from '../../runtime/types/wording.js';

/** Names that other libraries, or other methods of Bowler, have for an option. */
const SYNONYMS = new Map([
  ['parameters', 'params'],
  ['params', 'parameters'],
  ['args', 'params'],
  ['returnType', 'returns'],
  ['username', 'user'],
  ['analyse', 'analyze'],
  ['delimiter', 'separator'],
  ['db', 'database'],
  ['timeout', 'lockTimeout'],
  ['mustExist', 'fileMustExist'],
  ['synchronous', 'durability'],
  ['limit', 'maxRows'],
]);

/** The warnings given so far. Each is given once, since a call may be in a loop. */
const given = new Set<string>();
const MAX_REMEMBERED = 100;

export interface KnownOptions {
  readonly names: readonly string[];
  /** Options of better-sqlite3 that mean nothing here, and are ignored in silence. */
  readonly ignored?: readonly string[];
  /** Set if the object may have properties of its own, for use through `this`. Only a near miss is then reported. */
  readonly isOpen?: boolean;
}

/** `caller` names the function that was given the options, as the user would write it. */
export function warnOfUnknownOptions(caller: string, options: unknown, { names, ignored, isOpen }: KnownOptions): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) return;
  for (const name of Object.keys(options)) {
    if (names.includes(name) || ignored?.includes(name)) continue;
    const meant = names.find((known) => known === SYNONYMS.get(name)) ?? nearestName(name, names);
    if (isOpen && (meant === undefined || meant in options)) continue;
    const advice = meant ? `Did you mean ${meant}?` : `Its options are ${names.join(', ')}.`;
    warn(`${caller} ignores the unknown option ${JSON.stringify(name)}. ${advice}`);
  }
}

/** Gives a warning about a call's options, unless it has been given already. */
export function warn(message: string): void {
  if (given.has(message)) return;
  if (given.size === MAX_REMEMBERED) given.clear();
  given.add(message);
  if (globalThis.process?.emitWarning) globalThis.process.emitWarning(message, { code: 'BOWLER_UNKNOWN_OPTION' });
  else console.warn(message);
}
