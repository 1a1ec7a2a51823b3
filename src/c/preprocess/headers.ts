// The standard headers, as gcc and glibc have them on x86-64. Functions need no prototypes: see lower/library.ts.
import type { Source, Span } from '../../syntax/span.js';

const defines = (values: Readonly<Record<string, string | number>>): string =>
  Object.entries(values)
    .map(([name, value]) => `#define ${name} ${value}\n`)
    .join('');
const each = <T>(items: readonly T[], line: (item: T, index: number) => string): string =>
  `${items.map(line).join('\n')}\n`;
const words = (text: string): string[] => text.trim().split(/\s+/);

const ORDERS = words('relaxed consume acquire release acq_rel seq_cst');
const WIDTHS = [
  { bits: 8, type: 'char', suffix: '', unsigned: '' },
  { bits: 16, type: 'short', suffix: '', unsigned: '' },
  { bits: 32, type: 'int', suffix: '', unsigned: 'U' },
  { bits: 64, type: 'long', suffix: 'L', unsigned: 'UL' },
];

export const PREDEFINED: Source = {
  file: '<built-in>',
  text:
    defines({
      ...{ __STDC__: 1, __STDC_VERSION__: '201112L', __STDC_HOSTED__: 1, __HINDSIGHT__: 1 },
      ...{ __GNUC__: 12, __GNUC_MINOR__: 2, __GNUC_PATCHLEVEL__: 0, __DATE__: '""', __TIME__: '""' },
      ...{ __linux__: 1, __linux: 1, __unix__: 1, __x86_64__: 1, __amd64__: 1, __LP64__: 1, _LP64: 1 },
      ...{ __CHAR_BIT__: 8, __SIZEOF_INT__: 4, __SIZEOF_LONG__: 8, __SIZEOF_LONG_LONG__: 8, __SIZEOF_POINTER__: 8 },
      ...{ __SIZEOF_SIZE_T__: 8, __SIZEOF_INT128__: 16, __INT_MAX__: 2147483647, __LONG_MAX__: '0x7fffffffffffffffL' },
      ...{ __SIZE_TYPE__: 'unsigned long', __UINTPTR_TYPE__: 'unsigned long', __INTPTR_TYPE__: 'long' },
      ...{ __ORDER_LITTLE_ENDIAN__: 1234, __ORDER_BIG_ENDIAN__: 4321, __BYTE_ORDER__: 1234, '_Pragma(text)': '' },
    }) +
    each(ORDERS, (order, index) => `#define __ATOMIC_${order.toUpperCase()} ${index}`) +
    each([1, 2, 4, 8], (size) => `#define __GCC_HAVE_SYNC_COMPARE_AND_SWAP_${size} 1`),
};

