// Mutexes, spin locks and condition variables, of POSIX and of C11.
import type { Span } from '../../syntax/span.js';
import { integerOf } from '../memory/constants.js';
import { mismatch } from '../problem.js';
import { BOOLEAN, describe, INT, sameType, type CType } from '../types/types.js';
import { Library, refuseUnlessZero } from './built-ins.js';
import type { Operand } from './code.js';
import type { Emitter, Value } from './emitter.js';
import { scalar } from './operators.js';
import { pointedPlace } from './places.js';

export const LOCKS = new Library();
const { define } = LOCKS;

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
  kind: 'lock' | 'unlock' | 'wait' | 'wake' | 'signal' | 'broadcast' | 'destroy',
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

const [EBUSY, ETIMEDOUT, THRD_BUSY, THRD_TIMEDOUT] = [16, 110, 1, 4];
for (const [prefix, name, busy] of [
  ['pthread_mutex', 'mutex', EBUSY],
  ['pthread_spin', 'spinlock', EBUSY],
  ['mtx', 'mutex', THRD_BUSY],
] as const) {
  define(`${prefix}_lock`, 1, (e, [pointer], span) => act(e, 'lock', pointer, name, span));
  define(`${prefix}_destroy`, 1, (e, [pointer], span) => act(e, 'destroy', pointer, name, span));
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

define('pthread_cond_destroy cnd_destroy', 1, (e, [pointer], span) => act(e, 'destroy', pointer, 'condition', span));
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

// The time may run out at any moment, so no signal is waited for.
for (const [name, timedOut] of [
  ['pthread_cond_timedwait', ETIMEDOUT],
  ['cnd_timedwait', THRD_TIMEDOUT],
] as const)
  define(name, 3, (e, [, mutex], span) => {
    act(e, 'unlock', mutex, 'mutex', span);
    act(e, 'lock', mutex, 'mutex', span);
    const [result, late, done] = [e.temporary(INT, span), e.label(), e.label()];
    e.emit({ kind: 'move' }, [integerOf(0)], [result], span);
    e.emit({ kind: 'choose', spurious: false }, [], [], span);
    e.jump(done, late);
    e.place(late);
    e.emit({ kind: 'move' }, [integerOf(timedOut)], [result], span);
    e.continueAt(done);
    return scalar(INT, result);
  });
