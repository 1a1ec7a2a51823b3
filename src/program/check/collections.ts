// The methods of `seq`, `set` and `map`.
import type * as tree from '../../syntax/tree.js';
import { BOOL, INT, type Type } from '../declarations.js';
import { printType } from '../print.js';
import { ProgramProblem } from '../problem.js';
import { argumentOf, requireArguments } from './calls.js';
import type { MethodCall, Value } from './checked.js';
import type { Context } from './scope.js';
import { suggestion } from './suggest.js';
import { checkValue, inferAny, mismatch } from './values.js';

type Name = MethodCall['method'];

interface Method {
  readonly arity: number;
  readonly result?: Type;
  /** The only kind of text that may call it. */
  readonly only?: 'spec' | 'proof';
}

const METHODS: Readonly<Record<Name, Method>> = {
  size: { arity: 0, result: INT },
  front: { arity: 0, result: INT },
  back: { arity: 0, result: INT },
  min: { arity: 0, result: INT },
  has: { arity: 1, result: BOOL },
  get: { arity: 1, result: INT },
  start: { arity: 0, result: INT, only: 'proof' },
  end: { arity: 0, result: INT, only: 'proof' },
  at: { arity: 1, result: INT, only: 'proof' },
  popFront: { arity: 0, result: INT, only: 'spec' },
  popBack: { arity: 0, result: INT, only: 'spec' },
  pushFront: { arity: 1, only: 'spec' },
  pushBack: { arity: 1, only: 'spec' },
  add: { arity: 1, only: 'spec' },
  put: { arity: 2, only: 'spec' },
  erase: { arity: 1, only: 'spec' },
};

const METHODS_OF: Partial<Record<Type['kind'], readonly Name[]>> = {
  seq: ['size', 'front', 'back', 'pushFront', 'pushBack', 'popFront', 'popBack', 'start', 'end', 'at'],
  set: ['size', 'has', 'add', 'erase', 'min'],
  map: ['size', 'has', 'get', 'put', 'erase'],
};

/** A method with no result has the type of its collection. */
export function inferMethod(call: tree.Method, context: Context): Value {
  const { receiver, callee, span } = call;
  const collection = inferAny(receiver, context);
  const type = `\`${printType(collection.type)}\``;
  const names = METHODS_OF[collection.type.kind];
  if (!names || collection.kind === 'method')
    throw mismatch('a `seq`, `set` or `map` of the `spec`', names ? 'a call with no result' : type, receiver.span);
  const place = context.setting.sequential ? 'spec' : 'proof';
  const method = names.find((name) => name === callee.text);
  if (!method) {
    const usable = names.filter((name) => (METHODS[name].only ?? place) === place);
    const hint = suggestion(callee.text, usable) || `; it has ${usable.map((name) => `\`${name}\``).join(', ')}`;
    throw new ProgramProblem('unknown-name', `a ${type} has no method \`${callee.text}\`${hint}`, callee.span);
  }
  const { arity, result = collection.type, only = place } = METHODS[method];
  if (only !== place) {
    const reason =
      only === 'spec'
        ? 'changes the state, which only the `spec` block does'
        : 'speaks of positions, which only annotations and ghost code see';
    throw new ProgramProblem('misplaced', `\`${method}\` ${reason}`, span);
  }
  requireArguments(call, arity);
  const args = call.args.map((_, index) => checkValue(argumentOf(call, index, arity), INT, context));
  return { kind: 'method', method, collection, args, type: result, span };
}
