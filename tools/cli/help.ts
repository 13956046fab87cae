// The text that `--help` prints for each subcommand.
import type { Command } from './arguments.js';

const SCRIPTS = `  -f, --file SCRIPT    run a script first; - is standard input
      --encoding NAME  of the scripts, if it is not UTF-8, UTF-16 or Windows-1252`;

export const IMPORT_HELP = `      --table NAME            created if it is missing, else added to (default: the file's name)
      --date-order dmy|mdy    whether 01/02/2024 is in February or in January
      --decimal point|comma   whether 1,234 is more than a thousand or less than two
      --separator CHARACTER   or "tab"
      --escape STYLE          quote or backslash: whether a quote in quotes is "" or \\"
      --encoding NAME         such as windows-1251 or shift_jis
      --header, --no-header   whether the first row names the columns
      --skip LINES            the number of lines above the header
      --null TEXT             a value that means NULL; may be repeated
      --type COLUMN=TYPE      a column's SQL type; may be repeated
      --raw                   keep the apostrophe that guards a formula`;

const HELP: Record<Command, string> = {
  run: `Usage: bowler [FILE] [-f SCRIPT]... [-c SQL]... [--format table|csv|json|markdown|line]
       bowler explain [FILE] [-f SCRIPT]... -c SQL [--analyze] [--code] [--json]
       bowler inspect [FILE] [-f SCRIPT]... [-c SQL] [--out PAGE.html]
       bowler import FILE DATA.csv [--table NAME]
       bowler import FILE OLD.sqlite
       bowler dump FILE [--dialect postgres]
       bowler check FILE
       bowler tour

Runs SQL on the database in FILE, or on one in memory. Without SQL or piped input it starts a shell.

  -c, --command SQL    run statements, or a command of the shell such as .tables
  -f, --file SCRIPT    run a script; - is standard input
      --format FORMAT  table (default), csv, json, markdown or line
      --raw            in CSV, leave text that a spreadsheet would run as a formula as it is
      --readonly       refuse changes, and take no lock
      --encoding NAME  of the scripts, if it is not UTF-8, UTF-16 or Windows-1252
  -h, --help           this, or a subcommand's options
  -v, --version

The exit status is 1 for a failed statement and 2 for a wrong call.`,

  explain: `Usage: bowler explain [FILE] [-f SCRIPT]... -c SQL [--analyze] [--code] [--json]

Prints the plan of a statement, which changes nothing.

  -c, --command SQL    the statement, after any that set up its tables and rows on a copy
      --analyze        run it on a copy, counting rows and timing pipelines
      --code           print the generated class too
      --json           print every stage as JSON
${SCRIPTS}`,

  inspect: `Usage: bowler inspect [FILE] [-f SCRIPT]... [-c SQL] [--out PAGE.html]

Opens a page that shows how statements are compiled. It holds a copy of the database, or else an example.

  -c, --command SQL    the statement to start with
  -o, --out PAGE.html  only write the page
${SCRIPTS}`,

  import: `Usage: bowler import FILE DATA.csv [--table NAME]
       bowler import FILE OLD.sqlite [--reader NAME]

Imports all rows of a CSV file, or none; - is standard input. What no option gives is detected.

${IMPORT_HELP}

Given a SQLite database or the text of its .dump, copies its tables, rows, constraints, indexes and views in one
transaction. What cannot be carried over is named on standard error.

      --reader NAME           node:sqlite, better-sqlite3 or sql.js (default: the first that is installed)`,

  dump: `Usage: bowler dump FILE [--dialect postgres]

Prints SQL that rebuilds the database.

      --dialect postgres  for psql; what cannot be carried over is named on standard error`,

  check: `Usage: bowler check FILE

Verifies the file's checksums, its indexes and its constraints. The exit status is 1 if any is at fault.`,

  tour: `Usage: bowler tour

Follows one query from its rows to its plan and its generated class, on an example database.`,
};

export function helpFor(command: Command): string {
  return HELP[command];
}
