// The methods of better-sqlite3 that Bowler lacks. Calling one throws a `TypeError` that says what to do instead, where
// JavaScript would say only "not a function". They are not in the type declarations.

const EXACT_INTEGERS = 'An integer is returned as a number, or as a bigint if a number cannot hold it';

export const DATABASE_METHODS = {
  pragma:
    'Foreign keys are always enforced and a file always has a write-ahead log, so leave those pragmas out. ' +
    "Pass settings such as { durability: 'normal' } to new Database(), and read the schema with db.schema()",
  loadExtension: 'Register JavaScript with db.function(), db.aggregate() or db.table()',
  defaultSafeIntegers: EXACT_INTEGERS,
  unsafeMode: 'Leave it out: iterate() reads a snapshot, so its loop may write',
};

export const STATEMENT_METHODS = {
  safeIntegers: EXACT_INTEGERS,
  expand: 'Give the columns distinct names with AS, or use raw()',
};

/** Gives a class a method that throws for each entry of `advice`. */
export function refuseMethods(prototype: object, advice: Readonly<Record<string, string>>): void {
  for (const [name, instead] of Object.entries(advice)) {
    const value = (): never => {
      throw new TypeError(`Bowler has no ${name}(). ${instead}`);
    };
    Object.defineProperty(prototype, name, { value, writable: true, configurable: true });
  }
}
