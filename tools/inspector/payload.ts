export interface Example {
  readonly title: string;
  readonly sql: string;
}

/** What `bowler inspect` puts into the page. */
export interface Payload {
  /** The bytes of `serialize()`, gzipped, in base 64. */
  readonly database: string;
  /** The editor's first text. */
  readonly sql?: string;
  readonly examples: readonly Example[];
}

export const PAYLOAD_ID = 'payload';
