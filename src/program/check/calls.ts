// Calls of helpers and of built-ins, and the places where several values stand together.
import type { Span } from '../../syntax/span.js';
import type * as tree from '../../syntax/tree.js';
import { BOOL, INT, type Type } from '../declarations.js';
import { printType } from '../print.js';
import { count, ProgramProblem } from '../problem.js';
import { sameType } from '../traversal.js';
import {
  isLocation,
  typesOf,
  type Call,
  type Exchange,
  type Location,
  type Signature,
  type Swap,
  type Value,
  type Values,
} from './checked.js';
import { followerOf } from './ghost-code.js';
import { GHOST_FUNCTIONS, inferGhostCall } from './ghosts.js';
import type { Context } from './scope.js';
import { unknownName } from './suggest.js';
import { checkValue, inferAny, inferValue, mismatch, requireType } from './values.js';

const BUILT_INS = ['CAS', 'CMPXCHG', 'XCHG', 'FAA', 'nondet', 'hash', 'free'];
const STATEMENT_WORDS = ['assert', 'assume', 'assertFlow', 'assumeFlow', '__lock__', '__unlock__'];

export function inferCall(call: tree.Call, context: Context, hint?: Type): Value {
  const { callee, span } = call;
  const producer = inferProducer(call, context);
  if (producer) {
    const [type, ...more] = typesOf(producer);
    if (!type || more.length > 0) throw wrongResults(call, 1, typesOf(producer).length);
    return { ...producer, type };
  }
  switch (callee.text) {
    case 'CAS':
      return { kind: 'cas', ...checkSwap(call, context), type: BOOL, span };
    case 'FAA': {
      const place = inferLocation(argumentOf(call, 0, 2), '`FAA`', context);
      requireType(place.type, INT, place.span);
      const amount = checkValue(argumentOf(call, 1, 2), INT, context);
      return { kind: 'faa', place, amount, ...followerOf(call, context, INT), type: INT, span };
    }
    case 'hash':
      return { kind: 'hash', operand: checkValue(argumentOf(call, 0, 1), INT, context), type: INT, span };
    case 'free':
      throw wrongResults(call, 1, 0);
    case 'requires':
    case 'await':
      throw new ProgramProblem(
        'misplaced',
        `\`${callee.text}\` stands only at the start of an operation of the \`spec\``,
        span,
      );
    case 'nondet':
      requireArguments(call, 0);
      if (hint && hint.kind !== 'bool' && hint.kind !== 'int') {
        throw mismatch(`\`${printType(hint)}\``, '`nondet()`, which is a `bool` or an `int`', span);
      }
      return { kind: 'nondet', type: hint ?? INT, span };
  }
  const ghost = GHOST_FUNCTIONS.find((name) => name === callee.text);
  if (ghost) return inferGhostCall(ghost, argumentOf(call, 0, 1), span, context, hint);
  throw unknownName('function', callee, [
    ...context.symbols.functions.keys(),
    ...BUILT_INS,
    ...GHOST_FUNCTIONS,
    ...STATEMENT_WORDS,
  ]);
}

/** A call that may give any number of values, if this is one. */
export function inferProducer(call: tree.Call, context: Context): Call | Exchange | undefined {
  const { span } = call;
  const callee = context.symbols.functions.get(call.callee.text);
  if (callee?.name === '__init__') throw new ProgramProblem('misplaced', '`__init__` cannot be called', span);
  if (callee) return { kind: 'call', callee, args: checkArguments(call, callee, context), span };
  if (call.callee.text !== 'CMPXCHG' && call.callee.text !== 'XCHG') return undefined;
  return { kind: 'exchange', ...checkSwap(call, context), span };
}

export function checkArguments(call: tree.Call, { parameters }: Signature, context: Context): Value[] {
  requireArguments(call, parameters.length);
  return parameters.map(({ type }, index) => {
    const argument = argumentOf(call, index, parameters.length);
    return type.kind === 'array' ? checkArray(argument, type, context) : checkValue(argument, type, context);
  });
}

