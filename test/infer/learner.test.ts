// The parts of the learner that need no solver.
import { Random } from '../../src/explore/random/random.js';
import { formulaCompiler } from '../../src/explore/interpreter/formula.js';
import { countBits } from '../../src/infer/learner/bits.js';
import { exactEquations, usualEquations } from '../../src/infer/learner/equations.js';
import { Locations } from '../../src/infer/learner/locations.js';
import { Quantities } from '../../src/infer/learner/quantities.js';
import { separators } from '../../src/infer/learner/separators.js';
import { TruthTable } from '../../src/infer/learner/truth-table.js';
import { ghost, use, useGlobal } from '../../src/program/builders.js';
import { INT } from '../../src/program/declarations.js';
import { printExpression } from '../../src/program/print.js';
import { range } from '../encode/concrete.js';
import { compiled } from '../program/listing.js';

const ATOMS = 6;
const LITERALS = range(0, 2 * ATOMS - 1);
const isTrue = (row, literal) => row[literal >> 1] === 1 - (literal & 1);
const holdsIn = (rows, literals) => rows.every((row) => literals.some((literal) => isTrue(row, literal)));
const randomRows = (random, count) => range(1, count).map(() => range(1, ATOMS).map(() => +random.chance(0.7)));
const tableOf = (rows, excuses = []) =>
  new TruthTable(
    rows,
    (atom) => (row) => row[atom],
    range(0, ATOMS - 1).map((atom) => excuses[atom] ?? []),
  );

describe('a truth table', () => {
  test('counts the samples and admitted states in which a literal fails, however many there are', () => {
    const random = new Random(1);
    const [samples, admitted] = [randomRows(random, 45), randomRows(random, 70)];
    const table = tableOf(samples);
    const agrees = (rows, literals) =>
      expect(literals.map((literal) => countBits(table.failing(literal)))).toEqual(
        literals.map((literal) => rows.filter((row) => !isTrue(row, literal)).length),
      );
    agrees(samples, LITERALS.slice(0, 4));
    for (const row of admitted) table.admit((literal) => isTrue(row, literal));
    expect(countBits(table.everyState())).toBe(115);
    agrees([...samples, ...admitted], LITERALS);
    table.forgetAdmitted();
    expect(countBits(table.everyState())).toBe(45);
    agrees(samples, LITERALS);
  });

  test('lets an atom with no value hold neither way round, unless it is excused', () => {
    const rows = [[1, NaN]];
    expect([tableOf(rows).holds([2, 3]), tableOf(rows, [[], [0]]).holds([2])]).toEqual([false, true]);
  });
});

describe('separators', () => {
  const tables = range(1, 60).map((seed) => randomRows(new Random(seed), 8));

  test.each([1, 2, 3])('of width %i hold, are minimal, and have an own literal', (width) => {
    const isOwn = (literal) => literal < 6;
    const found = tables.flatMap((rows) =>
      separators(tableOf(rows), LITERALS, width, 5, isOwn).map((literals) => ({ rows, literals })),
    );
    expect(found.length).toBeGreaterThan(5);
    for (const { rows, literals } of found) {
      expect([literals.length, holdsIn(rows, literals), literals.some(isOwn)]).toEqual([width, true, true]);
      expect(literals.filter((_, left) => holdsIn(rows, literals.toSpliced(left, 1)))).toEqual([]);
    }
  });

  test('of width 2 are found whenever there is one', () => {
    // As for a countermodel, each atom is offered one way round.
    const offered = LITERALS.filter((literal) => literal % 2 === 0);
    const exists = (rows) => {
      const partial = offered.filter((literal) => !holdsIn(rows, [literal]));
      return partial.some((a) => partial.some((b) => holdsIn(rows, [a, b])));
    };
    const isFound = (rows) => separators(tableOf(rows), offered, 2, 1, () => true).length > 0;
    expect(tables.map(isFound)).toEqual(tables.map(exists));
    expect(new Set(tables.map(exists)).size).toBe(2);
  });

  test('of no states are just `false`', () => {
    expect(separators(tableOf([]), LITERALS, 1, 5, () => true)).toEqual([[]]);
  });
});

