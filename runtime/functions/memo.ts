// A cache of one entry, for an argument that takes work to interpret and is nearly always the same in every row.

/** Wraps a pure function so that it is called only when its argument differs from the last one. */
export function rememberingLast<Result>(compute: (text: string) => Result): (text: string) => Result {
  let last: string | undefined;
  let result: Result;
  return (text) => {
    if (text !== last) {
      result = compute(text);
      last = text;
    }
    return result;
  };
}
