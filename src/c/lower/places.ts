// Reading, writing and clearing what an lvalue names.
import type { Span } from '../../syntax/span.js';
import { MAX_COPIED } from '../limits.js';
import { integerOf } from '../memory/constants.js';
import type { CVariable } from '../parse/tree.js';
import { CProblem, mismatch, overLimit, relocated } from '../problem.js';
import { pathTo, scalarsOf, sizeOf, storedMembers } from '../types/layout.js';
import { describe, isScalar, LONG, numeric, pointerTo, type CType, type Member } from '../types/types.js';
import { SEQ_CST, type Operand, type Register } from './code.js';
import type { Emitter, Place, Value } from './emitter.js';
import { advance, numberValue, operate, scalar, unusable, word } from './operators.js';
import { unordered } from './unordered.js';

export const SEQUENTIAL: readonly Operand[] = [integerOf(SEQ_CST)];

/** Arrays up to this length are cleared element by element, and structs of this many scalars copied in every order. */
const [UNROLLED, REORDERED] = [16, 3];

export function variablePlace(e: Emitter, variable: CVariable, span: Span): Place {
  const { name, type, storage, problem } = variable;
  if (problem) throw relocated(problem, span);
  if (storage === 'extern')
    throw new CProblem(
      'unknown-name',
      `\`${name}\` is declared but not defined; include the file that defines it`,
      span,
    );
  if (storage === 'static') return { type, span, address: e.linker.addressOf(variable) };
  if (!e.locals.has(variable)) {
    const inRegister = !variable.addressed && (type.kind === 'integer' || type.kind === 'pointer');
    const register: Register = { kind: 'register', name, type, temporary: false };
    e.locals.set(variable, inRegister ? { type, span, register } : e.slot(variable));
  }
  return { ...e.locals.get(variable)!, span };
}

export function pointedPlace(pointer: Value, span: Span): Place & { address: Operand } {
  if (pointer.type.kind === 'opaque') throw unusable(pointer.type, span);
  if (pointer.type.kind !== 'pointer') throw mismatch(`expected a pointer, found \`${describe(pointer.type)}\``, span);
  return { type: pointer.type.to, span: pointer.pointee ?? span, address: pointer.parts[0]! };
}

export function addressOf(place: Place): Value {
  if ('register' in place) throw mismatch('this has no address', place.span);
  return scalar(pointerTo(place.type), place.address);
}

export function partOf(e: Emitter, whole: Place, { type, offset }: Omit<Member, 'name'>, span = whole.span): Place {
  if ('register' in whole) return whole;
  const base = whole.address;
  // The old way to write `offsetof` takes the address of a member of NULL.
  if (base.kind === 'integer') return { type, span, address: integerOf(base.value + BigInt(offset), base.type) };
  return {
    type,
    span,
    address: e.compute({ kind: 'offset', bytes: offset, type }, [base], pointerTo(type), whole.span),
  };
}

export function memberPlace(e: Emitter, whole: Place, name: string, span: Span): Place {
  if (whole.type.kind === 'opaque') throw unusable(whole.type, span);
  const path = pathTo(whole.type, name);
  if (!path) throw new CProblem('unknown-name', `\`${describe(whole.type)}\` has no member \`${name}\``, span);
  return path.reduce((place, member) => partOf(e, place, member, span), whole);
}

export function scalarsIn(type: CType, span: Span): Member[] {
  if (type.kind === 'opaque') throw unusable(type, span);
  const scalars: Member[] = [];
  for (const one of scalarsOf(type))
    if (scalars.push(one) > MAX_COPIED) throw overLimit('this copies too many scalars', MAX_COPIED, span);
  return scalars;
}

export const registersFor = (e: Emitter, type: CType, span: Span): Register[] =>
  scalarsIn(type, span).map((one) => e.temporary(one.type, span, one.name));

