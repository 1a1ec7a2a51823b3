// Spans, names and lists, which rules of every kind build.
import type { Token } from '../lexer.js';
import type { Span } from '../span.js';
import type * as tree from '../tree.js';

export type Spanned = { readonly span: Span };

export const over = (first: Spanned, last: Spanned): Span => ({ ...first.span, end: last.span.end });
export const nameOf = ({ text, span }: Token): tree.Name => ({ text, span });

// Rival partial parses share a list's prefix, so lists are linked and never mutated.
export type List<T> = { readonly before: List<T>; readonly last: T } | undefined;

export function toArray<T>(list: List<T>): T[] {
  const items: T[] = [];
  for (let link = list; link; link = link.before) items.push(link.last);
  return items.reverse();
}

export const nothing = (): undefined => undefined;
export const emptyArray = (): never[] => [];
export const only = <T>(children: [T]): T => children[0];
export const enclosed = <T>(children: [Token, T]): T => children[1];
export const enclosedList = <T>([, list]: [Token, List<T>]): T[] => toArray(list);
export const startList = <T>([last]: [T]): List<T> => ({ before: undefined, last });
export const extendList = <T>([before, last]: [List<T>, T?]): List<T> => (last ? { before, last } : before);
export const extendSeparated = <T>([before, , last]: [List<T>, Token, T]): List<T> => ({ before, last });
export const wholeList = <T>([list]: [List<T>]): T[] => toArray(list);
export const one = <T>([item]: [T]): T[] => [item];
