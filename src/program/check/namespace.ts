import type { Span } from '../../syntax/span.js';
import type * as tree from '../../syntax/tree.js';
import { duplicate } from '../problem.js';

/** Rejects a second declaration of a name. */
export class Namespace {
  private readonly spans = new Map<string, Span>();

  claim({ text, span }: tree.Name, what = `\`${text}\``): void {
    const first = this.spans.get(text);
    if (first) throw duplicate(what, span, first);
    this.spans.set(text, span);
  }
}
