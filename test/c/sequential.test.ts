// One thread must get the same results from the checked program as from gcc's build of the same C.
import { Random } from '../../src/explore/random/random.js';
import { useScratch } from '../support/scratch.js';
import { testWith } from '../support/solvers.js';
import { start, Stopped } from './alone.js';
import { compile, compiled, fixture, fixturesIn, withHeaders } from './compiling.js';
import { mainFor, runWithGcc } from './gcc.js';
import { generate } from './generate.js';
import { SNIPPETS } from './snippets.js';

const scratch = useScratch();
const SEED = Number(process.env.C_SEED ?? 1);
const GENERATED = Number(process.env.C_PROGRAMS ?? 5);

testWith('gcc').each(fixturesIn('verified', 'refuted', 'unknown'))('%s runs as gcc builds it', (name) => {
  const source = fixture(name);
  const { program, assumptions } = compile(source);
  const [, MIN, MAX] = /between (\S+) and (\S+)/.exec(assumptions.join(' ')) ?? [];
  const random = new Random(SEED);
  const calls = [];
  const restart = () => {
    const run = start(program, MIN && { MIN: BigInt(MIN), MAX: BigInt(MAX) });
    for (const { operation, args } of calls) run(operation, args);
    return run;
  };
  let run = restart();
  for (let tries = 0; tries < 60; tries++) {
    const operation = random.pick(program.operations);
    const args = operation.parameters.map(() => BigInt(1 + random.below(5)));
    try {
      calls.push({ operation, name: operation.name, args, results: run(operation, args).join() });
    } catch (error) {
      // A wrong program may fault, and gcc's build of it may then do anything.
      if (!(error instanceof Stopped) || !name.startsWith('refuted')) throw error;
      run = restart();
    }
  }
  const printed = runWithGcc(scratch(), `#include "${source.file}"\n${mainFor(source, calls)}`);
  expect(printed).toEqual([...calls.map(({ results }) => results), 'end']);
  expect(calls.length).toBeGreaterThan(1);
});

/** Each text defines a function of two ints that has its name. gcc builds them all at once. */
function expectSameResults(texts, seed) {
  const random = new Random(seed);
  const cases = texts.flatMap(([name, text]) => {
    const program = compiled(withHeaders(`${text}\n/*@ spec { int ${name}(int a, int b) { return 0; } } */`));
    const run = start(program, { choose: (count) => random.below(count) });
    return Array.from({ length: 24 }, () => {
      const args = [0, 1].map(() =>
        BigInt(random.pick([random.below(9) - 4, random.below(9) - 4, random.below(600) - 300])),
      );
      return {
        call: `${name}(${args})`,
        result: run(program.operations[0], args)[0],
        isUnsigned: text.includes(`unsigned long ${name}(`),
      };
    });
  });
  const main = cases.map(
    ({ call, isUnsigned }) => `printf("${call} = %l${isUnsigned ? 'u' : 'd'}\\n", (long)${call});`,
  );
  const setUps = texts.flatMap(([name, one]) => (one.includes(`${name}_init`) ? [`${name}_init();`] : []));
  const text = withHeaders(
    `#include <stdio.h>\n${texts.map(([, one]) => one).join('\n')}\nint main(void) { ${[...setUps, ...main].join('\n')} }`,
  ).text;
  expect(cases.map(({ call, result }) => `${call} = ${result}`)).toEqual(runWithGcc(scratch(), text));
}

testWith('gcc')('each construct runs as gcc builds it', () => expectSameResults(Object.entries(SNIPPETS), SEED));

testWith('gcc')('generated programs run as gcc builds them', () => {
  const seeds = Array.from({ length: GENERATED }, (_, at) => SEED * 1000 + at);
  expectSameResults(
    seeds.map((seed) => [`f${seed}`, generate(new Random(seed), `f${seed}`)]),
    SEED,
  );
});
