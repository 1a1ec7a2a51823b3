/** A place in the source. Lines and columns count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** A stretch of source; `end` is just past its last character. */
export interface Span {
  readonly start: Position;
  readonly end: Position;
  /** The file that it lies in, if that is not the program's own but one that it includes. */
  readonly source?: Source;
}

/** A decoded program text, with `\n` line ends and no byte-order mark. */
export interface Source {
  readonly file: string;
  readonly text: string;
}
