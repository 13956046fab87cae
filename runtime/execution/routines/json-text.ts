// `JsonText`, in which `Statement.verbatim` returns JSON values.

/** A JSON or JSONB value that has not been parsed. Its numbers have all their digits, and JSON's null is not SQL's NULL. */
export class JsonText {
  /** The value as JSON text. */
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  toString(): string {
    return this.text;
  }
}
