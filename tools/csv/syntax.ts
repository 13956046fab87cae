// The characters that give a CSV file its structure.

export interface Syntax {
  readonly separator: string;
  /** A file with CRLF uses `\n`. The CR is trimmed from the last field as white space. */
  readonly newline: '\n' | '\r';
  /** Set if a quote inside a quoted field may be written `\"`. */
  readonly hasBackslashEscapes: boolean;
}
