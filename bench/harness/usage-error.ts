// The error for a wrong flag or input file. command.ts prints its message without a stack, and exits with status 2.

export class UsageError extends Error {}