test.each([1, 2])('the formula for a set of locations of %i calls holds at just those', (calls) => {
  const locators = range(1, calls).map((call) => ghost(`at${call}`, INT));
  const locations = new Locations(locators, 5);
  const compile = formulaCompiler(compiled('void maintenance() {}'), undefined);
  for (const seed of range(0, 20)) {
    const random = new Random(seed + 1);
    const chosen = locations.all.filter(() => random.chance(seed / 20));
    const formula = compile(locations.formula(new Set(chosen)), (variable) => locators.indexOf(variable));
    expect(locations.all.filter((location) => formula({ values: locations.pointsOf(location) }))).toEqual(chosen);
  }
  expect(locations.all.map((location) => locations.of(locations.pointsOf(location)))).toEqual(locations.all);
  expect(locations.of(locators.map(() => 5))).toBeUndefined();
});

describe('equations', () => {
  const rows = range(1, 40);
  const column = (name, valueAt, moduli = []) => ({ term: use(ghost(name, INT)), values: rows.map(valueAt), moduli });
  const [a, b] = [column('a', (row) => row), column('b', (row) => (row * row) % 17)];
  const printed = (equations) => equations.map((equation) => printExpression(equation));

  test('that always hold are found with their coefficients', () => {
    const c = column('c', (_, at) => 2 * a.values[at] - b.values[at] + 3);
    expect(printed(exactEquations([a, b, c]))).toEqual(['b + c == 2 * a + 3']);
    expect(exactEquations([a, b])).toEqual([]);
  });

  test('are found among many columns of large values', () => {
    const free = [...'pqrstuvw'].map((name, index) =>
      column(name, (row) => ((row + 41 * index) ** 5 % (9973 - 2 * index)) - 5000),
    );
    const sum = column('z', (_, at) => free[0].values[at] + free[6].values[at] - free[7].values[at]);
    expect(printed(exactEquations([...free, sum]))).toEqual(['w + z == p + v']);
  });

  test('that have exceptions are only usual', () => {
    const c = column('c', (row) => (row % 10 === 0 ? -row : row + 1));
    expect(exactEquations([a, c])).toEqual([]);
    expect(printed(usualEquations([a, c]))).toEqual(['a + 1 == c']);
  });

  test('of an index that wraps round are offered give or take its modulus', () => {
    const c = column('c', (row) => row, [8n]);
    expect(printed(usualEquations([a, c]))).toEqual(['a == c', 'a + 8 == c', 'a == c + 8']);
  });

  test('need enough samples', () => {
    const few = [a, a].map(({ values, ...rest }) => ({ ...rest, values: values.slice(0, 5) }));
    expect([...exactEquations(few), ...usualEquations(few)]).toEqual([]);
  });
});

test('integers are one quantity only if the program brings them together', () => {
  const program = compiled(`int Head = 0, Tail = 0, Last = 0, State = 0;
    int Cells[8];
    spec { void put(int v) {} }
    void put(int v) { if (Tail - Head < 8 && State != 5) { Cells[Tail % 8] = v; Last = v; Tail++; } }`);
  const quantities = new Quantities(program);
  const [head, tail, last, state] = program.globals.slice(0, 4).map((global) => quantities.of(useGlobal(global)));
  expect(head).toBe(tail);
  expect(new Set([tail, last, state]).size).toBe(3);
  expect(last).toBe(quantities.of(use(program.operations[0].parameters[0])));
  expect(tail).toMatchObject({ isArithmetic: true, isTested: true, moduli: new Set([8n]) });
  expect(last).toMatchObject({ isArithmetic: false, isTested: false });
  expect(state).toMatchObject({ isArithmetic: false, isTested: true, constants: [{ value: 5n }] });
});
