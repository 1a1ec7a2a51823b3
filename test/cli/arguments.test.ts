import { readArguments } from '../../src/cli/arguments.js';

const read = (line) => readArguments(line.split(' ').filter(Boolean));

test('flags become options of the library, and paths stay text', () => {
  const line = 'verify --infer 007 --no-search --no-spurious --jobs 3 --jobs 1 --timeout=1.5 --print-inferred 1e3 help';
  expect(read(line).invocation).toEqual({
    command: 'verify',
    paths: ['007', '1e3', 'help'],
    options: { infer: true, search: false, spurious: false, jobs: 1, timeout: 1.5, printInferred: true },
    json: false,
    stats: false,
  });
});

test.each([
  ['', 'a command is needed'],
  ['prove f', "no command 'prove'"],
  ['--json verify f', 'flags go after the command'],
  ['verify', 'needs a file'],
  ['verify f --frobnicate', 'frobnicate'],
  ['verify f --out d', 'out'],
  ['verify f --jobs', 'jobs'],
  ['verify f --jobs 0', '--jobs must be a whole number'],
  ['verify f --threads 1.5', '--threads must be a whole number'],
  ['verify f --keys many', '--keys must be a whole number'],
  ['verify f --timeout -1', '--timeout must be a positive number'],
  ['verify f --solver yices', '--solver must be one of auto, wasm, z3, cvc5'],
  ['verify f --seed=', '--seed needs a value'],
  ['verify f --no-html', '--html needs a value'],
  ['verify f g --html h', '--html takes one program'],
  ['verify f --spurious=yes', "--spurious takes no value but true or false, not 'yes'"],
  ['verify f --json=', '--json takes no value'],
  ['verify f --no-spurious=true', 'no-spurious'],
  ['verify f --progres', 'did you mean `--progress`?'],
  ['verify f -D', 'D'],
  ['verify f -D 4=N', "-D needs a name, and '4' is not one"],
  ['verify f --no-define', '--define needs a value'],
  ['verify f --include-dir=', '-I must not be empty'],
  ['verify - -', 'only once'],
  ['verify - --watch', '--watch needs a file'],
  ['verify file://elsewhere/f', 'a local file'],
  ['check d -D N=1', 'D'],
  ['emit f', 'needs --out'],
  ['emit f g --out d', 'takes one file'],
  ['emit f --out d --format dimacs', '--format must be one of vcs, horn'],
  ['check d --solver z3 --solver-command z3', 'either'],
])('"%s" is refused', (line, problem) => {
  expect(read(line)).toMatchObject({ kind: 'misuse', problem: expect.stringContaining(problem) });
});

test.each([
  ['--help', /verify[^]*emit[^]*check/],
  ['emit --help', /emit FILE --out DIR[^]*--format/],
  ['--version', /^\d+\.\d+\.\d+$/],
])('%s prints', (line, text) => {
  expect(read(line)).toEqual({ kind: 'print', text: expect.stringMatching(text) });
});

test('-D and -I repeat, and are written as for a compiler', () => {
  const { paths, options } = read(
    'verify -D N=1 f -DM=a=b -DFLAG -D N=-2 -I one -Itwo - --spurious=false -- -Dx',
  ).invocation;
  expect(paths).toEqual(['f', '-', '-Dx']);
  expect(options).toEqual({ defines: { N: '-2', M: 'a=b', FLAG: '1' }, includePaths: ['one', 'two'], spurious: false });
});