/** An array is passed by reference, and keeps its own bounds. */
function checkArray(argument: tree.Operands, expected: Extract<Type, { kind: 'array' }>, context: Context): Value {
  const array = inferAny(argument, context);
  const { type } = array;
  if (
    type.kind !== 'array' ||
    !sameType(type.element, expected.element) ||
    (type.length ?? Infinity) < (expected.length ?? 0)
  )
    throw mismatch(`\`${printType(expected)}\``, `\`${printType(type)}\``, argument.span);
  noteWrite(array, context);
  return array;
}

export function noteWrite(value: Value, context: Context): void {
  if (value.kind === 'element') noteWrite(value.array, context);
  if (value.kind === 'global') context.written?.add(value.global);
}

/** The right side of an assignment or a `return`. */
export function checkValues(operands: tree.Operands, types: readonly Type[], context: Context): Values {
  const producer = operands.kind === 'call' && types.length > 1 && inferProducer(operands, context);
  if (!producer) return { kind: 'tuple', elements: checkElements(operands, types, context), span: operands.span };
  const results = typesOf(producer);
  if (results.length !== types.length) throw wrongResults(operands, types.length, results.length);
  results.forEach((result, index) => requireType(result, types[index] ?? result, operands.span));
  return producer;
}

/** A place that `user` writes to. */
export function inferLocation(expression: tree.Operands, user: string, context: Context): Location {
  const value = inferValue(expression, context);
  noteWrite(value, context);
  if (isLocation(value)) return value;
  throw new ProgramProblem(
    'not-assignable',
    `${user} works on shared memory: expected a field, a global or an element`,
    expression.span,
  );
}

function checkSwap(call: tree.Call, context: Context): Swap {
  const arity = call.callee.text === 'XCHG' ? 2 : 3;
  const places = elementsOf(argumentOf(call, 0, arity)).map((place) =>
    inferLocation(place, `\`${call.callee.text}\``, context),
  );
  const types = places.map((place) => place.type);
  return {
    places,
    expected: arity === 3 ? checkElements(argumentOf(call, 1, arity), types, context) : [],
    desired: checkElements(argumentOf(call, arity - 1, arity), types, context),
    ...followerOf(call, context, types.length === 1 ? types[0] : undefined),
  };
}

export function checkElements(operands: tree.Operands, types: readonly Type[], context: Context): Value[] {
  const elements = elementsOf(operands);
  const wrong = (): ProgramProblem =>
    wrongCount(`expected ${count(types.length, 'value')}, found ${elements.length}`, operands.span);
  if (elements.length < types.length) {
    // A misspelt call is the likelier cause.
    if (operands.kind === 'call') inferValue(operands, context);
    throw wrong();
  }
  return elements.map((element, index) => {
    const type = types[index];
    if (!type) throw wrong();
    return checkValue(element, type, context);
  });
}

function elementsOf(operands: tree.Operands): readonly tree.Expression[] {
  return operands.kind === 'tuple' ? operands.elements : [operands];
}

export function argumentOf(call: tree.Call | tree.Method, index: number, arity: number): tree.Operands {
  const found = call.args[index];
  if (!found || call.args.length !== arity) throw wrongArguments(call, arity);
  return found;
}

export function requireArguments(call: tree.Call | tree.Method, arity: number): void {
  if (call.args.length !== arity) throw wrongArguments(call, arity);
}

function wrongArguments({ callee, args, span }: tree.Call | tree.Method, arity: number): ProgramProblem {
  return wrongCount(`\`${callee.text}\` takes ${count(arity, 'argument')}, but is given ${args.length}`, span);
}

function wrongResults({ callee, span }: tree.Call, expected: number, found: number): ProgramProblem {
  return wrongCount(
    `expected ${count(expected, 'value')}, but \`${callee.text}\` returns ${count(found, 'value')}`,
    span,
  );
}

function wrongCount(message: string, span: Span): ProgramProblem {
  return new ProgramProblem('wrong-count', message, span);
}
