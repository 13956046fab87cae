// The data that `bowler inspect` embeds in the page: embed.ts writes it, and page/main.ts reads it.

export interface Example {
  readonly title: string;
  readonly sql: string;
}

export interface Payload {
  /** The bytes of `serialize()`, gzipped, in base 64. */
  readonly database: string;
  /** The editor's first text. */
  readonly sql?: string;
  readonly examples: readonly Example[];
}

/** The id of the script element that holds the payload as JSON. */
export const PAYLOAD_ID = 'payload';