/** The address of each scalar of a place in memory. */
export function scalarAddresses(e: Emitter, place: Place): { type: CType; address: Operand }[] {
  const parts = isScalar(place.type) ? [place] : scalarsIn(place.type, place.span).map((one) => partOf(e, place, one));
  return parts.map((part) => ({ type: part.type, address: addressOf(part).parts[0]! }));
}

/** Runs the accesses to the scalars of one place: in one step if it is atomic. */
function together(e: Emitter, atomic: boolean, accesses: readonly (() => void)[], span: Span): void {
  if (!atomic && accesses.length <= REORDERED) return void unordered(e, accesses, span);
  if (atomic) e.mark('begin', span);
  for (const access of accesses) access();
  if (atomic) e.mark('end', span);
}

const ordersFor = ({ type }: Place): readonly Operand[] => (type.atomic ? SEQUENTIAL : []);

export function read(e: Emitter, place: Place, orders = ordersFor(place), span = place.span): Value {
  const type = { ...place.type, atomic: false };
  if ('register' in place) return scalar(type, e.compute({ kind: 'move' }, [place.register], type, span));
  if (type.kind === 'function') return addressOf(place);
  if (type.kind === 'array') return addressOf(partOf(e, place, { type: type.element, offset: 0 }));
  const parts = registersFor(e, type, place.span);
  const loads = scalarAddresses(e, place).map(({ type, address }, at) => () => {
    e.emit({ kind: 'load', type }, [address, ...orders], [parts[at]!], span);
  });
  together(e, orders.length > 0, loads, span);
  return { type, parts };
}

export function write(
  e: Emitter,
  place: Place,
  { parts }: Value,
  span: Span,
  orders = ordersFor(place),
  floating = false,
): void {
  if ('register' in place) return void e.emit({ kind: 'move' }, parts, [place.register], span);
  const stores = scalarAddresses(e, place).map(({ type, address }, at) => () => {
    e.emit({ kind: 'store', type, floating }, [address, parts[at]!, ...orders], [], span);
  });
  together(e, orders.length > 0, stores, span);
}

/** Gives a value that is not an lvalue somewhere to lie. */
export function spilled(e: Emitter, value: Value, span: Span): Place {
  const place = e.slot({ name: e.temporary(value.type, span).name, type: value.type, span, temporary: true });
  write(e, place, value, span);
  return place;
}

export function clear(e: Emitter, place: Place, span: Span): void {
  const { type } = place;
  if (isScalar(type)) write(e, place, numberValue(0, numeric(type)), span, []);
  else if (type.kind !== 'array') for (const member of storedMembers(type)) clear(e, partOf(e, place, member), span);
  else if ((type.length ?? 0) > UNROLLED)
    eachElement(e, [read(e, place)], numberValue(type.length!, LONG), span, ([element]) => clear(e, element!, span));
  else
    for (let at = 0; at < (type.length ?? 0); at++)
      clear(e, partOf(e, place, { type: type.element, offset: at * sizeOf(type.element) }), span);
}

/** Visits the first `count` elements of some arrays, side by side. */
export function eachElement(
  e: Emitter,
  arrays: readonly Value[],
  count: Value,
  span: Span,
  visit: (elements: Place[]) => void,
): void {
  const [known] = count.parts;
  if (known?.kind === 'integer' && known.value === 1n) return visit(arrays.map((array) => pointedPlace(array, span)));
  const counter: Place = {
    type: LONG,
    span,
    register: { kind: 'register', name: 'index', type: LONG, temporary: false },
  };
  write(e, counter, numberValue(0, LONG), span);
  const head = e.mark('loop', span);
  const index = read(e, counter);
  e.ifElse(word(operate(e, '<', index, count, span), span), span, () => {
    visit(arrays.map((array) => pointedPlace(advance(e, array, index, true, span), span)));
    write(e, counter, operate(e, '+', index, numberValue(1), span), span);
    e.jump(head);
  });
}
