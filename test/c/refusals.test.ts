import { tokenize } from '../../src/c/preprocess/tokens.js';
import { Random } from '../../src/explore/random/random.js';
import { breaches } from '../program/contract.js';
import { compile, fixture, lineIn, running, withHeaders } from './compiling.js';
import { SNIPPETS } from './snippets.js';

const NODE = 'struct n { struct n *next; int v; }; static struct n *p, *q;';
const GROWING = 'p = q; q = malloc(sizeof *q);';

test.each(
  [
    ['return a * b;', '', /a product of two variables/],
    ['return a % b;', '', /a remainder by anything but a positive constant/],
    ['return 1 << a;', '', /a shift by a variable/],
    ['return a ^ b;', '', /`\^` of two variables/],
    ['return a * 0.5;', '', /floating point/],
    ['double d = a; return 0;', '', /floating point/],
    ['return s.bit;', 'struct { unsigned bit : 1; } s;', /a bit-field/],
    ['return mine++;', 'static _Thread_local int mine;', /the thread-local variable `mine`/],
    ['return elsewhere;', 'extern int elsewhere;', /declared but not defined/],
    ['return elsewhere(a);', 'int elsewhere(int);', /cannot call `elsewhere`/],
    ['return s.lock;', 'struct { futex_t lock; } s;', /the unknown type `futex_t`/],
    ['__asm__ volatile("lock; incl %0" : "+m"(a)); return a;', '', /inline assembly/],
    ['int row[a]; row[0] = 1; return row[0];', '', /length is not a usable constant/],
    ['return a > 0 ? 1 + run(a - 1, b) : 0;', '', /`run` calls itself/],
    ['return a++ + a;', '', /changing `a` and using it/],
    ['__attribute__((cleanup(undo))) int x = a; return x;', 'void undo(int *x) {}', /the attribute `cleanup`/],
    ['pthread_mutex_init(&m, (void *)&a); return 0;', 'pthread_mutex_t m;', /a mutex with attributes/],
    ['pthread_mutex_t own = m; pthread_mutex_lock(&own); return 0;', 'pthread_mutex_t m;', /copying a mutex/],
    [`${GROWING} return p < q;`, NODE, /ordering pointers/],
    [`${GROWING} return (uintptr_t)p >> 4;`, NODE, /arithmetic on an address/],
    [`${GROWING} return (int)(long)p;`, NODE, /cutting a pointer/],
    ['p = malloc(sizeof p); return p->v;', NODE, /8 bytes are used as `n`, which needs more/],
    ['p = malloc(a); return p->v;', NODE, /size varies/],
    ['return *(int *)(long)a;', '', /using a number as an address/],
    ['wide = a; return *(short *)&wide;', 'long wide;', /using `long` as `short`/],
    ['memset(&wide, 1, sizeof wide); return 0;', 'long wide;', /a byte other than 0/],
    [
      'p = malloc(sizeof *p); p->v = 1; memset((void *)p, 0, sizeof *p); return p->v;',
      NODE,
      /a `memset` of anything but/,
    ],
    ['pthread_rwlock_init(&l, (void *)&a); return 0;', 'pthread_rwlock_t l;', /a mutex with attributes/],
    ['goto nowhere;', '', /no label `nowhere`/],
    ['return a +;', '', /expected an expression, found `;`/],
    ['/*@ assert(a > 0); */ return a;', '', /an annotation cannot stand inside a function/],
    [`return ${'('.repeat(3000)}a${')'.repeat(3000)};`, '', /nests too deeply/],
    [`return a${' + a'.repeat(3000)};`, '', /nests too deeply/],
  ].map(([body, ...rest]) => [body.slice(0, 60), body, ...rest]),
)('`%s` is refused at its line', (_, body, before, message) => {
  const { program, diagnostics } = compile(running(body, before));
  expect(program).toBeUndefined();
  expect(diagnostics.map((one) => [lineIn(one), one.message])).toEqual([[2, expect.stringMatching(message)]]);
});

test('every refusal is reported in one run, once, in order', () => {
  const before = 'static int square(int x) { return x * x; }\nstatic int broken(void) { return @; }\nstatic int n;';
  const body = '\nn = foreign();\nif (n) a = square(a) + square(b);\nif (1.5) broken();\nreturn a / b;';
  expect(compile(running(body, before)).diagnostics.map(lineIn)).toEqual([1, 2, 5, 7, 8]);
});

