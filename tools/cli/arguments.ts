// Parses the command line of `bowler`: which subcommand is meant, its options and its operands. main.ts calls it, and
// the shell's dot commands reuse it for their own options. A wrong call is a UsageError.
import { parseArgs } from 'node:util';
import { UsageError } from './errors.js';

const text = { type: 'string' } as const;
const flag = { type: 'boolean' } as const;

const COMMON_OPTIONS = { help: { ...flag, short: 'h' }, version: { ...flag, short: 'v' } };
const SCRIPT_OPTIONS = { file: { ...text, short: 'f' }, command: { ...text, short: 'c' }, encoding: text };

/** The options that `bowler import` and `.import` share. */
export const IMPORT_OPTIONS = {
  ...{ table: text, separator: text, encoding: text, skip: text, 'date-order': text, decimal: text },
  ...{ null: text, type: text, header: flag, 'no-header': flag, raw: flag, escape: text },
};

const COMMANDS = {
  run: { options: { ...SCRIPT_OPTIONS, format: text, raw: flag, readonly: flag }, operands: ['[FILE]'] },
  explain: { options: { ...SCRIPT_OPTIONS, analyze: flag, code: flag, json: flag }, operands: ['[FILE]'] },
  inspect: { options: { ...SCRIPT_OPTIONS, out: { ...text, short: 'o' } }, operands: ['[FILE]'] },
  import: { options: { ...IMPORT_OPTIONS, reader: text }, operands: ['FILE', 'DATA.csv'] },
  dump: { options: { dialect: text }, operands: ['FILE'] },
  check: { options: {}, operands: ['FILE'] },
  tour: { options: {}, operands: [] },
} satisfies Record<string, Syntax>;

/** The arguments that one command accepts. */
interface Syntax {
  readonly options: Readonly<Record<string, { type: 'string' | 'boolean'; short?: string }>>;
  /** The operands' names, as usage messages show them. A name in brackets, such as `[FILE]`, is optional. */
  readonly operands: readonly string[];
}

export type Command = keyof typeof COMMANDS;

/** The parsed arguments of one command. */
export class Arguments {
  readonly operands: string[] = [];
  /** The options in the order given, which is the order in which `-f` and `-c` run. A flag's value is `'true'`. */
  readonly options: [name: string, value: string][] = [];

  has(name: string): boolean {
    return this.value(name) !== undefined;
  }

  /** Returns the option's last value, so a later `--format` overrides an earlier one. */
  value(name: string): string | undefined {
    return this.options.findLast(([given]) => given === name)?.[1];
  }

  values(name: string): string[] {
    return this.options.flatMap(([given, value]) => (given === name ? value : []));
  }
}

export type Invocation = Arguments & { readonly command: Command };

/** Parses the whole command line. One that starts with no subcommand's name means the default command, `run`. */
export function parseInvocation(args: string[]): Invocation {
  if (args[0] === 'help') return parseInvocation([...args.slice(1), '--help']);
  const isNamed = args[0] !== 'run' && Object.hasOwn(COMMANDS, args[0]);
  const command = isNamed ? (args[0] as Command) : 'run';
  const { options, operands } = COMMANDS[command];
  const program = isNamed ? `bowler ${command}` : 'bowler';
  const syntax = { options: { ...COMMON_OPTIONS, ...options }, operands };
  try {
    return Object.assign(parseArguments(args.slice(isNamed ? 1 : 0), program, syntax), { command });
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`${error.message}\nSee "${program} --help".`) : error;
  }
}

/** Checks `args` against a command's syntax. `program` is the command's name in error messages. */
export function parseArguments(args: string[], program: string, { options, operands }: Syntax): Arguments {
  const parsed = new Arguments();
  // Strict parsing would refuse SQL that starts with a comment, as if it were an option.
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind === 'positional') parsed.operands.push(token.value);
    if (token.kind !== 'option') continue;
    const { name, rawName, value } = token;
    if (!Object.hasOwn(options, name)) throw new UsageError(`${program} has no option ${rawName}.`);
    const takesValue = options[name].type === 'string';
    if (!takesValue && value !== undefined) throw new UsageError(`${rawName} takes no value.`);
    if (takesValue && (value === undefined || (!token.inlineValue && /^--[a-z-]+$/.test(value)))) {
      throw new UsageError(`${rawName} needs a value.`);
    }
    parsed.options.push([name, value ?? 'true']);
  }
  if (parsed.has('help') || parsed.has('version')) return parsed;

  const extra = parsed.operands[operands.length];
  if (extra !== undefined) {
    const hint = /\s/.test(extra) && 'command' in options ? ' SQL goes after -c.' : '';
    throw new UsageError(
      `${program} takes ${operands.join(' ') || 'no arguments'}, so "${extra}" is one too many.${hint}`,
    );
  }
  const missing = operands.slice(parsed.operands.length).filter((operand) => !operand.startsWith('['));
  if (missing.length > 0) throw new UsageError(`${program} needs ${missing.join(' and ')}.`);
  return parsed;
}

/** Returns `value` if it is one of `choices`. Otherwise throws a UsageError that lists them. */
export function choice<Choice extends string>(what: string, value: string, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new UsageError(`${what} must be ${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}, not "${value}".`);
}
