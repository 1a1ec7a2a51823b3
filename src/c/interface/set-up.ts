// Finds the function that sets the structure up, and runs it.
import { integerOf, isTrue, moved, type Address, type Constant } from '../memory/constants.js';
import { cellAt, move, Region } from '../memory/locations.js';
import type { CFunction } from '../parse/tree.js';
import { isBuiltIn } from '../preprocess/headers.js';
import { CProblem } from '../problem.js';
import type { LazyLinker } from '../setup/linker.js';
import { scalarsOf } from '../types/layout.js';
import { describe, sameType, type CType } from '../types/types.js';
import { calledBy, wordsOf } from './names.js';
import type { Operation } from './operations.js';

const WORDS = ['init', 'initialize', 'initialise', 'new', 'create'];

/** How it gives the structure: there is no handle; as its result; by filling one in; through a pointer to a handle. */
type Style = 'globals' | 'result' | 'value' | 'in-place' | 'output';

export interface SetUp {
  readonly callee?: CFunction;
  readonly style: Style;
  readonly handle?: CType & { readonly kind: 'pointer' };
}

function styleOf({ type: { parameters, result } }: CFunction, handle: SetUp['handle']): Style | undefined {
  const [first, second] = parameters.map(({ type }) => type);
  if (!handle) return first ? undefined : 'globals';
  if (!first) return sameType(result, handle) ? 'result' : sameType(result, handle.to) ? 'value' : undefined;
  if (second || first.kind !== 'pointer') return undefined;
  return sameType(first, handle) ? 'in-place' : sameType(first.to, handle) ? 'output' : undefined;
}

export function findSetUp(operations: readonly Operation[], functions: readonly CFunction[]): SetUp {
  const [first, ...others] = operations.filter(({ handle }) => handle);
  const handle = first?.handle as SetUp['handle'];
  const odd = others.find((other) => !sameType(other.handle!, handle!));
  if (odd)
    throw new CProblem(
      'bad-operation',
      `\`${odd.callee.name}\` and \`${first!.callee.name}\` take different structures`,
      odd.callee.span,
    );

  const callees = operations.map(({ callee }) => callee);
  const used = new Set([...callees, ...calledBy(callees, functions)]);
  const named = functions.filter(
    (one) => !isBuiltIn(one.span) && !used.has(one) && wordsOf(one.name).some((word) => WORDS.includes(word)),
  );
  const own = named.filter(({ span }) => !span.source);
  const pool = own.length === 0 && (handle || operations.every(({ callee }) => callee.span.source)) ? named : own;
  const fitting = pool.filter((one) => styleOf(one, handle));
  const [callee, rival] = fitting.filter(
    (one) =>
      !calledBy(
        fitting.filter((other) => other !== one),
        functions,
      ).has(one),
  );
  if (rival)
    throw new CProblem(
      'bad-set-up',
      `it is not clear which of \`${callee!.name}\` and \`${rival.name}\` sets the structure up`,
      rival.span,
    );
  if (callee) return { callee, style: styleOf(callee, handle)!, handle };
  if (!pool[0]) return { style: handle ? 'in-place' : 'globals', handle };
  const forms = handle ? `take only a \`${describe(handle)}\`, or take nothing and return one` : 'take no arguments';
  const advice = { message: 'to pass it a size or the like, write a driver whose `init` calls it: see docs/c.md' };
  throw new CProblem('bad-set-up', `to set the structure up, \`${pool[0].name}\` must ${forms}`, pool[0].span, [
    advice,
  ]);
}

/** Gives the handle. With no function to set it up, the structure starts at zero. */
export function runSetUp(
  { callee, style, handle }: SetUp,
  linker: LazyLinker,
  { callee: { span } }: Operation,
): Constant {
  const { heap, interpreter } = linker;
  const create = (type: CType): Address => heap.create(new Region('static', '', type, callee?.span ?? span), !callee);
  const run = (...args: Constant[]) => (callee ? interpreter.run(linker.codeOf(callee), args) : []);
  if (!handle) return (run(), integerOf(0));

  let result: Constant | undefined = style === 'result' ? run()[0] : create(style === 'output' ? handle : handle.to);
  const object = result as Address;
  if (style === 'in-place' || style === 'output') run(object);
  if (style === 'output') result = heap.read(object.location, []);
  if (style === 'value') {
    const parts = run();
    [...scalarsOf(handle.to)].forEach(({ type, offset }, at) => {
      const part = moved(object, move(object.location, offset, type))!;
      const { location, indices } = moved(part, cellAt(part.location, type))!;
      heap.write(location, indices, parts[at], callee!.span);
    });
  }
  if (!result || !isTrue(result) || (result.kind === 'address' && !heap.objects.has(result.location.region)))
    throw new CProblem('bad-set-up', `\`${callee!.name}\` gives no structure`, callee!.span);
  return result;
}
