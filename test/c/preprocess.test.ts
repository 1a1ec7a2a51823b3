import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execaSync } from 'execa';
import { Preprocessor } from '../../src/c/preprocess/preprocess.js';
import { tokenize } from '../../src/c/preprocess/tokens.js';
import { Random } from '../../src/explore/random/random.js';
import { readSource } from '../../src/syntax/source.js';
import { useScratch } from '../support/scratch.js';
import { testWith } from '../support/solvers.js';
import { compile } from './compiling.js';

const scratch = useScratch();
const texts = (tokens) => tokens.map(({ text }) => text).join(' ');

function write(files) {
  const directory = scratch();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), text);
  }
  return { directory, source: readSource(join(directory, 'main.c')).source };
}

function expectTokensOfGcc(files) {
  const { directory, source } = write(files);
  const { stdout } = execaSync('gcc', [
    '-E',
    '-P',
    '-w',
    '-std=gnu11',
    '-DGIVEN=2+1',
    '-I',
    join(directory, 'lib'),
    source.file,
  ]);
  const mine = new Preprocessor(source, { defines: { GIVEN: '2+1' }, includePaths: [join(directory, 'lib')] }).run();
  expect(texts(mine).split(';')).toEqual(texts(tokenize(stdout)).split(';'));
}

testWith('gcc')('the corners of macros and conditions give the tokens of gcc', () =>
  expectTokensOfGcc({
    'lib/once.h': '#pragma once\nonce;\n#include "near.h"',
    'lib/near.h': 'near __LINE__;',
    'near.h': 'wrong;',
    'lib/empty.h': '',
    'main.c': String.raw`
#include <once.h>
#define HEADER "lib/once.h"
#include HEADER
#include <empty.h>
#define self self + other
#define other self
#define call(f) f(1)
#define twice(x) x x
#define glue(a, b) a ## b
#define glue3(a, b, c) a##b##c
#define quote(x) #x
#define spelled(x) quote(x)
#define log(format, ...) print(format, ## __VA_ARGS__)
#define named(rest...) [rest]
#define maybe(a, ...) a __VA_OPT__(, more(__VA_ARGS__))
#define nothing()
#define later(f) f nothing()
#define spl\
it 1 /* a comment
over lines */ + 2 // and one more
self; other; call(twice); call(call); twice (GIVEN); twice; glue(tw, ice)(3); glue(, x) glue(y, ) glue(,);
glue3(1, , 2) glue3(, , z) glue3(<, <, =); quote( a  +
  "s\n" '\'' ); quote(GIVEN) spelled(GIVEN) quote(); log("a") log("b", 1, (2, 3)); named() named(1, 2);
maybe(1); maybe(1, 2, 3); later(twice)(4); twice(later(twice)(5)); split; a+++b 1e+5 0x1p-2 .5f x<<=y u8"s" L'c';
__COUNTER__ twice(__COUNTER__) __LINE__;
twice(
#ifdef GIVEN
yes
#else
no
#endif
);
#if -1 > 0u && (2 || 1 / 0) && 'a' == 97 && defined self && !defined(absent) && absent == 0 && 0x7fffffff + 1 > 0
first;
#elif 1 / 0
#endif
#if 0
#bogus don't
#if 1
#else
#endif
#elif GIVEN * 2 == 4 ? ~0 >> 1 < 0 : 0
second;
#else
third;
#endif
#undef self
  # if __has_include(<once.h>) && !__has_include("absent.h")
self;
%:endif
`,
  }),
);

