// The two ways in which an import from SQLite can fall short: as a whole, or for one object.

/** The import cannot go on, and changes nothing. The message is a whole sentence for the user. */
export class SqliteImportError extends Error {}

/** One view, check, default or generated column has no equivalent in Bowler. The message completes "because …". */
export class Untranslatable extends Error {}
