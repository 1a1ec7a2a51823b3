// The library functions that are understood, other than the atomic ones.
import type { Span } from '../../syntax/span.js';
import { integerOf } from '../memory/constants.js';
import { mismatch, unsupported } from '../problem.js';
import { sizeOf } from '../types/layout.js';
import {
  BOOLEAN,
  CHAR,
  describe,
  INT,
  LONG,
  pointerTo,
  sameType,
  UNSIGNED_LONG,
  VOID,
  type CType,
} from '../types/types.js';
import type { Operand } from './code.js';
import type { Emitter, Value } from './emitter.js';
import { convert, convertTo, NOTHING, numberValue, operate, scalar, truthOf, word } from './operators.js';
import { clear, eachElement, pointedPlace, read, write } from './places.js';

export interface BuiltIn {
  /** The least number of arguments. */
  readonly arity: number;
  lower(e: Emitter, args: readonly Value[], span: Span): Value;
}

export const LIBRARY = new Map<string, BuiltIn>();

type Arguments = readonly [Value, Value, Value];

function define(names: string, arity: number, lower: (e: Emitter, args: Arguments, span: Span) => Value | void): void {
  for (const name of names.trim().split(/\s+/))
    LIBRARY.set(name, { arity, lower: (e, args, span) => lower(e, args as Arguments, span) ?? numberValue(0) });
}

/** Refuses the call on the paths where the value is not zero. */
function refuseUnlessZero(e: Emitter, value: Value, construct: string, span: Span): void {
  e.ifElse(truthOf(e, value, span), span, () =>
    e.emit({ kind: 'refuse', problem: unsupported(construct, span) }, [], [], span),
  );
}

// Output, fences and hints do nothing.
define('printf fprintf dprintf puts fputs putchar fputc putc perror fflush warn warnx', 0, () => NOTHING);
define(
  `atomic_thread_fence atomic_signal_fence __atomic_thread_fence __atomic_signal_fence __sync_synchronize
   _mm_pause _mm_mfence _mm_lfence _mm_sfence __builtin_ia32_pause __builtin_prefetch
   sched_yield pthread_yield thrd_yield sleep usleep nanosleep thrd_sleep srand srandom
   pthread_mutex_destroy pthread_spin_destroy pthread_cond_destroy mtx_destroy cnd_destroy`,
  0,
  () => {},
);
define('atomic_is_lock_free __atomic_is_lock_free __atomic_always_lock_free', 0, () => numberValue(1));
define('strerror', 0, (e) => scalar(pointerTo(CHAR), e.linker.token()));
define('__builtin_expect', 2, (e, [value], span) => convert(e, value, LONG, span));
define('__builtin_assume_aligned', 2, (e, [value], span) => convert(e, value, pointerTo(VOID), span));
define('rand random lrand48', 0, (e, _, span) => scalar(INT, e.compute({ kind: 'random' }, [], INT, span)));
for (const [names, type] of [
  ['abs', INT],
  ['labs llabs', LONG],
] as const)
  define(names, 1, (e, [argument], span) => {
    const [value, result] = [convert(e, argument, type, span), e.temporary(type, span)];
    const give = (operator: '+' | '-') => () =>
      e.emit({ kind: 'move' }, operate(e, operator, numberValue(0), value, span).parts, [result], span);
    e.ifElse(word(operate(e, '<', value, numberValue(0), span), span), span, give('-'), give('+'));
    return scalar(type, result);
  });

define('__hindsight_assert', 1, (e, [condition], span) => {
  e.emit({ kind: 'assert' }, [truthOf(e, condition, span)], [], span);
  return NOTHING;
});
define('abort exit _exit _Exit quick_exit err errx __builtin_trap __builtin_unreachable', 0, (e, _, span) => {
  e.emit({ kind: 'assert' }, [integerOf(0)], [], span);
  e.jump();
  return NOTHING;
});

// Memory
function allocate(e: Emitter, bytes: Value, zeroed: boolean, span: Span): Value {
  const type = pointerTo(VOID);
  return scalar(type, e.compute({ kind: 'allocate', zeroed }, [convertTo(e, bytes, UNSIGNED_LONG, span)], type, span));
}
define('malloc __builtin_malloc _mm_malloc', 1, (e, [bytes], span) => allocate(e, bytes, false, span));
define('aligned_alloc memalign', 2, (e, [, bytes], span) => allocate(e, bytes, false, span));
define('calloc', 2, (e, [count, size], span) =>
  allocate(e, operate(e, '*', convert(e, count, UNSIGNED_LONG, span), size, span), true, span),
);
define('posix_memalign', 3, (e, [out, , bytes], span) => {
  const place = pointedPlace(out, span);
  write(e, place, convert(e, allocate(e, bytes, false, span), place.type, span), span);
});
define('free __builtin_free _mm_free', 1, (e, [pointer], span) => {
  e.emit({ kind: 'free' }, [word(pointer, span)], [], span);
  return NOTHING;
});

