import { analyse } from '../../src/encode/analysis.js';
import { encode } from '../../src/encode/encode.js';
import { cutPoints } from '../../src/infer/plan/cuts.js';
import { tries } from '../../src/infer/strategy.js';
import { noFeedback } from '../../src/infer/tries/try.js';
import { compiled } from '../program/listing.js';
import { indices } from './truth-tables.js';

const withBody = (body) => analyse(compiled(`int A = 0, B = 0; spec { void f() { } } void f() { ${body} }`));

const branches = (count) =>
  indices(count)
    .map((index) => `if (A > ${index}) B = ${index}; else A = ${index + 1};`)
    .join('\n');

function cutsOf(body) {
  const analysis = withBody(body);
  return cutPoints(analysis, analysis.operations[0]).map(({ instruction }) => instruction.kind);
}

/** The clauses, and their assumptions with each counted once for every clause that makes it. */
function sizeOf(count) {
  const [first] = tries(withBody(branches(count)).program, {}, noFeedback());
  const { ghosted, plan } = first.make();
  const { clauses } = encode(ghosted.analysis, plan).system;
  const segments = clauses.flatMap(({ body }) => body);
  const assumptions = segments.reduce((sum, { facts, applications }) => sum + facts.length + applications.length, 0);
  return { clauses: clauses.length, assumptions };
}

test('a short operation is cut only at its loops', () => {
  expect(cutsOf(branches(2))).toEqual([]);
  expect(cutsOf(`while (nondet()) { ${branches(2)} }`)).toEqual(['loop']);
});

test('a long operation is cut, though never inside a step', () => {
  expect(cutsOf(branches(30)).length).toBeGreaterThan(1);
  expect(cutsOf(`atomic { ${branches(30)} }`)).toEqual([]);
});

test('three times the branches make about three times the system', () => {
  const [small, large] = [sizeOf(10), sizeOf(30)];
  expect(large.clauses / small.clauses).toBeLessThan(4);
  expect(large.assumptions / small.assumptions).toBeLessThan(4.5);
});