testWith('gcc')('generated macros give the tokens of gcc', () => {
  const random = new Random(Number(process.env.C_SEED ?? 1));
  const groups = Array.from({ length: 150 }, () => {
    const piece = (depth, parameters) => {
      const inner = () => (depth > 0 ? pieces(depth - 1, parameters) : '');
      const word = () => random.pick(['A', 'B', 'w', ...parameters]);
      const forms = [
        word,
        word,
        () => random.pick(['+', '1', 'F', 'V']),
        () => `F(${inner()})`,
        () => `V(${inner()}, ${inner()})`,
        () => `(${inner()})`,
      ];
      return random.pick(parameters.length > 0 ? [...forms, () => `#${parameters[0]} -`, () => `w ## A`] : forms)();
    };
    const pieces = (depth, parameters = []) =>
      Array.from({ length: random.below(3) }, () => piece(depth, parameters)).join(' ');
    const bodies = [
      ['A', []],
      ['B', []],
      ['F(x)', ['x']],
      ['V(x, ...)', ['x']],
    ].map(
      ([head, parameters]) =>
        `#undef ${head[0]}\n#define ${head} ${pieces(1, parameters)} ${head[0] === 'V' ? '__VA_ARGS__' : ''}`,
    );
    return `${bodies.join('\n')}\n${pieces(2)} ${pieces(2)};`;
  });
  expectTokensOfGcc({ 'main.c': groups.join('\n') });
});

test('a token from a macro lies at its use, an argument where it is written, and both in their own file', () => {
  const { source, directory } = write({
    'main.c': '#include "a.h"\n  ADD(x,\n y)',
    'a.h': '#define ADD(a, b) a + b\nz',
  });
  const places = new Preprocessor(source, {})
    .run()
    .map(
      ({ text, span: { start, end, source } }) =>
        `${text} ${source?.file ?? ''}:${start.line}:${start.column}-${end.line}:${end.column}`,
    );
  expect(places).toEqual([`z ${join(directory, 'a.h')}:2:1-2:2`, 'x :2:7-2:8', '+ :2:3-3:4', 'y :3:2-3:3']);
});

const doubling = (count, body) =>
  Array.from({ length: count }, (_, at) => `#define M${at + 1}${body(`M${at}`)}`).join('\n');

test.each(
  [
    ['#include "main.c"', 'too-large', /includes nest too deeply/],
    [`#define M0\n${doubling(40, (inner) => ` ${inner} ${inner}`)}\nM40`, 'too-large', /too many tokens/],
    [
      `#define GLUE(x) x##x\n#define M0(x) GLUE(x)\n${doubling(40, (inner) => `(x) ${inner}(${inner}(x))`)}\nM40(a)`,
      'too-large',
      /too long a token/,
    ],
    [`#define F(x) x\n${'F('.repeat(300)}${')'.repeat(300)}`, 'too-large', /nest too deeply/],
    [`#if ${'('.repeat(5000)}`, 'too-large', /nests too deeply/],
    ['#include "absent.h"', 'unreadable-file', /`absent.h` was not found; name its folder with -I/],
    ['#include "."', 'unreadable-file', /was not found/],
    ['#ifdef X', 'preprocessor', /never closed/],
    ['#else', 'preprocessor', /belongs to no `#if`/],
    ['#error too small', 'preprocessor', /#error too small/],
    ['#define F(x) x\nF(1, 2)', 'preprocessor', /takes 1 arguments?, not 2/],
    ['#define G(a, b) a ## b\nG(+, x)', 'preprocessor', /does not give one token/],
    ['#pragma push_macro("X")', 'unsupported', /push_macro/],
    ['/* open', 'syntax', /never closed/],
  ].map((row, at) => [at + 1, ...row]),
)('fault %i of the preprocessor is refused', (_, text, code, message) => {
  expect(compile(write({ 'main.c': text }).source).diagnostics).toMatchObject([
    { code, message: expect.stringMatching(message) },
  ]);
});

test('an included file is decoded like the main one, and is listed even if it is faulty', () => {
  const { source, directory } = write({
    'main.c': '#include "wide.h"',
    'wide.h': Buffer.from('\uFEFF// é\r\n#error \\\r\nread\r\n', 'utf16le'),
  });
  const { diagnostics, files } = compile(source);
  expect(files.map(({ file }) => file)).toEqual([join(directory, 'wide.h')]);
  expect(diagnostics).toMatchObject([{ message: '#error read', span: { start: { line: 2 }, source: files[0] } }]);
});
