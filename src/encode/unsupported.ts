import type { Span } from '../syntax/span.js';

/** The program uses something for which there is no sound encoding. The verdict is never `verified`. */
export class Unsupported extends Error {
  constructor(
    message: string,
    readonly span?: Span,
  ) {
    super(message);
  }
}