test('code that cannot run may be anything', () => {
  const before = `static const int verbose = 0; static float unused(float x) { return [[ this is not C ]]; }
int unreached(void) { __asm__("int $3"); return setjmp(buffer); }`;
  const body =
    'int *p = malloc(sizeof *p); if (!p) longjmp(0, 1); if (verbose) return a * b; if (sizeof(long) == 4) foreign(); return 0;';
  expect(compile(running(body, before))).toMatchObject({ diagnostics: [], leftOut: ['unused', 'unreached'] });
});

test.each([
  ['void init(void) { for (;;); }', /takes too many steps/],
  ['void init(void) { init(); }', /nest too deeply/],
  ['void init(void) { int *p = NULL; *p = 1; }', /goes through NULL/],
  ['void init(void) { int x; if (x) abort(); }', /not initialised/],
  ['void init(void) { int row[2]; row[2] = 0; }', /outside an array/],
  ['__attribute__((constructor)) static void early(void) {}', /the attribute `constructor`/],
])('the set-up `%s` is refused', (before, message) => {
  expect(compile(running('return 0;', before)).diagnostics).toMatchObject([
    { message: expect.stringMatching(message) },
  ]);
});

test('structs that double at each level are refused where they are used', () => {
  const levels = Array.from({ length: 40 }, (_, at) => `struct s${at + 1} { struct s${at} a, b; };`);
  const { diagnostics } = compile(
    running(`return g${'.b'.repeat(40)}.v++;`, `struct s0 { int v; }; ${levels.join(' ')} struct s40 g;`),
  );
  expect(diagnostics).toMatchObject([{ message: expect.stringContaining('so many parts') }]);
});

test('calls that double at each level are refused', () => {
  const levels = Array.from({ length: 30 }, (_, at) => `static int f${at + 1}(int x) { return f${at}(f${at}(x)); }`);
  const { diagnostics } = compile(
    running('return f30(a);', `static int f0(int x) { return x + 1; } ${levels.join(' ')}`),
  );
  expect(diagnostics).toMatchObject([{ code: 'too-large' }]);
});

test('a damaged file gives a well-formed program or an error, never an exception', () => {
  const random = new Random(Number(process.env.C_SEED ?? 1));
  const sources = [
    ...['verified/coupled-list.c', 'verified/tagged-list.c', 'verified/intrusive-stack.c'].map(fixture),
    ...Object.entries(SNIPPETS).map(([name, text]) =>
      withHeaders(`${text}\n/*@ spec { int ${name}(int a, int b) { return 0; } } */`),
    ),
  ];
  const outcomes = new Set();
  for (let round = 0; round < Number(process.env.C_PROGRAMS ?? 30); round++) {
    const source = random.pick(sources);
    const tokens = tokenize(source.text).filter(
      ({ kind, span }) => kind !== 'annotation' && !source.text.split('\n')[span.start.line - 1].startsWith('#include'),
    );
    const { kind, span } = random.pick(tokens);
    // A token of the same kind mostly still parses, and so reaches the later passes.
    const donor = random.chance(0.2) ? '' : random.pick(tokens.filter((other) => other.kind === kind)).text;
    const lines = source.text.split('\n');
    const line = lines[span.start.line - 1];
    const text = lines
      .with(span.start.line - 1, `${line.slice(0, span.start.column - 1)} ${donor} ${line.slice(span.end.column - 1)}`)
      .join('\n');
    const { program, diagnostics } = compile({ ...source, text });
    expect(program === undefined).toBe(diagnostics.some(({ severity }) => severity === 'error'));
    expect(program?.operations.flatMap((operation) => breaches(operation)) ?? []).toEqual([]);
    outcomes.add(program === undefined);
  }
  expect(outcomes.size).toBe(2);
});

test.each([
  ['(uintptr_t)&p->second & ~3ul', true],
  ['(uintptr_t)&p->second & ~7ul', false],
  ['(uintptr_t)&p->second | 4', false],
  ['(uintptr_t)&p->first | 4', true],
  ['(uintptr_t)&cells[1] & 4', false],
  ['(uintptr_t)&cells[a] & 1', true],
])('`%s` keeps to bits that the address leaves free: %s', (value, isAccepted) => {
  const before = 'struct pair { int first, second; }; static int cells[2];';
  const { program } = compile(running(`struct pair *p = malloc(sizeof *p); return (${value}) == 0;`, before));
  expect(!!program).toBe(isAccepted);
});
