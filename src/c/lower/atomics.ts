// <stdatomic.h>, and gcc's `__atomic_*` and `__sync_*` built-ins.
import type { Span } from '../../syntax/span.js';
import { integerOf } from '../memory/constants.js';
import { unsupported } from '../problem.js';
import type { Operator } from '../types/integers.js';
import { BOOLEAN, INT, numeric } from '../types/types.js';
import type { Operand, Register } from './code.js';
import type { Emitter, Place, Value } from './emitter.js';
import type { BuiltIn } from './built-ins.js';
import { convert, convertTo, NOTHING, numberValue, operate, scalar, truthOf } from './operators.js';
import { pointedPlace, read, registersFor, scalarAddresses, SEQUENTIAL, write } from './places.js';

const [ACQUIRE, RELEASE] = [[integerOf(2)], [integerOf(3)]];
const OPERATORS: Readonly<Record<string, Operator>> = { add: '+', sub: '-', or: '|', and: '&', xor: '^' };

/** Opens a step and reads the place. `store` writes it within that step, which the caller ends. */
function open(e: Emitter, place: Place, orders: readonly Operand[], span: Span) {
  const scalars = scalarAddresses(e, place);
  const parts = registersFor(e, place.type, place.span);
  e.mark('begin', span);
  scalars.forEach(({ type, address }, at) => e.emit({ kind: 'load', type }, [address, ...orders], [parts[at]!], span));
  const store = (value: Value): void =>
    scalars.forEach(({ type, address }, at) =>
      e.emit({ kind: 'store', type }, [address, value.parts[at]!, ...orders], [], span),
    );
  return { old: { type: { ...place.type, atomic: false }, parts }, store, scalars };
}

export function readModifyWrite(
  e: Emitter,
  place: Place,
  orders: readonly Operand[],
  change: (old: Value) => Value,
  span: Span,
): { old: Value; stored: Value } {
  const { old, store } = open(e, place, orders, span);
  const stored = change(old);
  store(stored);
  e.mark('end', span);
  return { old, stored };
}

interface Swap {
  readonly place: Place;
  readonly expected: Value;
  readonly desired: Value;
  readonly weak: Operand;
  readonly orders: readonly Operand[];
}

function compareAndSwap(
  e: Emitter,
  { place, weak, orders, ...values }: Swap,
  span: Span,
  onFailure?: (old: Value) => void,
): { old: Value; swapped: Value } {
  const [expected, desired] = [values.expected, values.desired].map((value) => convert(e, value, place.type, span));
  const swapped: Register = e.temporary(BOOLEAN, span);
  const [success, failure, done] = [e.label(), e.label(), e.label()];
  const { old, store, scalars } = open(e, place, orders, span);
  scalars.forEach(({ type }, at) => {
    const same = e.compute(
      { kind: 'binary', operator: '==', type: numeric(type) },
      [old.parts[at]!, expected!.parts[at]!],
      INT,
      span,
    );
    e.ifElse(
      same,
      span,
      () => {},
      () => e.jump(failure),
    );
  });
  e.ifElse(e.linker.spurious ? weak : integerOf(0), span, () => {
    e.emit({ kind: 'choose', spurious: true }, [], [], span);
    e.jump(success, failure);
  });
  e.continueAt(success);
  store(desired!);
  for (const succeeded of [true, false]) {
    e.mark('end', span);
    if (!succeeded) onFailure?.(old);
    e.emit({ kind: 'move' }, [integerOf(succeeded)], [swapped], span);
    e.jump(done);
    e.place(succeeded ? failure : done);
  }
  return { old, swapped: scalar(BOOLEAN, swapped) };
}

/** It gets the place that the first argument points to, the other arguments but the orders, and the orders. */
type Form = (e: Emitter, place: Place, args: readonly Value[], orders: readonly Operand[], span: Span) => Value;

const through = (e: Emitter, pointer: Value, span: Span): Value => read(e, pointedPlace(pointer, span));
const give = (e: Emitter, pointer: Value, value: Value, span: Span): Value => {
  const place = pointedPlace(pointer, span);
  write(e, place, convert(e, value, place.type, span), span);
  return NOTHING;
};

const load: Form = (e, place, _, orders, span) => read(e, place, orders, span);
const store: Form = (e, place, [value = numberValue(0)], orders, span) => {
  write(e, place, convert(e, value, place.type, span), span, orders);
  return NOTHING;
};
const exchange: Form = (e, place, [value = numberValue(1)], orders, span) => {
  const stored = convert(e, value, place.type, span);
  return readModifyWrite(e, place, orders, () => stored, span).old;
};
const testAndSet: Form = (e, place, _, orders, span) => convert(e, exchange(e, place, [], orders, span), BOOLEAN, span);

