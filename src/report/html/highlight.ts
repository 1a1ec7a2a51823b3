import { harmless } from '../style.js';
import { type Content, markup } from './markup.js';

const TOKEN = /(\/\/.*|\/\*[^]*?(?:\*\/|$(?![^])))|("[^"\n]*"|\b\d+\b)|([@#]\w+)|([A-Za-z_]\w*)/g;

const words = (text: string): ReadonlySet<string> => new Set(text.split(' '));
const KEYWORDS = words(
  'struct if else while do loop break continue return inline atomic choose def spec by in skip void bool int data_t thread_t const enum for ghost static typedef switch case default goto sizeof unsigned long',
);
const BUILT_IN = words(
  'CAS CMPXCHG FAA malloc __lock__ __unlock__ assert assume assertFlow assumeFlow nondet past now XCHG free hash requires await',
);
const LITERALS = words('true false NULL nullptr MIN MAX UNLOCKED SELF');

function classOf([, comment, literal, annotation, word = '']: RegExpMatchArray): string | undefined {
  if (comment) return 'comment';
  if (literal || LITERALS.has(word)) return 'literal';
  if (annotation || BUILT_IN.has(word)) return 'builtin';
  return KEYWORDS.has(word) ? 'keyword' : undefined;
}

/** Program text in colour, line by line. It need not parse. */
export function highlightLines(text: string): Content[][] {
  const lines: Content[][] = [[]];
  const add = (piece: string, name?: string): void => {
    piece.split('\n').forEach((part, index) => {
      if (index > 0) lines.push([]);
      const shown = harmless(part.replaceAll('\t', '    '));
      if (shown) lines.at(-1)!.push(name ? markup`<span class="${name}">${shown}</span>` : shown);
    });
  };
  let position = 0;
  for (const match of text.matchAll(TOKEN)) {
    add(text.slice(position, match.index));
    add(match[0], classOf(match));
    position = match.index + match[0].length;
  }
  add(text.slice(position));
  return lines;
}

export function highlight(text: string): Content {
  return highlightLines(text).map((line, index) => [index > 0 && '\n', line]);
}
