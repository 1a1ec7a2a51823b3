import type { Span } from './span.js';

/** A message about the source. Each stage narrows `Code` to its own closed set. */
export interface Diagnostic<Code extends string = string> {
  readonly code: Code;
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly span: Span;
  readonly notes?: readonly Note[];
}

export interface Note {
  readonly message: string;
  readonly span?: Span;
}
