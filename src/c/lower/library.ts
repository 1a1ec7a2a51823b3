// The library functions that are understood, other than atomics and locks.
import type { Span } from '../../syntax/span.js';
import { integerOf } from '../memory/constants.js';
import { unsupported } from '../problem.js';
import { flexibleMember, sizeOf } from '../types/layout.js';
import { CHAR, INT, LONG, pointerTo, sameType, UNSIGNED, UNSIGNED_LONG, VOID } from '../types/types.js';
import { Library, refuseUnlessZero } from './built-ins.js';
import type { Emitter, Value } from './emitter.js';
import { convert, convertTo, NOTHING, numberValue, operate, scalar, truthOf, word } from './operators.js';
import { clear, eachElement, pointedPlace, read, scalarsIn, write } from './places.js';

export const LIBRARY = new Library();
const { define } = LIBRARY;

// Output, fences and hints do nothing.
define('printf fprintf dprintf puts fputs putchar fputc putc perror fflush warn warnx', 0, () => NOTHING);
define(
  `atomic_thread_fence atomic_signal_fence __atomic_thread_fence __atomic_signal_fence __sync_synchronize
   _mm_pause _mm_mfence _mm_lfence _mm_sfence __builtin_ia32_pause __builtin_prefetch
   sched_yield pthread_yield thrd_yield sleep usleep nanosleep thrd_sleep srand srandom srand48`,
  0,
  () => {},
);
define('atomic_is_lock_free __atomic_is_lock_free __atomic_always_lock_free', 0, () => numberValue(1));
define('strerror', 0, (e) => scalar(pointerTo(CHAR), e.linker.token()));
define('__builtin_expect', 2, (e, [value], span) => convert(e, value, LONG, span));
define('__builtin_assume_aligned', 2, (e, [value], span) => convert(e, value, pointerTo(VOID), span));
const anyNumber = (e: Emitter, span: Span): Value => scalar(INT, e.compute({ kind: 'random' }, [], INT, span));
define('rand random lrand48 clock', 0, (e, _, span) => anyNumber(e, span));
define('time', 1, (e, [pointer], span) => {
  const now = convert(e, anyNumber(e, span), LONG, span);
  const out = convert(e, pointer, pointerTo(LONG), span);
  e.ifElse(truthOf(e, out, span), span, () => write(e, pointedPlace(out, span), now, span));
  return now;
});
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

for (const [name, at] of [
  ['clock_gettime', 1],
  ['gettimeofday', 0],
  ['timespec_get', 0],
] as const)
  define(name, 2, (e, args, span) => {
    const place = pointedPlace(args[at], span);
    const parts = scalarsIn(place.type, span).map(({ type }) => e.compute({ kind: 'random' }, [], type, span));
    write(e, place, { type: place.type, parts }, span);
    return numberValue(name === 'timespec_get' ? 1 : 0);
  });

for (const of of ['clz', 'ctz', 'popcount'] as const)
  for (const [suffix, type] of [
    ['', UNSIGNED],
    ['l', UNSIGNED_LONG],
    ['ll', UNSIGNED_LONG],
  ] as const)
    define(`__builtin_${of}${suffix}`, 1, (e, [value], span) =>
      scalar(INT, e.compute({ kind: 'count', of, type }, [convertTo(e, value, type, span)], INT, span)),
    );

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
  const { type } = pointedPlace(pointer, span);
  const untyped = (): void =>
    void e.emit({ kind: 'zero' }, [word(pointer, span), convertTo(e, bytes, UNSIGNED_LONG, span)], [], span);
  const typed = (): void => {
    const { array, count } = elementsIn(e, pointer, bytes, span);
    eachElement(e, [array], count, span, ([element]) => clear(e, element!, span));
  };
  const isWhole = flexibleMember(type) && operate(e, '==', bytes, numberValue(sizeOf(type), UNSIGNED_LONG), span);
  if (isWhole) e.ifElse(word(isWhole, span), span, typed, untyped);
  else (type.kind === 'void' ? untyped : typed)();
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
