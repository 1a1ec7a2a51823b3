// The value of an `#if`, once its macros are expanded.
import type { Span } from '../../syntax/span.js';
import { MAX_DEPTH } from '../limits.js';
import { overLimit } from '../problem.js';
import { COMPARISONS, compute, PRECEDENCE, wrap, type Operator } from '../types/integers.js';
import { LONG, UNSIGNED_LONG, type IntegerType } from '../types/types.js';
import { literalOf } from './literals.js';
import { malformed } from './macros.js';
import type { Token } from './tokens.js';

interface Value {
  /** Absent after a division by zero, which is an error only if the result is needed. */
  readonly value?: bigint;
  readonly type: IntegerType;
}

const truth = (holds: boolean): Value => ({ value: BigInt(holds), type: LONG });
const common = (a: Value, b: Value): IntegerType => (a.type.signed ? b.type : a.type);

export function holds(tokens: readonly Token[], span: Span): boolean {
  let at = 0;
  const fail = (): never => {
    const found = tokens[at] ? `\`${tokens[at]!.text}\`` : 'the end of the line';
    throw malformed(`this condition cannot be read: unexpected ${found}`, tokens[at]?.span ?? span);
  };
  const accept = (text: string): boolean => tokens[at]?.text === text && ++at > 0;

  function unary(depth: number): Value {
    if (depth > MAX_DEPTH) throw overLimit('this condition nests too deeply', MAX_DEPTH, span);
    if (accept('(')) {
      const inner = conditional(depth + 1);
      return accept(')') ? inner : fail();
    }
    if (accept('+')) return unary(depth + 1);
    if (accept('-')) return apply('-', truth(false), unary(depth + 1));
    if (accept('~')) return apply('-', { value: -1n, type: LONG }, unary(depth + 1));
    if (accept('!')) return apply('==', truth(false), unary(depth + 1));
    const token = tokens[at] ?? fail();
    if (!['name', 'number', 'character'].includes(token.kind)) fail();
    at++;
    if (token.kind === 'name') return truth(false);
    const { value } = literalOf(token);
    const unsigned = token.kind === 'number' && (/u/i.test(token.text) || value >> 63n > 0n);
    return { value, type: unsigned ? UNSIGNED_LONG : LONG };
  }

  function binary(least: number, depth: number): Value {
    let left = unary(depth);
    for (let level; (level = PRECEDENCE.get(tokens[at]?.text ?? '') ?? -1) >= least;)
      left = apply(tokens[at++]!.text, left, binary(level + 1, depth + 1));
    return left;
  }

  function conditional(depth: number): Value {
    const condition = binary(0, depth);
    if (!accept('?')) return condition;
    const yes = conditional(depth + 1);
    const no = accept(':') ? conditional(depth + 1) : fail();
    const { value } = condition.value === undefined ? condition : condition.value ? yes : no;
    return { value: value && wrap(value, common(yes, no)), type: common(yes, no) };
  }

  const { value } = conditional(0);
  if (at < tokens.length) fail();
  if (value === undefined) throw malformed('this condition divides by zero or shifts too far', span);
  return value !== 0n;
}

function apply(operator: string, left: Value, right: Value): Value {
  if (operator === '&&' || operator === '||') {
    const { value } = left.value === undefined || !!left.value === (operator === '||') ? left : right;
    return value === undefined ? { type: LONG } : truth(value !== 0n);
  }
  const type = operator === '<<' || operator === '>>' ? left.type : common(left, right);
  if (left.value === undefined || right.value === undefined) return { type };
  const value = compute(operator as Operator, wrap(left.value, type), wrap(right.value, type), type);
  return { value, type: COMPARISONS.has(operator) ? LONG : type };
}
