import { CProblem, unsupported } from '../problem.js';
import { wrap } from '../types/integers.js';
import { CHAR, INT, LONG, UNSIGNED, UNSIGNED_LONG, type IntegerType } from '../types/types.js';
import type { Token } from './tokens.js';

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/;
const FLOATING = /^(?:\d*\.|\d+e|0x[\da-f.]*p)/;
const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

/** The value and type of a number or a character constant. */
export function literalOf({ kind, text, span }: Token): { value: bigint; type: IntegerType } {
  if (kind === 'character') {
    const [, plain, octal, hex, escaped] = /^'(?:([ -[\]-~])|\\([0-7]{1,3})|\\x(\w{1,2})|\\(.))'$/.exec(text) ?? [];
    const code = octal ? parseInt(octal, 8) : hex ? parseInt(hex, 16) : ESCAPES[escaped ?? ''];
    const value = code ?? (plain ?? escaped)?.charCodeAt(0) ?? NaN;
    if (Number.isNaN(value)) throw unsupported(`the wide or multi-byte character ${text}`, span);
    return { value: wrap(BigInt(value), CHAR), type: INT };
  }
  const [, digits, suffix = ''] = INTEGER.exec(text.toLowerCase()) ?? [];
  if (!digits && FLOATING.test(text.toLowerCase())) throw unsupported('floating point', span);
  if (!digits) throw new CProblem('syntax', `\`${text}\` is not a number`, span);
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  const type = [INT, UNSIGNED, LONG, UNSIGNED_LONG].find(
    (type) =>
      wrap(value, type) === value &&
      (type.bits === 64 || !suffix.includes('l')) &&
      (suffix.includes('u') ? !type.signed : type.signed || digits.startsWith('0')),
  );
  if (!type) throw unsupported(`the number ${text}, which does not fit its type,`, span);
  return { value, type };
}
