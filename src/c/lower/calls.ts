import type { CExpression, CFunction } from '../parse/tree.js';
import { CProblem, mismatch } from '../problem.js';
import { describe, INT, pointerTo } from '../types/types.js';
import { atomicBuiltIn } from './atomics.js';
import type { Emitter, Value } from './emitter.js';
import { valueOf } from './expressions.js';
import { LIBRARY } from './library.js';
import { LOCKS } from './locks.js';
import { convert, scalar } from './operators.js';
import { registersFor } from './places.js';
import { unordered } from './unordered.js';

export function call(e: Emitter, { callee, args, span }: Extract<CExpression, { kind: 'call' }>): Value {
  const lowerArguments = args.map((argument) => () => valueOf(e, argument));
  const named =
    callee.kind === 'name' && callee.entity?.kind !== 'variable'
      ? { name: callee.name, entity: callee.entity as CFunction | undefined }
      : undefined;
  if (named && !named.entity?.body) {
    const { name } = named;
    const builtIn = LIBRARY.get(name) ?? LOCKS.get(name) ?? atomicBuiltIn(name);
    if (!builtIn) {
      const advice = 'it is not a supported library function, and the files that were read do not define it';
      const problem = new CProblem('unsupported', `cannot call \`${name}\`: ${advice}`, callee.span);
      // The code goes on with some result, so that what depends on it is looked at in the same run.
      const type = named.entity?.type.result ?? INT;
      const parts = registersFor(e, type, span);
      e.emit({ kind: 'refuse', problem }, [], parts, span);
      return { type, parts };
    }
    if (args.length < builtIn.arity)
      throw new CProblem('wrong-count', `\`${name}\` takes ${builtIn.arity} arguments`, span);
    const values = unordered(e, lowerArguments, span);
    // The side effects of the arguments come before the call.
    e.mark('sequence', span);
    return builtIn.lower(e, values, span);
  }

  const direct = named?.entity;
  const lowerCallee = (): Value =>
    direct ? scalar(pointerTo(direct.type), e.linker.numberOf(direct, false)) : valueOf(e, callee);
  const [target, ...values] = unordered(e, [lowerCallee, ...lowerArguments], span);
  const type = target.type.kind === 'pointer' ? target.type.to : target.type;
  if (type.kind !== 'function') throw mismatch(`\`${describe(target.type)}\` cannot be called`, callee.span);
  const { parameters, result, variadic } = type;
  const name = named?.name ?? e.temporary(type, callee.span).name;
  if (values.length < parameters.length || (values.length > parameters.length && !variadic))
    throw new CProblem('wrong-count', `\`${name}\` takes ${parameters.length} arguments, not ${values.length}`, span);
  const operands = parameters.flatMap((parameter, at) => convert(e, values[at]!, parameter.type, args[at]!.span).parts);
  const parts = registersFor(e, result, span);
  e.emit({ kind: 'call' }, [...target.parts, ...operands], parts, span);
  return { type: result, parts };
}