/** How many elements of the type that the pointer is written with make up so many bytes. */
function elementsIn(e: Emitter, pointer: Value, bytes: Value, span: Span): { array: Value; count: Value } {
  let place = pointedPlace(pointer, span);
  while (place.type.kind === 'array') place = pointedPlace(read(e, place), span);
  if (place.type.kind === 'void' || sizeOf(place.type) === 0)
    throw unsupported('clearing or copying memory of no known type', span);
  const size = numberValue(sizeOf(place.type), UNSIGNED_LONG);
  refuseUnlessZero(e, operate(e, '%', bytes, size, span), 'clearing or copying part of an object', span);
  return { array: scalar(pointerTo(place.type), place.address), count: operate(e, '/', bytes, size, span) };
}
function zero(e: Emitter, pointer: Value, bytes: Value, span: Span): Value {
  const { array, count } = elementsIn(e, pointer, bytes, span);
  eachElement(e, [array], count, span, ([element]) => clear(e, element!, span));
  return pointer;
}
define('bzero', 2, (e, [pointer, bytes], span) => zero(e, pointer, bytes, span));
define('memset __builtin_memset', 3, (e, [pointer, byte, bytes], span) => {
  refuseUnlessZero(e, byte, '`memset` with a byte other than 0', span);
  return zero(e, pointer, bytes, span);
});
define('memcpy __builtin_memcpy', 3, (e, [to, from, bytes], span) => {
  const isTyped = ({ type }: Value): boolean => type.kind === 'pointer' && sizeOf(type.to) > 1;
  if (!isTyped(to) && !isTyped(from)) {
    e.emit({ kind: 'copy' }, [word(to, span), word(from, span), convertTo(e, bytes, UNSIGNED_LONG, span)], [], span);
    return to;
  }
  const [target, source] = [to, from].map((side) =>
    elementsIn(e, isTyped(side) ? side : convert(e, side, (isTyped(to) ? to : from).type, span), bytes, span),
  );
  if (!sameType(target!.array.type, source!.array.type)) throw unsupported('`memcpy` between different types', span);
  eachElement(e, [target!.array, source!.array], target!.count, span, ([a, b]) =>
    write(e, a!, read(e, b!, []), span, []),
  );
  return to;
});

// Locks
type LockName = Extract<CType, { kind: 'lock' }>['name'];

function lockAt(pointer: Value, name: LockName, span: Span): { type: CType; address: Operand } {
  const type: CType = { kind: 'lock', name };
  const { type: given, address } = pointedPlace(pointer, span);
  if (given.kind !== 'void' && !sameType(given, type))
    throw mismatch(`expected a pointer to a ${name}, found \`${describe(pointer.type)}\``, span);
  return { type, address };
}
function act(
  e: Emitter,
  kind: 'lock' | 'unlock' | 'wait' | 'wake' | 'signal' | 'broadcast',
  pointer: Value,
  name: LockName,
  span: Span,
): void {
  const { type, address } = lockAt(pointer, name, span);
  e.emit({ kind, type }, [address], [], span);
}
function initializer(names: string, name: LockName, refused?: string): void {
  define(names, refused ? 2 : 1, (e, [pointer, options], span) => {
    if (refused) refuseUnlessZero(e, options, refused, span);
    const { type, address } = lockAt(pointer, name, span);
    e.emit({ kind: 'store', type }, [address, integerOf(0)], [], span);
  });
}
initializer('pthread_mutex_init', 'mutex', 'a mutex with attributes');
initializer('mtx_init', 'mutex', 'a mutex other than `mtx_plain`');
initializer('pthread_spin_init', 'spinlock');
initializer('pthread_cond_init cnd_init', 'condition');

const [EBUSY, THRD_BUSY] = [16, 1];
for (const [prefix, name, busy] of [
  ['pthread_mutex', 'mutex', EBUSY],
  ['pthread_spin', 'spinlock', EBUSY],
  ['mtx', 'mutex', THRD_BUSY],
] as const) {
  define(`${prefix}_lock`, 1, (e, [pointer], span) => act(e, 'lock', pointer, name, span));
  define(`${prefix}_unlock`, 1, (e, [pointer], span) => act(e, 'unlock', pointer, name, span));
  define(`${prefix}_trylock`, 1, (e, [pointer], span) => {
    const { type, address } = lockAt(pointer, name, span);
    const [result, taken, missed, done] = [e.temporary(INT, span), e.label(), e.label(), e.label()];
    e.mark('begin', span);
    e.ifElse(e.compute({ kind: 'locked', type }, [address], BOOLEAN, span), span, () => e.jump(missed));
    // C11 lets `mtx_trylock` fail for no reason, and POSIX does not.
    const mayFail = prefix === 'mtx' && e.linker.spurious;
    if (mayFail) e.emit({ kind: 'choose', spurious: true }, [], [], span);
    e.jump(taken, ...(mayFail ? [missed] : []));
    for (const label of [taken, missed]) {
      e.place(label);
      if (label === taken) act(e, 'lock', pointer, name, span);
      e.mark('end', span);
      e.emit({ kind: 'move' }, [integerOf(label === taken ? 0 : busy)], [result], span);
      e.jump(done);
    }
    e.place(done);
    return scalar(INT, result);
  });
}

define('pthread_cond_signal cnd_signal', 1, (e, [pointer], span) => act(e, 'signal', pointer, 'condition', span));
define('pthread_cond_broadcast cnd_broadcast', 1, (e, [pointer], span) =>
  act(e, 'broadcast', pointer, 'condition', span),
);
define('pthread_cond_wait cnd_wait', 2, (e, [condition, mutex], span) => {
  e.mark('begin', span);
  act(e, 'wait', condition, 'condition', span);
  act(e, 'unlock', mutex, 'mutex', span);
  e.mark('end', span);
  act(e, 'wake', condition, 'condition', span);
  act(e, 'lock', mutex, 'mutex', span);
});