/** A failure writes what it found to `*expected`. */
const compareExchange =
  (weak?: boolean): Form =>
  (e, place, [pointer, desired, flag], orders, span) => {
    const swap = {
      place,
      expected: through(e, pointer!, span),
      desired: desired!,
      orders,
      weak: flag ? truthOf(e, flag, span) : integerOf(!!weak),
    };
    return compareAndSwap(e, swap, span, (old) => give(e, pointer!, old, span)).swapped;
  };
const legacySwap =
  (result: 'old' | 'swapped'): Form =>
  (e, place, [expected, desired], orders, span) =>
    compareAndSwap(e, { place, expected: expected!, desired: desired!, orders, weak: integerOf(0) }, span)[result];

const fetch =
  (operator: Operator, result: 'old' | 'stored'): Form =>
  (e, place, [amount], orders, span) => {
    const isPointer = place.type.kind === 'pointer';
    // C11 counts in elements here, and gcc in bytes.
    if (isPointer && (operator === '+' || operator === '-')) throw unsupported('atomic addition to a pointer', span);
    const operand = convert(e, amount!, numeric(place.type), span);
    const change = (old: Value): Value =>
      convert(e, operate(e, operator, convert(e, old, operand.type, span), operand, span), place.type, span);
    return readModifyWrite(e, place, orders, change, span)[result];
  };

/** Each name with its form, the number of its arguments before the orders, and its orders or how many it takes. */
const FORMS = new Map<string, readonly [Form, number, number | readonly Operand[]]>([
  ['atomic_init', [store, 2, []]],
  ['__atomic_load_n', [load, 1, 1]],
  ['__atomic_store_n', [store, 2, 1]],
  ['__atomic_exchange_n', [exchange, 2, 1]],
  ['__atomic_compare_exchange_n', [compareExchange(), 4, 2]],
  ['__atomic_test_and_set', [testAndSet, 1, 1]],
  ['__atomic_clear', [store, 1, 1]],
  ['__atomic_load', [(e, place, [out], orders, span) => give(e, out!, load(e, place, [], orders, span), span), 2, 1]],
  [
    '__atomic_store',
    [(e, place, [from], orders, span) => store(e, place, [through(e, from!, span)], orders, span), 2, 1],
  ],
  [
    '__atomic_exchange',
    [
      (e, place, [from, out], orders, span) =>
        give(e, out!, exchange(e, place, [through(e, from!, span)], orders, span), span),
      3,
      1,
    ],
  ],
  [
    '__atomic_compare_exchange',
    [
      (e, place, args, orders, span) =>
        compareExchange()(e, place, args.with(1, through(e, args[1]!, span)), orders, span),
      4,
      2,
    ],
  ],
  ['__sync_bool_compare_and_swap', [legacySwap('swapped'), 3, SEQUENTIAL]],
  ['__sync_val_compare_and_swap', [legacySwap('old'), 3, SEQUENTIAL]],
  ['__sync_lock_test_and_set', [exchange, 2, ACQUIRE]],
  ['__sync_lock_release', [store, 1, RELEASE]],
]);

function standard(name: string, form: Form, arity: number, orders = 1): void {
  FORMS.set(`atomic_${name}`, [form, arity, SEQUENTIAL]);
  FORMS.set(`atomic_${name}_explicit`, [form, arity, orders]);
}
standard('load', load, 1);
standard('store', store, 2);
standard('exchange', exchange, 2);
standard('compare_exchange_strong', compareExchange(false), 3, 2);
standard('compare_exchange_weak', compareExchange(true), 3, 2);
standard('flag_test_and_set', testAndSet, 1);
standard('flag_clear', store, 1);
for (const [name, operator] of Object.entries(OPERATORS)) {
  standard(`fetch_${name}`, fetch(operator, 'old'), 2);
  FORMS.set(`__atomic_fetch_${name}`, [fetch(operator, 'old'), 2, 1]);
  FORMS.set(`__atomic_${name}_fetch`, [fetch(operator, 'stored'), 2, 1]);
  FORMS.set(`__sync_fetch_and_${name}`, [fetch(operator, 'old'), 2, SEQUENTIAL]);
  FORMS.set(`__sync_${name}_and_fetch`, [fetch(operator, 'stored'), 2, SEQUENTIAL]);
}

export function atomicBuiltIn(name: string): BuiltIn | undefined {
  const found = FORMS.get(name);
  if (!found) return undefined;
  const [form, before, orders] = found;
  const arity = before + (typeof orders === 'number' ? orders : 0);
  return {
    arity,
    lower(e, args, span) {
      const given =
        typeof orders === 'number' ? args.slice(before, arity).map((order) => convertTo(e, order, INT, span)) : orders;
      return form(e, pointedPlace(args[0]!, span), args.slice(1, before), given, span);
    },
  };
}