/** Every system header brings all of these, as many do in practice. */
const COMMON =
  each(WIDTHS, ({ bits, type, suffix, unsigned }) => {
    const fast = bits === 8 ? type : 'long';
    const max = 2n ** BigInt(bits - 1) - 1n;
    return `typedef signed ${type} int${bits}_t, int_least${bits}_t;
typedef unsigned ${type} uint${bits}_t, uint_least${bits}_t, u_int${bits}_t, u_${type};
typedef signed ${fast} int_fast${bits}_t; typedef unsigned ${fast} uint_fast${bits}_t;
#define INT${bits}_MAX ${max}${suffix}
#define INT${bits}_MIN (-${max}${suffix} - 1)
#define UINT${bits}_MAX ${2n * max + 1n}${unsigned}
#define INT${bits}_C(n) n ${suffix && `## ${suffix}`}
#define UINT${bits}_C(n) n ${unsigned && `## ${unsigned}`}
${each([...'diux'], (letter) => `#define PRI${letter}${bits} "${letter}"`)}`;
  }) +
  each(
    words('SCHAR:8 CHAR:8 SHRT:16 INT:32 LONG:64 LLONG:64 INTPTR:64 INTMAX:64 PTRDIFF:64').map((one) => one.split(':')),
    ([name, bits]) => defines({ [`${name}_MIN`]: `INT${bits}_MIN`, [`${name}_MAX`]: `INT${bits}_MAX` }),
  ) +
  each(words('ULONG ULLONG UINTPTR UINTMAX SIZE'), (name) => `#define ${name}_MAX UINT64_MAX`) +
  defines({
    ...{
      UCHAR_MAX: 255,
      USHRT_MAX: 65535,
      UINT_MAX: 'UINT32_MAX',
      SSIZE_MAX: 'INT64_MAX',
      CHAR_BIT: 8,
      __WORDSIZE: 64,
    },
    ...{ NULL: '((void *)0)', 'offsetof(type, member)': '__builtin_offsetof(type, member)' },
    ...{ EXIT_SUCCESS: 0, EXIT_FAILURE: 1, RAND_MAX: 2147483647, EOF: '(-1)', __GLIBC__: 2 },
    ...{ _POSIX_VERSION: '200809L', _POSIX_THREADS: '200809L', _POSIX_SPIN_LOCKS: '200809L', _POSIX_TIMERS: '200809L' },
    ...{ CLOCK_REALTIME: 0, CLOCK_MONOTONIC: 1, TIME_UTC: 1 },
    ...{ PRIdPTR: '"d"', PRIuPTR: '"u"', PRIxPTR: '"x"', __BEGIN_DECLS: '', __END_DECLS: '' },
  }) +
  `typedef unsigned long size_t, uintptr_t, uintmax_t, ulong, pthread_t;
typedef long ssize_t, intptr_t, intmax_t, ptrdiff_t, time_t, off_t;
typedef unsigned uint, useconds_t;
typedef int pid_t;
typedef struct __file FILE;
struct timespec { time_t tv_sec; long tv_nsec; };
struct timeval { time_t tv_sec; long tv_usec; };
typedef __hindsight_mutex pthread_mutex_t;
typedef __hindsight_spinlock pthread_spinlock_t;
typedef __hindsight_condition pthread_cond_t;
typedef struct { pthread_mutex_t mutex; pthread_cond_t changed; int readers; _Atomic _Bool writer; } pthread_rwlock_t;
`;

const ATOMIC_TYPES = {
  ...{ bool: '_Bool', char: 'char', schar: 'signed char', uchar: 'unsigned char', short: 'short', int: 'int' },
  ...{ ushort: 'unsigned short', uint: 'unsigned', long: 'long', ulong: 'unsigned long', llong: 'long long' },
  ullong: 'unsigned long long',
};
const ATOMIC_TYPEDEFS = [
  ...words('size_t ptrdiff_t intptr_t uintptr_t intmax_t uintmax_t'),
  ...WIDTHS.flatMap(({ bits }) => words('int_least uint_least int_fast uint_fast').map((kind) => `${kind}${bits}_t`)),
];

const PTHREAD = `${defines({
  ...{ PTHREAD_MUTEX_INITIALIZER: '{0}', PTHREAD_COND_INITIALIZER: '{0}', PTHREAD_RWLOCK_INITIALIZER: '{0}' },
  ...{ PTHREAD_PROCESS_PRIVATE: 0, PTHREAD_PROCESS_SHARED: 1 },
})}
static int pthread_rwlock_init(pthread_rwlock_t *l, const void *attributes) {
  l->readers = 0; l->writer = 0; pthread_cond_init(&l->changed, 0); return pthread_mutex_init(&l->mutex, attributes);
}
static int pthread_rwlock_destroy(pthread_rwlock_t *l) { return 0; }
static int pthread_rwlock_rdlock(pthread_rwlock_t *l) {
  pthread_mutex_lock(&l->mutex); l->readers++; return pthread_mutex_unlock(&l->mutex);
}
static int pthread_rwlock_wrlock(pthread_rwlock_t *l) {
  pthread_mutex_lock(&l->mutex);
  while (l->readers > 0) pthread_cond_wait(&l->changed, &l->mutex);
  l->writer = 1;
  return 0;
}
static int pthread_rwlock_unlock(pthread_rwlock_t *l) {
  if (l->writer) l->writer = 0;
  else {
    pthread_mutex_lock(&l->mutex);
    __hindsight_assert(l->readers > 0);
    l->readers--;
    pthread_cond_broadcast(&l->changed);
  }
  return pthread_mutex_unlock(&l->mutex);
}`;

const SEMAPHORE = `typedef struct { pthread_mutex_t mutex; pthread_cond_t posted; int value; } sem_t;
static int sem_init(sem_t *s, int shared, unsigned value) {
  s->value = value; pthread_cond_init(&s->posted, 0); return pthread_mutex_init(&s->mutex, 0);
}
static int sem_destroy(sem_t *s) { return 0; }
static int sem_post(sem_t *s) {
  pthread_mutex_lock(&s->mutex); s->value++; pthread_cond_signal(&s->posted); return pthread_mutex_unlock(&s->mutex);
}
static int sem_wait(sem_t *s) {
  pthread_mutex_lock(&s->mutex);
  while (s->value == 0) pthread_cond_wait(&s->posted, &s->mutex);
  s->value--;
  return pthread_mutex_unlock(&s->mutex);
}
static int sem_trywait(sem_t *s) {
  pthread_mutex_lock(&s->mutex);
  _Bool taken = s->value > 0;
  if (taken) s->value--;
  pthread_mutex_unlock(&s->mutex);
  return taken ? 0 : -1;
}`;

const OWN_TEXT: Readonly<Record<string, string>> = {
  'stdbool.h': defines({ bool: '_Bool', true: 1, false: 0, __bool_true_false_are_defined: 1 }),
  'stdalign.h': defines({ alignas: '_Alignas', alignof: '_Alignof' }),
  'stdnoreturn.h': defines({ noreturn: '_Noreturn' }),
  'iso646.h': defines({ and: '&&', or: '||', not: '!', not_eq: '!=', bitand: '&', bitor: '|', xor: '^', compl: '~' }),
  'assert.h': `#define static_assert _Static_assert
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
#define assert(...) __hindsight_assert(__VA_ARGS__)
#endif`,
  'errno.h': defines({
    ...{ EPERM: 1, ENOENT: 2, EINTR: 4, EIO: 5, EAGAIN: 11, EWOULDBLOCK: 11, ENOMEM: 12, EFAULT: 14, EBUSY: 16 },
    ...{ EEXIST: 17, EINVAL: 22, ENOSPC: 28, EPIPE: 32, ERANGE: 34, EDEADLK: 35, ENODATA: 61, EOVERFLOW: 75 },
    ...{
      ENOSYS: 38,
      EMSGSIZE: 90,
      ENOTSUP: 95,
      ENOBUFS: 105,
      EALREADY: 114,
      EDQUOT: 122,
      ECANCELED: 125,
      ETIMEDOUT: 110,
    },
  }),
  'pthread.h': PTHREAD,
  'semaphore.h': SEMAPHORE,
  'threads.h': `#define thread_local _Thread_local
typedef __hindsight_mutex mtx_t; typedef __hindsight_condition cnd_t; typedef unsigned long thrd_t;
enum { thrd_success, thrd_busy, thrd_error, thrd_nomem, thrd_timedout };
enum { mtx_plain, mtx_recursive, mtx_timed };`,
  'stdatomic.h':
    `typedef enum { ${ORDERS.map((order) => `memory_order_${order}`).join(', ')} } memory_order;\n` +
    each(Object.entries(ATOMIC_TYPES), ([name, type]) => `typedef _Atomic ${type} atomic_${name};`) +
    each(ATOMIC_TYPEDEFS, (name) => `typedef _Atomic ${name} atomic_${name};`) +
    each(words('BOOL CHAR SHORT INT LONG LLONG POINTER'), (name) => `#define ATOMIC_${name}_LOCK_FREE 2`) +
    defines({ ATOMIC_FLAG_INIT: '{0}', 'ATOMIC_VAR_INIT(value)': '(value)', 'kill_dependency(value)': '(value)' }) +
    // Code may ask whether these are macros.
    each(
      words(
        'init load store exchange compare_exchange_strong compare_exchange_weak fetch_add fetch_sub fetch_or fetch_and fetch_xor',
      ),
      (name) =>
        defines({ [`atomic_${name}`]: `atomic_${name}`, [`atomic_${name}_explicit`]: `atomic_${name}_explicit` }),
    ) +
    'typedef _Atomic _Bool atomic_flag;',
};

const PLAIN =
  words(`ctype.h emmintrin.h err.h fcntl.h float.h getopt.h immintrin.h inttypes.h limits.h malloc.h math.h memory.h sched.h
  signal.h stdarg.h stddef.h stdint.h stdio.h stdlib.h string.h strings.h sys/cdefs.h sys/time.h sys/types.h time.h
  unistd.h x86intrin.h xmmintrin.h`);

export function builtInHeader(name: string): Source | undefined {
  if (PLAIN.includes(name)) return { file: '<stddef.h>', text: COMMON };
  if (!Object.hasOwn(OWN_TEXT, name)) return undefined;
  return { file: `<${name}>`, text: `#include <stddef.h>\n${OWN_TEXT[name]}` };
}

export const isBuiltIn = ({ source }: Span): boolean => source?.file.startsWith('<') ?? false;
